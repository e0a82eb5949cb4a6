namespace OpcSyncIndex.Ua.Server;

/// <summary>Reads around many nearby times with few queries, by keeping one block of neighbouring values.</summary>
/// <param name="summaries">Spare the reading of the values that they stand for.</param>
internal sealed class Timeline(IValueHistory history, Func<bool> isAbandoned, SummaryWindow? summaries = null)
{
    private const int Behind = 16;
    private const int Ahead = 512;

    private DataValue[] _block = [];

    // The block holds every stored value from the one time to the other.
    private DateTime _from = DateTime.MaxValue;
    private DateTime _through;

    public bool IsStepped => history.IsStepped;

    /// <summary>The values at or after a time, oldest first.</summary>
    public IEnumerable<DataValue> From(DateTime time) =>
        summaries?.From(time) is { } summary && summary.Start == time
            ? StoredFrom(summary.First.SourceTimestamp.AddTicks(1)).Prepend(summary.First)
            : StoredFrom(time);

    /// <summary>The values before a time, newest first.</summary>
    public IEnumerable<DataValue> Before(DateTime time) =>
        summaries?.EndingAt(time) is { } summary
            ? StoredBefore(summary.Last.SourceTimestamp).Prepend(summary.Last)
            : StoredBefore(time);

    /// <summary>Goes once through the values from one time up to, but without, another.</summary>
    public void Walk(DateTime from, DateTime to, Action<DataValue> takeValue, Action<ValueSummary> takeSummary)
    {
        while (summaries?.From(from) is { } summary && summary.End <= to)
        {
            TakeValuesBefore(summary.Start);
            takeSummary(summary);
            from = summary.End;
        }

        TakeValuesBefore(to);

        void TakeValuesBefore(DateTime end)
        {
            if (from == end)
                return;
            foreach (var value in StoredFrom(from).TakeWhile(value => value.SourceTimestamp < end))
                takeValue(value);
        }
    }

    private IEnumerable<DataValue> StoredFrom(DateTime time)
    {
        while (true)
        {
            var (block, index, through) = Locate(time);
            for (; index < block.Length; index++)
                yield return block[index];
            if (through == DateTime.MaxValue)
                yield break;
            time = through.AddTicks(1);
        }
    }

    private IEnumerable<DataValue> StoredBefore(DateTime time)
    {
        var (block, index, _) = Locate(time);
        var from = _from;
        while (--index >= 0)
            yield return block[index];
        if (from == DateTime.MinValue)
            yield break;
        foreach (var value in history.Read(from.AddTicks(-1), TimeDomain.Horizon(forward: false)))
            yield return value;
    }

    private (DataValue[] Block, int Index, DateTime Through) Locate(DateTime time)
    {
        if (isAbandoned())
            throw new OperationCanceledException();
        if (time < _from || time > _through)
        {
            var behind = history.Read(TimeDomain.Shift(time, -1), TimeDomain.Horizon(forward: false))
                .Where(value => value.SourceTimestamp < time)
                .Take(Behind)
                .Reverse()
                .ToList();
            var ahead = history.Read(time, TimeDomain.Horizon(forward: true)).Take(Ahead).ToList();
            _from = behind.Count < Behind ? DateTime.MinValue : behind[0].SourceTimestamp;
            _through = ahead.Count < Ahead ? DateTime.MaxValue : ahead[^1].SourceTimestamp;
            _block = [.. behind, .. ahead];
        }

        var index = _block.AsSpan().BinarySearch(new At(time));
        return (_block, index < 0 ? ~index : index, _through);
    }

    private readonly struct At(DateTime time) : IComparable<DataValue>
    {
        public int CompareTo(DataValue other) => time.CompareTo(other.SourceTimestamp);
    }
}
