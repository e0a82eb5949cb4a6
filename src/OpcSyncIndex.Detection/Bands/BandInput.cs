namespace OpcSyncIndex.Detection;

/// <summary>One load as a band's filter needs it: without holes, and with no step where it starts or returns.</summary>
/// <param name="bridgedScans">A value is held through this many bad scans. After more, the load starts afresh.</param>
/// <param name="quickScans">Changes this close together are fast enough for the band.</param>
internal sealed class BandInput(int bridgedScans, double quickScans)
{
    /// <summary>Chosen: a fast tag may often repeat its value, and a slow one seldom changes twice in a row.</summary>
    private const double LeastQuickShare = 1 / 3.0;

    private const int RememberedChanges = 32;

    private double _last = double.NaN;
    private long _badScans;
    private long _scansSinceChange;
    private int _changes;
    private double _quickShare = 1;

    /// <summary>The sum of its changes.</summary>
    public double Level { get; private set; }

    /// <summary>The scans since it started afresh.</summary>
    public long Age { get; private set; }

    /// <summary>The good scans since its last bad one.</summary>
    public long GoodScans { get; private set; }

    public bool IsTooSlow => _quickShare < LeastQuickShare;

    public void Add(double power)
    {
        _scansSinceChange++;
        if (double.IsNaN(power))
        {
            Miss();
            return;
        }

        if (!double.IsNaN(_last) && power != _last)
            Change(power - _last);
        _last = power;
        _badScans = 0;
        GoodScans++;
        Age++;
    }

    public void Transfer(StateCodec state)
    {
        _last = state.Field(_last);
        _badScans = state.Field(_badScans);
        _scansSinceChange = state.Field(_scansSinceChange);
        _changes = state.Count(_changes, RememberedChanges);
        _quickShare = state.Field(_quickShare);
        Level = state.Field(Level);
        Age = state.Field(Age);
        GoodScans = state.Field(GoodScans);
    }

    private void Miss()
    {
        GoodScans = 0;
        Age++;
        if (++_badScans <= bridgedScans && !double.IsNaN(_last))
            return;
        _last = double.NaN;
        Age = 0;
    }

    private void Change(double megawatts)
    {
        Level += megawatts;
        _changes = Math.Min(_changes + 1, RememberedChanges);
        var isQuick = _scansSinceChange <= quickScans;
        _quickShare += ((isQuick ? 1 : 0) - _quickShare) / _changes;
        _scansSinceChange = 0;
    }
}
