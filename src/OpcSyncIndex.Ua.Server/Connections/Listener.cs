using System.Collections.Concurrent;
using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Accepts connections, dials the clients that cannot dial us, and keeps their number and their deadlines.
/// </summary>
internal sealed class Listener(ConnectionContext context, Func<Connection, bool> hasSession) : IAsyncDisposable
{
    private const int SocketsPerConnection = 3;

    private readonly ConcurrentDictionary<Connection, Task> _connections = [];
    private readonly CancellationTokenSource _stopping = new();
    private readonly List<Task> _accepting = [];
    private readonly Lock _admitting = new();

    // Random, so that a client's old id does not name a new channel after a restart (Part 6, 6.7.2.2).
    private uint _lastChannelId = (uint)Random.Shared.Next(1 << 30);

    /// <exception cref="IOException">The address cannot be listened on.</exception>
    public void Start(EndpointUrl publicUrl)
    {
        var endpoint = context.Options.Endpoint;
        try
        {
            _accepting.Add(AcceptAsync(Sockets.Listen(endpoint)));
        }
        catch (SocketException error)
        {
            throw new IOException(
                $"Cannot listen on {endpoint}: {error.Message}. Stop what uses that port, or choose another address.",
                error);
        }

        var hello = new ReverseHello(context.Options.ApplicationUri, publicUrl.ToString());
        foreach (var client in context.Options.ReverseConnect)
        {
            var dialer = new ReverseDialer(client, hello, socket => Serve(socket, hello), context);
            _accepting.Add(dialer.RunAsync(_stopping.Token));
        }
    }

    public void CloseOverdue()
    {
        foreach (var (connection, _) in _connections)
            connection.CloseIfOverdue(hasSession);
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await Task.WhenAll(_accepting);
        foreach (var (connection, _) in _connections)
            connection.Close(null);
        await Task.WhenAll(_connections.Values);
        _stopping.Dispose();
    }

    private async Task AcceptAsync(Socket listening)
    {
        using var owned = listening;
        while (!_stopping.IsCancellationRequested)
        {
            Socket? socket = null;
            try
            {
                await WaitForRoomAsync();
                socket = await listening.AcceptAsync(_stopping.Token);
                Serve(socket, reverseHello: null);
            }
            catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
            {
                // The client left already, or the system is out of sockets for the moment.
                socket?.Dispose();
                var pause = TimeSpan.FromMilliseconds(socket is null ? 50 : 0);
                await Task.Delay(pause, context.Time, _stopping.Token)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    /// <summary>
    /// Those that are ending count too. While a flood outruns their end, the next ones wait in the system's queue.
    /// </summary>
    private async Task WaitForRoomAsync()
    {
        while (_connections.Count >= SocketsPerConnection * context.Options.Limits.Connections)
        {
            var oneHasEnded = Task.WhenAny(_connections.Values.DefaultIfEmpty(Task.CompletedTask));
            await oneHasEnded.WaitAsync(_stopping.Token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        }
    }

    private Connection Serve(Socket socket, ReverseHello? reverseHello)
    {
        lock (_admitting)
        {
            var connection = new Connection(socket, ++_lastChannelId, context, reverseHello);
            Admit(connection);
            return connection;
        }
    }

    /// <summary>
    /// The oldest of the largest crowd: those from the busiest address that have come equally far. So a flood of one
    /// kind displaces only itself, and a real client, passing through each step alone, is left in peace.
    /// </summary>
    private static Connection? FirstToGo(IEnumerable<Connection> unused)
    {
        var fromBusiest = unused.GroupBy(one => one.RemoteAddress).MaxBy(address => address.Count());
        var crowd = fromBusiest?.GroupBy(one => one.Progress).OrderBy(step => step.Key).MaxBy(step => step.Count());
        return crowd?.MinBy(one => one.Opened);
    }

    /// <summary>
    /// At a limit, a connection with no session gives way, so idle sockets cannot shut clients out (Part 4, 5.6.2.1).
    /// </summary>
    private void MakeRoomFor(Connection newcomer)
    {
        var limits = context.Options.Limits;
        var all = _connections.Keys;
        var open = all.Where(other => !other.IsClosed).ToList();
        var unused = open.FindAll(other => !other.IsWaitingAtClient && !(other.HasSignedIn && hasSession(other)));
        var neighbours = unused.FindAll(other => other.RemoteAddress.Equals(newcomer.RemoteAddress));

        Connection leaving;
        string reason;
        if (neighbours.Count >= limits.UnusedPerAddress)
        {
            leaving = FirstToGo(neighbours) ?? newcomer;
            reason = $"One address may have {limits.UnusedPerAddress} connections without a session";
        }
        else if (open.Count >= limits.Connections)
        {
            leaving = FirstToGo(unused) ?? newcomer;
            reason = $"All {limits.Connections} connections are in use";
        }
        else
        {
            return;
        }

        // Only so many at a time are told why, since each keeps its socket meanwhile.
        var busy = new UaException(StatusCode.BadTcpServerTooBusy, reason);
        if (all.Count - open.Count < limits.Connections)
            leaving.Close(busy);
        else
            leaving.Drop(busy);
    }

    private void Admit(Connection connection)
    {
        MakeRoomFor(connection);
        var running = Task.Run(connection.RunAsync);
        _connections[connection] = running;
        running.ContinueWith(
            _ =>
            {
                connection.Dispose();
                _connections.TryRemove(connection, out var _);
            },
            TaskScheduler.Default);
    }
}
