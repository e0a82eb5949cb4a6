namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// A connection's requests that may wait for a disk. They run one after another beside its other requests,
/// so that a client's check for liveness is never stuck behind one. Only the connection's receiving task adds to it.
/// </summary>
internal sealed class SlowLane(int limit)
{
    private int _waiting;

    public bool IsFull => Volatile.Read(ref _waiting) >= limit;

    /// <summary>Completes when all so far are answered.</summary>
    public Task Answered { get; private set; } = Task.CompletedTask;

    public void Add(Reply reply, Func<Task<IServiceResponse>> serve)
    {
        Interlocked.Increment(ref _waiting);
        Answered = RespondAsync(Answered, reply, serve);
    }

    private async Task RespondAsync(Task earlier, Reply reply, Func<Task<IServiceResponse>> serve)
    {
        await earlier;
        IServiceResponse response;
        try
        {
            reply.Connection.Closing.ThrowIfCancellationRequested();
            response = await serve();
        }
        catch (OperationCanceledException)
        {
            response = Reply.Fault(StatusCode.BadRequestInterrupted);
        }
        catch (Exception error)
        {
            response = reply.Connection.FaultFor(error);
        }

        Interlocked.Decrement(ref _waiting);
        await reply.SendAsync(response).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
