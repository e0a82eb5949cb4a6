namespace OpcSyncIndex.History;

/// <summary>
/// Keeps the scans that are on their way to the store, so that a client finds in history what it has seen live and
/// need not wait for a commit. Writes are numbered in their order.
/// </summary>
internal sealed class RecentWrites
{
    private const int MostRows = 20_000;

    private readonly Lock _lock = new();
    private readonly Queue<(long Number, ScanRow Row)> _rows = [];
    private long _latest;
    private long _stored;
    private long _lastNotKept;

    public long Latest => Volatile.Read(ref _latest);

    /// <summary>Whether something is on its way that is not kept here.</summary>
    public bool IsIncomplete => Volatile.Read(ref _lastNotKept) > Volatile.Read(ref _stored);

    public void Add(ScanRow[] rows)
    {
        lock (_lock)
        {
            _latest++;
            foreach (var row in rows)
                _rows.Enqueue((_latest, row));
            while (_rows.Count > MostRows)
                _lastNotKept = Math.Max(_lastNotKept, _rows.Dequeue().Number);
        }
    }

    /// <summary>Counts a layout or an event.</summary>
    public void AddOther()
    {
        lock (_lock)
            _lastNotKept = ++_latest;
    }

    /// <summary>Hears that the store has all writes up to a number.</summary>
    public void Release(long number)
    {
        lock (_lock)
        {
            _stored = number;
            while (_rows.TryPeek(out var oldest) && oldest.Number <= number)
                _rows.Dequeue();
        }
    }

    /// <summary>As <see cref="IHistoryStore.ReadScans"/>, with the rows that are on their way.</summary>
    /// <param name="flush">Waits for the store, which alone can merge two accounts of one scan.</param>
    public IReadOnlyList<ScanRow> ReadScans(
        IHistoryStore store, Action flush, long series, long first, long last, int limit)
    {
        // Ours first: a row that is released in between is then found in the store.
        var recent = Find(series, Math.Min(first, last), Math.Max(first, last));
        var stored = store.ReadScans(series, first, last, limit);
        if (recent.Count == 0)
            return stored;

        var rows = stored.ToDictionary(row => row.Ticks);
        var differs = false;
        foreach (var row in recent)
            differs |= !rows.TryAdd(row.Ticks, row) && !rows[row.Ticks].Data.AsSpan().SequenceEqual(row.Data);
        if (differs)
        {
            flush();
            foreach (var row in store.ReadScans(series, first, last, limit))
                rows[row.Ticks] = row;
        }

        return [.. rows.Values.OrderBy(row => first <= last ? row.Ticks : -row.Ticks).Take(limit)];
    }

    private List<ScanRow> Find(long series, long earliest, long latest)
    {
        var found = new List<ScanRow>();
        lock (_lock)
        {
            foreach (var (_, row) in _rows)
            {
                if (row.Series == series && row.Ticks >= earliest && row.Ticks <= latest)
                    found.Add(row);
            }
        }

        return found;
    }
}
