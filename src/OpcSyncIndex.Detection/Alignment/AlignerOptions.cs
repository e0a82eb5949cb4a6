namespace OpcSyncIndex.Detection;

/// <summary>The settings of a <see cref="ScanAligner"/>.</summary>
public sealed record AlignerOptions
{
    /// <summary>The time between scans.</summary>
    public double ScanSeconds { get; init; } = 1;

    /// <summary>How long after its time a scan waits for samples.</summary>
    public double MaxDelaySeconds { get; init; } = 2;

    /// <summary>Scans lie whole periods from this time.</summary>
    public DateTime Origin { get; init; } = DateTime.UnixEpoch;

    /// <summary>How long a value stands before it counts as bad. By default for ever, as report by exception needs.</summary>
    public double MaxHoldSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>For each tag, the seconds added to its source times: -4 corrects a tag that lags by 4 s.</summary>
    public IReadOnlyList<double>? TimeOffsetSeconds { get; init; }

    /// <summary>How many open scans a tag may have samples for. Past this its oldest sample is lost, and reads as bad.</summary>
    public int MaxPendingScans { get; init; } = 4096;
}
