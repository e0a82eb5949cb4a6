namespace OpcSyncIndex.History;

/// <summary>Walks some columns of one series, a block at a time, holding nothing of the store in between.</summary>
/// <param name="positions">Where the wanted columns are in a row, ascending.</param>
/// <param name="targets">Where each goes in the caller's array.</param>
internal sealed class SeriesCursor(IHistoryStore store, long series, int[] positions, int[] targets, long first, long last)
{
    // Most reads want a value or two; a long one soon reaches full blocks.
    private const int FirstBlock = 4, LargestBlock = 2048;

    private readonly int _step = first <= last ? 1 : -1;
    private (long Ticks, int Rank)[] _keys = [];
    private TagValue[] _values = [];
    private long _next = first;
    private int _index = -1, _blockSize = FirstBlock;
    private bool _isExhausted;

    /// <summary>The current row's time; greater for later rows when reading forwards, and for earlier ones when reading backwards.</summary>
    public long Order => _step * Ticks;

    public long Ticks => _keys[_index].Ticks;

    public int Rank => _keys[_index].Rank;

    public bool MoveNext()
    {
        if (++_index < _keys.Length || _isExhausted)
            return _index < _keys.Length;
        var rows = store.ReadScans(series, _next, last, _blockSize);
        (_keys, _values, _index) = (new (long, int)[rows.Count], new TagValue[rows.Count * positions.Length], 0);
        foreach (var (index, row) in rows.Index())
        {
            _keys[index] = (row.Ticks, row.Rank);
            ScanCodec.Decode(row.Data, positions, _values.AsSpan(index * positions.Length, positions.Length));
        }

        _isExhausted = rows.Count < _blockSize || rows[^1].Ticks == last;
        (_next, _blockSize) = (_isExhausted ? last : rows[^1].Ticks + _step, Math.Min(8 * _blockSize, LargestBlock));
        return rows.Count > 0;
    }

    public void CopyTo(TagValue[] values)
    {
        for (var column = 0; column < targets.Length; column++)
        {
            // Another layout's row for the same scan may have been copied already, and its Good values stay.
            var value = _values[_index * targets.Length + column];
            if (value.Quality == TagQuality.Good || values[targets[column]].Quality != TagQuality.Good)
                values[targets[column]] = value;
        }
    }
}
