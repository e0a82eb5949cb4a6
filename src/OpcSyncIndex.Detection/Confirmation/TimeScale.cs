namespace OpcSyncIndex.Detection;

/// <summary>A time scale at which the confirmed alarm looks at the loads.</summary>
/// <param name="TickSeconds">A tick is the mean of the scans in about this long, and at least one scan.</param>
/// <param name="MoveSeconds">The longest that a common move may take to be found here; 0 where none is sought.</param>
internal sealed record TimeScale(double TickSeconds, double MoveSeconds)
{
    /// <summary>
    /// The scale of training jobs and of telemetry's delays. Episodes are followed on it where they show.
    /// </summary>
    public static TimeScale Main { get; } = new(TickSeconds: 1, MoveSeconds: 2);

    /// <summary>
    /// The fastest first. Scales whose ticks come to the same number of scans share a <see cref="Rung"/>.
    /// </summary>
    public static IReadOnlyList<TimeScale> Ladder { get; } =
    [
        new(TickSeconds: 0.1, MoveSeconds: 0),
        Main,
        new(TickSeconds: 4, MoveSeconds: 40),
        new(TickSeconds: 16, MoveSeconds: 300),
    ];

    public int ScansPerTick(DetectorOptions options) => Math.Max(1, (int)Math.Round(TickSeconds / options.ScanSeconds));
}
