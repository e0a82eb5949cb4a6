namespace OpcSyncIndex.Detection;

/// <summary>
/// Measures the swing and the ramp of each of some loads, from their good values. It goes by the scans' times alone, so
/// it gives the same on live, stored and recorded values.
/// </summary>
public sealed class MovementMeter
{
    /// <summary>The longest span at the fastest scan.</summary>
    private const int MostRows = 60_002;

    private const int FirstRows = 8;

    /// <summary>Times within this part of a scan period are the same, since stamps are often rounded.</summary>
    private const int SlackParts = 8;

    private readonly int _loads;
    private readonly double[] _swings;
    private readonly double[] _ramps;
    private readonly double[] _lowest;
    private long[] _times = new long[FirstRows];
    private double[] _values;
    private int _oldest;
    private int _count;

    /// <summary>Creates a meter that has seen nothing.</summary>
    public MovementMeter(int loads)
    {
        _loads = loads;
        _swings = new double[loads];
        _ramps = new double[loads];
        _lowest = new double[loads];
        _values = new double[FirstRows * loads];
    }

    /// <summary>
    /// Each load's highest less its lowest good value in the span, both ends included; NaN if it has none.
    /// </summary>
    public ReadOnlySpan<double> Swings => _swings;

    /// <summary>The size of each load's change over the span; NaN unless both ends are good.</summary>
    public ReadOnlySpan<double> Ramps => _ramps;

    /// <summary>
    /// Takes a scan, with NaN for what is not good. A time that is not later than the last starts afresh.
    /// </summary>
    /// <param name="time">The scan's time.</param>
    /// <param name="powerMw">Each load.</param>
    /// <param name="options">The spans, and the scan period.</param>
    public void Add(DateTime time, ReadOnlySpan<double> powerMw, DetectorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var period = TicksIn(options.ScanSeconds);

        // With a slow scan the swing still covers two scans, and the ramp starts at the scan that was in force then.
        var swingFrom = time.Ticks - Math.Max(TicksIn(options.SwingSeconds), period) - period / SlackParts;
        var rampFrom = time.Ticks - TicksIn(options.RampSeconds) + period / SlackParts;
        if (_count > 0 && time.Ticks <= TimeAt(_count - 1))
            _count = 0;
        Forget(before: Math.Min(swingFrom, rampFrom - period + 1));
        Append(time.Ticks, powerMw);
        MeasureSwings(swingFrom);
        MeasureRamps(rampFrom, period, powerMw);
    }

    internal void Transfer(StateCodec state)
    {
        var rows = state.Count(_count, MostRows);
        for (var row = 0; row < rows; row++)
        {
            if (state.IsLoading)
                Append(0, _lowest);
            _times[Slot(row)] = state.Field(TimeAt(row));
            state.Fields(Row(row));
        }
    }

    private static long TicksIn(double seconds) => (long)Math.Round(seconds * TimeSpan.TicksPerSecond);

    private int Slot(int row) => (_oldest + row) % _times.Length;

    private long TimeAt(int row) => _times[Slot(row)];

    private Span<double> Row(int row) => _values.AsSpan(Slot(row) * _loads, _loads);

    private void Forget(long before)
    {
        while (_count > 0 && (TimeAt(0) < before || _count == MostRows))
        {
            _oldest = Slot(1);
            _count--;
        }
    }

    private void Append(long ticks, ReadOnlySpan<double> power)
    {
        if (_count == _times.Length)
            Grow();
        _times[Slot(_count)] = ticks;
        power.CopyTo(Row(_count));
        _count++;
    }

    private void Grow()
    {
        var times = new long[2 * _count];
        var values = new double[times.Length * _loads];
        for (var row = 0; row < _count; row++)
        {
            times[row] = TimeAt(row);
            Row(row).CopyTo(values.AsSpan(row * _loads));
        }
        _times = times;
        _values = values;
        _oldest = 0;
    }

    private void MeasureSwings(long from)
    {
        var highest = _swings;
        Row(_count - 1).CopyTo(highest);
        Row(_count - 1).CopyTo(_lowest);
        for (var row = _count - 2; row >= 0 && TimeAt(row) >= from; row--)
        {
            var values = Row(row);
            for (var load = 0; load < _loads; load++)
            {
                highest[load] = double.MaxNumber(highest[load], values[load]);
                _lowest[load] = double.MinNumber(_lowest[load], values[load]);
            }
        }
        for (var load = 0; load < _loads; load++)
            _swings[load] = highest[load] - _lowest[load];
    }

    private void MeasureRamps(long from, long period, ReadOnlySpan<double> power)
    {
        var row = 0;
        while (row + 1 < _count && TimeAt(row + 1) <= from)
            row++;
        var isKnown = TimeAt(row) <= from && TimeAt(row) > from - period;
        var then = Row(row);
        for (var load = 0; load < _loads; load++)
            _ramps[load] = isKnown ? Math.Abs(power[load] - then[load]) : double.NaN;
    }
}
