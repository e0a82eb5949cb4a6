using System.Runtime.CompilerServices;
using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Ua.Transport;

/// <summary>A whole message, or the <paramref name="Abort"/> that took its place and fails this one request.</summary>
public readonly record struct ChannelMessage(
    MessageType Type, uint RequestId, ReadOnlyMemory<byte> Body, UaException? Abort = null);

/// <summary>The message does not fit the peer's limits. Nothing was sent, and the channel is still good.</summary>
public sealed class MessageTooLargeException(StatusCode status, int limit)
    : UaException(status, $"The message exceeds the peer's limit of {limit} bytes");

/// <summary>Whole messages over a connection, for either role. Many tasks may send while one receives.</summary>
public sealed class SecureChannel(
    UaTcpConnection connection, Conversation conversation, TimeProvider time, BufferBudget? budget = null) : IDisposable
{
    public static readonly TimeSpan ReassemblyTimeout = TimeSpan.FromSeconds(60);

    private const int LargestMessageSent = 16 << 20;

    private readonly SemaphoreSlim _sending = new(1);

    public Conversation Conversation => conversation;

    /// <summary>The largest body accepted for now. A server keeps it low until a session is active.</summary>
    public uint MaxReceiveSize { get; set; } = connection.Local.MaxMessageSize;

    /// <summary>The largest body that fits the peer's limits on size and on chunks (Part 6, 7.1.2.3).</summary>
    public int MaxSendSize
    {
        get
        {
            var remote = connection.Remote;
            long limit = LargestMessageSent;
            if (remote.MaxMessageSize != 0)
                limit = Math.Min(limit, remote.MaxMessageSize);
            if (remote.MaxChunkCount != 0)
                limit = Math.Min(limit, remote.MaxChunkCount * (long)conversation.MaxBodySize(ChunkSize));
            return (int)limit;
        }
    }

    private int ChunkSize => (int)connection.Local.SendBufferSize;

    /// <summary>
    /// Sends all chunks of a message back to back. Cancelling may cut a chunk short, so it ends the channel's use.
    /// </summary>
    /// <param name="maxSize">A further limit on the body, such as a session's; 0 for none.</param>
    /// <exception cref="MessageTooLargeException">Nothing was sent.</exception>
    public async ValueTask SendAsync(
        MessageType type, uint requestId, IStructure message, int maxSize, CancellationToken cancellation)
    {
        var limit = maxSize > 0 ? Math.Min(maxSize, MaxSendSize) : MaxSendSize;
        using var body = new UaWriter(limit);
        try
        {
            body.WriteMessage(message);
        }
        catch (UaException error) when (error.Status == StatusCode.BadEncodingLimitsExceeded)
        {
            var status = conversation.IsServer ? StatusCode.BadResponseTooLarge : StatusCode.BadRequestTooLarge;
            throw new MessageTooLargeException(status, limit);
        }

        using var chunks = new UaWriter();
        await _sending.WaitAsync(cancellation);
        try
        {
            conversation.Seal(type, requestId, body.Written.Span, ChunkSize, chunks);
            await connection.WriteChunksAsync(chunks.Written, cancellation);
        }
        finally
        {
            _sending.Release();
        }
    }

    /// <summary>The peer's messages until the channel fails. Each body is valid until the next is asked for.</summary>
    /// <exception cref="UaException">The peer broke the protocol or a limit, or sent an Error.</exception>
    /// <exception cref="IOException">The connection ended.</exception>
    public async IAsyncEnumerable<ChannelMessage> ReceiveAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var tooLarge = conversation.IsServer ? StatusCode.BadRequestTooLarge : StatusCode.BadResponseTooLarge;
        using var reassembler = new Reassembler(tooLarge, budget);
        using var unfinished = new CancellationTokenSource(Timeout.InfiniteTimeSpan, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, unfinished.Token);
        while (true)
        {
            Memory<byte> chunk;
            try
            {
                chunk = await connection.ReadChunkAsync(either.Token);
            }
            catch (OperationCanceledException) when (unfinished.IsCancellationRequested)
            {
                throw new UaException(
                    StatusCode.BadTimeout, $"A message was left unfinished for {ReassemblyTimeout.TotalSeconds} s");
            }

            var wasIdle = reassembler.IsIdle;
            var message = reassembler.Add(conversation.Open(chunk), MaxReceiveSize, connection.Local.MaxChunkCount);
            if (wasIdle != reassembler.IsIdle)
                unfinished.CancelAfter(wasIdle ? ReassemblyTimeout : Timeout.InfiniteTimeSpan);
            if (message is null)
                continue;
            yield return message.Value;
            reassembler.ReleaseDelivered();
        }
    }

    public void Dispose() => connection.Dispose();
}
