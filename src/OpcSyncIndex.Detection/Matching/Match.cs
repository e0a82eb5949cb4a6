using System.Numerics.Tensors;
using MathNet.Numerics;

namespace OpcSyncIndex.Detection;

/// <summary>How alike two windows of residuals are, and how unlikely that is for independent loads.</summary>
/// <param name="Correlation">Pearson's r.</param>
/// <param name="Samples">How many ticks carry weight. They are few when some spikes make up the whole match.</param>
internal readonly record struct Match(double Correlation, double Samples)
{
    /// <summary>
    /// Fitted: loads with few levels match exactly by chance far more often than noise does, so r is scaled by this.
    /// </summary>
    private const double Closest = 0.98;

    /// <summary>
    /// Fitted: in a short window, slow curves agree by chance. This over the root of the samples is taken off r.
    /// </summary>
    private const double ShortAmbient = 0.15;

    /// <summary>Fitted: autocorrelation is measured out to this share of the window.</summary>
    private const double MemoryShare = 0.33;

    /// <summary>Derived: the least chance that a double holds.</summary>
    private const double LeastChance = 1e-300;

    /// <summary>Derived: a window whose variance is below this share of its mean square is flat but for rounding.</summary>
    private const float FlatShare = 1e-4f;

    /// <summary>Takes a window's mean off and scales it to a sum of squares of 1. A flat window becomes zero.</summary>
    public static void Standardize(Span<float> window)
    {
        var before = TensorPrimitives.SumOfSquares<float>(window);
        TensorPrimitives.Subtract(window, TensorPrimitives.Sum<float>(window) / window.Length, window);
        var squares = TensorPrimitives.SumOfSquares<float>(window);
        var isFlat = squares <= FlatShare * before || squares < float.Epsilon / FlatShare;
        TensorPrimitives.Multiply(window, isFlat ? 0 : 1 / MathF.Sqrt(squares), window);
    }

    /// <summary>
    /// Compares two standardized windows. For n normal pairs, Σ(xy)² is (1 + 2r²) / n, which gives the samples.
    /// </summary>
    public static Match Of(ReadOnlySpan<float> x, ReadOnlySpan<float> y)
    {
        Span<float> products = stackalloc float[x.Length];
        TensorPrimitives.Multiply(x, y, products);
        double correlation = Math.Min(1, TensorPrimitives.Sum<float>(products));
        double squares = TensorPrimitives.SumOfSquares<float>(products);
        if (!(squares > 0))
            return default;
        var weightySamples = (1 + 2 * correlation * correlation) / squares - 2;
        return new Match(correlation, Math.Min(x.Length, weightySamples));
    }

    /// <summary>
    /// Bartlett's factor, 1 + 2 Σ ρx(k) ρy(k): how much more widely r scatters because both windows repeat themselves.
    /// It is large for two steady jobs of one period, which match at distant delays as well as at none.
    /// </summary>
    public static double Redundancy(ReadOnlySpan<float> x, ReadOnlySpan<float> y, double correlation)
    {
        var lags = (int)(MemoryShare * x.Length);
        Span<float> products = stackalloc float[lags];
        MultiplyAutocorrelations(x, y, products);

        // Windows that match also share the error of these estimates, whose variance is (n - k) / n² at lag k.
        var sharedError = correlation * correlation * lags * (x.Length - (lags + 1) / 2.0) / x.Length / x.Length;
        var sum = TensorPrimitives.Sum<float>(products) - sharedError;
        return Math.Max(1, 1 + 2 * sum);
    }

    /// <summary>
    /// The same factor for a window of some length, from longer stretches. It sees that two jobs repeat themselves even when the
    /// window holds only a cycle or two.
    /// </summary>
    public static double UsualRedundancy(ReadOnlySpan<float> x, ReadOnlySpan<float> y, int window)
    {
        Span<float> products = stackalloc float[window - 1];
        MultiplyAutocorrelations(x, y, products);
        var sum = 0.0;
        for (var lag = 1; lag < window; lag++)
        {
            var pairsInWindow = 1 - (double)lag / window;
            var pairsInStretch = 1 - (double)lag / x.Length;
            sum += pairsInWindow * products[lag - 1] / (pairsInStretch * pairsInStretch);
        }
        return Math.Max(1, 1 + 2 * sum);
    }

    /// <summary>A quick figure that is never far below <see cref="Nats"/>, for choosing among matches.</summary>
    public double RoughNats(double redundancy = 1)
    {
        var samples = Samples / redundancy;
        var excess = Excess(samples);
        if (!(excess > 0 && samples > 2))
            return 0;
        return 0.5 * (Math.Log(1 + 2 * Math.PI * samples * excess * excess) - (samples - 2) * Math.Log(1 - excess * excess));
    }

    /// <summary>Minus the logarithm of the chance of so high a correlation, from the tail of Student's t.</summary>
    public double Nats(double redundancy)
    {
        var samples = Samples / redundancy;
        var excess = Excess(samples);
        if (!(excess > 0 && samples > 2))
            return 0;
        var chance = 0.5 * SpecialFunctions.BetaRegularized((samples - 2) / 2, 0.5, 1 - excess * excess);
        return -Math.Log(Math.Max(chance, LeastChance));
    }

    /// <summary>Writes ρx(k) ρy(k), from k = 1 on.</summary>
    private static void MultiplyAutocorrelations(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> products)
    {
        Span<float> ofY = stackalloc float[products.Length];
        Sliding.Products(x, x, firstLag: 1, products);
        Sliding.Products(y, y, firstLag: 1, ofY);
        TensorPrimitives.Multiply(products, ofY, products);
    }

    /// <summary>The correlation beyond that of slow curves, subtracted in Fisher's z.</summary>
    private double Excess(double samples)
    {
        var ambient = ShortAmbient / Math.Sqrt(Math.Max(samples, 1));
        return Closest * (Correlation - ambient) / (1 - Correlation * ambient);
    }
}
