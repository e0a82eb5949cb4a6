using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// How one attempt to reach a server gets its connections: it dials them, or waits for the server to.
/// </summary>
internal sealed class Route(EndpointUrl url, ClientOptions options)
{
    /// <summary>What the first connection announced, if the server dialled it.</summary>
    private string? _serverUri;

    public EndpointUrl Url => url;

    public ClientOptions Options => options;

    /// <summary>A connection whose Hello has been acknowledged.</summary>
    /// <exception cref="ConnectException">There is none to be had just now.</exception>
    public async Task<UaTcpConnection> ConnectAsync(CancellationToken cancellation)
    {
        var arrival = options.Reverse is { } reverse ? await TakeAsync(reverse, cancellation) : null;
        using var timeout = new CancellationTokenSource(options.Timeout, options.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        var socket = arrival?.Socket;
        try
        {
            socket ??= await Sockets.DialAsync(url, either.Token);
            var connection = new UaTcpConnection(new NetworkStream(socket, ownsSocket: true), options.Limits);
            await connection.HelloAsync(arrival?.Hello.EndpointUrl ?? url.ToString(), either.Token);
            return connection;
        }
        catch (Exception error) when (
            error is SocketException or IOException or UaException or OperationCanceledException or ArgumentException)
        {
            socket?.Dispose();
            cancellation.ThrowIfCancellationRequested();
            var failure = error is OperationCanceledException ? NoAnswer() : ClientChannel.AsFailure(error);
            throw new ConnectException(ConnectStep.Dial, failure.Status, failure.Reason, error);
        }
    }

    /// <summary>Says that the attempt has led to a session.</summary>
    public void Confirm()
    {
        if (_serverUri is not null)
            options.Reverse?.Recognize(url, _serverUri);
    }

    private async Task<Arrival> TakeAsync(ReverseConnections reverse, CancellationToken cancellation)
    {
        var arrival = await reverse.TakeAsync(url, isRedial: _serverUri is not null, cancellation);
        _serverUri ??= arrival.Hello.ServerUri;
        if (_serverUri == arrival.Hello.ServerUri)
            return arrival;

        arrival.Socket.Dispose();
        var both = $"{PeerText.Printable(_serverUri)} and {PeerText.Printable(arrival.Hello.ServerUri)}";
        throw new ConnectException(
            ConnectStep.Dial,
            StatusCode.BadServerUriInvalid,
            $"Two servers dial in under this address, {both}. Give each a path of its own");
    }

    private UaException NoAnswer() => new(
        StatusCode.BadTimeout, FormattableString.Invariant($"No answer within {options.Timeout.TotalSeconds:0.#} s"));
}
