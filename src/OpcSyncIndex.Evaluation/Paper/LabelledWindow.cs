using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Evaluation.Paper;

/// <summary>A window as the paper labels it: positive when some pair's correlation is beyond ±0.6.</summary>
/// <param name="Detrended">The newest detrended MW of the first few substations.</param>
/// <param name="Leaders">The largest few shares, with their substations' numbers.</param>
internal sealed record LabelledWindow(
    DateTime Time, double Index, bool IsPositive, double[] Detrended, (int Substation, double Share)[] Leaders)
{
    public const int MostSubstations = 3;

    /// <summary>Every window is kept, so only the start of a longer record is used.</summary>
    public const int MostScans = 86_400;

    public static List<LabelledWindow> Of(Trial trial, int windowScans, CancellationToken cancellation)
    {
        var tags = trial.Substations.Count;
        var detrender = new Detrender(tags, new DetectorOptions { WindowScans = windowScans });
        var window = new CovarianceWindow(tags, windowScans);
        var shares = new double[tags];
        var windows = new List<LabelledWindow>();
        foreach (var (time, powers) in trial.Read().Take(MostScans))
        {
            cancellation.ThrowIfCancellationRequested();
            detrender.Add(powers);
            window.Add(detrender.Detrended, detrender.Weights);
            if (detrender.Included < 2)
                continue;
            var index = window.Index(detrender.Included, shares);
            windows.Add(new LabelledWindow(
                time,
                index,
                !window.CorrelationsWithin(IndexCusum.NormalCorrelation),
                detrender.Detrended[..Math.Min(tags, MostSubstations)],
                [.. shares.Index().OrderByDescending(share => share.Item).Take(MostSubstations)]));
        }
        return windows;
    }
}
