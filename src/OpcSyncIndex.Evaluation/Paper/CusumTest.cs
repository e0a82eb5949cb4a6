namespace OpcSyncIndex.Evaluation.Paper;

/// <summary>The CUSUM's rates at one threshold, counted by the window.</summary>
/// <param name="LatencyScans">
/// The mean wait from a cluster's first window to the first one above the threshold, in the clusters that have one.
/// </param>
internal sealed record CusumRates(
    double Threshold,
    double DetectionRate,
    double FalseAlarmRate,
    double F1,
    int DetectedClusters,
    double LatencyScans);

/// <summary>The CUSUM over labelled windows. A window is flagged while the sum is above the threshold.</summary>
internal sealed class CusumTest
{
    public const double Delta = 0.10;

    /// <summary>
    /// The length of the paper's record. The sum has no bound, so it starts afresh this often to be comparable.
    /// </summary>
    public const int RecordWindows = 770;

    public CusumTest(IReadOnlyList<LabelledWindow> windows, double baseline)
    {
        Windows = windows;
        Sums = new double[windows.Count];
        for (var k = 0; k < windows.Count; k++)
        {
            var before = k % RecordWindows == 0 ? 0 : Sums[k - 1];
            Sums[k] = Math.Max(0, before + windows[k].Index - baseline - Delta / 2);
        }

        Clusters = ClustersOf(windows);
    }

    public IReadOnlyList<LabelledWindow> Windows { get; }

    public double[] Sums { get; }

    public IReadOnlyList<(int First, int Count)> Clusters { get; }

    /// <summary>The unbroken runs of positive windows.</summary>
    public static List<(int First, int Count)> ClustersOf(IReadOnlyList<LabelledWindow> windows)
    {
        var clusters = new List<(int First, int Count)>();
        for (var k = 0; k < windows.Count; k++)
        {
            if (windows[k].IsPositive && k > 0 && windows[k - 1].IsPositive)
                clusters[^1] = (clusters[^1].First, clusters[^1].Count + 1);
            else if (windows[k].IsPositive)
                clusters.Add((k, 1));
        }
        return clusters;
    }

    public CusumRates At(double threshold)
    {
        double positives = Windows.Count(window => window.IsPositive);
        double flagged = Sums.Count(sum => sum > threshold);
        var hits = Windows.Where((window, k) => window.IsPositive && Sums[k] > threshold).Count();
        var waits = Clusters.Select(WaitIn).Where(wait => wait >= 0).ToList();
        return new CusumRates(
            threshold,
            DetectionRate: hits / positives,
            FalseAlarmRate: (flagged - hits) / (Windows.Count - positives),
            F1: 2 * hits / (positives + flagged),
            DetectedClusters: waits.Count,
            LatencyScans: (double)waits.Sum() / waits.Count);

        int WaitIn((int First, int Count) cluster) =>
            Array.FindIndex(Sums, cluster.First, cluster.Count, sum => sum > threshold) - cluster.First;
    }
}
