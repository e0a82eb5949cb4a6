using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;

namespace OpcSyncIndex.Engine.Status;

// The page's routes serve these records as they are, so their members' names are public. docs/page.md lists them.

public enum AlarmKind { Episode, Telemetry, Swing, Limit, Source, Store }

/// <summary>The service at one moment.</summary>
/// <param name="Alarms">Of the sources and the store.</param>
public sealed record ServiceStatus(
    byte ServiceLevel,
    int Sessions,
    IReadOnlyList<PartnerStatus> Partners,
    IReadOnlyList<GroupStatus> Groups,
    IReadOnlyList<AlarmStatus> Alarms);

/// <summary>Another instance on the same database.</summary>
public sealed record PartnerStatus(string ApplicationUri, bool Alive);

/// <param name="Since">When its present or last activity began; null if it has had none.</param>
public sealed record AlarmStatus(
    AlarmKind Kind, bool Active, bool Acknowledged, bool Shelved, bool Enabled, int Severity, DateTime? Since, string Message)
{
    /// <summary>The alarm of a source or of the store has told all that this one has to tell.</summary>
    public bool Suppressed { get; init; }

    /// <summary>An operator raised it as a test.</summary>
    public bool Test { get; init; }

    /// <summary>Null for an alarm that needs nobody's attention.</summary>
    internal static AlarmStatus? Of(AlarmKind kind, AlarmState state)
    {
        if (state is { Retain: false, Enabled: true, Shelving: Shelving.Unshelved })
            return null;
        return new AlarmStatus(
            kind,
            Active: state is { Active: true, Enabled: true },
            Acknowledged: state.Acked,
            Shelved: state.Shelving != Shelving.Unshelved,
            state.Enabled,
            state.Severity,
            Since: state.Activation > DateTime.UnixEpoch ? state.Activation : null,
            Message: state.Retain ? state.Message : "")
        {
            Suppressed = state.Suppressed,
            Test = state.IsTest && state.Retain,
        };
    }
}

/// <summary>A group at one moment. The counts run from its start.</summary>
/// <param name="Stale">The last scan had no results, or the next is overdue.</param>
/// <param name="Results">Of the last scan that had any; null before the first.</param>
/// <param name="Alarms">Those that are active, unacknowledged, shelved or disabled.</param>
public sealed record GroupStatus(
    string Name,
    DetectorState State,
    bool Stale,
    int Substations,
    int GoodSubstations,
    GroupResults? Results,
    IReadOnlyList<AlarmStatus> Alarms)
{
    /// <summary>The present swing of the largest open episode; NaN with none.</summary>
    public double EpisodeSwingMw { get; init; } = double.NaN;

    public int OpenEpisodes { get; init; }

    public int OpenViolations { get; init; }

    /// <summary>The summed load's largest swing in the last minute of results. A cycle leaves it steady.</summary>
    public double RecentSwingMw { get; init; } = double.NaN;

    /// <summary>The largest open episodes.</summary>
    public IEnumerable<EpisodeStatus> Episodes { get; init; } = [];

    /// <summary>The worst open violations.</summary>
    public IEnumerable<Violation> Violations { get; init; } = [];

    /// <summary>They count among <see cref="Substations"/>, and never among the good ones.</summary>
    public IReadOnlyList<OutageStatus> OutOfService { get; init; } = [];

    public double ScanDelaySeconds { get; init; }

    public long LateSamples { get; init; }

    public long LostSamples { get; init; }

    public long BadSamples { get; init; }
}

/// <summary>A substation that is out of service, and who took it out.</summary>
public sealed record OutageStatus(string Substation, DateTime Until, string User);

/// <param name="Summary">As of the last scan. The alarm's own message is renewed less often.</param>
public sealed record EpisodeStatus(DateTime Start, string Summary);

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
public readonly record struct SubstationResult(string Name, double Participation, bool InEpisode, string? Fault)
{
    public double SwingMw { get; init; }

    public double RampMw { get; init; }

    public bool InViolation { get; init; }

    /// <summary>The steady delay that the detector has learned and allows for; null for none.</summary>
    public string? Delay { get; init; }
}

/// <summary>All that is known of a group at one moment.</summary>
/// <param name="Episodes">The open ones, oldest first.</param>
public sealed record GroupReading(
    GroupStatus Status,
    IEnumerable<SubstationResult> Substations,
    IReadOnlyList<Episode> Episodes,
    IReadOnlyList<BandStatus> Bands);

/// <summary>Our own certificate, and the peers' that wait for someone to trust them.</summary>
/// <param name="Problem">What will make peers refuse it, with the remedy; null if nothing.</param>
public sealed record CertificateStatus(DateTime? Expires, string? Problem, int Rejected)
{
    /// <summary>How long before its expiry a certificate is warned of.</summary>
    public static readonly TimeSpan WarnBefore = TimeSpan.FromDays(30);
}
