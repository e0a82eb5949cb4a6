using System.Collections.Concurrent;

namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>
/// Runs one process's asynchronous work on the test's thread, in order, so that a run can be repeated.
/// </summary>
internal sealed class Pump : SynchronizationContext
{
    private readonly ConcurrentQueue<(SendOrPostCallback Work, object? State)> _waiting = [];

    public override void Post(SendOrPostCallback d, object? state) => _waiting.Enqueue((d, state));

    /// <summary>Does something in the process, and then all that follows from it.</summary>
    public void Run(Action action)
    {
        var before = Current;
        SetSynchronizationContext(this);
        try
        {
            action();
            while (_waiting.TryDequeue(out var next))
                next.Work(next.State);
        }
        finally
        {
            SetSynchronizationContext(before);
        }
    }
}
