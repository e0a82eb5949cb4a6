using System.Threading.Channels;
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
    private readonly ITimer _timer;
    private readonly ITimer _extraTimer;

    // Rounds that come due during one are made up for by a single one, and each starts on its timer's thread.
    private readonly Channel<bool> _due =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { AllowSynchronousContinuations = true });
    private readonly Task _running;
    private volatile Failure? _failure;
    private volatile bool _isDisposed;
    private long _roundEndedAt;
    private long? _loggedAt;

    /// <param name="job">What it does, as the subject of a sentence.</param>
    public BackgroundLoop(string job, TimeSpan period, Func<ValueTask> round, TimeProvider time, ILogger logger)
    {
        _job = job;
        _time = time;
        _logger = logger;
        _timer = time.CreateTimer(MakeDue, null, period, period);
        _extraTimer = time.CreateTimer(MakeDue, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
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

    /// <summary>Asks for one more round after a while, in place of any that was asked for before.</summary>
    public void RunAfter(TimeSpan wait)
    {
        if (!_isDisposed)
            _extraTimer.Change(wait, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Waits for the round that is under way.</summary>
    public async ValueTask DisposeAsync()
    {
        _isDisposed = true;
        _timer.Dispose();
        _due.Writer.TryComplete();
        await _running;
        _extraTimer.Dispose();
    }

    private static ValueTask RunNow(Action round)
    {
        round();
        return ValueTask.CompletedTask;
    }

    private void MakeDue(object? state) => _due.Writer.TryWrite(true);

    private async Task RunAsync(Func<ValueTask> round)
    {
        while (await _due.Reader.WaitToReadAsync() && _due.Reader.TryRead(out _) && !_isDisposed)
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
