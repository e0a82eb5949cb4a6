namespace OpcSyncIndex.History;

/// <summary>As <see cref="IHistoryStore.ReadScans"/>.</summary>
internal delegate IReadOnlyList<ScanRow> ScanSource(long series, long first, long last, int limit);

/// <summary>Walks some columns of one series, a block at a time, holding nothing of the store in between.</summary>
/// <param name="positions">Where the wanted columns are in a row, ascending.</param>
/// <param name="targets">Where each goes in the caller's array.</param>
internal sealed class SeriesCursor(
    ScanSource source, long series, int[] positions, int[] targets, long first, long last)
{
    // Most reads want a value or two; a long one soon reaches full blocks.
    private const int FirstBlock = 4;
    private const int MostRows = 2048;
    private const int MostValues = 32_768;

    private readonly int _step = first <= last ? 1 : -1;

    // An array for each row keeps a block off the heap for large objects, which only a full collection frees.
    private (long Ticks, int Rank, TagValue[] Values)[] _rows = [];
    private long _next = first;
    private int _index = -1;
    private int _blockSize = FirstBlock;
    private bool _isExhausted;

    /// <summary>
    /// The current row's time; greater for later rows when reading forwards, and for earlier ones when reading
    /// backwards.
    /// </summary>
    public long Order => _step * Ticks;

    public long Ticks => _rows[_index].Ticks;

    public int Rank => _rows[_index].Rank;

    public bool MoveNext()
    {
        _index++;
        if (_index < _rows.Length)
            return true;
        if (_isExhausted)
            return false;
        var rows = source(series, _next, last, _blockSize);
        _rows = new (long, int, TagValue[])[rows.Count];
        _index = 0;
        foreach (var (index, row) in rows.Index())
        {
            _rows[index] = (row.Ticks, row.Rank, new TagValue[positions.Length]);
            ScanCodec.Decode(row.Data, positions, _rows[index].Values);
        }

        _isExhausted = rows.Count < _blockSize || rows[^1].Ticks == last;
        _next = _isExhausted ? last : rows[^1].Ticks + _step;
        _blockSize = Math.Min(8 * _blockSize, Math.Min(MostRows, MostValues / positions.Length));
        return rows.Count > 0;
    }

    public void CopyTo(TagValue[] values)
    {
        for (var column = 0; column < targets.Length; column++)
        {
            // Another layout's row for the same scan may have been copied already, and its Good values stay.
            var value = _rows[_index].Values[column];
            if (value.Quality == TagQuality.Good || values[targets[column]].Quality != TagQuality.Good)
                values[targets[column]] = value;
        }
    }
}
