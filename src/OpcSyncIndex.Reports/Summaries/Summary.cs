using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Reports;

// These records reach the page as JSON; docs/page.md lists their members.

/// <summary>What happened in a range of time. Each list has the worst first, but for the days.</summary>
/// <param name="Days">The days, in UTC, on which something began.</param>
/// <param name="Pairs">The substations that shared the most time in episodes.</param>
public sealed record Summary(
    long Episodes,
    double EpisodeSeconds,
    long Violations,
    IReadOnlyList<DayTotals> Days,
    IReadOnlyList<SubstationTotals> Substations,
    IReadOnlyList<NotableEpisode> WorstEpisodes,
    IReadOnlyList<NotableViolation> WorstViolations,
    IReadOnlyList<PairTotals> Pairs);

/// <param name="LargestMw">The largest episode's swing.</param>
public sealed record DayTotals(DateOnly Day, long Episodes, double EpisodeSeconds, double LargestMw, long Violations);

/// <summary>Its largest part is that in an episode, and its peaks are those of its violations; 0 with none.</summary>
public sealed record SubstationTotals(string Group, string Name)
{
    public long Episodes { get; init; }

    public double EpisodeSeconds { get; init; }

    public double LargestPartMw { get; init; }

    public long SwingViolations { get; init; }

    public long RampViolations { get; init; }

    public double PeakSwingMw { get; init; }

    public double PeakRampMw { get; init; }
}

/// <param name="Seconds">How long its alarm lasted, so far.</param>
public sealed record NotableEpisode(string Group, DateTime Start, double Seconds, double SwingMw, string Summary);

public sealed record NotableViolation(string Group, Violation Violation);

public sealed record PairTotals(string Group, string First, string Second, long Episodes, double EpisodeSeconds);
