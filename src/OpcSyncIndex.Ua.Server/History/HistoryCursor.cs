namespace OpcSyncIndex.Ua.Server;

/// <summary>One node's history read, part done. It is what a continuation point stands for.</summary>
internal abstract class HistoryCursor(NodeId node, NodeId encoding, int pageSize)
{
    public NodeId Node => node;

    public bool IsFinished { get; private set; }

    public static HistoryCursor OfValues(NodeId node, IEnumerable<DataValue> values, int pageSize) =>
        new Over<DataValue>(
            node, HistoryData.BinaryEncodingId, pageSize, values, (writer, value) => writer.WriteDataValue(value));

    public static HistoryCursor OfEvents(
        NodeId node, IEnumerable<Event> events, (int PageSize, int Total) paging, EventSelector selector) =>
        new Over<Event>(
            node,
            HistoryEvent.BinaryEncodingId,
            paging.PageSize,
            events.Where(selector.Passes).Take(paging.Total),
            (writer, stored) => selector.WriteFields(stored, writer));

    /// <summary>The next page. It has at least one entry if any is left, so a continuation always advances.</summary>
    public (EncodedStructure Data, int Count) NextPage(int maxCount, int maxBytes, Func<bool> isLate)
    {
        using var writer = new UaWriter();
        var position = writer.ReserveInt32();
        var count = 0;
        while (true)
        {
            IsFinished = !HasNext();
            if (IsFinished || count >= Math.Min(pageSize, maxCount))
                break;
            if (count > 0 && isLate())
                break;

            var before = writer.Length;
            WriteNext(writer);
            if (writer.Length > maxBytes && count > 0)
            {
                writer.Truncate(before);
                break;
            }

            RemoveNext();
            count++;
        }

        writer.PatchInt32(position, count);
        return (new(encoding, writer.Written.ToArray()), count);
    }

    protected abstract bool HasNext();

    protected abstract void WriteNext(UaWriter writer);

    protected abstract void RemoveNext();

    private sealed class Over<T>(
        NodeId node, NodeId encoding, int pageSize, IEnumerable<T> entries, Action<UaWriter, T> write)
        : HistoryCursor(node, encoding, pageSize)
    {
        private readonly IEnumerator<T> _entries = entries.GetEnumerator();
        private bool _hasCurrent;

        protected override bool HasNext()
        {
            if (!_hasCurrent)
                _hasCurrent = _entries.MoveNext();
            return _hasCurrent;
        }

        protected override void WriteNext(UaWriter writer) => write(writer, _entries.Current);

        protected override void RemoveNext() => _hasCurrent = false;
    }
}
