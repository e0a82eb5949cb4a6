using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Status;

/// <summary>Keeps what a group's status needs of its last scan, without allocating, under the group's lock.</summary>
internal sealed class LatestScan(GroupSettings settings)
{
    private const double GraceSeconds = 5;
    private const int MostListed = 10;

    private static readonly TimeSpan Recently = TimeSpan.FromMinutes(1);

    /// <summary>The recent swings that no later one has reached, so the first is the largest.</summary>
    private readonly List<(DateTime Time, double Mw)> _swings = [];

    private readonly SubstationResult[] _figures =
    [
        .. settings.Substations.Select(substation =>
            new SubstationResult(substation.Name, double.NaN, false, null) { SwingMw = double.NaN, RampMw = double.NaN }),
    ];

    private readonly LatestBand[] _bands =
    [
        .. settings.FrequencyBands()
            .Select(band => new LatestBand(band, [.. settings.Substations.Select(one => one.Name)])),
    ];

    private DetectorState _state = DetectorState.NoData;
    private GroupResults? _results;
    private IReadOnlyList<Violation> _violations = [];
    private IReadOnlyList<TelemetryFault> _faults = [];
    private DateTime _keptAt;
    private int _good;

    public IReadOnlyList<Episode> Episodes { get; private set; } = [];

    /// <param name="now">On our clock; the scan's time is on the source's.</param>
    public void Keep(ScanResult scan, DateTime now)
    {
        _state = scan.Quality == ScanQuality.Bad ? DetectorState.NoData : scan.State;
        _faults = scan.Faults;
        _violations = scan.OpenViolations;
        Episodes = scan.OpenEpisodes;
        _keptAt = now;
        _good = GroupHealth.GoodSubstationsOf(scan);
        if (scan.Quality == ScanQuality.Bad)
            return;

        KeepSwing(scan.Time, scan.AggregateSwing);
        for (var band = 0; band < _bands.Length; band++)
            _bands[band].Keep(scan.Bands[band]);
        _results = new GroupResults(
            scan.Time,
            OfWindow(scan.SynchronizationIndex),
            scan.Baseline,
            double.IsNaN(scan.Baseline) ? double.NaN : OfWindow(scan.Cusum),
            OfWindow(scan.Evidence),
            scan.AggregatePower,
            scan.AggregateSwing,
            OfWindow(scan.CoincidenceFactor),
            OfWindow(scan.ReserveImpact));
        for (var index = 0; index < _figures.Length; index++)
        {
            _figures[index] = _figures[index] with
            {
                Participation = double.IsFinite(scan.ActivePower[index]) ? OfWindow(scan.Participation[index]) : double.NaN,
                SwingMw = scan.Swing[index],
                RampMw = scan.Ramp[index],
            };
        }

        double OfWindow(double number) => scan.HasIndex ? number : double.NaN;
    }

    /// <param name="alarms">In the order of <see cref="AlarmKind"/>.</param>
    public GroupStatus ToStatus(
        IReadOnlyList<Alarm> alarms, GroupDiagnostics diagnostics, OutageList outages, DateTime now)
    {
        var longestWait = settings.Detector.ScanSeconds + settings.MaxDelaySeconds + GraceSeconds;
        var isStale = (now - _keptAt).TotalSeconds > longestWait || _state == DetectorState.NoData;
        var notable = alarms.Select((alarm, index) => AlarmStatus.Of((AlarmKind)index, alarm.State)).OfType<AlarmStatus>();
        AlarmStatus[] dated = [.. notable.Select(Dated)];
        return new GroupStatus(settings.Name, _state, isStale, _figures.Length, _good, _results, dated)
        {
            EpisodeSwingMw = Episodes.Select(episode => episode.PresentSwingMw).DefaultIfEmpty(double.NaN).Max(),
            OpenEpisodes = Episodes.Count,
            OpenViolations = _violations.Count,
            RecentSwingMw = _swings.Count > 0 ? _swings[0].Mw : double.NaN,
            Episodes = Episodes.OrderByDescending(episode => episode.PresentSwingMw).Take(MostListed)
                .Select(episode => new EpisodeStatus(episode.Start, episode.Summary)),
            Violations = _violations.OrderByDescending(one => one.PeakMw / one.LimitMw).Take(MostListed),
            OutOfService = outages.Orders.Count > 0 ? OutOfService(outages, now) : [],
            ScanDelaySeconds = diagnostics.ScanDelay.TotalSeconds,
            LateSamples = diagnostics.LateSamples,
            LostSamples = diagnostics.LostSamples,
            BadSamples = diagnostics.BadSamples,
        };
    }

    public IReadOnlyList<BandStatus> Bands() => Array.ConvertAll(_bands, band => band.ToStatus());

    /// <summary>Copies now, and does the rest when it is enumerated, which needs no lock.</summary>
    public IEnumerable<SubstationResult> Substations() => Describe([.. _figures], Episodes, _violations, _faults);

    /// <summary>The violation that raised the limit alarm may be over, while a later one keeps it active.</summary>
    private AlarmStatus Dated(AlarmStatus alarm) => alarm is { Kind: AlarmKind.Limit, Active: true }
        ? alarm with { Since = _violations.Min(violation => (DateTime?)violation.Start) ?? alarm.Since }
        : alarm;

    private List<OutageStatus> OutOfService(OutageList outages, DateTime now) =>
    [
        .. from substation in settings.Substations
           let order = outages.Orders.GetValueOrDefault(substation.Name)
           where order?.Until > now
           select new OutageStatus(substation.Name, order.Until, order.User),
    ];

    private void KeepSwing(DateTime time, double megawatts)
    {
        while (_swings.Count > 0 && (time - _swings[0].Time).Duration() > Recently)
            _swings.RemoveAt(0);
        while (_swings.Count > 0 && _swings[^1].Mw <= megawatts)
            _swings.RemoveAt(_swings.Count - 1);
        if (double.IsFinite(megawatts))
            _swings.Add((time, megawatts));
    }

    private static IEnumerable<SubstationResult> Describe(
        SubstationResult[] figures,
        IReadOnlyList<Episode> episodes,
        IReadOnlyList<Violation> violations,
        IReadOnlyList<TelemetryFault> faults)
    {
        var inEpisode = episodes.SelectMany(episode => episode.Substations).Select(one => one.Name).ToHashSet();
        var inViolation = violations.Select(violation => violation.Substation).ToHashSet();
        var faultsOf = faults.ToLookup(fault => fault.Substation);
        foreach (var substation in figures)
        {
            yield return substation with
            {
                InEpisode = inEpisode.Contains(substation.Name),
                InViolation = inViolation.Contains(substation.Name),
                Fault = faultsOf[substation.Name].FirstOrDefault(fault => fault.Kind != TelemetryFaultKind.Lag)?.Summary,
                Delay = faultsOf[substation.Name].FirstOrDefault(fault => fault.Kind == TelemetryFaultKind.Lag)?.Summary,
            };
        }
    }
}
