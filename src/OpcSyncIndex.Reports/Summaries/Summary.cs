using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Reports;

// These records reach the page as JSON; docs/page.md lists their members.

/// <summary>What happened in a range of time. Each list has the worst first, but for the days.</summary>
/// <param name="EpisodeSeconds">Here and below, the time for which any of the episodes was open.</param>
/// <param name="Days">The days, in UTC, on which a violation began or an episode was open.</param>
/// <param name="Pairs">The substations that shared the most time in episodes.</param>
public sealed record Summary(
    long Episodes,
    double EpisodeSeconds,
    long Violations,
    IReadOnlyList<DayTotals> Days,
    IReadOnlyList<SubstationTotals> Substations,
    IReadOnlyList<NotableEpisode> WorstEpisodes,
    IReadOnlyList<NotableViolation> WorstViolations,
    IReadOnlyList<PairTotals> Pairs)
{
    /// <summary>If not, that there is no violation says nothing.</summary>
    public bool HasLimits { get; init; }

    public IReadOnlyList<GroupWatch> Groups { get; init; } = [];

    /// <summary>Every region, by name, even if the rest is of one alone. Empty if no substation has one.</summary>
    public IReadOnlyList<RegionTotals> Regions { get; init; } = [];
}

/// <summary>An episode counts once for each region that has a member in it.</summary>
/// <param name="LargestMw">The largest sum of its members' parts in one episode.</param>
public sealed record RegionTotals(string Name, long Episodes, double EpisodeSeconds, double LargestMw, long Violations);

/// <param name="WatchedSeconds">The time in which an episode would have been seen.</param>
/// <param name="Former">It has since been renamed or removed.</param>
public sealed record GroupWatch(string Name, double WatchedSeconds, bool Former);

/// <param name="LargestMw">The largest episode's swing.</param>
public sealed record DayTotals(DateOnly Day, long Episodes, double EpisodeSeconds, double LargestMw, long Violations);

/// <summary>Its largest part is that in an episode, and its peaks are those of its violations; 0 with none.</summary>
public sealed record SubstationTotals(string Group, string Name)
{
    /// <summary>Null if no substation of its group has one.</summary>
    public string? Region { get; init; }

    public long Episodes { get; init; }

    public double EpisodeSeconds { get; init; }

    public double LargestPartMw { get; init; }

    public long SwingViolations { get; init; }

    public long RampViolations { get; init; }

    public double PeakSwingMw { get; init; }

    public double PeakRampMw { get; init; }

    public long BandViolations { get; init; }

    public bool HasSwingLimit { get; init; }

    public bool HasRampLimit { get; init; }
}

/// <param name="Seconds">How long its alarm lasted, so far.</param>
/// <param name="Onset">When the loads began to move together, or else the alarm's start.</param>
/// <param name="Finish">When they ceased to, or else the alarm's end; null while it goes on.</param>
public sealed record NotableEpisode(
    string Group, DateTime Start, double Seconds, double SwingMw, string Summary, DateTime Onset, DateTime? Finish)
{
    /// <summary>Its MW by region, in words.</summary>
    public string Regions { get; init; } = "";
}

public sealed record NotableViolation(string Group, Violation Violation);

public sealed record PairTotals(string Group, string First, string Second, long Episodes, double EpisodeSeconds);
