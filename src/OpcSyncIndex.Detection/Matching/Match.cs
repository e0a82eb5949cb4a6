using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>How alike two windows of residuals are, and how unlikely that is for independent loads.</summary>
/// <param name="Correlation">Pearson's r.</param>
/// <param name="Samples">How many ticks carry weight. They are few when some spikes or updates make up the whole match.</param>
internal readonly record struct Match(double Correlation, double Samples)
{
    /// <summary>A window shows its autocorrelation out to about a third of its length.</summary>
    private const double MemoryShare = 0.33;

    /// <summary>More correlation than this is no background.</summary>
    private const double MostBackground = 0.13;

    /// <summary>A window whose variance is below this share of its mean square is flat but for rounding.</summary>
    private const float FlatShare = 1e-4f;

    /// <summary>Reads a window of a series, with its mean taken off and its sum of squares scaled to 1.</summary>
    public static Span<float> Standardized(TickSeries series, double age, Span<float> window)
    {
        series.Read(age, window);
        Standardize(window);
        return window;
    }

    /// <summary>Takes a window's mean off and scales it to a sum of squares of 1. A flat window becomes zero.</summary>
    public static void Standardize(Span<float> window)
    {
        var before = Sums.OfSquares(window);
        TensorPrimitives.Subtract(window, TensorPrimitives.Sum<float>(window) / window.Length, window);
        var squares = Sums.OfSquares(window);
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
        double squares = Sums.OfSquares(products);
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

    public Match WithAtMost(double samples) => this with { Samples = Math.Min(Samples, samples) };

    /// <summary>
    /// Minus the logarithm of the chance of so high a correlation: the tail of Student's t, in closed form.
    /// </summary>
    public double Nats(Rung rung, double redundancy = 1)
    {
        var samples = Samples / redundancy;
        if (!(samples > 2))
            return 0;

        // What weather and cooling give any two loads is taken off in Fisher's z.
        var background = Math.Min(rung.Tuning.BackgroundFactor * rung.Background.Correlation, MostBackground);
        var excess = (1 - rung.Tuning.CorrelationCut) * (Correlation - background) / (1 - Correlation * background);
        if (!(excess > 0))
            return 0;
        var freedom = samples - 2;
        return 0.5 * (Math.Log(1 + 2 * Math.PI * freedom * excess * excess) - freedom * Math.Log(1 - excess * excess));
    }

    /// <summary>Writes ρx(k) ρy(k), from k = 1 on.</summary>
    private static void MultiplyAutocorrelations(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> products)
    {
        Span<float> ofY = stackalloc float[products.Length];
        Sliding.Products(x, x, firstLag: 1, products);
        Sliding.Products(y, y, firstLag: 1, ofY);
        TensorPrimitives.Multiply(products, ofY, products);
    }
}
