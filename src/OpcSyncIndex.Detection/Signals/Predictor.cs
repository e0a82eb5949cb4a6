namespace OpcSyncIndex.Detection;

/// <summary>An autoregression that predicts a tag's next change from its last ones.</summary>
internal sealed class Predictor(int tag)
{
    /// <summary>Enough terms to follow a cooling cycle and a job's iterations.</summary>
    private const int Order = 16;

    /// <summary>Half an hour at 1 s, which is long beside an episode's onset and short beside a job's life.</summary>
    private const int MemoryTicks = 1800;

    private const int RefitTicks = 32;

    /// <summary>
    /// White energy, as a share and as a number of usual changes, that keeps the fit tame on few ticks.
    /// </summary>
    private const float RidgeShare = 0.02f;
    private const float RidgeTicks = 20;

    /// <summary>Keeps the filter stable.</summary>
    private const float LargestReflection = 0.98f;

    private readonly float[] _past = new float[Order];
    private readonly float[] _autocovariances = new float[Order];
    private readonly float[] _coefficients = new float[Order];
    private float _energy;

    // On a ramp a refit moves the residuals, so tags must not all be refitted at one tick.
    private int _sinceFit = 11 * tag % RefitTicks;

    /// <summary>Takes the next change, and returns the part of it that was not predicted.</summary>
    /// <param name="change">The change.</param>
    /// <param name="learns">Whether it goes into what is known of the tag.</param>
    /// <param name="mayFit">Whether the coefficients may follow what is known.</param>
    public float Residual(float change, bool learns, bool mayFit)
    {
        var residual = change - Sums.OfProducts(_coefficients, _past);
        if (learns)
            Learn(change, mayFit);
        _past.AsSpan(0, Order - 1).CopyTo(_past.AsSpan(1));
        _past[0] = change;
        return residual;
    }

    /// <summary>The changes before a gap say nothing of those after it.</summary>
    public void Interrupt() => Array.Clear(_past);

    public void Unlearn()
    {
        _energy = 0;
        Array.Clear(_autocovariances);
        Array.Clear(_coefficients);
    }

    /// <summary>Takes over what another has learned.</summary>
    public void Adopt(Predictor other)
    {
        other._past.CopyTo(_past, 0);
        other._autocovariances.CopyTo(_autocovariances, 0);
        other._coefficients.CopyTo(_coefficients, 0);
        _energy = other._energy;
    }

    public void Transfer(StateCodec state)
    {
        state.Fields(_past);
        state.Fields(_autocovariances);
        state.Fields(_coefficients);
        _energy = state.Field(_energy);
        if (state.Format > 1)
            _sinceFit = state.Count(_sinceFit, RefitTicks);
    }

    private void Learn(float change, bool mayFit)
    {
        const float Kept = 1 - 1f / MemoryTicks;
        _energy = Kept * _energy + change * change;
        Sums.FadeAndAdd(_autocovariances, Kept, _past, change);
        if (++_sinceFit < RefitTicks)
            return;
        _sinceFit = 0;
        if (mayFit)
            Fit();
    }

    /// <summary>
    /// Solves the Yule-Walker equations by Levinson's recursion. MathNet has only general solvers, which allocate.
    /// </summary>
    private void Fit()
    {
        Span<float> shorter = stackalloc float[Order];
        var error = (1 + RidgeShare) * _energy + RidgeTicks;
        for (var order = 0; order < Order; order++)
        {
            var unexplained = _autocovariances[order];
            for (var lag = 0; lag < order; lag++)
                unexplained -= _coefficients[lag] * _autocovariances[order - 1 - lag];
            var reflection = Math.Clamp(unexplained / error, -LargestReflection, LargestReflection);

            _coefficients.CopyTo(shorter);
            for (var lag = 0; lag < order; lag++)
                _coefficients[lag] -= reflection * shorter[order - 1 - lag];
            _coefficients[order] = reflection;
            error *= 1 - reflection * reflection;
        }
    }
}
