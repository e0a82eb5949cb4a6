using System.Collections.Concurrent;
using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Accepts connections, dials the clients that cannot dial us, and keeps their number and their deadlines.</summary>
internal sealed class Listener(ConnectionContext context, Func<Connection, bool> hasSession) : IAsyncDisposable
{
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
            throw new IOException($"Cannot listen on {endpoint}: {error.Message}. Stop what uses that port, or choose another address.", error);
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
                socket = await listening.AcceptAsync(_stopping.Token);
                Serve(socket, reverseHello: null);
            }
            catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
            {
                // The client left already, or the system is out of sockets for the moment.
                socket?.Dispose();
                var pause = TimeSpan.FromMilliseconds(socket is null ? 50 : 0);
                await Task.Delay(pause, context.Time, _stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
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

    /// <summary>At the limit, the oldest channel with no session gives way, so idle sockets cannot shut real clients out (Part 4, 5.6.2.1).</summary>
    private void Admit(Connection connection)
    {
        var limit = context.Options.Limits.Connections;
        var all = _connections.Keys;
        var open = all.Where(other => !other.IsClosed).ToList();
        if (all.Count >= 2 * limit)
        {
            // As many again are still being told that the server is busy.
            connection.Dispose();
            return;
        }

        if (open.Count >= limit)
            (open.Where(other => !other.IsWaitingAtClient && !hasSession(other)).MinBy(other => other.Opened) ?? connection).Close(new(StatusCode.BadTcpServerTooBusy, $"All {limit} connections are in use"));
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
