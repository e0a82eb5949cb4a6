namespace OpcSyncIndex.Engine.Timing;

/// <summary>
/// How long a source takes to hand samples on. Scans wait that much longer, so that they are not late.
/// </summary>
internal sealed class SourceLatency
{
    private DateTime _newest;
    private TimeSpan _last = TimeSpan.MaxValue;

    public TimeSpan Value { get; private set; }

    public void Observe(ReadOnlySpan<Sample> samples, DateTime sent)
    {
        var newest = _newest;
        foreach (ref readonly var sample in samples)
        {
            if (sample.Kind is SampleKind.Stamped or SampleKind.Fallback && double.IsFinite(sample.Value))
                newest = Times.Max(newest, Times.Min(sample.Time, sent));
        }

        if (newest == _newest)
            return;

        // One old stamp proves nothing.
        var latency = Times.Min(sent - newest, Times.MostBehind);
        Value = Times.Min(latency, _last);
        _last = latency;
        _newest = newest;
    }

    public void Reset()
    {
        _newest = default;
        _last = TimeSpan.MaxValue;
        Value = TimeSpan.Zero;
    }
}
