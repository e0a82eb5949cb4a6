namespace OpcSyncIndex.Service.Groups;

/// <summary>A stretch without some of a group's data: the detector as it was just before, and the live scans since.</summary>
/// <param name="state">Null if nothing had been learned.</param>
/// <param name="after">The last scan before the gap.</param>
internal sealed class Gap(byte[]? state, DateTime? after)
{
    /// <summary>Older scans make room. Our own history still has them.</summary>
    public const int MostValues = 500_000, MostScans = 600;

    private readonly Queue<(DateTime Time, double[] PowerMw)> _live = [];

    public byte[]? State => state;

    public DateTime? After => after;

    public bool HasLiveData => _live.Count > 0;

    public void Record(DateTime time, ReadOnlySpan<double> powerMw)
    {
        if (!powerMw.ContainsAnyExcept(double.NaN))
            return;
        if (_live.Count >= MostScans || _live.Count * powerMw.Length > MostValues)
            _live.Dequeue();
        _live.Enqueue((time, powerMw.ToArray()));
    }

    public (DateTime Time, double[] PowerMw)[] LiveAfter(DateTime time) => [.. _live.Where(scan => scan.Time > time)];

    public void ForgetLive() => _live.Clear();
}
