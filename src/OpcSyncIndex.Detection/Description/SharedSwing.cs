using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Splits loads into the movement that they share and what each does alone, by a model with one common factor.
/// </summary>
/// <param name="Swings">Each load's part in the shared movement, peak to peak, in MW.</param>
/// <param name="Correlation">The mean correlation of all pairs.</param>
internal readonly record struct SharedSwing(double[] Swings, double Correlation)
{
    /// <summary>A waveform's peaks are read this far in from its extremes, which noise would inflate.</summary>
    private const double PeakQuantile = 0.08;

    /// <summary>
    /// With r the mean correlation of all pairs and rᵢ that of load i with the others, its shared deviation is σᵢ rᵢ /
    /// √r. No part is more than its load spans.
    /// </summary>
    /// <param name="loads">Windows of equal length, each with its mean taken off.</param>
    public static SharedSwing Of(IReadOnlyList<float[]> loads)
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
            return new SharedSwing(swings, 0);
        var crest = Crest(sum);
        for (var i = 0; i < loads.Count; i++)
        {
            if (norms[i] == 0)
                continue;
            var correlation = (TensorPrimitives.Dot<float>(loads[i], sum) / norms[i] - 1) / (moving - 1);
            var loading = Math.Clamp(correlation / Math.Sqrt(meanCorrelation), 0, 1);
            var span = TensorPrimitives.Max<float>(loads[i]) - TensorPrimitives.Min<float>(loads[i]);
            swings[i] = Math.Min(span, crest * loading * norms[i] / Math.Sqrt(length));
        }
        return new SharedSwing(swings, meanCorrelation);
    }

    /// <summary>
    /// Peak to peak over deviation. For a load with two levels it is √(4 + skewness²), however short its dips are.
    /// </summary>
    private static double Crest(float[] waveform)
    {
        var values = Array.ConvertAll(waveform, value => (double)value);
        var moments = new RunningStatistics(values);
        var ofTwoLevels = Math.Sqrt(4 + moments.PopulationSkewness * moments.PopulationSkewness);
        var high = ArrayStatistics.QuantileInplace(values, 1 - PeakQuantile);
        var low = ArrayStatistics.QuantileInplace(values, PeakQuantile);
        return Math.Max(ofTwoLevels, (high - low) / moments.PopulationStandardDeviation);
    }
}
