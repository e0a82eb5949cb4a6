namespace OpcSyncIndex.History;

/// <summary>Applies retention once a minute, in slices short enough that writing never falls behind.</summary>
internal sealed class Pruner(IHistoryStore store, HistoryOptions options, TimeProvider time)
{
    private static readonly TimeSpan _period = TimeSpan.FromMinutes(1), _slice = TimeSpan.FromMilliseconds(50);

    private IEnumerator<long>? _steps;
    private long? _lastStarted;

    public (TimeSpan Age, long Bytes) Limits { get; set; } = (options.Retention, options.MaxBytes);

    public void Work()
    {
        var now = time.GetTimestamp();
        if (_steps is null && !(_lastStarted is { } last && time.GetElapsedTime(last) < _period) && (options.Present is null ? time.GetUtcNow().UtcDateTime : options.Present()) is { } present)
            (_steps, _lastStarted) = (store.Prune(present, Limits.Age, Limits.Bytes).GetEnumerator(), now);
        while (_steps is not null && time.GetElapsedTime(now) < _slice)
            _steps = _steps.MoveNext() ? _steps : null;
    }
}
