using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// The connections that some servers dial to us (Part 6, 7.1.3). It listens from its first use until it is disposed.
/// </summary>
/// <param name="isSecured">
/// Whether channels will be. If not, a connection must come from its server's own address.
/// </param>
/// <param name="wait">How long an attempt waits for a server that has given no sign of life.</param>
public sealed class ReverseConnections(
    EndpointUrl listening, IEnumerable<EndpointUrl> servers, bool isSecured, TimeSpan wait, TimeProvider time)
    : IDisposable
{
    /// <summary>Servers pause before they dial again, some for a minute.</summary>
    public static readonly TimeSpan RedialWait = TimeSpan.FromSeconds(75);

    private readonly Dictionary<EndpointUrl, ReverseInbox> _inboxes =
        servers.Distinct().ToDictionary(server => server, server => new ReverseInbox(server, isSecured));

    private readonly Lock _lock = new();
    private ReverseListener? _listener;
    private bool _isDisposed;

    public void Dispose()
    {
        lock (_lock)
        {
            _isDisposed = true;
            _listener?.Leave(_inboxes.Values);
            _listener = null;
        }

        foreach (var inbox in _inboxes.Values)
            inbox.Dispose();
    }

    /// <param name="isRedial">
    /// This attempt has used up a connection already, as discovery does, and needs the next.
    /// </param>
    /// <exception cref="ConnectException">None came, or the port cannot be listened on.</exception>
    internal async Task<Arrival> TakeAsync(EndpointUrl server, bool isRedial, CancellationToken cancellation)
    {
        var listener = Listen();
        using var timeout = new CancellationTokenSource(isRedial ? RedialWait : wait, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        try
        {
            return await _inboxes[server].TakeAsync(either.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Failure(StatusCode.BadTimeout, new(listening) { TurnedAway = listener.TurnedAway });
        }
    }

    /// <summary>From now on only a peer that announces this URI is taken for the server.</summary>
    internal void Recognize(EndpointUrl server, string serverUri) => _inboxes[server].ServerUri = serverUri;

    private static ConnectException Failure(StatusCode status, ReverseConnectException cause) =>
        new(ConnectStep.Dial, status, cause.Message, cause);

    /// <summary>A port that is in use is tried again with each attempt.</summary>
    private ReverseListener Listen()
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            try
            {
                return _listener ??= ReverseListener.Join(listening, _inboxes.Values, time);
            }
            catch (SocketException error)
            {
                throw Failure(StatusCode.BadResourceUnavailable, new(listening, error));
            }
        }
    }
}
