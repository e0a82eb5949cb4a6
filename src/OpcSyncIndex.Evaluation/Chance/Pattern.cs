using OpcSyncIndex.Detection;
using static System.FormattableString;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>A common movement that a trial adds to some substations.</summary>
/// <param name="Seconds">How long it lasts.</param>
/// <param name="PeriodSeconds">Null unless it is a cycle.</param>
internal sealed record Pattern(EpisodeKind Kind, double Seconds, double? PeriodSeconds = null)
{
    /// <summary>The period that is always tried, and that the report quotes.</summary>
    public const double UsualPeriodSeconds = 12;

    private const double ShortestCycleSeconds = 300;
    private const double FewestPeriods = 6;
    private const double FewestScansInPeriod = 4;
    private const double SlowSeconds = 60;

    private static readonly double[] Periods = [4, UsualPeriodSeconds, 30, 120];

    public string Name =>
        PeriodSeconds is { } period ? Invariant($"{period} s cycle") : Invariant($"{Seconds} s {KindName}");

    public string KindName => Kind.ToString().ToLowerInvariant();

    /// <summary>
    /// An alarm counts until this long after its start. A slow pattern may be proved only by its end.
    /// </summary>
    public double CountedSeconds => Seconds + ((PeriodSeconds ?? Seconds) >= SlowSeconds ? 90 : 30);

    public static IReadOnlyList<Pattern> AllFor(double scanSeconds) =>
    [
        .. Periods.Where(period => period == UsualPeriodSeconds || period >= FewestScansInPeriod * scanSeconds)
            .Select(period =>
                new Pattern(EpisodeKind.Cycle, Math.Max(ShortestCycleSeconds, FewestPeriods * period), period)),
        new(EpisodeKind.Dip, 30),
        new(EpisodeKind.Ramp, 60),
    ];

    /// <summary>What it adds so long after its start, for 1 MW from peak to peak. A ramp stays where it ends.</summary>
    public double At(double seconds) => Kind switch
    {
        EpisodeKind.Ramp => Math.Min(1, seconds / Seconds),
        _ when seconds >= Seconds => 0,
        EpisodeKind.Dip => -1,
        _ => seconds % PeriodSeconds < PeriodSeconds / 2 ? 1 : 0,
    };
}
