namespace OpcSyncIndex.Ua.Server;

/// <summary>What data and event items share (Part 4, 5.13.1). Used under the server's lock.</summary>
internal abstract class MonitoredItem(Subscription subscription, uint id)
{
    public uint Id => id;

    public Subscription Subscription => subscription;

    public uint ClientHandle { get; private set; }

    public MonitoringMode Mode { get; private set; }

    public int QueueSize { get; protected set; }

    public double SamplingInterval { get; protected set; }

    /// <summary>Whether the item is in its subscription's list of those to report.</summary>
    public bool IsListed { get; set; }

    public bool TriggersOthers { get; set; }

    /// <summary>An item that only samples reports what it holds when its trigger fires (Part 4, 5.13.1.6).</summary>
    public bool IsTriggered { get; set; }

    public bool IsReportable => HasNotification && (Mode == MonitoringMode.Reporting || IsTriggered);

    public abstract bool HasNotification { get; }

    protected bool DiscardOldest { get; private set; }

    /// <summary>Applies parameters, or changes nothing if they are bad.</summary>
    public (StatusCode Status, IStructure? FilterResult) Configure(MonitoringParameters parameters, TimestampsToReturn timestamps)
    {
        var result = Revise(parameters, timestamps);
        if (result.Status.IsGood)
        {
            (ClientHandle, DiscardOldest) = (parameters.ClientHandle, parameters.DiscardOldest);
            Trim();
        }

        return result;
    }

    public void SetMode(MonitoringMode mode)
    {
        var before = Mode;
        (Mode, IsTriggered) = (mode, false);
        if (mode == MonitoringMode.Disabled && before != mode)
            Stop();
        else if (before == MonitoringMode.Disabled && before != mode)
            Start();
        subscription.List(this);
    }

    /// <summary>Encodes the oldest notification, after its client handle.</summary>
    public abstract void WriteNext(UaWriter writer);

    public abstract void RemoveNext();

    protected abstract (StatusCode Status, IStructure? FilterResult) Revise(MonitoringParameters parameters, TimestampsToReturn timestamps);

    protected abstract void Start();

    /// <summary>Stops sampling and empties the queue.</summary>
    protected abstract void Stop();

    /// <summary>Brings the queue down to its size.</summary>
    protected abstract void Trim();
}

/// <summary>An item's queue, with the overflow rules of Part 4, 5.13.1.5.</summary>
internal abstract class MonitoredItem<T>(Subscription subscription, uint id) : MonitoredItem(subscription, id)
{
    public override bool HasNotification => Queue.Count > 0;

    protected Ring<T> Queue { get; } = new();

    public override void RemoveNext()
    {
        Queue.RemoveFirst();
        Subscription.CountQueued(-1);
    }

    protected void Enqueue(in T notification)
    {
        var full = Queue.Count >= QueueSize || (Queue.Count > 0 && Subscription.IsCongested);
        if (full)
            Discard();
        Queue.Add(notification);
        Subscription.CountQueued(1);
        if (full)
            MarkOverflow();
        Subscription.Queued(this);
    }

    protected abstract void MarkOverflow();

    protected override void Stop()
    {
        while (HasNotification)
            RemoveNext();
    }

    protected override void Trim()
    {
        if (Queue.Count <= QueueSize)
            return;
        var newest = Queue[Queue.Count - 1];
        while (Queue.Count > QueueSize)
            Discard();
        Queue[Queue.Count - 1] = newest;
        MarkOverflow();
    }

    private void Discard()
    {
        if (DiscardOldest)
            Queue.RemoveFirst();
        else
            Queue.RemoveLast();
        Subscription.CountQueued(-1);
    }
}
