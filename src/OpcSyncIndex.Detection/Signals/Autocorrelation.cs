namespace OpcSyncIndex.Detection;

/// <summary>How a tag's residuals have repeated themselves of late, as those of a steady job do.</summary>
internal sealed class Autocorrelation
{
    /// <summary>The lags that are kept, from 0 on. They cover the iterations of slow jobs.</summary>
    private const int Lags = 48;

    /// <summary>A few times the longest lag, and short beside a job's life.</summary>
    private const float KeptShare = 1 - 1f / 256;

    private readonly float[] _sums = new float[Lags];

    /// <param name="residuals">Newest first.</param>
    public void Add(ReadOnlySpan<float> residuals) => Sums.FadeAndAdd(_sums, KeptShare, residuals, residuals[0]);

    /// <summary>
    /// Bartlett's factor, 1 + 2 Σ ρx(k) ρy(k), for a window of some length: how many samples of two tags make one
    /// independent one. Unlike a short window itself, this knows that two jobs repeat themselves.
    /// </summary>
    public double RedundancyWith(Autocorrelation other, int window)
    {
        var sum = 0f;
        for (var lag = 1; lag < Math.Min(window, Lags); lag++)
            sum += (window - lag) * _sums[lag] * other._sums[lag];
        var scale = (double)window * _sums[0] * other._sums[0];
        return scale > 0 ? Math.Max(1, 1 + 2 * sum / scale) : 1;
    }

    public void Transfer(StateCodec state) => state.Fields(_sums);
}
