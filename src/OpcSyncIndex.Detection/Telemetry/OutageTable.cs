namespace OpcSyncIndex.Detection;

/// <summary>Which tags are out of service at a scan, and how long the others have been back. It is not saved.</summary>
internal sealed class OutageTable(IReadOnlyList<string> names)
{
    /// <summary>Chosen: a copy's report outlasts its repair by a minute or so.</summary>
    private const double SecondsToForgetFindings = 120;

    private readonly double[] _secondsBack = [.. names.Select(_ => double.PositiveInfinity)];
    private readonly bool[] _isOut = new bool[names.Count];
    private (int Tag, Outage Outage)[] _known = [];
    private double[] _withheld = [];
    private int[] _excused = [];

    public IReadOnlyList<Outage> List
    {
        get;
        set
        {
            if (ReferenceEquals(value, field))
                return;
            field = value;
            _known =
                [.. names.Index().Join(value, name => name.Item, one => one.Substation, (name, one) => (name.Index, one))];
            _withheld = new double[_known.Length];
            Array.Fill(_secondsBack, double.PositiveInfinity);
            Array.Clear(_isOut);
        }
    } = [];

    public ReadOnlySpan<bool> IsOut => _isOut;

    public int InService => IsOut.Count(false);

    /// <summary>Whether the tag has been in service throughout the last so many seconds.</summary>
    public bool HasServed(int tag, double seconds) => _secondsBack[tag] >= seconds;

    /// <summary>Whether a copy or a delay that was found for the tag may stem from its outage.</summary>
    public bool IsExcused(int tag) => !HasServed(tag, SecondsToForgetFindings);

    /// <summary>Begins a scan, and says whether <see cref="IsExcused"/> has changed for a tag.</summary>
    public bool Advance(DateTime time)
    {
        if (_known.Length + _excused.Length == 0)
            return false;
        foreach (var (tag, _) in _known)
            _secondsBack[tag] = double.PositiveInfinity;
        foreach (var (tag, outage) in _known)
        {
            if (time >= outage.From)
                _secondsBack[tag] = Math.Min(_secondsBack[tag], (time - outage.Until).TotalSeconds);
            _isOut[tag] = _secondsBack[tag] < 0;
        }

        var before = _excused;
        _excused = [.. _known.Select(known => known.Tag).Where(IsExcused)];
        return !before.AsSpan().SequenceEqual(_excused);
    }

    /// <summary>Puts NaN for the tags that are out of service, until <see cref="GiveBack"/>.</summary>
    public void Withhold(Span<double> power)
    {
        for (var at = 0; at < _known.Length; at++)
            _withheld[at] = power[_known[at].Tag];
        foreach (var (tag, _) in _known)
            power[tag] = _isOut[tag] ? double.NaN : power[tag];
    }

    public void GiveBack(Span<double> power)
    {
        for (var at = 0; at < _known.Length; at++)
            power[_known[at].Tag] = _withheld[at];
    }
}
