namespace OpcSyncIndex.Reports;

/// <summary>Passes spans of time on in the order of their starts, though they end in another.</summary>
internal sealed class StartOrder<T>(Func<T, DateTime> startOf, Action<T> write)
{
    /// <summary>One that never ends would hold back all others. Beyond this many, they go on out of order.</summary>
    private const int MostWaiting = 100_000;

    private readonly PriorityQueue<T, (DateTime Start, long Arrival)> _waiting = new();
    private long _arrivals;

    /// <param name="ended">Those that have just ended.</param>
    /// <param name="open">Those that go on; none at the end of the recording.</param>
    public void Add(IReadOnlyList<T> ended, IReadOnlyList<T> open)
    {
        if (ended.Count == 0)
            return;
        foreach (var span in ended)
            _waiting.Enqueue(span, (startOf(span), _arrivals++));
        var oldestOpen = open.Select(startOf).DefaultIfEmpty(DateTime.MaxValue).Min();
        while (_waiting.TryPeek(out _, out var next) && (next.Start < oldestOpen || _waiting.Count > MostWaiting))
            write(_waiting.Dequeue());
    }
}
