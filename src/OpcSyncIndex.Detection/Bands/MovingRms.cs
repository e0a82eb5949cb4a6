namespace OpcSyncIndex.Detection;

/// <summary>
/// The RMS of each of some series over a window. A long window moves on in steps, to bound its memory.
/// </summary>
internal sealed class MovingRms
{
    private const int MostSteps = 120;

    private readonly int _scansPerStep;
    private readonly int _steps;
    private readonly double[] _squares;
    private readonly double[] _gathering;
    private readonly double[] _totals;
    private int _scansInStep;
    private int _step;

    public MovingRms(int series, double windowScans)
    {
        _scansPerStep = (int)Math.Ceiling(windowScans / MostSteps);
        _steps = (int)Math.Round(windowScans / _scansPerStep);
        _squares = new double[series * _steps];
        _gathering = new double[series];
        _totals = new double[series];
    }

    public int WindowScans => _steps * _scansPerStep;

    public double this[int series] => Math.Sqrt(Math.Max(0, _totals[series]) / WindowScans);

    public void Add(ReadOnlySpan<double> values)
    {
        for (var series = 0; series < values.Length; series++)
            _gathering[series] += values[series] * values[series];
        if (++_scansInStep < _scansPerStep)
            return;

        for (var series = 0; series < values.Length; series++)
        {
            var squares = _squares.AsSpan(series * _steps, _steps);
            _totals[series] += _gathering[series] - squares[_step];
            squares[_step] = _gathering[series];

            // Adding up afresh once a window keeps rounding errors from growing.
            if (_step == 0)
                _totals[series] = System.Numerics.Tensors.TensorPrimitives.Sum<double>(squares);
        }
        Array.Clear(_gathering);
        _scansInStep = 0;
        _step = (_step + 1) % _steps;
    }

    public void Transfer(StateCodec state)
    {
        _scansInStep = state.Count(_scansInStep, _scansPerStep - 1);
        _step = state.Count(_step, _steps - 1);
        state.Fields(_squares);
        state.Fields(_gathering);
        state.Fields(_totals);
    }
}
