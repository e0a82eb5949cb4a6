using System.Globalization;
using OpcSyncIndex.Detection;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>The detector decides, with delays of its own; this words it. The largest open episode leads.</summary>
internal sealed class EpisodeWatch(string group, AlarmState restored) : Watch(restored)
{
    /// <summary>A detector that has just started or lost its state cannot say that a restored alarm is over.</summary>
    private const int ScansToSettle = 120;

    private const int MostOthersInMessage = 2;
    private const int MostRegionsInMessage = 4;

    private const string SubstationsField = "LeadingSubstations";

    /// <summary>The substations that have taken part since the alarm was raised.</summary>
    private readonly HashSet<string> _named = [.. NamedIn(restored, SubstationsField)];

    private int _scansToSettle = ScansToSettle;
    private IReadOnlyList<Episode> _open = [];
    private IReadOnlyList<Episode> _described = [];
    private DateTime? _lastScan;
    private bool _wasEdited;

    public static AlarmState Initial { get; } = new()
    {
        Severity = SeverityOf(0),
        Message = "No episode",
        Details = DetailsOf(new(default, null, 0, [], 0, 0, 0), 0, new RegionMap([])),
    };

    public RegionMap Regions { get; set; } = new([]);

    /// <summary>400 with no reserve impact, and 50 more each time that the MW double.</summary>
    public static ushort SeverityOf(double reserveImpactMw) =>
        (ushort)Math.Min(1000, 400 + (50 * Math.Floor(Math.Log2(1 + Math.Max(0, reserveImpactMw)))));

    public void AwaitDetector()
    {
        _scansToSettle = ScansToSettle;
        _wasEdited = Report.IsActive;
    }

    public void Observe(ScanResult scan)
    {
        if (scan.Quality == ScanQuality.Bad)
            return;
        _scansToSettle = scan.State == DetectorState.Monitoring ? 0 : Math.Max(0, _scansToSettle - 1);
        if (scan.EpisodeActive)
        {
            ObserveOpen(scan);
        }
        else if (Report.IsActive && scan.Episode is { } ended)
        {
            var severity = SeverityOf(ended.ReserveImpactMw);
            var message = $"{group}: Ended, after a peak of {SummaryOf(ended)}";
            var details = DetailsOf(ended, ended.PeakIndex, Regions);
            Describe(scan.Time, isActive: false, Report.Since, severity, message, details);
        }
        else if (Report.IsActive && _scansToSettle == 0)
        {
            var message = $"{group}: Ended {(_wasEdited ? "with an edit of the group" : "while data was missing")}";
            Describe(scan.Time, isActive: false, Report.Since, Report.Severity, message, Report.Details);
        }

        _wasEdited &= Report.IsActive && !scan.EpisodeActive;
        _open = scan.OpenEpisodes;
        _lastScan = scan.Time;
    }

    private static Dictionary<string, AlarmDetail> DetailsOf(Episode episode, double index, RegionMap regions) => new()
    {
        ["SynchronizationIndex"] = index,
        [SubstationsField] = episode.SubstationNames,
        ["AggregateSwing"] = episode.SwingMw,
        ["CoincidenceFactor"] = episode.CoincidenceFactor,
        ["ReserveImpact"] = episode.ReserveImpactMw,
        [AlarmState.Kind] = episode.Kind?.ToString().ToLowerInvariant() ?? "",
        ["Onset"] = episode.Onset?.ToString("O", CultureInfo.InvariantCulture) ?? "",
        ["Finish"] = episode.Finish?.ToString("O", CultureInfo.InvariantCulture) ?? "",
        ["Period"] = episode.PeriodSeconds ?? 0,
        ["Swings"] = episode.SubstationSwings,
        ["Delays"] = episode.SubstationDelays,
        ["Regions"] = regions.Describe(episode),
    };

    private static bool LooksLike(Episode now, Episode told) =>
        now.Start == told.Start
        && now.Kind == told.Kind
        && IsNear(now.PresentSwingMw, told.PresentSwingMw)
        && IsNear(now.PeriodSeconds ?? 0, told.PeriodSeconds ?? 0)
        && now.Substations.Select(substation => substation.Name).SequenceEqual(told.Substations.Select(substation => substation.Name));

    private void ObserveOpen(ScanResult scan)
    {
        var open = scan.OpenEpisodes;
        var newest = open[^1];
        var goesOn = Report.IsActive && open.Any(episode => _open.Any(known => known.Start == episode.Start));
        var isNew = newest.Start == scan.Time || newest.Start > _lastScan;
        var severity = SeverityOf(open.Max(episode => episode.ReserveImpactMw));
        var isAsTold = severity == Report.Severity
            && open.Count == _described.Count
            && open.Zip(_described).All(pair => LooksLike(pair.First, pair.Second));
        if (goesOn && !isNew && (isAsTold || !MayUpdate(scan.Time)))
            return;

        if (!Report.IsActive)
            _named.Clear();
        var namedBefore = _named.Count;
        _named.UnionWith(open.SelectMany(episode => episode.Substations).Select(substation => substation.Name));
        if (Report.IsActive && isNew)
            Renew();
        else if (Report.IsActive && _named.Count > namedBefore)
            Widen();
        _described = open;
        List<Episode> bySize = [.. open.OrderByDescending(episode => episode.PresentSwingMw)];
        var details = DetailsOf(bySize[0], scan.HasIndex ? scan.SynchronizationIndex : bySize[0].PeakIndex, Regions);
        Describe(scan.Time, isActive: true, goesOn ? Report.Since : open[0].Start, severity, MessageOf(bySize), details);
    }

    private string SummaryOf(Episode episode)
    {
        var regions = Regions.Describe(episode).Split("; ", StringSplitOptions.RemoveEmptyEntries);
        var unnamed = regions.Length - MostRegionsInMessage;
        var listed =
            string.Join(", ", regions.Take(MostRegionsInMessage)) + (unnamed > 0 ? Invariant($" and {unnamed} more") : "");
        return regions.Length == 0 ? episode.Summary : $"{episode.Summary}; by region {listed}";
    }

    private string MessageOf(List<Episode> bySize)
    {
        var others = bySize.Skip(1).Take(MostOthersInMessage);
        var unnamed = bySize.Count - 1 - MostOthersInMessage;
        return $"{group}: {SummaryOf(bySize[0])}"
            + string.Concat(others.Select(episode => $". Also {episode.Summary}"))
            + (unnamed > 0 ? Invariant($". And {unnamed} more") : "");
    }
}
