using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Keeps values coming from a server or a redundant set of them, for ever. It recovers in the order of Part 4, 6.7:
/// the same session on a new channel, then a new session with the old subscriptions, then everything anew.
/// All its tasks take turns on one scheduler, so it and its parts need no locks.
/// </summary>
public sealed class DataFeed : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Stable = TimeSpan.FromSeconds(3);

    // Quick retries with a wrong password would lock the account.
    private static readonly TimeSpan LongestPauseAfterSignIn = TimeSpan.FromSeconds(60);

    private readonly CancellationTokenSource _stop = new();
    private readonly RedundantServers _servers;
    private readonly ICollector _collector;
    private readonly IFeedSink _sink;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Task _running;
    private volatile ClientSession? _session;
    private volatile FeedPlan _plan;
    private ClientSession? _gone;

    public DataFeed(
        IReadOnlyList<EndpointUrl> endpoints,
        ClientOptions client,
        FeedOptions options,
        FeedPlan plan,
        IFeedSink sink,
        ILogger logger)
    {
        _plan = plan;
        _sink = sink;
        _time = client.Time;
        _logger = logger;
        _servers = new(endpoints, () => _plan, client, options, logger);
        _collector = options.Polls
            ? new Poller(() => _plan, options, sink, _time)
            : new Subscriber(() => _plan, options, sink, _time, logger);
        var turns = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        _running = Task.Factory
            .StartNew(RunAsync, CancellationToken.None, TaskCreationOptions.DenyChildAttach, turns)
            .Unwrap();
    }

    /// <summary>The latest session, for reads beside the feed. It may be out of order.</summary>
    public ClientSession? Session => _session;

    /// <summary>A new plan leaves the tags that it shares with the old one undisturbed.</summary>
    public FeedPlan Plan
    {
        get => _plan;
        set
        {
            _plan = value;
            _collector.NotePlanChanged();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        if (_session is not null)
            await _session.DisposeAsync();
    }

    private static TimeSpan NextPause(TimeSpan pause, Exception cause)
    {
        var isUserRefused = cause is ConnectException { Step: ConnectStep.SignIn, InnerException: ServiceException };
        var longest = isUserRefused ? LongestPauseAfterSignIn : LongestPause;
        return TimeSpan.FromTicks(Math.Clamp(2 * pause.Ticks, FirstPause.Ticks, longest.Ticks));
    }

    private async Task RunAsync()
    {
        var cancellation = _stop.Token;
        var pause = TimeSpan.Zero;
        while (!cancellation.IsCancellationRequested)
        {
            long? connected = null;
            try
            {
                await Task.Delay(pause, _time, cancellation);
                await RecoverAsync(cancellation);
                connected = _time.GetTimestamp();
                await CollectAsync(cancellation);
            }
            catch (Exception cause)
            {
                if (cancellation.IsCancellationRequested)
                    return;
                _sink.Interrupted(cause, connected is null ? _servers.Blamed : _session!.Url);
                var wasStable = connected is { } since && _time.GetElapsedTime(since) > Stable;
                pause = wasStable ? TimeSpan.Zero : NextPause(pause, cause);

                // A server that still answers but cannot serve is left in good order, and another gets the next turn.
                if (connected is not null && cause is ServiceException or UnfitServerException)
                    await _servers.LeaveAsync(_session!);
            }
        }
    }

    private async Task CollectAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var session = _session!;
            await Tasks.RaceAsync(
                cancellation, stop => _collector.RunAsync(session, stop), stop => _servers.WatchAsync(session, stop));
            var successor = _servers.TakeSuccessor();
            var reason = $"Its ServiceLevel is low or all its tags are Bad, so {successor.Url} takes over";
            _sink.Interrupted(new UaException(StatusCode.BadOutOfService, reason), session.Url);
            await AdoptAsync(successor, cancellation);
            await session.DisposeAsync();
        }
    }

    private async Task RecoverAsync(CancellationToken cancellation)
    {
        ConnectException? unreachable = null;
        if (_session is { } session && session != _gone && _servers.MayResume(session))
        {
            try
            {
                await session.ReconnectAsync(cancellation);
                _logger.SessionResumed(session.Url);
                return;
            }
            catch (ConnectException error) when (error.Step == ConnectStep.Dial)
            {
                unreachable = error;
            }
            catch (UaException error) when (error.Status != StatusCode.BadTimeout)
            {
                // The session is gone, or a certificate has changed. A server that dials us would lose a connection
                // to each further try.
                if (error is ServiceException)
                    _gone = session;
            }
        }

        await AdoptAsync(await _servers.ConnectAsync(_session?.Url, unreachable, cancellation), cancellation);
    }

    private async Task AdoptAsync(ClientSession session, CancellationToken cancellation)
    {
        var old = _session;
        _session = session;
        _logger.SessionOpened(session.Url, session.Endpoint.SecurityMode);
        await _collector.MoveAsync(old, session, cancellation);
    }
}
