namespace OpcSyncIndex.Detection;

/// <summary>Keeps the open episode's figures, and makes a new snapshot only when one of them changes.</summary>
internal sealed class EpisodeRecorder(IReadOnlyList<string> names)
{
    private readonly double[] _shares = new double[names.Count];
    private bool _isOpen;
    private long _startTicks;
    private double _peakIndex, _swing, _coincidence, _reserve;
    private Episode? _snapshot;
    private IReadOnlyList<SubstationShare>? _substations;

    public bool IsOpen => _isOpen;

    public Episode Snapshot => _snapshot ??= new Episode(
        new DateTime(_startTicks, DateTimeKind.Utc),
        null,
        _peakIndex,
        _substations ??= [.. names.Select((name, i) => new SubstationShare(name, _shares[i])).Where(substation => substation.Share > 0)],
        _swing,
        _coincidence,
        _reserve);

    public void Open(DateTime time)
    {
        (_isOpen, _startTicks, _snapshot, _substations) = (true, time.Ticks, null, null);
        _peakIndex = _swing = _coincidence = _reserve = 0;
        Array.Clear(_shares);
    }

    public Episode Close(DateTime time)
    {
        _isOpen = false;
        return Snapshot with { End = time };
    }

    /// <summary>Takes in a scan, and says whether its index is the highest so far.</summary>
    public bool Observe(ScanResult scan, double swing)
    {
        Raise(ref _swing, swing);
        Raise(ref _coincidence, scan.CoincidenceFactor);
        Raise(ref _reserve, scan.ReserveImpact);
        return Raise(ref _peakIndex, scan.SynchronizationIndex);
    }

    /// <summary>Names the substations whose share is above <paramref name="floor"/>.</summary>
    public void Attribute(ReadOnlySpan<double> shares, double floor)
    {
        for (var i = 0; i < shares.Length; i++)
        {
            var share = shares[i] > floor ? shares[i] : 0;
            if (share != _shares[i])
                (_shares[i], _snapshot, _substations) = (share, null, null);
        }
    }

    public void Transfer(StateCodec state)
    {
        state.Value(ref _isOpen);
        state.Value(ref _startTicks);
        state.Value(ref _peakIndex);
        state.Value(ref _swing);
        state.Value(ref _coincidence);
        state.Value(ref _reserve);
        state.Values<double>(_shares);
    }

    private bool Raise(ref double peak, double value)
    {
        if (!(value > peak))
            return false;
        (peak, _snapshot) = (value, null);
        return true;
    }
}
