namespace OpcSyncIndex.Ua.Server;

/// <summary>A session's continuation points of one kind (Part 4, 7.9). Each is good for one use.</summary>
internal sealed class ContinuationPoints<T>(int limit)
    where T : class
{
    private readonly OrderedDictionary<Guid, (T Cursor, long Request)> _points = [];
    private long _request;

    public void BeginRequest() => _request++;

    /// <summary>Points from earlier requests give way to new ones; null when this request alone has used them all.</summary>
    public byte[]? Add(T cursor)
    {
        if (_points.Count >= limit)
        {
            if (_points.GetAt(0).Value.Request == _request)
                return null;
            _points.RemoveAt(0);
        }

        var point = Guid.NewGuid();
        _points.Add(point, (cursor, _request));
        return point.ToByteArray();
    }

    public T? Take(byte[]? point) => point is { Length: 16 } && _points.Remove(new(point), out var entry) ? entry.Cursor : null;
}
