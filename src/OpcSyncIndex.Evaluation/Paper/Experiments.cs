using MathNet.Numerics.Statistics;

namespace OpcSyncIndex.Evaluation.Paper;

/// <summary>
/// The paper's experiments. The first half of the record gives μ₀ and the choice of h; the figures come from the
/// second.
/// </summary>
internal sealed class Experiments
{
    public const int WindowScans = 30;

    public Experiments(Trial trial, CancellationToken cancellation)
    {
        Trial = trial;
        var windows = LabelledWindow.Of(trial, WindowScans, cancellation);
        var training = windows[..(windows.Count / 2)];
        var normal = training.FindAll(window => !window.IsPositive);
        Baseline = (normal.Count > 0 ? normal : training).Select(window => window.Index).Median();
        Test = new CusumTest(SecondHalf(windows), Baseline);
        Roc = RocOf(Test.Windows);

        var calibration = new CusumTest(training, Baseline);
        Thresholds = [.. Enumerable.Range(1, 100).Select(tenths => calibration.At(tenths / 10.0))];
        Sweep =
        [
            .. from scans in (int[])[10, 15, 20, 25, 30, 40, 50]
               let labelled = SecondHalf(scans == WindowScans ? windows : LabelledWindow.Of(trial, scans, cancellation))
               select (scans, RocOf(labelled).Area, CusumTest.ClustersOf(labelled).Count),
        ];
    }

    public Trial Trial { get; }

    public double Baseline { get; }

    public CusumTest Test { get; }

    public Roc Roc { get; }

    /// <summary>Whether there are windows of both labels, without which no rate means anything.</summary>
    public bool HasBothLabels => Roc.Area > 0;

    /// <summary>The first half's rates at each h.</summary>
    public IReadOnlyList<CusumRates> Thresholds { get; }

    public double BestThreshold => Thresholds.MaxBy(rates => rates.F1)!.Threshold;

    public IReadOnlyList<(int WindowScans, double Area, int Clusters)> Sweep { get; }

    /// <summary>The peak windows of up to five clusters, evenly spread from the weakest to the strongest.</summary>
    public IEnumerable<LabelledWindow> Peaks()
    {
        var peaks = Test.Clusters
            .Select(cluster => Test.Windows.Skip(cluster.First).Take(cluster.Count).MaxBy(window => window.Index)!)
            .OrderBy(window => window.Index)
            .ToList();
        return peaks.Count <= 5 ? peaks : Enumerable.Range(0, 5).Select(fifth => peaks[fifth * (peaks.Count - 1) / 4]);
    }

    private static List<LabelledWindow> SecondHalf(List<LabelledWindow> windows) => windows[(windows.Count / 2)..];

    private static Roc RocOf(IEnumerable<LabelledWindow> windows) =>
        new([.. windows.Select(window => (window.Index, window.IsPositive))]);
}
