using System.Threading.Channels;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>A connection's responses, written in order by one task, so a slow reader holds up nobody else.</summary>
internal sealed class Outbox(SecureChannel channel, ServerLimits limits, TimeProvider time)
{
    private readonly Channel<(Reply Reply, IServiceResponse Response, TaskCompletionSource? Written)> _queue =
        Channel.CreateBounded<(Reply, IServiceResponse, TaskCompletionSource?)>(
            new BoundedChannelOptions(limits.ResponsesWaitingPerConnection) { SingleReader = true });

    private long _waitingSince;
    private volatile bool _overflowed;

    /// <summary>Whether the client has stopped reading.</summary>
    public bool IsStuck
    {
        get
        {
            if (_overflowed)
                return true;
            var since = Volatile.Read(ref _waitingSince);
            return since != 0 && time.GetElapsedTime(since) > limits.Write;
        }
    }

    public void Post(Reply reply, IServiceResponse response, TaskCompletionSource? written)
    {
        if (!_queue.Writer.TryWrite((reply, response, written)))
            _overflowed = true;
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            await foreach (var (reply, response, written) in _queue.Reader.ReadAllAsync(cancellation))
            {
                // Only a write that has to wait for the client is timed.
                var sending = SendAsync(reply, response, cancellation);
                if (!sending.IsCompleted)
                    Volatile.Write(ref _waitingSince, time.GetTimestamp() | 1);
                await sending;
                Volatile.Write(ref _waitingSince, 0);
                written?.SetResult();
            }
        }
        finally
        {
            // A session may hold on to its closed connection for an hour; the responses need not stay.
            _queue.Writer.Complete();
            while (_queue.Reader.TryRead(out _))
                continue;
        }
    }

    private async ValueTask SendAsync(Reply reply, IServiceResponse response, CancellationToken cancellation)
    {
        try
        {
            Stamp(response, reply);
            await channel.SendAsync(MessageType.Message, reply.RequestId, response, reply.MaxSize, cancellation);
        }
        catch (MessageTooLargeException tooLarge)
        {
            var fault = Reply.Fault(tooLarge.Status);
            Stamp(fault, reply);
            await channel.SendAsync(MessageType.Message, reply.RequestId, fault, 0, cancellation);
        }
    }

    private void Stamp(IServiceResponse response, Reply reply)
    {
        response.ResponseHeader.RequestHandle = reply.RequestHandle;
        response.ResponseHeader.Timestamp = time.GetUtcNow().UtcDateTime;
    }
}
