namespace OpcSyncIndex.Ua.Server;

/// <summary>The publishing cycle of Part 4, 5.14.1. Used under the server's lock.</summary>
internal sealed class Subscription(uint id, Session owner, SubscriptionTable table) : IDisposable
{
    private const uint DefaultKeepAliveCount = 10;

    private readonly Queue<MonitoredItem> _listed = [];
    private readonly HashSet<DataItem> _polled = [];
    private ITimer? _timer;

    /// <summary>Set while the timer skips cycles in which there would be nothing to do.</summary>
    private (long Since, uint Cycles)? _rest;
    private uint _silentCycles;
    private uint _unservedCycles;
    private uint _maxNotifications;
    private bool _hasPublished;
    private bool _isDeleted;
    private int _queued;

    public uint Id => id;

    public ServerLimits Limits => table.Limits;

    /// <summary>The session that has it, or had it last.</summary>
    public Session Owner { get; private set; } = owner;

    public TimeSpan PublishingInterval { get; private set; }

    public uint MaxKeepAliveCount { get; private set; }

    public uint LifetimeCount { get; private set; }

    public byte Priority { get; private set; }

    public bool PublishingEnabled
    {
        get;
        set
        {
            field = value;
            Wake();
        }
    }

    /// <summary>Since when a message has been due with no Publish request to carry it.</summary>
    public long? LateSince { get; private set; }

    public Dictionary<uint, MonitoredItem> Items { get; } = [];

    public HashSet<(MonitoredItem Trigger, MonitoredItem Target)> Links { get; } = [];

    public SentMessages Sent { get; } = new(table);

    public bool IsCongested => _queued >= Limits.QueuedNotifications / 4 || table.QueuedNotifications >= Limits.QueuedNotifications;

    private bool HasNotifications => PublishingEnabled && NextItem() is not null;

    /// <summary>Revises what was asked for; nothing is refused (Part 4, 5.14.2.2).</summary>
    public void Configure(double interval, uint lifetimeCount, uint keepAliveCount, uint maxNotifications, byte priority)
    {
        Wake();
        PublishingInterval = Limits.PublishingInterval.Revise(interval);
        var mostCycles = (uint)Math.Max(3, Limits.SubscriptionLifetime / PublishingInterval);
        MaxKeepAliveCount = Math.Min(keepAliveCount == 0 ? DefaultKeepAliveCount : keepAliveCount, mostCycles / 3);
        LifetimeCount = Math.Clamp(lifetimeCount, 3 * MaxKeepAliveCount, mostCycles);
        _maxNotifications = maxNotifications is 0 or > ServerLimits.LongestArraySent
            ? ServerLimits.LongestArraySent
            : maxNotifications;
        Priority = priority;
        _timer ??= table.Space.Time.CreateTimer(_ => RunCycle(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        _timer.Change(PublishingInterval, PublishingInterval);
    }

    /// <summary>Any service that names the subscription shows that its client is alive.</summary>
    public Subscription Touch()
    {
        _unservedCycles = 0;
        return this;
    }

    /// <summary>
    /// Gives the subscription to a session; with null, it lives on alone until it is transferred or its lifetime ends.
    /// </summary>
    public void MoveTo(Session? session)
    {
        Wake();
        Owner.Publishes.Subscriptions.Remove(id);
        Owner = session ?? Owner;
        session?.Publishes.Subscriptions.Add(id, this);
    }

    public void CountQueued(int change)
    {
        _queued += change;
        table.QueuedNotifications += change;
    }

    public void Queued(MonitoredItem item)
    {
        List(item);
        if (!item.TriggersOthers)
            return;
        foreach (var (_, target) in Links.Where(link => link.Trigger == item && link.Target.HasNotification))
        {
            target.IsTriggered = true;
            List(target);
        }
    }

    public void List(MonitoredItem item)
    {
        if (item.IsListed || !item.IsReportable)
            return;
        item.IsListed = true;
        _listed.Enqueue(item);
        Wake();
    }

    /// <summary>Polls an item in each cycle, for as long as it asks for that.</summary>
    public void Poll(DataItem item)
    {
        _polled.Add(item);
        Wake();
    }

    public void StopPolling(DataItem item) => _polled.Remove(item);

    /// <summary>Ends a rest. The cycles go on in their old rhythm, and the skipped ones count as silent.</summary>
    public void Wake()
    {
        if (_rest is not var (since, cycles))
            return;
        _rest = null;
        var rested = table.Space.Time.GetElapsedTime(since);
        var skipped = (uint)Math.Min(rested.Ticks / PublishingInterval.Ticks, cycles);
        _silentCycles += skipped;
        var untilNext = ((skipped + 1) * PublishingInterval) - rested;
        _timer!.Change(untilNext > TimeSpan.Zero ? untilNext : TimeSpan.Zero, PublishingInterval);
    }

    /// <summary>The first item with something to report.</summary>
    public MonitoredItem? NextItem()
    {
        while (_listed.TryPeek(out var item))
        {
            if (item.IsReportable)
                return item;
            item.IsListed = false;
            item.IsTriggered = false;
            _listed.Dequeue();
        }

        return null;
    }

    public void Remove(MonitoredItem item)
    {
        item.SetMode(MonitoringMode.Disabled);
        Items.Remove(item.Id);
        Links.RemoveWhere(link => link.Trigger == item || link.Target == item);
        table.CountItem(item, -1);

        // With publishing off, nothing else would ever take deleted items off the list.
        for (var count = _listed.Count > 2 * Items.Count + 16 ? _listed.Count : 0; count > 0; count--)
        {
            if (_listed.Dequeue() is var listed && Items.ContainsKey(listed.Id))
                _listed.Enqueue(listed);
        }
    }

    public void ResendData()
    {
        foreach (var item in Items.Values.OfType<DataItem>())
            item.Resend();
    }

    /// <summary>
    /// Notifications if there are any, else a keep-alive, which shows the next sequence number without using it.
    /// </summary>
    public PublishResponse Publish(int room)
    {
        var now = table.Space.Now;
        var message = HasNotifications
            ? Sent.Add(NotificationEncoder.Drain(this, _maxNotifications, room), now)
            : new() { SequenceNumber = Sent.NextSequenceNumber, PublishTime = now };
        _hasPublished = true;
        _silentCycles = 0;
        _unservedCycles = 0;
        LateSince = HasNotifications ? table.Space.Time.GetTimestamp() : null;
        return new()
        {
            SubscriptionId = id,
            NotificationMessage = message,
            MoreNotifications = LateSince is not null,
            AvailableSequenceNumbers = Sent.Available,
        };
    }

    /// <summary>Tells the owner that it no longer has this subscription (Part 4, 7.25.4).</summary>
    public void Announce(StatusCode status) => Owner.Publishes.Announce(new()
    {
        SubscriptionId = id,
        NotificationMessage =
        {
            SequenceNumber = Sent.NextSequenceNumber,
            PublishTime = table.Space.Now,
            NotificationData = [new StatusChangeNotification { Status = status }],
        },
    });

    public void Dispose()
    {
        _isDeleted = true;
        _rest = null;
        _timer?.Dispose();
        Links.Clear();
        _listed.Clear();
        foreach (var item in Items.Values.ToList())
            Remove(item);
        Sent.Clear();
        MoveTo(null);
        table.All.Remove(id);
    }

    private void RunCycle()
    {
        lock (table.Space.Gate)
        {
            if (_isDeleted)
                return;
            if (_rest is var (since, cycles))
            {
                // A cycle that was already on its way when the rest began.
                if (table.Space.Time.GetElapsedTime(since) < cycles * PublishingInterval)
                    return;
                _silentCycles += cycles;
                _rest = null;
            }

            if (_polled.Count > 0)
                _polled.RemoveWhere(item => !item.Poll());

            _unservedCycles = Owner.Publishes.HasRequest() ? 0 : _unservedCycles + 1;
            if (_unservedCycles >= LifetimeCount)
            {
                Announce(StatusCode.BadTimeout);
                Dispose();
                return;
            }

            var isBusy = HasNotifications;
            if (isBusy || !_hasPublished || ++_silentCycles >= MaxKeepAliveCount)
            {
                LateSince ??= table.Space.Time.GetTimestamp();
                Owner.Publishes.Serve();
            }

            if (!isBusy)
                RestIfIdle();
        }
    }

    /// <summary>Skips the cycles up to the next keep-alive, unless it has to poll or to count its lifetime.</summary>
    private void RestIfIdle()
    {
        if (LateSince is not null || _polled.Count > 0 || _silentCycles + 1 >= MaxKeepAliveCount)
            return;
        if (!Owner.Publishes.HasRequest())
            return;
        var cycles = MaxKeepAliveCount - _silentCycles - 1;
        _rest = (table.Space.Time.GetTimestamp(), cycles);
        _timer!.Change((cycles + 1) * PublishingInterval, PublishingInterval);
    }
}
