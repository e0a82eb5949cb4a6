namespace OpcSyncIndex.Ua.Server;

/// <summary>Monitors a notifier's events (Part 4, 5.13.1.4).</summary>
internal sealed class EventItem(Subscription subscription, uint id, Node notifier, EventHub hub) : MonitoredItem<Event>(subscription, id)
{
    private const string Retain = "Retain";

    /// <summary>The conditions that this client was last told to keep on its list.</summary>
    private readonly HashSet<NodeId> _retained = [];

    private EventSelector? _selector;

    // It takes no room in the queue, and is not itself discarded (Part 4, 5.13.1.5).
    private Event? _overflow;

    /// <summary>By id, so that the item goes on when its notifier is removed and made again.</summary>
    public NodeId Notifier { get; } = notifier.Id;

    public override bool HasNotification => base.HasNotification || _overflow is not null;

    private bool OverflowIsNext => _overflow is not null && (DiscardOldest || Queue.Count == 0);

    /// <summary>
    /// A condition that ceases to pass the filter is sent once more, with Retain false, so that the client drops it
    /// (Part 9, 5.5.2, SupportsFilteredRetain).
    /// </summary>
    public void Offer(Event notification)
    {
        var passes = notification.IgnoresFilters || _selector!.Passes(notification);
        if (passes)
            Enqueue(notification);
        if (notification[Event.ConditionId].Value is not NodeId condition || !notification.Has(Retain))
            return;
        if (passes && notification[Retain].Value is true)
            _retained.Add(condition);
        else if (_retained.Remove(condition) && !passes)
            Enqueue(notification.With(Retain, false));
    }

    public override void WriteNext(UaWriter writer) => _selector!.WriteFields(OverflowIsNext ? _overflow! : Queue[0], writer);

    public override void RemoveNext()
    {
        if (OverflowIsNext)
            _overflow = null;
        else
            base.RemoveNext();
    }

    protected override (StatusCode Status, IStructure? FilterResult) Revise(MonitoringParameters parameters, TimestampsToReturn timestamps)
    {
        if (parameters.Filter is not EventFilter filter)
            return (parameters.Filter is null ? StatusCode.BadMonitoredItemFilterInvalid : StatusCode.BadFilterNotAllowed, null);
        var (selector, status, result) = EventSelector.Compile(filter, notifier.Space, Subscription.Limits);
        if (selector is not null)
        {
            // Sizes 0 and 1 ask for the server's default and its least (Part 4, 7.21); both must hold a whole refresh.
            var most = Subscription.Limits.QueueSize;
            (_selector, QueueSize) = (selector, parameters.QueueSize <= 1 ? most : (int)Math.Min(parameters.QueueSize, most));
        }

        return (status, result);
    }

    protected override void Start() => hub.Items.Add(this);

    protected override void Stop()
    {
        hub.Items.Remove(this);
        base.Stop();
    }

    protected override void MarkOverflow() => _overflow ??=
        hub.ServerEvent(ObjectTypeIds.EventQueueOverflowEventType, "Events were lost because the queue was full");
}
