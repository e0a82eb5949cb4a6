namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>How the steps between stamps are distributed, to three digits, so that its size does not grow with the file.</summary>
internal sealed class Steps
{
    private readonly Dictionary<long, long> _counts = [];
    private long _previous, _step, _run;

    public long Count { get; private set; }

    public void Add(long ticks)
    {
        if (_previous != 0)
        {
            if (ticks - _previous != _step)
                EndRun();
            _step = ticks - _previous;
            _run++;
            Count++;
        }
        _previous = ticks;
    }

    public long Quantile(double fraction)
    {
        EndRun();
        var passed = 0L;
        return _counts.OrderBy(step => step.Key).FirstOrDefault(step => (passed += step.Value) >= fraction * Count).Key;
    }

    /// <summary>The share and the mean of the steps within a quarter of <paramref name="step"/>.</summary>
    public (double Share, double Mean) Near(long step)
    {
        EndRun();
        var near = _counts.Where(other => Math.Abs(other.Key - step) <= step / 4).ToList();
        var count = near.Sum(other => (double)other.Value);
        return (count / Count, near.Sum(other => (double)other.Key * other.Value) / count);
    }

    private void EndRun()
    {
        if (_run == 0)
            return;
        var unit = 1L;
        while (_step / unit >= 1000)
            unit *= 10;
        var rounded = (_step + unit / 2) / unit * unit;
        _counts[rounded] = _counts.GetValueOrDefault(rounded) + _run;
        _run = 0;
    }
}
