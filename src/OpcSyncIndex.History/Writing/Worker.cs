using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>Repeats a round of blocking work on a thread of its own, so that a slow disk or database holds up nothing else.</summary>
internal sealed class Worker : IDisposable
{
    private static readonly TimeSpan _stalledAfter = TimeSpan.FromSeconds(15);

    private readonly string _job;
    private readonly Action _round;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly AutoResetEvent _wake = new(false);
    private readonly ITimer _timer;
    private readonly Thread _thread;
    private TaskCompletionSource<bool> _next = NewRound();
    private volatile string? _failure;
    private volatile bool _stopping;
    private long _busySince;

    public Worker(string job, TimeSpan period, Action round, TimeProvider time, ILogger logger)
    {
        (_job, _round, _time, _logger) = (job, round, time, logger);
        _thread = new(Run) { Name = job, IsBackground = true };
        _thread.Start();
        _timer = time.CreateTimer(_ => _wake.Set(), null, period, period);
    }

    /// <summary>Why the last round failed or the present one is overdue; otherwise null.</summary>
    public string? Failure => _failure ?? (Volatile.Read(ref _busySince) is not 0 and var since && _time.GetElapsedTime(since) > _stalledAfter ? $"{_job} does not finish" : null);

    /// <summary>Starts a round now, and tells whether it succeeded.</summary>
    public Task<bool> RunNow()
    {
        var round = Volatile.Read(ref _next).Task;
        _wake.Set();
        return round;
    }

    /// <summary>Runs one last round, and waits a while for it.</summary>
    public void Dispose()
    {
        _timer.Dispose();
        _stopping = true;
        _wake.Set();
        _thread.Join(_stalledAfter);
    }

    private static TaskCompletionSource<bool> NewRound() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Run()
    {
        for (var last = false; !last;)
        {
            _wake.WaitOne();
            last = _stopping;
            var round = Interlocked.Exchange(ref _next, NewRound());
            Volatile.Write(ref _busySince, _time.GetTimestamp() | 1);
            try
            {
                _round();
                if (_failure is not null)
                    _logger.Recovered(_job);
                _failure = null;
            }
            catch (Exception error)
            {
                // Whatever it is, detection goes on; the failure is shown, and the round is tried again.
                if (_failure is null)
                    _logger.Failed(error is IOException ? null : error, _job, error.Message);
                _failure = error.Message;
            }

            Volatile.Write(ref _busySince, 0);
            round.SetResult(_failure is null);
        }

        _next.SetResult(false);
    }
}
