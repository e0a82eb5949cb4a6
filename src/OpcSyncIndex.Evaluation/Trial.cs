using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Evaluation;

/// <summary>
/// A true episode, or an alarm. An alarm that never cleared has no end; a true episode may name no substations.
/// </summary>
public sealed record Period(DateTime Start, DateTime? End, IReadOnlyList<string> Substations)
{
    public PeriodDescription? Description { get; init; }
}

/// <param name="SwingMw">The sum of the members' swings.</param>
public sealed record PeriodDescription(EpisodeKind Kind, DateTime Onset, double? PeriodSeconds, double SwingMw);

/// <summary>A record whose episodes are known.</summary>
/// <param name="Read">Gives the scans from the first, as often as it is called.</param>
public sealed record Trial(
    string Name,
    IReadOnlyList<string> Substations,
    double ScanSeconds,
    long ScanCount,
    IReadOnlyList<Period> Episodes,
    Func<IEnumerable<RecordedScan>> Read)
{
    /// <summary>
    /// Substations that share a job throughout. An alarm that names just them is neither a detection nor false.
    /// </summary>
    public IReadOnlyList<string> Standing { get; init; } = [];

    /// <summary>An alarm counts for an episode until this long after its end.</summary>
    public TimeSpan Grace { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The user's settings, for a recording of theirs.</summary>
    public GroupSetup Setup { get; init; } = new(new DetectorOptions());

    /// <summary>The scans that could have shown an episode, if they have been counted.</summary>
    internal long? WatchedScans { get; init; }

    internal double Days => (WatchedScans ?? ScanCount) * ScanSeconds / TimeSpan.SecondsPerDay;
}
