namespace OpcSyncIndex.Reports;

/// <summary>
/// A recording in which each substation starts at a place of its own. Each load keeps its habits, and whatever the
/// loads had in common is gone. It has no end: a load that reaches the recording's goes on with the changes of its
/// beginning, so there is no step at the seam.
/// </summary>
public sealed class SlidCopy
{
    private readonly long _length;
    private readonly long[] _starts;
    private readonly SlidLoad[] _loads;

    private SlidCopy(ScanSpool spool, long[] starts)
    {
        _length = spool.Count;
        _starts = starts;
        _loads = [.. starts.Select((start, substation) => new SlidLoad(spool, substation, start))];
    }

    internal IReadOnlyList<SlidLoad> Loads => _loads;

    /// <summary>The recording as it was.</summary>
    public static SlidCopy Unslid(ScanSpool spool) => new(spool, new long[spool.Substations]);

    /// <summary>No two substations start within <see cref="Separation"/> of each other.</summary>
    public static SlidCopy Of(ScanSpool spool, Random random)
    {
        var separation = Separation(spool);
        var slack = spool.Count - separation * spool.Substations;
        var turn = random.NextInt64(spool.Count);
        var draws = Enumerable.Range(0, spool.Substations).Select(_ => random.NextInt64(slack)).Order();
        long[] starts = [.. draws.Select((draw, rank) => (turn + draw + rank * separation) % spool.Count)];
        random.Shuffle(starts);
        return new SlidCopy(spool, starts);
    }

    /// <summary>In scans: half of what even spacing would give, which leaves the other half to chance.</summary>
    public static long Separation(ScanSpool spool) => spool.Count / (2 * spool.Substations);

    /// <summary>The scan of the spool that a substation plays at this scan of the copy.</summary>
    public long PlaceOf(int substation, long scan) => (_starts[substation] + scan) % _length;

    public void Next(Span<double> powers)
    {
        for (var substation = 0; substation < _loads.Length; substation++)
            powers[substation] = _loads[substation].Next();
    }
}

internal sealed class SlidLoad(ScanSpool spool, int substation, long start)
{
    private readonly float[] _values = new float[ScanSpool.ScansInBlock];
    private long _unread = start;
    private int _count;
    private int _next;
    private double _shift;
    private double _lastGood = double.NaN;
    private bool _isAtSeam;

    public double Next()
    {
        if (_next == _count)
            Refill();
        double value = _values[_next++];
        if (!double.IsFinite(value))
            return double.NaN;
        if (_isAtSeam && !double.IsNaN(_lastGood))
            _shift = _lastGood - value;
        _isAtSeam = false;
        _lastGood = value + _shift;
        return _lastGood;
    }

    private void Refill()
    {
        if (_unread == spool.Count)
        {
            _unread = 0;
            _isAtSeam = true;
        }
        _count = spool.Read(substation, _unread, _values);
        _unread += _count;
        _next = 0;
    }
}
