using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Keeps one unused connection waiting at a client that cannot dial us, for ever (Part 6, 7.1.3). From the client's
/// Hello on, it is a connection like any other, with the same checks.
/// </summary>
/// <param name="serve">Starts to serve a socket, with our ReverseHello.</param>
internal sealed class ReverseDialer(
    EndpointUrl client, ReverseHello hello, Func<Socket, Connection> serve, ConnectionContext context)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    // Clients turn a spare connection away for as long as they need none, so only a change is news.
    private bool _hasBeenTaken;
    private string? _loggedProblem;

    public async Task RunAsync(CancellationToken stopping)
    {
        var pause = ShortestPause;
        while (!stopping.IsCancellationRequested)
        {
            var isTaken = await OfferAsync(stopping);
            pause = isTaken ? ShortestPause : TimeSpan.FromTicks(Math.Min(2 * pause.Ticks, LongestPause.Ticks));
            await Task.Delay(pause, context.Time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Dials once, and returns whether the client opened a channel.</summary>
    private async Task<bool> OfferAsync(CancellationToken stopping)
    {
        try
        {
            var connection = await DialAsync(stopping);
            if (await connection.Opening.WaitAsync(stopping))
            {
                NoteTaken();
                return true;
            }

            if (!_hasBeenTaken)
                NoteDeclined(connection.PeerError);
        }
        catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
        {
            var cause = error is OperationCanceledException ? "No answer" : error.Message.TrimEnd('.');
            _hasBeenTaken = false;
            if (!stopping.IsCancellationRequested)
            {
                Report(
                    $"{cause}. Check the address, any firewall, and that the client listens for reverse connections.");
            }
        }

        return false;
    }

    private async Task<Connection> DialAsync(CancellationToken stopping)
    {
        using var timeout = new CancellationTokenSource(context.Options.Limits.Handshake, context.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stopping, timeout.Token);
        var socket = await Sockets.DialAsync(client, either.Token);
        try
        {
            return serve(socket);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private void NoteTaken()
    {
        if (!_hasBeenTaken)
            context.Logger.ReverseConnected(client);
        _hasBeenTaken = true;
        _loggedProblem = null;
    }

    private void NoteDeclined(StatusCode? status)
    {
        var answer = status is { } given ? $"It answers {given.Name}" : "It answers, but opens no channel";
        Report($"{answer}. Have it expect the server {hello.ServerUri} at {hello.EndpointUrl}.");
    }

    private void Report(string problem)
    {
        if (problem != _loggedProblem)
            context.Logger.ReverseConnectFailed(client, problem);
        _loggedProblem = problem;
    }
}
