namespace OpcSyncIndex.Detection;

/// <summary>Makes a tick of every few scans: the mean of each tag's good values in them.</summary>
internal sealed class TickAverager(int tags, int scansPerTick)
{
    private readonly double[] _sums = new double[tags];
    private readonly int[] _counts = new int[tags];
    private readonly double[] _tick = new double[tags];
    private int _scans;

    public int ScansPerTick => scansPerTick;

    /// <summary>The tick that the last scan completed, with NaN for a tag that was never good in it.</summary>
    public ReadOnlySpan<double> Tick => _tick;

    /// <summary>Takes a scan, and says whether it completed a tick.</summary>
    public bool Add(ReadOnlySpan<double> power)
    {
        for (var i = 0; i < tags; i++)
        {
            if (double.IsNaN(power[i]))
                continue;
            _sums[i] += power[i];
            _counts[i]++;
        }
        if (++_scans < scansPerTick)
            return false;

        for (var i = 0; i < tags; i++)
            _tick[i] = _counts[i] > 0 ? _sums[i] / _counts[i] : double.NaN;
        Restart();
        return true;
    }

    /// <summary>Passes over scans that never came, and returns how many ticks ended among them.</summary>
    public long Skip(long scans)
    {
        var ticks = Math.DivRem(_scans + scans, scansPerTick, out var rest);
        if (ticks > 0)
            Restart();
        _scans = (int)rest;
        return ticks;
    }

    /// <summary>Leaves a tag's values so far out of the tick.</summary>
    public void Forget(int tag)
    {
        _sums[tag] = 0;
        _counts[tag] = 0;
    }

    public void Transfer(StateCodec state)
    {
        _scans = state.Count(_scans, scansPerTick - 1);
        if (scansPerTick == 1)
            return;
        state.Fields(_sums);
        foreach (ref var count in _counts.AsSpan())
            count = state.Count(count, scansPerTick);
    }

    private void Restart()
    {
        Array.Clear(_sums);
        Array.Clear(_counts);
        _scans = 0;
    }
}
