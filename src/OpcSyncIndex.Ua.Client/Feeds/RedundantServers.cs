using System.Runtime.ExceptionServices;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>The server answers, but cannot give us values.</summary>
internal sealed class UnfitServerException(StatusCode status, string reason) : UaException(status, reason);

/// <summary>Chooses among a source's servers by ServiceLevel (Part 4, 6.6.2.4.2). A healthy server is never left, so nothing flaps.</summary>
internal sealed class RedundantServers(IReadOnlyList<EndpointUrl> endpoints, ClientOptions client, FeedOptions options, ILogger logger)
{
    private const int NoData = 1, Healthy = 200, LooksBeforeLeaving = 2;

    private ClientSession? _successor, _left;

    /// <summary>The server whose failure <see cref="ConnectAsync"/> reports.</summary>
    public EndpointUrl Blamed { get; private set; } = endpoints[0];

    public bool MayResume(ClientSession session) => session != _left;

    public ValueTask LeaveAsync(ClientSession session) => (_left = session).DisposeAsync();

    public ClientSession TakeSuccessor() => Interlocked.Exchange(ref _successor, null)!;

    /// <summary>Opens a session on the first healthy server, or else on the least unhealthy.</summary>
    /// <param name="unreachable">Why <paramref name="last"/> need not be dialled again just now.</param>
    public async Task<ClientSession> ConnectAsync(EndpointUrl? last, ConnectException? unreachable, CancellationToken cancellation)
    {
        var others = endpoints.Where(url => url != last);
        var order = last is null || unreachable is not null ? others : _left?.Url == last ? others.Append(last) : others.Prepend(last);
        var (best, failures) = await BestOfAsync(order, cancellation);
        if (best is { } found)
            return found.Session;
        if (unreachable is not null)
            failures.Add((last!, unreachable));

        // A server that refuses us says more than one that is down.
        (Blamed, var cause) = failures.MinBy(failure => failure.Cause is ConnectException { Step: ConnectStep.Dial });
        ExceptionDispatchInfo.Throw(cause);
        return null;
    }

    /// <summary>Watches the server's state, which also keeps the session alive. It ends when there is a better server to take.</summary>
    public async Task WatchAsync(ClientSession session, CancellationToken cancellation)
    {
        if (TakeSuccessor() is { } unused)
            await unused.DisposeAsync();
        for (var looks = 0; ;)
        {
            await Task.Delay(TimeSpan.FromTicks(Math.Min(options.KeepAlive.Ticks, session.Timeout.Ticks / 3)), client.Time, cancellation);
            var level = await LevelOfAsync(session, cancellation);
            looks = level < Healthy ? looks + 1 : 0;
            if (looks < LooksBeforeLeaving || endpoints.Count == 1)
                continue;
            var (best, _) = await BestOfAsync(endpoints.Where(url => url != session.Url), cancellation);
            if (best is var (other, better) && (better >= Healthy || (level <= NoData && better > NoData)))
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
    private static async Task<int> LevelOfAsync(ClientSession session, CancellationToken cancellation)
    {
        var values = await session.ReadValuesAsync([VariableIds.Server_ServerStatus_State, VariableIds.Server_ServiceLevel], cancellation);
        if (values[0].Value.TryGetNumber(out var state) && (ServerState)state is not (ServerState.Running or ServerState.Test))
            throw new UnfitServerException(StatusCode.BadServerHalted, $"The server's state is {(ServerState)state}");
        return values[1].Value.TryGetNumber(out var level) ? (int)level : Healthy;
    }

    private async Task<((ClientSession Session, int Level)? Best, List<(EndpointUrl Url, UaException Cause)> Failures)> BestOfAsync(IEnumerable<EndpointUrl> urls, CancellationToken cancellation)
    {
        (ClientSession Session, int Level)? best = null;
        var (opened, failures) = (new List<ClientSession>(), new List<(EndpointUrl, UaException)>());
        try
        {
            foreach (var url in urls.TakeWhile(_ => !(best?.Level >= Healthy)))
            {
                try
                {
                    opened.Add(await ClientSession.ConnectAsync(url, client, cancellation));
                    if (await LevelOfAsync(opened[^1], cancellation) is var level && !(best?.Level >= level))
                        best = (opened[^1], level);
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
}
