namespace OpcSyncIndex.History;

/// <summary>Applies retention once a minute, in slices short enough that writing never falls behind.</summary>
internal sealed class Pruner(IHistoryStore store, HistoryOptions options, TimeProvider time)
{
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan BetweenSlices = TimeSpan.FromMilliseconds(200);

    private IEnumerator<long>? _steps;
    private long? _lastStarted;

    public (TimeSpan Age, long Bytes) Limits { get; set; } = (options.Retention, options.MaxBytes);

    /// <summary>The time from which age is counted; null while that is not known.</summary>
    public Func<DateTime?> Present { get; set; } = () => options.AwaitsPresent ? null : time.GetUtcNow().UtcDateTime;

    /// <summary>How long it can wait for its next slice.</summary>
    public TimeSpan Pause => _steps is null ? Period : BetweenSlices;

    public void Work()
    {
        var now = time.GetTimestamp();
        var isDue = _lastStarted is not { } last || time.GetElapsedTime(last) >= Period;
        if (_steps is null && isDue && Present() is { } present)
        {
            _steps = store.Prune(present, Limits.Age, Limits.Bytes).GetEnumerator();
            _lastStarted = now;
        }

        while (_steps is not null && time.GetElapsedTime(now) < Slice)
        {
            if (!_steps.MoveNext())
                _steps = null;
        }
    }
}
