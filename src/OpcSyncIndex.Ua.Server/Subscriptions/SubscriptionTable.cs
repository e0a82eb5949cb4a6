namespace OpcSyncIndex.Ua.Server;

/// <summary>All subscriptions of a server, with the totals that its limits apply to. Used under the server's lock.</summary>
internal sealed class SubscriptionTable(AddressSpace space, EventHub events, ServerLimits limits)
{
    // Random, so that an id from before a restart does not name another client's subscription (Part 4, 5.14.2.2).
    private uint _lastId = (uint)Random.Shared.Next(1 << 30);
    private uint _lastItemId;
    private int _items;
    private int _eventItems;

    public AddressSpace Space => space;

    public EventHub Events => events;

    public ServerLimits Limits => limits;

    public Dictionary<uint, Subscription> All { get; } = [];

    public uint Cumulated { get; private set; }

    public int QueuedNotifications { get; set; }

    public int RepublishBytes { get; set; }

    /// <summary>At the limit, the oldest subscription that has lost its session gives way.</summary>
    public Subscription Add(Session session)
    {
        if (session.Publishes.Subscriptions.Count >= limits.SubscriptionsPerSession)
            throw new UaException(StatusCode.BadTooManySubscriptions);
        if (All.Count >= limits.Subscriptions)
        {
            var orphan = All.Values.Where(other => other.Owner.IsClosed).MinBy(other => other.Owner.LastHeard)
                ?? throw new UaException(StatusCode.BadTooManySubscriptions);
            orphan.Dispose();
        }

        var subscription = new Subscription(++_lastId, session, this);
        subscription.MoveTo(session);
        Cumulated++;
        return All[subscription.Id] = subscription;
    }

    public uint NextItemId() => ++_lastItemId == 0 ? ++_lastItemId : _lastItemId;

    public bool HasRoom(Subscription subscription, Node node, bool forEvents)
    {
        if (_items >= limits.MonitoredItems || subscription.Items.Count >= limits.MonitoredItemsPerSubscription)
            return false;
        if (forEvents)
            return _eventItems < limits.EventItems;
        return node is not Variable variable || variable.WatcherCount < limits.ItemsPerVariable;
    }

    public void CountItem(MonitoredItem item, int change)
    {
        _items += change;
        if (item is EventItem)
            _eventItems += change;
    }
}
