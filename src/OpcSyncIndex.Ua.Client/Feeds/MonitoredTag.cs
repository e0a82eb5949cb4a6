namespace OpcSyncIndex.Ua.Client;

/// <summary>The monitored item that the server keeps for one tag.</summary>
internal sealed record MonitoredTag(FeedTag Tag, NodeId Node, uint Handle, Subscription Subscription)
{
    /// <summary>With the time stamp in the trigger, a value that is measured again unchanged is reported too.</summary>
    private static readonly DataChangeFilter EveryMeasurement =
        new() { Trigger = DataChangeTrigger.StatusValueTimestamp };

    public uint ServerId { get; set; }

    /// <summary>As the server revised it.</summary>
    public uint QueueSize { get; set; }

    public bool HasReported { get; set; }

    public bool MayHaveLost { get; set; }

    /// <summary>As the server revised it.</summary>
    public TimeSpan Sampling { get; set; }

    public DataValue Latest { get; private set; }

    /// <summary>The least by which one reported number has differed from the last. No deadband is wider.</summary>
    public double SmallestChange { get; private set; } = double.PositiveInfinity;

    /// <summary>The looks of <see cref="StaleWatch"/> since it was reported.</summary>
    public int QuietLooks { get; set; }

    /// <summary>Those of them that had passed when a Read last agreed with it.</summary>
    public int LooksAtCheck { get; set; }

    /// <summary>Its node was deleted. One that takes its place needs a new item.</summary>
    public bool IsGone { get; set; }

    public DataChangeFilter? Filter { get; set; } = EveryMeasurement;

    public void Note(in DataValue value)
    {
        if (value.Value.TryGetNumber(out var now) && Latest.Value.TryGetNumber(out var before) && now != before)
            SmallestChange = double.MinNumber(SmallestChange, Math.Abs(now - before));
        Latest = value;
        QuietLooks = 0;
        LooksAtCheck = 0;
        Tag.Grant = new Grant(Subscription.RevisedInterval, QueueSize);
    }

    public MonitoringParameters Parameters(TimeSpan sampling, uint queueSize) => new()
    {
        ClientHandle = Handle,
        SamplingInterval = sampling.TotalMilliseconds,
        Filter = Filter,
        QueueSize = queueSize,
        DiscardOldest = true,
    };
}
