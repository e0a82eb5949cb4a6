using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Status;

/// <summary>Keeps what a group's status needs of its last scan, without allocating, under the group's lock.</summary>
internal sealed class LatestScan(GroupSettings settings)
{
    private const double GraceSeconds = 5;

    private readonly double[] _shares = [.. settings.Substations.Select(_ => double.NaN)];
    private DetectorState _state = DetectorState.NoData;
    private GroupResults? _results;
    private Episode? _episode;
    private IReadOnlyList<TelemetryFault> _faults = [];
    private DateTime _keptAt;
    private int _good;

    /// <param name="now">On our clock; the scan's time is on the source's.</param>
    public void Keep(ScanResult scan, DateTime now)
    {
        _state = scan.Quality == ScanQuality.Bad ? DetectorState.NoData : scan.State;
        _faults = scan.Faults;
        _episode = scan.EpisodeActive ? scan.Episode : null;
        _keptAt = now;
        _good = GroupHealth.GoodSubstationsOf(scan);
        if (scan.Quality == ScanQuality.Bad)
            return;

        _results = new GroupResults(
            scan.Time,
            OfWindow(scan.SynchronizationIndex),
            scan.Baseline,
            OfWindow(scan.Cusum),
            OfWindow(scan.Evidence),
            scan.AggregatePower,
            scan.AggregateSwing,
            OfWindow(scan.CoincidenceFactor),
            OfWindow(scan.ReserveImpact));
        for (var index = 0; index < _shares.Length; index++)
            _shares[index] = double.IsFinite(scan.ActivePower[index]) ? OfWindow(scan.Participation[index]) : double.NaN;

        double OfWindow(double number) => scan.HasIndex ? number : double.NaN;
    }

    /// <param name="alarms">In the order of <see cref="AlarmKind"/>.</param>
    public GroupStatus ToStatus(IReadOnlyList<Alarm> alarms, GroupDiagnostics diagnostics, DateTime now)
    {
        var longestWait = settings.Detector.ScanSeconds + settings.MaxDelaySeconds + GraceSeconds;
        var isStale = (now - _keptAt).TotalSeconds > longestWait || _state == DetectorState.NoData;
        var notable = alarms.Select((alarm, index) => StatusOf((AlarmKind)index, alarm.State)).OfType<AlarmStatus>();
        return new GroupStatus(settings.Name, _state, isStale, _shares.Length, _good, _results, [.. notable])
        {
            ScanDelaySeconds = diagnostics.ScanDelay.TotalSeconds,
            LateSamples = diagnostics.LateSamples,
            LostSamples = diagnostics.LostSamples,
            BadSamples = diagnostics.BadSamples,
        };
    }

    /// <summary>Copies now, and does the rest when it is enumerated, which needs no lock.</summary>
    public IEnumerable<SubstationResult> Substations() => Describe([.. _shares], _episode, _faults);

    private static AlarmStatus? StatusOf(AlarmKind kind, AlarmState state)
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
            Message: state.Retain ? state.Message : "");
    }

    private IEnumerable<SubstationResult> Describe(double[] shares, Episode? episode, IReadOnlyList<TelemetryFault> faults)
    {
        var inEpisode = episode?.Substations.Select(one => one.Name).ToHashSet() ?? [];
        var faultsOf = faults.ToLookup(fault => fault.Substation);
        foreach (var (substation, share) in settings.Substations.Zip(shares))
        {
            var name = substation.Name;
            yield return new(name, share, inEpisode.Contains(name), faultsOf[name].FirstOrDefault()?.Summary);
        }
    }
}
