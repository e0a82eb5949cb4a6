namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Carries events from their source up the notifier hierarchy (Part 3, 7.16 and 7.18). The Server object hears them
/// all.
/// </summary>
public sealed class EventHub
{
    private EventFilter? _storedFields;

    internal EventHub(AddressSpace space) => Space = space;

    internal AddressSpace Space { get; }

    internal HashSet<EventItem> Items { get; } = [];

    internal List<ICondition> Conditions { get; } = [];

    /// <summary>Makes a new instance a condition of its parent.</summary>
    /// <param name="onMemberMade">Told of each of its variables and methods, when that is first asked for.</param>
    public void Add(ICondition condition, Action<Node> onMemberMade)
    {
        lock (Space.Gate)
        {
            var node = condition.Node;
            node.WhenMemberIsMade(onMemberMade);
            Space.AddReference(node.Parent!, ReferenceTypeIds.HasCondition, node);
            Conditions.Add(condition);
        }
    }

    /// <summary>
    /// Says that a notifier's events can be read from history, and what is kept of them (Part 11, 5.4.2).
    /// </summary>
    public void DeclareHistory(Node notifier)
    {
        const string Name = "HistoricalEventFilter";
        lock (Space.Gate)
        {
            // In the server's own namespace, since a notifier's may be the standard's or have its own rules for ids.
            var id = new NodeId(
                $"{Name}.{notifier.Id.NamespaceIndex}.{notifier.Id.Identifier ?? notifier.Id.Number}", 1);
            var property = Space.AddVariable(
                notifier,
                ReferenceTypeIds.HasProperty,
                id,
                new QualifiedName(Name),
                VariableTypeIds.PropertyType,
                DataTypeIds.EventFilter);
            _storedFields ??= AlarmFields.FilterFor(Space);
            property.Set(Variant.Of(_storedFields));
            notifier.EventNotifier |= EventNotifierType.HistoryRead;
        }
    }

    /// <summary>Removes a condition with its node.</summary>
    public void Remove(ICondition condition)
    {
        lock (Space.Gate)
        {
            Conditions.Remove(condition);
            Space.Remove(condition.Node);
        }
    }

    /// <summary>Tells clients that conditions have come or gone, so that they refresh (Part 9, 5.11.4).</summary>
    public void RequireRefresh()
    {
        lock (Space.Gate)
        {
            var required = ServerEvent(ObjectTypeIds.RefreshRequiredEventType, "The set of conditions has changed");
            foreach (var item in Items)
                item.Offer(required);
        }
    }

    internal Event ServerEvent(NodeId type, string message, ushort severity = 1) =>
        new(type, Guid.NewGuid().ToByteArray(), Space[ObjectIds.Server], Space.Now, severity, message);

    public void Raise(Event raised, Node source)
    {
        lock (Space.Gate)
        {
            foreach (var item in Items.Where(item => Hears(item, source)))
                item.Offer(raised);
        }
    }

    /// <summary>Part 9, 5.5.7. All items get the same two markers.</summary>
    internal void Refresh(IEnumerable<EventItem> items)
    {
        Space.AssertLocked();
        var start = ServerEvent(ObjectTypeIds.RefreshStartEventType, "Refresh started");
        var end = ServerEvent(ObjectTypeIds.RefreshEndEventType, "Refresh ended");
        foreach (var item in items.Where(Items.Contains))
        {
            item.Offer(start);
            foreach (var condition in Conditions.Where(one => one.IsRetained && Hears(item, one.Node.Parent!)))
                item.Offer(condition.Current);
            item.Offer(end);
        }
    }

    private static bool Hears(EventItem item, Node source) =>
        item.Notifier == ObjectIds.Server || item.Notifier == source.Id
        || source.Follow(ReferenceTypeIds.HasEventSource, forward: false).Any(notifier => Hears(item, notifier));
}
