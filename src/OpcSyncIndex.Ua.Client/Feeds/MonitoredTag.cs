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

    /// <summary>Its node was deleted. One that takes its place needs a new item.</summary>
    public bool IsGone { get; set; }

    public DataChangeFilter? Filter { get; set; } = EveryMeasurement;

    public MonitoringParameters Parameters(TimeSpan sampling, uint queueSize) => new()
    {
        ClientHandle = Handle,
        SamplingInterval = sampling.TotalMilliseconds,
        Filter = Filter,
        QueueSize = queueSize,
        DiscardOldest = true,
    };
}
