using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>
/// Repeats a round of blocking work on a thread of its own, so that a slow disk or database holds up nothing else.
/// The thread sleeps until a round is due. It uses no timer, since that would wake the thread pool as well.
/// </summary>
internal sealed class Worker : IDisposable
{
    private static readonly TimeSpan StalledAfter = TimeSpan.FromSeconds(15);

    private readonly string _job;
    private readonly TimeSpan _retry;
    private readonly Func<TimeSpan> _round;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly long _created;
    private readonly Thread _thread;
    private readonly object _gate = new();
    private TaskCompletionSource<bool> _next = NewRound();
    private TimeSpan _dueAt;
    private bool _stopping;
    private volatile string? _failure;
    private long _busySince;

    /// <param name="retry">The pause before the first round, and after one that failed.</param>
    /// <param name="round">Returns the longest pause before the next.</param>
    public Worker(string job, TimeSpan retry, Func<TimeSpan> round, TimeProvider time, ILogger logger)
    {
        _job = job;
        _retry = retry;
        _round = round;
        _time = time;
        _logger = logger;
        _created = time.GetTimestamp();
        _dueAt = retry;
        _thread = new Thread(Run) { Name = job, IsBackground = true };
        _thread.Start();
    }

    /// <summary>Why the last round failed or the present one is overdue; otherwise null.</summary>
    public string? Failure => _failure ?? (IsStalled ? $"{_job} does not finish" : null);

    private bool IsStalled =>
        Volatile.Read(ref _busySince) is not 0 and var since && _time.GetElapsedTime(since) > StalledAfter;

    private TimeSpan Now => _time.GetElapsedTime(_created);

    /// <summary>Starts a round now, and tells whether it succeeded.</summary>
    public Task<bool> RunNow()
    {
        lock (_gate)
        {
            RunWithin(TimeSpan.Zero);
            return _next.Task;
        }
    }

    public void RunWithin(TimeSpan delay)
    {
        lock (_gate)
        {
            var dueAt = Now + delay;
            if (dueAt >= _dueAt)
                return;
            _dueAt = dueAt;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>Runs one last round, and waits a while for it.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _stopping = true;
            RunWithin(TimeSpan.Zero);
        }

        _thread.Join(StalledAfter);
    }

    private static TaskCompletionSource<bool> NewRound() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Run()
    {
        for (var isLast = false; !isLast;)
        {
            TaskCompletionSource<bool> round;
            lock (_gate)
            {
                for (var left = _dueAt - Now; left > TimeSpan.Zero; left = _dueAt - Now)
                    Monitor.Wait(_gate, (int)Math.Ceiling(left.TotalMilliseconds));
                isLast = _stopping;
                round = _next;
                _next = NewRound();
                _dueAt = TimeSpan.MaxValue;
            }

            Volatile.Write(ref _busySince, _time.GetTimestamp() | 1);
            RunWithin(TryRound());
            Volatile.Write(ref _busySince, 0);
            round.SetResult(_failure is null);
        }

        _next.SetResult(false);
    }

    private TimeSpan TryRound()
    {
        try
        {
            var pause = _round();
            if (_failure is not null)
                _logger.Recovered(_job);
            _failure = null;
            return pause;
        }
        catch (Exception error)
        {
            // Whatever it is, detection goes on; the failure is shown, and the round is tried again.
            if (_failure is null)
                _logger.Failed(error is IOException ? null : error, _job, error.Message);
            _failure = error.Message;
            return _retry;
        }
    }
}
