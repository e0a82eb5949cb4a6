using OpcSyncIndex.Evaluation.Paper;
using OpcSyncIndex.Reports;
using static OpcSyncIndex.Evaluation.Reports.Section;

namespace OpcSyncIndex.Evaluation.Reports;

/// <summary>The paper's experiments, beside the figures that it publishes.</summary>
internal sealed class PaperSections(Experiments experiments)
{
    private const string Heading = "The paper's experiments";
    private const string LacksLabel = "They need windows both with and without a pair's correlation beyond ±0.6, "
        + "and the second half of this record lacks one kind.";

    private const int SegmentScans = 200;
    private const int Bins = 40;
    private const int MostRocPoints = 400;

    private static readonly (double Area, double Clusters)[] PublishedSweep =
        [(0.693, 81), (0.795, 62), (0.809, 44), (0.821, 28), (0.851, 13), (0.897, 6), (0.962, 2)];

    private readonly CusumTest _test = experiments.Test;

    public IReadOnlyList<Section> All() => experiments.HasBothLabels
        ? [Rates(), Sweep() with { IsPart = true }, Participation() with { IsPart = true }]
        : [new(Heading, LacksLabel, [], [])];

    private Section Rates()
    {
        var published = _test.At(1);
        var best = _test.At(experiments.BestThreshold);
        var positiveShare = (double)_test.Clusters.Sum(cluster => cluster.Count) / _test.Windows.Count;
        double ClusterShare(CusumRates rates) => (double)rates.DetectedClusters / _test.Clusters.Count;
        string[] Row(string name, Func<CusumRates, double> figure, string format, string paper) =>
            [name, Cell(figure(published), format), Cell(figure(best), format), paper];
        return new(
            Heading,
            "These repeat the paper's own measures, which count windows and not episodes. They do not rate the alarm. "
            + "A window is labelled positive when a pair's correlation is beyond ±0.6. "
            + "The first half of the record gives μ₀ and h; the second, these figures. "
            + "The CUSUM starts afresh every 770 windows, the length of the paper's record.",
            ["Figure", "Ours, published h", "Ours, h by F1", "Paper, on its own record"],
            [
                Row("Threshold h", rates => rates.Threshold, "0.0", "1.0"),
                Row("Windows", _ => _test.Windows.Count, "0", "770"),
                Row("Positive windows", _ => positiveShare, "0.0%", "13.2%"),
                Row("Baseline μ₀", _ => experiments.Baseline, "0.000", "0.516"),
                Row("AUC", _ => experiments.Roc.Area, "0.000", "0.851"),
                Row("Positive windows flagged", rates => rates.DetectionRate, "0.0%", "52.0%"),
                Row("Normal windows flagged", rates => rates.FalseAlarmRate, "0.0%", "20.8%"),
                Row("F1", rates => rates.F1, "0.000", ""),
                Row("Clusters detected", ClusterShare, "0.0%", "38.5%"),
                Row("Mean latency (s)", rates => rates.LatencyScans * experiments.Trial.ScanSeconds, "0.0", "1.8"),
            ])
        {
            Figures = [Segment(), RocCurve(), Distributions(), ThresholdChoice()],
        };
    }

    private Section Sweep()
    {
        var sweep = experiments.Sweep;
        double[] windows = [.. sweep.Select(point => (double)point.WindowScans)];
        var perPaperRecord = (double)CusumTest.RecordWindows / _test.Windows.Count;
        Figure Plot(string axis, IEnumerable<double> ours, IEnumerable<double> paper) => new XyFigure(
            new Axis("Window (scans)"),
            new Axis(axis),
            [new("Ours", windows, [.. ours]), new("Paper", windows, [.. paper], SeriesStyle.Dashed)]);

        var areas = Plot("AUC", sweep.Select(point => point.Area), PublishedSweep.Select(point => point.Area));
        var clusters = Plot(
            "Clusters",
            sweep.Select(point => point.Clusters * perPaperRecord),
            PublishedSweep.Select(point => point.Clusters));
        return new(
            "The covariance window",
            "The window sets the labels as well as the index. Clusters are counted for each 770 windows.",
            ["Window", "AUC", "Paper's AUC", "Clusters", "Paper's clusters"],
            [
                .. sweep.Zip(PublishedSweep, (ours, paper) => (string[])
                    [Cell(ours.WindowScans, "0"), Cell(ours.Area, "0.000"), Cell(paper.Area, "0.000"),
                        Cell(ours.Clusters * perPaperRecord, "0.0"), Cell(paper.Clusters, "0")]),
            ])
        {
            Figures = [(areas, "AUC against the window."), (clusters, "Labelled clusters against the window.")],
        };
    }

    private Section Participation() => new(
        "Participation at peak",
        "Up to five labelled clusters, from the weakest to the strongest.",
        ["Time (UTC)", "Peak index", "Largest shares"],
        [
            .. experiments.Peaks().Select(peak => (string[])
            [
                $"{peak.Time:u}".TrimEnd('Z'), Cell(peak.Index, "0.000"),
                string.Join(", ", peak.Leaders.Select(leader =>
                    $"{experiments.Trial.Substations[leader.Substation]} {Cell(leader.Share, "0.000")}")),
            ]),
        ]);

    private (Figure, string) Segment()
    {
        var first = Math.Max(0, _test.Clusters.MaxBy(cluster => cluster.Count).First - SegmentScans / 3);
        var windows = _test.Windows.Skip(first).Take(SegmentScans).ToList();
        var times = windows.ConvertAll(window => (window.Time - DateTime.UnixEpoch).TotalMilliseconds);
        Series Level(string name, double value) => new(name, [times[0], times[^1]], [value, value], SeriesStyle.Dashed);
        var powers = windows[0].Detrended.Select((_, i) =>
            new Series(experiments.Trial.Substations[i], times, windows.ConvertAll(window => window.Detrended[i])));
        var index = new Series("Synchronization Index", times, windows.ConvertAll(window => window.Index));
        Panel[] panels =
        [
            new(new Axis("Detrended (MW)"), [.. powers]),
            new(new Axis("Index", 0, 1.02), [index, Level("μ₀", experiments.Baseline)]),
            new(new Axis("CUSUM"), [new("CUSUM S", times, _test.Sums[first..(first + windows.Count)]), Level("h", 1)]),
        ];
        var bands = CusumTest.ClustersOf(windows).ConvertAll(cluster =>
            new Band(times[cluster.First], times[Math.Min(cluster.First + cluster.Count, times.Count - 1)], ""));
        return (
            new TimeFigure(panels, bands),
            "The scans around the longest cluster. Bands are windows labelled positive.");
    }

    private (Figure, string) RocCurve()
    {
        var all = experiments.Roc.Points;
        var points = all.Where((_, k) => k % (1 + all.Count / MostRocPoints) == 0).Append(all[^1]).ToList();
        var falseAlarmRates = points.ConvertAll(point => point.FalseAlarmRate);
        var detectionRates = points.ConvertAll(point => point.DetectionRate);
        Series[] series =
        [
            new("Threshold on the index", falseAlarmRates, detectionRates),
            new("Chance", [0, 1], [0, 1], SeriesStyle.Dashed),
        ];
        return (
            new XyFigure(new Axis("False-alarm rate", 0, 1), new Axis("Detection rate", 0, 1.02), series),
            $"The ROC curve; its area is {Cell(experiments.Roc.Area, "0.000")}.");
    }

    private (Figure, string) Distributions()
    {
        Series Histogram(string name, bool isPositive)
        {
            var bins = _test.Windows.Where(window => window.IsPositive == isPositive)
                .CountBy(window => Math.Min(Bins - 1, (int)(window.Index * Bins))).ToList();
            var total = bins.Sum(bin => bin.Value);
            var middles = bins.ConvertAll(bin => (bin.Key + 0.5) / Bins);
            var percents = bins.ConvertAll(bin => 100.0 * bin.Value / total);
            return new(name, middles, percents, SeriesStyle.Bars) { Abnormal = isPositive };
        }

        Series[] series = [Histogram("Normal", isPositive: false), Histogram("Positive", isPositive: true)];
        return (
            new XyFigure(new Axis("Synchronization Index"), new Axis("Windows (%)"), series),
            $"The index under each label. μ₀ is {Cell(experiments.Baseline, "0.000")}, "
            + $"and the CUSUM looks for {Cell(experiments.Baseline + CusumTest.Delta, "0.000")}.");
    }

    private (Figure, string) ThresholdChoice()
    {
        var tried = experiments.Thresholds;
        Series Curve(string name, Func<CusumRates, double> figure, SeriesStyle style) =>
            new(name, [.. tried.Select(rates => rates.Threshold)], [.. tried.Select(figure)], style);
        Series[] series =
        [
            Curve("F1", rates => rates.F1, SeriesStyle.Line),
            Curve("Detection rate", rates => rates.DetectionRate, SeriesStyle.Line),
            Curve("False-alarm rate", rates => rates.FalseAlarmRate, SeriesStyle.Dashed),
        ];
        return (
            new XyFigure(new Axis("Threshold h"), new Axis("Rate", 0, 1), series),
            "The choice of h, on the first half of the record.");
    }
}
