using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Status;

// The page's routes serve these records as they are, so their members' names are public. docs/page.md lists them.

public enum AlarmKind { Episode, Telemetry, Swing }

/// <summary>The service at one moment.</summary>
public sealed record ServiceStatus(byte ServiceLevel, int Sessions, IReadOnlyList<PartnerStatus> Partners, IReadOnlyList<GroupStatus> Groups);

/// <summary>Another instance on the same database.</summary>
public sealed record PartnerStatus(string ApplicationUri, bool Alive);

/// <param name="Since">When its present or last activity began; null if it has had none.</param>
public sealed record AlarmStatus(AlarmKind Kind, bool Active, bool Acknowledged, bool Shelved, bool Enabled, int Severity, DateTime? Since, string Message);

/// <summary>A group at one moment. The counts run from its start.</summary>
/// <param name="Stale">The last scan had no results, or the next is overdue.</param>
/// <param name="Results">Of the last scan that had any; null before the first.</param>
/// <param name="Alarms">Those that are active, unacknowledged, shelved or disabled.</param>
public sealed record GroupStatus(string Name, DetectorState State, bool Stale, int Substations, int GoodSubstations, GroupResults? Results, IReadOnlyList<AlarmStatus> Alarms)
{
    public double ScanDelaySeconds { get; init; }

    public long LateSamples { get; init; }

    public long LostSamples { get; init; }

    public long BadSamples { get; init; }
}

/// <summary>A quantity that is not known is NaN.</summary>
public readonly record struct GroupResults(
    DateTime Time,
    double SynchronizationIndex,
    double Baseline,
    double Cusum,
    double Evidence,
    double AggregatePowerMw,
    double AggregateSwingMw,
    double CoincidenceFactor,
    double ReserveImpactMw);

/// <summary>What the detector makes of one substation.</summary>
/// <param name="Participation">NaN if it is not known.</param>
/// <param name="Fault">Why it is left out or mistrusted; null if it is not.</param>
public readonly record struct SubstationResult(string Name, double Participation, bool InEpisode, string? Fault);

/// <summary>Our own certificate, and the peers' that wait for someone to trust them.</summary>
/// <param name="Problem">What will make peers refuse it, with the remedy; null if nothing.</param>
public sealed record CertificateStatus(DateTime? Expires, string? Problem, int Rejected)
{
    /// <summary>How long before its expiry a certificate is warned of.</summary>
    public static readonly TimeSpan WarnBefore = TimeSpan.FromDays(30);
}
