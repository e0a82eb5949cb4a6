using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>Repeats a round of work. A round that fails is logged and shown, and the next one still runs.</summary>
public sealed class BackgroundLoop : IAsyncDisposable
{
    private static readonly TimeSpan QuietAfterFailure = TimeSpan.FromMinutes(1);

    /// <summary>How long a failure shows at least, so that a probe now and then sees one that comes and goes.</summary>
    private static readonly TimeSpan ShownFor = TimeSpan.FromSeconds(5);

    private readonly string _job;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly PeriodicTimer _timer;
    private readonly Task _running;
    private volatile Failure? _failure;
    private long _roundEndedAt;
    private long? _loggedAt;

    /// <param name="job">What it does, as the subject of a sentence.</param>
    public BackgroundLoop(string job, TimeSpan period, Func<ValueTask> round, TimeProvider time, ILogger logger)
    {
        _job = job;
        _time = time;
        _logger = logger;
        _timer = new PeriodicTimer(period, time);
        _roundEndedAt = time.GetTimestamp();
        _running = RunAsync(round);
    }

    public BackgroundLoop(string job, TimeSpan period, Action round, TimeProvider time, ILogger logger)
        : this(job, period, () => RunNow(round), time, logger)
    {
    }

    /// <summary>How long it may go without ending a round before it counts as stuck; null for any time.</summary>
    public TimeSpan? StuckAfter { get; init; }

    /// <summary>Why it is not doing its job; null while it is.</summary>
    public string? Problem
    {
        get
        {
            if (_failure is { } failure)
                return $"{_job} fails: {failure.Message}";
            return _time.GetElapsedTime(Volatile.Read(ref _roundEndedAt)) > StuckAfter ? $"{_job} is stuck" : null;
        }
    }

    /// <summary>Waits for the round that is under way.</summary>
    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _running;
    }

    private static ValueTask RunNow(Action round)
    {
        round();
        return ValueTask.CompletedTask;
    }

    private async Task RunAsync(Func<ValueTask> round)
    {
        while (await _timer.WaitForNextTickAsync())
        {
            try
            {
                await round();
                if (_failure is { } failure && _time.GetElapsedTime(failure.At) >= ShownFor)
                    _failure = null;
            }
            catch (Exception error)
            {
                Fail(error);
            }

            Volatile.Write(ref _roundEndedAt, _time.GetTimestamp());
        }
    }

    private void Fail(Exception error)
    {
        _failure = new Failure(Printable.Line(error.Message), _time.GetTimestamp());
        if (_loggedAt is { } last && _time.GetElapsedTime(last) < QuietAfterFailure)
            return;
        _loggedAt = _time.GetTimestamp();
        _logger.LoopFailed(error, _job);
    }

    private sealed record Failure(string Message, long At);
}
