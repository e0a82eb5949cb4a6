using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Ua.Transport;

/// <summary>The bytes that all connections together may hold in unfinished messages.</summary>
public sealed class BufferBudget(long bytes)
{
    private long _left = bytes;

    internal bool TryTake(int count)
    {
        if (Interlocked.Add(ref _left, -count) >= 0)
            return true;
        Return(count);
        return false;
    }

    internal void Return(int count) => Interlocked.Add(ref _left, count);
}

/// <summary>
/// Joins chunks into messages (Part 6, 6.7.2.2). Some stacks interleave the chunks of a few requests, so that is
/// tolerated.
/// </summary>
internal sealed class Reassembler(StatusCode tooLarge, BufferBudget? budget) : IDisposable
{
    private const int MaxUnfinished = 8;

    private readonly Dictionary<uint, Unfinished> _unfinished = [];
    private Unfinished? _delivered;

    public bool IsIdle => _unfinished.Count == 0;

    /// <summary>The message that this chunk ends, valid until <see cref="ReleaseDelivered"/>; otherwise null.</summary>
    public ChannelMessage? Add(Chunk chunk, uint maxSize, uint maxChunks)
    {
        ReleaseDelivered();
        if (chunk.Kind == ChunkKind.Abort)
        {
            _unfinished.Remove(chunk.RequestId, out _delivered);
            var reader = new UaReader(chunk.Body.Span);
            var status = reader.ReadStatusCode();
            var abort = new UaException(
                status.IsBad ? status : StatusCode.BadCommunicationError,
                $"The peer gave up its message: {PeerText.Printable(reader.ReadString())}");
            return new(chunk.Type, chunk.RequestId, default, abort);
        }

        var message = _unfinished.GetValueOrDefault(chunk.RequestId);
        var held = _unfinished.Count == 0 ? 0 : _unfinished.Values.Sum(other => other.Body.Length);
        var isTooLong = maxSize != 0 && held + chunk.Body.Length > maxSize;
        var hasTooManyChunks = maxChunks != 0 && message?.Chunks >= maxChunks;
        if (isTooLong || hasTooManyChunks)
            throw new UaException(tooLarge, $"A message exceeds the limit of {maxSize} bytes or {maxChunks} chunks");
        if (message is null && chunk.Kind == ChunkKind.Final)
            return new(chunk.Type, chunk.RequestId, chunk.Body);

        if (message is null && _unfinished.Count == MaxUnfinished)
        {
            throw new UaException(
                StatusCode.BadTcpNotEnoughResources, $"More than {MaxUnfinished} messages are unfinished");
        }

        if (message is not null && message.Type != chunk.Type)
            throw new UaException(StatusCode.BadTcpMessageTypeInvalid, "The chunks of one message differ in type");
        if (budget?.TryTake(chunk.Body.Length) == false)
            throw new UaException(StatusCode.BadTcpNotEnoughResources, "Too many large messages are arriving at once");
        if (message is null)
        {
            message = new Unfinished(chunk.Type);
            _unfinished[chunk.RequestId] = message;
        }

        message.Body.WriteRaw(chunk.Body.Span);
        message.Chunks++;
        if (chunk.Kind != ChunkKind.Final)
            return null;
        _unfinished.Remove(chunk.RequestId, out _delivered);
        return new(chunk.Type, chunk.RequestId, message.Body.Written);
    }

    public void ReleaseDelivered()
    {
        if (_delivered is not null)
            Release(_delivered);
        _delivered = null;
    }

    public void Dispose()
    {
        ReleaseDelivered();
        foreach (var message in _unfinished.Values)
            Release(message);
        _unfinished.Clear();
    }

    private void Release(Unfinished message)
    {
        budget?.Return(message.Body.Length);
        message.Body.Dispose();
    }

    private sealed record Unfinished(MessageType Type)
    {
        public UaWriter Body { get; } = new();

        public int Chunks { get; set; }
    }
}
