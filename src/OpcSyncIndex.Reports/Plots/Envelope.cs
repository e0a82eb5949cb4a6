namespace OpcSyncIndex.Reports;

/// <summary>
/// Thins a series of any length to the lowest and highest value of each stretch of time, so that peaks survive.
/// </summary>
public sealed class Envelope(DateTime start, DateTime end, int stretches)
{
    /// <summary>A line is not drawn across a longer time without values.</summary>
    private const long LongestJoin = 3 * TimeSpan.TicksPerMinute;

    private readonly long _width = Math.Max(1, (end - start).Ticks / stretches);
    private readonly List<double> _times = [];
    private readonly List<double> _values = [];
    private (long Ticks, double Value) _low, _high;
    private long _stretchEnd, _previous;
    private bool _hasValue;

    public static double Milliseconds(DateTime time) => Math.Round((time - DateTime.UnixEpoch).TotalMilliseconds);

    public void Add(DateTime time, double value)
    {
        var ticks = time.Ticks;
        if (ticks >= _stretchEnd)
        {
            EndStretch();
            if (ticks - _previous > Math.Max(_width, LongestJoin))
                Break(ticks);
            _stretchEnd = ticks + _width;
        }
        _previous = ticks;
        if (!double.IsFinite(value))
            return;
        if (!_hasValue || value < _low.Value)
            _low = (ticks, value);
        if (!_hasValue || value > _high.Value)
            _high = (ticks, value);
        _hasValue = true;
    }

    public Series ToSeries(string name, SeriesStyle style = SeriesStyle.Line)
    {
        EndStretch();
        return new Series(name, _times, _values, style);
    }

    private void EndStretch()
    {
        if (!_hasValue)
        {
            Break(_previous);
            return;
        }
        Append(_low.Ticks < _high.Ticks ? _low : _high);
        if (_low.Ticks != _high.Ticks)
            Append(_low.Ticks < _high.Ticks ? _high : _low);
        _hasValue = false;
    }

    private void Break(long ticks)
    {
        if (_values is [.., not double.NaN])
            Append((ticks, double.NaN));
    }

    private void Append((long Ticks, double Value) point)
    {
        _times.Add(Milliseconds(new DateTime(point.Ticks)));
        _values.Add(point.Value);
    }
}
