using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;
using static System.FormattableString;
using static OpcSyncIndex.Reports.Wording;

namespace OpcSyncIndex.Reports;

/// <summary>What the detector found in a recording, gathered scan by scan in memory that does not grow with its length.</summary>
public sealed class AnalysisReport(Recording recording, GroupSetup setup, IReadOnlyList<string> notes)
{
    private const int MostEpisodes = 500;
    private const int MostSeparateBands = 100;
    private const int MostMergedBands = 600;
    private const int MostFaults = 50;

    /// <summary>Of the time since the detector armed. With less watched, the verdict first says how much was.</summary>
    private const double NearlyAll = 0.9;

    private readonly ScanPlots _plots = new(recording.Names, recording.Start, recording.End);
    private readonly SummaryBuilder _summary = new(recording.Start, recording.End)
    {
        Regions = new Dictionary<string, RegionMap> { [""] = setup.RegionsOf(recording.Names) },
    };

    private readonly EpisodeHours _hours = new(recording.Start, recording.End);
    private readonly BandSection[] _amplitudes = [.. setup.Bands.Select(band => new BandSection(band, recording))];
    private readonly List<Episode> _episodes = [];
    private readonly List<Band> _merged = [];
    private readonly OrderedDictionary<(TelemetryFaultKind, string, string?), (TelemetryFault Fault, DateTime Time)> _faults = [];
    private IReadOnlyList<TelemetryFault> _lastFaults = [];
    private long _watched;
    private long _degraded;
    private long _noData;
    private long _violations;
    private DateTime? _armed;

    public static IReadOnlyList<string> EpisodeHeader { get; } =
    [
        "#", "Peak swing (MW)", "Kind", "Period (s)", "Onset (UTC)", "Finish", "Duration", "Alarm at",
        "Peak reserve (MW)", "Peak index", "Substations",
    ];

    public long EpisodeCount { get; private set; }

    public IEnumerable<string[]> EpisodeRows => _episodes.Select((episode, index) => new[]
    {
        Invariant($"{index + 1}"),
        Megawatts.Text(episode.SwingMw),
        episode.Kind?.ToString().ToLowerInvariant() ?? "",
        Invariant($"{episode.PeriodSeconds:G3}"),
        Time(OnsetOf(episode)),
        TimeAfter(OnsetOf(episode), FinishOf(episode)),
        Duration(OnsetOf(episode), FinishOf(episode)),
        TimeAfter(OnsetOf(episode), episode.Start),
        Megawatts.Text(episode.ReserveImpactMw),
        Invariant($"{episode.PeakIndex:F3}"),
        Names([.. episode.Substations.Select(substation => substation.Name)]),
    });

    /// <summary>The result in a sentence or two. It never calls a recording quiet that the detector could not watch.</summary>
    public string Verdict
    {
        get
        {
            if (IsAlone)
                return VerdictOfOne;
            var whole = recording.End - recording.Start + recording.Period;
            var episodes = _watched == 0
                ? "No result: no scan had an index with the detector armed. "
                    + "It needs two substations that are good and vary."
                : $"{Count(EpisodeCount, "episode")} of synchronized load in {Duration(Watched.TotalSeconds)} watched.";
            if (_watched > 0 && !IsWellWatched)
                episodes = Invariant($"Only {Watched / whole * 100:G2}% of the recording could be watched. {episodes}");
            return HasLimits ? $"{episodes} {Count(_violations, "violation")} of the limits." : episodes;
        }
    }

    /// <summary>The faults of measurement that the detector saw, other than bad samples, which the recording counts.</summary>
    public IEnumerable<string> Faults => _faults.Values
        .Select(first => $"{first.Fault.Summary}, first at {Time(first.Time)} UTC.")
        .Concat(_amplitudes.Select(band => band.Doubt).OfType<string>());

    public IEnumerable<string> ReserveSentences => Reserve?.Sentences ?? [];

    internal ReserveStudy? Reserve { get; set; }

    private bool IsAlone => recording.Names.Count == 1;

    private string VerdictOfOne =>
        $"{recording.Names[0]} is the only substation, so only its limits and bands are reported: episodes need two. "
        + (HasLimits ? $"{Count(_violations, "violation")} of the limits." : "No limit is set.");

    private TimeSpan Watched => recording.Period * _watched;

    private bool IsWellWatched => _watched > 0
        && Watched > NearlyAll * (recording.End - _armed)
        && Watched > _armed - recording.Start;

    private bool HasLimits =>
        Enum.GetValues<LimitRule>().Any(rule => recording.Names.Any(name => HasLimit(name, rule)));

    public void Add(ScanResult scan)
    {
        _plots.Add(scan);
        for (var band = 0; band < _amplitudes.Length; band++)
            _amplitudes[band].Add(scan.Time, scan.Bands[band]);
        if (scan.State is DetectorState.Monitoring or DetectorState.Degraded)
        {
            _watched += scan.HasIndex || scan.EpisodeActive ? 1 : 0;
            _armed ??= scan.Time;
        }
        _degraded += scan.State == DetectorState.Degraded ? 1 : 0;
        _noData += scan.State == DetectorState.NoData ? 1 : 0;
        if (ReferenceEquals(scan.Faults, _lastFaults))
            return;
        _lastFaults = scan.Faults;
        foreach (var fault in scan.Faults.Where(fault => fault.Kind != TelemetryFaultKind.Bad && _faults.Count < MostFaults))
            _faults.TryAdd((fault.Kind, fault.Substation, fault.OtherSubstation), (fault, scan.Time));
    }

    /// <summary>Takes an episode that has ended, or is still open at the end of the recording.</summary>
    public void Add(Episode episode)
    {
        _summary.Add(group: "", episode, episode.End ?? recording.End);
        _hours.Add(episode.Start, episode.End ?? recording.End);
        if (++EpisodeCount <= MostEpisodes)
            _episodes.Add(episode);
        var band = Band(OnsetOf(episode), FinishOf(episode), "");
        if (_merged is [.., var last] && band.From - last.To < (recording.End - recording.Start).TotalMilliseconds / MostMergedBands)
            _merged[^1] = last with { From = Math.Min(last.From, band.From), To = Math.Max(last.To, band.To) };
        else
            _merged.Add(band);
    }

    public void Add(Violation violation)
    {
        _violations++;
        _summary.Add(group: "", violation);
    }

    public SubstationTotals TotalsOf(string substation) => _summary.TotalsOf(group: "", substation);

    public void WriteTo(Stream output)
    {
        var bands = _episodes
            .Select((episode, index) => Band(OnsetOf(episode), FinishOf(episode), Invariant($"{index + 1}")))
            .ToList();
        var learning = Band(recording.Start, _armed, "learning") with { Abnormal = false };
        var merges = EpisodeCount > MostSeparateBands;
        var page = new ReportDocument($"Analysis of {Time(recording.Start)} to {Time(recording.End)} UTC")
            .Verdict(Verdict, abnormal: EpisodeCount + _violations > 0 || !(IsWellWatched || IsAlone));
        if (recording.Doubts.Count > 0)
            page.Heading("Check how the columns were read").List(recording.Doubts);
        Reserve?.AddFiguresTo(page);
        var summary = _summary.ToSummary((_, name, rule) => HasLimit(name, rule)) with { HasLimits = HasLimits };
        SummarySections.AddTo(page, summary, setup, hasEpisodes: !IsAlone);
        Band[] shaded = IsAlone ? [] : [learning, .. merges ? _merged : bands];
        var shading =
            $"Shaded stretches are episodes from onset to finish{(merges ? ", with close neighbours joined" : "")}. ";
        page.Heading("Plots")
            .Figure(_plots.ToFigure(setup, _amplitudes.Select(band => band.ToPanel()), shaded),
                (IsAlone ? "" : shading) + "With a mouse, drag to zoom, and double-click to see it all. "
                + "A long recording shows the lowest and highest value of each stretch of time.");
        if (!IsAlone)
            page.Paragraph(ScanPlots.IndexMeaning);
        foreach (var band in _amplitudes)
            band.AddTo(page);
        if (_amplitudes.Length > 0)
            page.Paragraph(BandSection.Caveat);
        Reserve?.AddSpectrumTo(page);
        if (EpisodeCount > 0)
        {
            _hours.AddTo(page);
            AddEpisodes(page, bands);
        }

        // One site's report may go to its owner. The list of columns and the notes on settings name other sites.
        var description = recording.Description.Split(Environment.NewLine);
        string[] reading = IsAlone ? description[..^1] : [.. description, .. notes];
        page.Heading("Data quality").List([.. reading, .. recording.Findings.Except(recording.Doubts), .. Faults, .. Coverage()])
            .Heading("Settings").Facts(SettingFacts.Of(setup, recording.Names))
            .WriteTo(output);
    }

    private void AddEpisodes(ReportDocument page, List<Band> bands)
    {
        page.Heading("Episodes");
        if (EpisodeCount > MostEpisodes)
            page.Paragraph(Invariant($"Only the first {MostEpisodes} are listed; episodes.csv has them all."));
        var regions = _summary.Regions[""];
        var rowsWithRegions = EpisodeRows.Zip(_episodes, (row, episode) =>
            (string[])[.. row, regions.Describe(episode with { End = episode.End ?? recording.End })]);
        if (regions.Names.Count > 0)
            page.Table([.. EpisodeHeader, SummarySections.SplitTitle], rowsWithRegions);
        else
            page.Table(EpisodeHeader, EpisodeRows);
        page.Paragraph("Swing is the largest peak-to-peak of what its substations did together. "
                + "From onset to finish they moved together. "
                + "Reserve is what it takes to cover these loads beyond what independent ones would need.")
            .Heading("Participation");
        foreach (var (episode, band) in _episodes.Zip(bands))
        {
            var largest = episode.Substations.OrderByDescending(one => one.Share).Take(MostNames);
            var bars = largest.Select(one => (Name: Label(one), one.Share, Marked: true)).ToList();
            if (episode.Substations.Count - bars.Count is var others and > 0)
                bars.Add((Count(others, "other"), Math.Max(0, 1 - bars.Sum(bar => bar.Share)), false));
            page.Shares($"Episode {band.Label}, {Time(OnsetOf(episode))} UTC", band, bars);
        }
    }

    private IEnumerable<string> Coverage()
    {
        if (_degraded > 0)
            yield return Invariant($"Scans with a tag left out or a gap in the window: {_degraded:N0}.");
        if (_noData > 0 && !IsAlone)
            yield return Invariant($"Scans with fewer than two good tags, and so no index: {_noData:N0}.");
    }

    private Band Band(DateTime from, DateTime? to, string label) =>
        new(Envelope.Milliseconds(from), Envelope.Milliseconds(to ?? recording.End), label);

    private bool HasLimit(string substation, LimitRule rule) => setup.LimitOf(substation, rule) is not null;

    /// <summary>The paper's method knows only its alarm's times.</summary>
    private static DateTime OnsetOf(Episode episode) => episode.Onset ?? episode.Start;

    private static DateTime? FinishOf(Episode episode) => episode.Finish ?? episode.End;

    private static string Label(SubstationShare member) =>
        member.SwingMw is { } swing ? $"{member.Name}, {Megawatts.Text(swing)} MW" : member.Name;
}
