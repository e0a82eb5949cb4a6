using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>How large a tag's residuals usually are, and for what share of the time they are much larger.</summary>
internal sealed class Loudness
{
    /// <summary>Fitted: the window in which loudness is learned.</summary>
    private const int WindowTicks = 12;

    /// <summary>Chosen: an hour at 1 s.</summary>
    private const int MemoryTicks = 3600;

    /// <summary>Fitted: a window is loud at this multiple of the usual variance.</summary>
    private const double LoudRatio = 1.8;

    /// <summary>Fitted: loudness never counts as rarer than this, since sites also grow loud by themselves.</summary>
    private const double RarestShare = 0.02;

    /// <summary>
    /// Fitted: a longer window scatters less, so its excess need only be that ratio's times its length to minus this.
    /// </summary>
    private const double LengthExponent = 0.3;

    /// <summary>Chosen: an episode is found within this many ticks, so a longer loud spell outside one is a site's own.</summary>
    private const int SpellTicks = 16;

    private int _loudTicks;
    private float _usualVariance;
    private float _loudShare;
    private int _ticks;

    /// <summary>Whether the tag has been loud for a while, as of the last tick that it learned from.</summary>
    public bool IsInSpell => _loudTicks == SpellTicks;

    public void Learn(TickSeries residuals)
    {
        var variance = Variance(residuals.Values[..WindowTicks]);
        if (variance == 0)
            return;
        _ticks = Math.Min(_ticks + 1, MemoryTicks);
        _usualVariance += (variance - _usualVariance) / _ticks;
        var isLoud = variance > LoudRatio * _usualVariance;
        _loudShare += ((isLoud ? 1 : 0) - _loudShare) / _ticks;
        _loudTicks = isLoud ? Math.Min(_loudTicks + 1, SpellTicks) : 0;
    }

    public bool IsLoudNow(TickSeries residuals) => Nats(residuals.Values[..WindowTicks]) > 0;

    /// <summary>
    /// Minus the logarithm of the share of the time for which the tag is loud, if it is in this window; else 0.
    /// </summary>
    public double Nats(ReadOnlySpan<float> window)
    {
        var excess = LoudRatio - 1;
        if (window.Length > WindowTicks)
            excess *= Math.Pow((double)WindowTicks / window.Length, LengthExponent);
        return Variance(window) > (1 + excess) * _usualVariance ? -Math.Log(Math.Max(RarestShare, _loudShare)) : 0;
    }

    public void Transfer(StateCodec state)
    {
        _usualVariance = state.Field(_usualVariance);
        _loudShare = state.Field(_loudShare);
        _ticks = state.Count(_ticks, MemoryTicks);
        _loudTicks = state.Count(_loudTicks, SpellTicks);
    }

    private static float Variance(ReadOnlySpan<float> window) => TensorPrimitives.SumOfSquares(window) / window.Length;
}
