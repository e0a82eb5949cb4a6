using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Status;

/// <summary>Keeps what a group's status needs of its last scan, without allocating. Used under the server's lock.</summary>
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
        (_state, _faults, _episode, _keptAt, _good) = (scan.State, scan.Faults, scan.EpisodeActive ? scan.Episode : null, now, 0);
        foreach (var power in scan.ActivePower)
            _good += double.IsFinite(power) ? 1 : 0;
        if (scan.Quality == ScanQuality.Bad)
        {
            _state = DetectorState.NoData;
            return;
        }

        double OfWindow(double number) => scan.HasIndex ? number : double.NaN;
        _results = new(
            scan.Time, OfWindow(scan.SynchronizationIndex), scan.Baseline, OfWindow(scan.Cusum), OfWindow(scan.Evidence),
            scan.AggregatePower, scan.AggregateSwing, OfWindow(scan.CoincidenceFactor), OfWindow(scan.ReserveImpact));
        for (var index = 0; index < _shares.Length; index++)
            _shares[index] = double.IsFinite(scan.ActivePower[index]) ? OfWindow(scan.Participation[index]) : double.NaN;
    }

    /// <param name="alarms">In the order of <see cref="AlarmKind"/>.</param>
    public GroupStatus ToStatus(IReadOnlyList<Alarm> alarms, GroupDiagnostics diagnostics, DateTime now)
    {
        var isOverdue = (now - _keptAt).TotalSeconds > settings.Detector.ScanSeconds + settings.MaxDelaySeconds + GraceSeconds;
        AlarmStatus[] notable = [.. alarms.Select((alarm, index) => StatusOf((AlarmKind)index, alarm.State)).OfType<AlarmStatus>()];
        return new(settings.Name, _state, isOverdue || _state == DetectorState.NoData, _shares.Length, _good, _results, notable)
        {
            ScanDelaySeconds = diagnostics.ScanDelay.TotalSeconds,
            LateSamples = diagnostics.LateSamples,
            LostSamples = diagnostics.LostSamples,
            BadSamples = diagnostics.BadSamples,
        };
    }

    /// <summary>Copies now, and does the rest when it is enumerated, which needs no lock.</summary>
    public IEnumerable<SubstationResult> Substations() => Describe([.. _shares], _episode, _faults);

    private static AlarmStatus? StatusOf(AlarmKind kind, AlarmState state) => state is { Retain: false, Enabled: true, Shelving: Shelving.Unshelved } ? null : new(
        kind, state is { Active: true, Enabled: true }, state.Acked, state.Shelving != Shelving.Unshelved, state.Enabled, state.Severity,
        state.Activation > DateTime.UnixEpoch ? state.Activation : null, state.Retain ? state.Message : "");

    private IEnumerable<SubstationResult> Describe(double[] shares, Episode? episode, IReadOnlyList<TelemetryFault> faults)
    {
        var (inEpisode, faultsOf) = (episode?.Substations.Select(one => one.Name).ToHashSet() ?? [], faults.ToLookup(fault => fault.Substation));
        foreach (var (substation, share) in settings.Substations.Zip(shares))
            yield return new(substation.Name, share, inEpisode.Contains(substation.Name), faultsOf[substation.Name].FirstOrDefault()?.Summary);
    }
}
