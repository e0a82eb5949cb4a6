namespace OpcSyncIndex.Detection;

/// <summary>
/// The peak-to-peak of the summed load. It adds up steps, not levels, so that a tag that leaves or returns is no swing.
/// </summary>
internal sealed class SwingMeter(int tags, DetectorOptions options)
{
    /// <summary>The longest span at the fastest scan.</summary>
    private const int MostSteps = 60_000;

    private readonly double[] _previous = [.. Enumerable.Repeat(double.NaN, tags)];
    private readonly double[] _steps = new double[Math.Max(1, (int)(options.SwingSeconds / options.ScanSeconds + 1e-9))];
    private int _next;

    public void Interrupt()
    {
        Array.Fill(_previous, double.NaN);
        Array.Clear(_steps);
    }

    public double Add(ReadOnlySpan<double> power)
    {
        var step = 0.0;
        for (var i = 0; i < power.Length; i++)
        {
            var change = power[i] - _previous[i];
            step += double.IsNaN(change) ? 0 : change;
            _previous[i] = power[i];
        }
        _steps[_next] = step;
        _next = _next + 1 == _steps.Length ? 0 : _next + 1;

        double level = 0, lowest = 0, highest = 0;
        for (var k = _next; k < _next + _steps.Length; k++)
        {
            level += _steps[k < _steps.Length ? k : k - _steps.Length];
            lowest = double.MinNative(lowest, level);
            highest = double.MaxNative(highest, level);
        }
        return highest - lowest;
    }

    public void Transfer(StateCodec state)
    {
        state.Fields(_previous);

        // The span may have been changed since the state was saved; the meter then starts afresh.
        var length = state.Count(_steps.Length, MostSteps);
        var next = state.Count(_next, length - 1);
        var isSameSpan = length == _steps.Length;
        state.Fields(isSameSpan ? _steps : new double[length]);
        _next = isSameSpan ? next : 0;
    }
}
