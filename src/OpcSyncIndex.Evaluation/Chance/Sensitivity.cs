using MathNet.Numerics.Statistics;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>The trials of one pattern and size.</summary>
/// <param name="MedianDelaySeconds">Of those found; NaN with none.</param>
internal sealed record TrialCount(double SwingMw, int Trials, int Found, double MedianDelaySeconds)
{
    public double Share => (double)Found / Trials;
}

/// <summary>How often one pattern is found, from the smallest size to the largest.</summary>
internal sealed record Sensitivity(Pattern Pattern, IReadOnlyList<TrialCount> Counts)
{
    private const int Trials = 60;
    private const int FewestDoublings = 5;
    private const int MostDoublings = 10;

    /// <summary>
    /// The sizes reach from this part of the loads' typical change to the load itself, or so many changes.
    /// </summary>
    private const double SmallestPart = 0.25;
    private const double LargestInChanges = 32;

    public static IReadOnlyList<Sensitivity> Measure(SlidRecording recording, Random random, Action<double> progress)
    {
        var patterns = Pattern.AllFor(recording.Spool.ScanSeconds);
        var sizes = SizesFor(recording.Real);
        int[] seeds = [.. Enumerable.Range(0, Trials).Select(_ => random.Next())];
        var delays = recording.RunAll(Trials, TryAll, progress);
        return [.. patterns.Select(Gather)];

        Sensitivity Gather(Pattern pattern, int row) =>
            new(pattern, [.. sizes.Select((size, column) => Count(size, row, column))]);

        double?[][] TryAll(int trial)
        {
            var ground =
                new TrialGround(recording, patterns.Max(pattern => pattern.CountedSeconds), new Random(seeds[trial]));
            return [.. patterns.Select(pattern => Array.ConvertAll(sizes, size => ground.Try(pattern, size)))];
        }

        TrialCount Count(double size, int row, int column)
        {
            var found = delays.Select(trial => trial[row][column]).OfType<double>().ToList();
            return new TrialCount(size, Trials, found.Count, found.Median());
        }
    }

    /// <summary>
    /// The size from which this share is found, and the delay there, between the two sizes tried around it. Null if the
    /// largest falls short.
    /// </summary>
    public (double SwingMw, double DelaySeconds)? Reach(double share)
    {
        var lastShort = Counts.ToList().FindLastIndex(count => count.Share < share);
        if (lastShort == Counts.Count - 1)
            return null;
        var above = Counts[lastShort + 1];
        var below = Counts[Math.Max(0, lastShort)];
        var part = lastShort < 0 ? 1 : (share - below.Share) / (above.Share - below.Share);
        var slower = below.Found > 0 ? below.MedianDelaySeconds : above.MedianDelaySeconds;
        var swingMw = below.SwingMw * Math.Pow(above.SwingMw / below.SwingMw, part);
        return (swingMw, double.Lerp(slower, above.MedianDelaySeconds, part));
    }

    /// <summary>Powers of two, in MW.</summary>
    private static double[] SizesFor(RealRun real)
    {
        var largest = Math.Max(real.TypicalLoadMw, LargestInChanges * real.TypicalChangeMw);
        var top = largest > 0 ? Math.Floor(Math.Log2(largest)) : 0;
        var bottom = Math.Floor(Math.Log2(SmallestPart * real.TypicalChangeMw));
        var doublings = (int)Math.Clamp(top - bottom, FewestDoublings, MostDoublings);
        return [.. Enumerable.Range(0, doublings + 1).Select(step => Math.Pow(2, top - doublings + step))];
    }
}
