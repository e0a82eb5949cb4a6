using System.Runtime.ExceptionServices;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>The server answers, but cannot give us values.</summary>
internal sealed class UnfitServerException(StatusCode status, string reason) : UaException(status, reason);

/// <summary>
/// Chooses among a source's servers by ServiceLevel (Part 4, 6.6.2.4.2). A healthy server is never left, so nothing
/// flaps.
/// </summary>
internal sealed class RedundantServers(
    IReadOnlyList<EndpointUrl> endpoints,
    Func<FeedPlan> plan,
    ClientOptions client,
    FeedOptions options,
    ILogger logger)
{
    private const int NoData = 1;
    private const int Healthy = 200;
    private const int Best = 255;

    /// <summary>The level that we give a server on which all our tags are Bad: the worst of the degraded.</summary>
    private const int AllTagsBad = 2;

    private const int MostTagsTried = 200;
    private const int LooksBeforeLeaving = 2;

    private ClientSession? _successor;
    private ClientSession? _left;
    private FeedTag? _lastGood;

    /// <summary>The server whose failure <see cref="ConnectAsync"/> reports.</summary>
    public EndpointUrl Blamed { get; private set; } = endpoints[0];

    public bool MayResume(ClientSession session) => session != _left;

    public ValueTask LeaveAsync(ClientSession session)
    {
        _left = session;
        return session.DisposeAsync();
    }

    public ClientSession TakeSuccessor() => Interlocked.Exchange(ref _successor, null)!;

    /// <summary>Opens a session on the last server if that is healthy, and else on the highest.</summary>
    /// <param name="unreachable">Why <paramref name="last"/> need not be dialled again just now.</param>
    public async Task<ClientSession> ConnectAsync(
        EndpointUrl? last, ConnectException? unreachable, CancellationToken cancellation)
    {
        var order = endpoints.Where(url => url != last);
        if (last is not null && unreachable is null)
            order = _left?.Url == last ? order.Append(last) : order.Prepend(last);
        var (best, failures) = await BestOfAsync(order, last, cancellation);
        if (best is { } found)
            return found.Session;
        if (unreachable is not null)
            failures.Add((last!, unreachable));

        // A server that refuses us says more than one that is down.
        var (blamed, cause) = failures.MinBy(failure => failure.Cause is ConnectException { Step: ConnectStep.Dial });
        Blamed = blamed;
        ExceptionDispatchInfo.Throw(cause);
        return null;
    }

    /// <summary>
    /// Watches the server's state, which also keeps the session alive. It ends when there is a better server to take.
    /// </summary>
    public async Task WatchAsync(ClientSession session, CancellationToken cancellation)
    {
        if (TakeSuccessor() is { } unused)
            await unused.DisposeAsync();
        var looks = 0;
        while (true)
        {
            var pause = TimeSpan.FromTicks(Math.Min(options.KeepAlive.Ticks, session.Timeout.Ticks / 3));
            await Task.Delay(pause, client.Time, cancellation);
            var level = await LevelOfAsync(session, cancellation);
            looks = level < Healthy ? looks + 1 : 0;
            if (looks < LooksBeforeLeaving || endpoints.Count == 1)
                continue;
            var (best, _) = await BestOfAsync(endpoints.Where(url => url != session.Url), last: null, cancellation);
            var enough = level <= AllTagsBad ? Math.Max(level, NoData) + 1 : Healthy;
            if (best is var (other, better) && better >= enough)
            {
                logger.FailingOver(session.Url, level, other.Url, better);
                _successor = other;
                return;
            }

            // No better one: spare the others for a few turns.
            looks = -LooksBeforeLeaving;
            if (best is not null)
                await best.Value.Session.DisposeAsync();
        }
    }

    /// <summary>A server without a ServiceLevel counts as healthy.</summary>
    private async Task<int> LevelOfAsync(ClientSession session, CancellationToken cancellation)
    {
        var values = await session.ReadValuesAsync(
            [VariableIds.Server_ServerStatus_State, VariableIds.Server_ServiceLevel], cancellation);
        var hasState = values[0].Value.TryGetNumber(out var state);
        if (hasState && (ServerState)state is not (ServerState.Running or ServerState.Test))
            throw new UnfitServerException(StatusCode.BadServerHalted, $"The server's state is {(ServerState)state}");
        var stated = values[1].Value.TryGetNumber(out var level) ? (int)level : Best;
        var isInQuestion = endpoints.Count > 1 && stated > AllTagsBad;
        return isInQuestion && await AreAllTagsBadAsync(session, cancellation) ? AllTagsBad : stated;
    }

    /// <summary>While all is well this reads one tag. Of very many it tries an even spread.</summary>
    private async Task<bool> AreAllTagsBadAsync(ClientSession session, CancellationToken cancellation)
    {
        var tags = plan().Tags;
        if (tags.Count == 0 || (_lastGood is { } last && tags.Contains(last) && await HasGoodAsync([last])))
            return false;
        var stride = ((tags.Count - 1) / MostTagsTried) + 1;
        return !await HasGoodAsync([.. tags.Where((_, index) => index % stride == 0)]);

        async Task<bool> HasGoodAsync(FeedTag[] some)
        {
            var nodes = some.Select(tag => tag.Node.Resolve(session.Namespaces) ?? default);
            var values = await session.ReadValuesAsync(nodes, cancellation);
            var good = Array.FindIndex(values, value => !value.Status.IsBad);
            _lastGood = good < 0 ? _lastGood : some[good];
            return good >= 0;
        }
    }

    private async Task<(Candidate? Best, List<(EndpointUrl Url, UaException Cause)> Failures)> BestOfAsync(
        IEnumerable<EndpointUrl> urls, EndpointUrl? last, CancellationToken cancellation)
    {
        Candidate? best = null;
        var opened = new List<ClientSession>();
        var failures = new List<(EndpointUrl, UaException)>();
        try
        {
            foreach (var url in urls)
            {
                if (best?.Level >= (best?.Session.Url == last ? Healthy : Best))
                    break;
                try
                {
                    var session = await ClientSession.ConnectAsync(url, client, cancellation);
                    opened.Add(session);
                    var level = await LevelOfAsync(session, cancellation);
                    if (best is null || level > best.Value.Level)
                        best = new Candidate(session, level);
                }
                catch (UaException error)
                {
                    logger.NotAvailable(url, error.Message);
                    failures.Add((url, error));
                }
            }

            opened.RemoveAll(session => session == best?.Session);
            return (best, failures);
        }
        finally
        {
            await Task.WhenAll(opened.Select(session => session.DisposeAsync().AsTask()));
        }
    }

    private readonly record struct Candidate(ClientSession Session, int Level);
}
