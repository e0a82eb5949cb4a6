using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The period of the movement that loads share, from the cross-spectrum of one half of them with the other. What a load
/// does alone averages out of it.
/// </summary>
internal static class SharedPeriod
{
    /// <summary>A job's line is this wide on either side, as a share of its frequency.</summary>
    private const double LineWidth = 0.13;

    /// <summary>A window shows a period if it holds this many cycles.</summary>
    private const double LeastCycles = 2.2;

    /// <summary>
    /// A line must hold this share of the power. Noise puts up to 30% into one, and a square wave over 40%.
    /// </summary>
    private const double LeastShare = 0.33;

    /// <summary>
    /// A line at a half or a third of the frequency is the true one, if it has this share of the strongest.
    /// </summary>
    private const double SubharmonicShare = 0.5;

    /// <summary>The period in ticks, or 0 if there is none.</summary>
    /// <param name="loads">Windows of equal length, each with its mean taken off.</param>
    public static double Of(IReadOnlyList<float[]> loads)
    {
        var length = loads[0].Length;
        var bins = BinsFor(length);
        var even = Spectrum(loads, first: 0);
        var odd = Spectrum(loads, first: 1);
        var power = new double[bins / 2 + 1];
        for (var bin = 0; bin < power.Length; bin++)
            power[bin] = (even[bin] * odd[bin].Conjugate()).Real;

        var firstBin = (int)Math.Ceiling(LeastCycles * bins / length);
        if (firstBin >= power.Length)
            return 0;
        var best = Enumerable.Range(firstBin, power.Length - firstBin).MaxBy(bin => Sum(power, LineAt(bin, length)));
        var strongest = Sum(power, LineAt(best, length));
        if (!(strongest > 0 && strongest >= LeastShare * Sum(power, (firstBin / 2)..)))
            return 0;

        var centre = Centre(power, LineAt(best, length));
        for (var divisor = 3; divisor >= 2; divisor--)
        {
            var lower = LineAt(centre / divisor, length);
            if (centre / divisor >= firstBin && Sum(power, lower) >= SubharmonicShare * strongest)
                return bins / Centre(power, lower);
        }
        return bins / Centre(power, LineAt(centre, length));
    }

    /// <summary>Twice the window or more, which gives the spectrum bins to spare.</summary>
    private static int BinsFor(int length) => (int)BitOperations.RoundUpToPowerOf2((uint)(2 * length));

    private static Complex32[] Spectrum(IReadOnlyList<float[]> loads, int first)
    {
        var sum = new float[loads[0].Length];
        for (var i = first; i < loads.Count; i += 2)
            TensorPrimitives.Add<float>(sum, loads[i], sum);
        var spectrum = new Complex32[BinsFor(sum.Length)];
        for (var i = 0; i < sum.Length; i++)
            spectrum[i] = sum[i];
        Fourier.Forward(spectrum);
        return spectrum;
    }

    /// <summary>The bins of a line. It is never narrower than the window can resolve.</summary>
    private static Range LineAt(double bin, int length)
    {
        var bins = BinsFor(length);
        var width = Math.Max(LineWidth * bin, (double)bins / length);
        return Math.Max(1, (int)Math.Round(bin - width))..(Math.Min(bins / 2, (int)Math.Round(bin + width)) + 1);
    }

    private static double Sum(double[] power, Range line) => TensorPrimitives.Sum<double>(power.AsSpan(line));

    private static double Centre(double[] power, Range line)
    {
        var total = 0.0;
        var moment = 0.0;
        for (var bin = line.Start.Value; bin < line.End.Value; bin++)
        {
            total += Math.Max(0, power[bin]);
            moment += Math.Max(0, power[bin]) * bin;
        }
        return total > 0 ? moment / total : line.Start.Value;
    }
}
