namespace OpcSyncIndex.Ua.Server;

/// <summary>Where the response to one request goes.</summary>
internal sealed class Reply(Connection connection, uint requestId)
{
    public Connection Connection => connection;

    public uint RequestId => requestId;

    public uint RequestHandle { get; set; }

    /// <summary>The session's limit on a response; 0 for none.</summary>
    public int MaxSize { get; set; }

    /// <summary>The largest response that both the channel and the session take.</summary>
    public int Room => MaxSize > 0 ? Math.Min(MaxSize, connection.MaxSendSize) : connection.MaxSendSize;

    public static ServiceFault Fault(StatusCode status) => new() { ResponseHeader = { ServiceResult = status } };

    /// <summary>Queues the response without waiting, so it is safe under the server's lock.</summary>
    public void Post(IServiceResponse response) => connection.Outbox.Post(this, response, null);

    /// <summary>Completes when the response is written, which holds a client back that asks faster than it reads.</summary>
    public Task SendAsync(IServiceResponse response)
    {
        var written = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        connection.Outbox.Post(this, response, written);
        return written.Task.WaitAsync(connection.Closing);
    }
}
