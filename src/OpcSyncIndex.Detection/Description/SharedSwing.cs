using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace OpcSyncIndex.Detection;

/// <summary>Splits loads into the movement that they share and what each does alone, by a model with one common factor.</summary>
internal static class SharedSwing
{
    /// <summary>Fitted: a waveform's peaks are read this far in from its extremes, which noise would inflate.</summary>
    private const double PeakQuantile = 0.08;

    /// <summary>Takes a straight line off a load.</summary>
    public static void Detrend(Span<float> levels)
    {
        var middle = (levels.Length - 1) / 2f;
        var moment = 0f;
        var spread = 0f;
        for (var i = 0; i < levels.Length; i++)
        {
            moment += (i - middle) * levels[i];
            spread += (i - middle) * (i - middle);
        }
        var mean = TensorPrimitives.Average<float>(levels);
        for (var i = 0; i < levels.Length; i++)
            levels[i] -= mean + (i - middle) * moment / spread;
    }

    /// <summary>
    /// Each load's part in the shared movement, peak to peak. With r the mean correlation of all pairs and rᵢ that of load i
    /// with the others, its shared deviation is σᵢ rᵢ / √r.
    /// </summary>
    /// <param name="loads">Detrended windows of equal length.</param>
    public static double[] PeakToPeak(IReadOnlyList<float[]> loads)
    {
        var length = loads[0].Length;
        var norms = loads.Select(load => TensorPrimitives.Norm<float>(load)).ToArray();
        var moving = norms.Count(norm => norm > 0);
        var sum = new float[length];
        for (var i = 0; i < loads.Count; i++)
            TensorPrimitives.MultiplyAdd<float>(loads[i], norms[i] > 0 ? 1 / norms[i] : 0, sum, sum);

        var swings = new double[loads.Count];
        var meanCorrelation = (TensorPrimitives.SumOfSquares<float>(sum) - moving) / (moving * (moving - 1.0));
        if (moving < 2 || !(meanCorrelation > 0))
            return swings;
        var crest = Crest(sum);
        for (var i = 0; i < loads.Count; i++)
        {
            if (norms[i] == 0)
                continue;
            var correlation = (TensorPrimitives.Dot<float>(loads[i], sum) / norms[i] - 1) / (moving - 1);
            var loading = Math.Clamp(correlation / Math.Sqrt(meanCorrelation), 0, 1);
            swings[i] = crest * loading * norms[i] / Math.Sqrt(length);
        }
        return swings;
    }

    /// <summary>
    /// Peak to peak over deviation. For a load with two levels it is √(4 + skewness²), however short its dips are.
    /// </summary>
    private static double Crest(float[] waveform)
    {
        var values = Array.ConvertAll(waveform, value => (double)value);
        var moments = new RunningStatistics(values);
        var ofTwoLevels = Math.Sqrt(4 + moments.PopulationSkewness * moments.PopulationSkewness);
        var range = values.Quantile(1 - PeakQuantile) - values.Quantile(PeakQuantile);
        return Math.Max(ofTwoLevels, range / moments.PopulationStandardDeviation);
    }
}
