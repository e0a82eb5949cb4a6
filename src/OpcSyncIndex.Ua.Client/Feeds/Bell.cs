namespace OpcSyncIndex.Ua.Client;

/// <summary>Wakes one task that sleeps until there is work. A ring while it is awake ends its next sleep.</summary>
internal sealed class Bell(TimeProvider time)
{
    private volatile TaskCompletionSource _rung = NewRing();

    public void Ring() => _rung.TrySetResult();

    /// <summary>Ends without an error at the longest, too. Look for the work after it has.</summary>
    public async Task WaitAsync(TimeSpan longest, CancellationToken cancellation)
    {
        await _rung.Task.WaitAsync(longest, time, cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        cancellation.ThrowIfCancellationRequested();
        _rung = NewRing();
    }

    private static TaskCompletionSource NewRing() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
