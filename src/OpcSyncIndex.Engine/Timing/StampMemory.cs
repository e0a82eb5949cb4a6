namespace OpcSyncIndex.Engine.Timing;

/// <summary>What is remembered of one tag's time stamps. Its source's lock guards it.</summary>
internal sealed class StampMemory
{
    /// <summary>The stamp of its last reading, as it came.</summary>
    public DateTime LastStamp { get; set; }

    public DateTime LastServerStamp { get; set; }

    public double LastValue { get; set; } = Unknown.Value;

    /// <summary>The latest time that any of its readings was given.</summary>
    public DateTime LastTime { get; set; } = Times.LongAgo;

    /// <summary>The newest reading that was placed by its own stamp: that stamp, its time and its value.</summary>
    public (DateTime Stamp, DateTime Time, double Value) Trusted { get; set; } = (default, Times.LongAgo, double.NaN);

    /// <summary>How far its stamps are ahead of the time line, for being in local time.</summary>
    public TimeSpan Zone { get; set; }

    public bool HasChanged { get; set; }

    /// <summary>Its clock was set back, by too little for the stamps to look wrong each on its own.</summary>
    public bool IsSetBack { get; set; }

    /// <summary>
    /// When one of its stamps was last found wrong. Its history around then cannot be placed in time.
    /// </summary>
    public DateTime DoubtedAt { get; set; } = Times.LongAgo;

    /// <summary>The number of the delivery with its latest change, and the change's place in it.</summary>
    public (long Delivery, int Index) LatestChange { get; set; }

    /// <summary>Likewise, the first of a run of readings that came with no usable time at all.</summary>
    public (long Delivery, int Index) FirstTimeless { get; set; }

    /// <summary>Likewise, its last reading, if that is an initial value or the first after a loss.</summary>
    public (long Delivery, int Index)? Unproven { get; set; }

    /// <summary>The number of the last delivery in which one of its samples was held back.</summary>
    public long HeldIn { get; set; }

    public void StartAfresh()
    {
        LastTime = Times.LongAgo;
        Trusted = (default, Times.LongAgo, double.NaN);
        IsSetBack = false;
    }
}
