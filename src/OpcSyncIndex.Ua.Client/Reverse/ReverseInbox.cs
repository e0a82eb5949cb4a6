using System.Net;
using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Tells which connections are one server's, and keeps them until one is needed.</summary>
/// <param name="isSecured">The channel will prove who the peer is, so its word is enough to begin with.</param>
internal sealed class ReverseInbox(EndpointUrl server, bool isSecured) : IDisposable
{
    /// <summary>
    /// Each address has one place, so that a peer which borrows the server's name cannot crowd it out.
    /// </summary>
    public const int MostAddresses = 8;

    private readonly Lock _lock = new();
    private readonly List<Arrival> _waiting = [];
    private TaskCompletionSource? _arrived;

    public bool IsAwaited => _arrived is not null;

    /// <summary>What the server announced when it last gave us a session. No other takes its place.</summary>
    public string? ServerUri { get; set; }

    public bool HasPathOf(EndpointUrl announced) =>
        PathOf(announced).Equals(PathOf(server), StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a peer that announces this endpoint may be the server. Either may omit the path.</summary>
    public async Task<bool> ExpectsAsync(EndpointUrl announced, Arrival arrival, CancellationToken cancellation)
    {
        var mayBePath = HasPathOf(announced) || PathOf(announced) == "" || PathOf(server) == "";
        if (announced.Port != server.Port || !mayBePath || !MayHaveUriOf(arrival))
            return false;
        if (isSecured && announced.Host.Equals(server.Host, StringComparison.OrdinalIgnoreCase))
            return true;
        try
        {
            return (await Dns.GetHostAddressesAsync(server.Host, cancellation)).Contains(arrival.From);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return false;
        }
    }

    public void Add(Arrival arrival)
    {
        lock (_lock)
        {
            var displaced = _waiting.Find(other => other.From.Equals(arrival.From));
            if (displaced is null && _waiting.Count == MostAddresses)
                displaced = _waiting[0];
            if (displaced is not null)
            {
                _waiting.Remove(displaced);
                displaced.Socket.Dispose();
            }

            _waiting.Add(arrival);
            _arrived?.TrySetResult();
        }
    }

    /// <summary>Waits for a connection. One caller at a time may.</summary>
    public async Task<Arrival> TakeAsync(CancellationToken cancellation)
    {
        try
        {
            while (true)
            {
                var arrived = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                lock (_lock)
                {
                    if (TakeOldest() is { } arrival)
                        return arrival;
                    _arrived = arrived;
                }

                await arrived.Task.WaitAsync(cancellation);
            }
        }
        finally
        {
            lock (_lock)
                _arrived = null;
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _waiting.ForEach(arrival => arrival.Socket.Dispose());
            _waiting.Clear();
        }
    }

    private static string PathOf(EndpointUrl url) => url.Path.TrimEnd('/');

    private bool MayHaveUriOf(Arrival arrival) => ServerUri is null || ServerUri == arrival.Hello.ServerUri;

    private Arrival? TakeOldest()
    {
        while (_waiting is [var oldest, ..])
        {
            _waiting.RemoveAt(0);
            if (!oldest.IsAbandoned && MayHaveUriOf(oldest))
                return oldest;
            oldest.Socket.Dispose();
        }

        return null;
    }
}
