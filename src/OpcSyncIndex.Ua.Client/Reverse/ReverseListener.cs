using System.Net;
using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// A port on which servers dial us (Part 6, 7.1.3). It hands each connection to the inbox that expects it, and turns
/// the others away. A port belongs to the whole process, so all who name it share one listener.
/// </summary>
internal sealed class ReverseListener
{
    /// <summary>Connections that have yet to send their ReverseHello. The oldest gives way to one more.</summary>
    public const int MostUnnamed = 64;

    private static readonly TimeSpan HelloWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan StrangerKept = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMilliseconds(50);
    private static readonly Lock Gate = new();
    private static readonly Dictionary<EndpointUrl, ReverseListener> Open = [];

    private readonly List<ReverseInbox> _inboxes = [];
    private readonly List<Socket> _unnamed = [];
    private readonly EndpointUrl _url;
    private readonly Socket _socket;
    private readonly TimeProvider _time;
    private (Stranger Peer, long At)? _stranger;

    private ReverseListener(EndpointUrl url, Socket socket, TimeProvider time)
    {
        _url = url;
        _socket = socket;
        _time = time;
    }

    public Stranger? TurnedAway
    {
        get
        {
            lock (Gate)
                return _stranger is var (peer, at) && _time.GetElapsedTime(at) < StrangerKept ? peer : null;
        }
    }

    /// <exception cref="SocketException">The address cannot be listened on.</exception>
    public static ReverseListener Join(EndpointUrl url, IEnumerable<ReverseInbox> inboxes, TimeProvider time)
    {
        var address = url with { Path = "" };
        lock (Gate)
        {
            if (!Open.TryGetValue(address, out var listener))
            {
                listener = new ReverseListener(address, Sockets.Listen(address), time);
                Open[address] = listener;
                _ = Task.Run(listener.AcceptAsync);
            }

            listener._inboxes.AddRange(inboxes);
            return listener;
        }
    }

    /// <summary>The last to leave closes the port.</summary>
    public void Leave(IReadOnlyCollection<ReverseInbox> inboxes)
    {
        lock (Gate)
        {
            _inboxes.RemoveAll(inboxes.Contains);
            if (_inboxes.Count > 0)
                return;
            Open.Remove(_url);
            _socket.Dispose();
            _unnamed.ForEach(socket => socket.Dispose());
        }
    }

    private async Task AcceptAsync()
    {
        while (!_socket.SafeHandle.IsClosed)
        {
            try
            {
                _ = GreetAsync(await _socket.AcceptAsync());
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // The port was closed, the peer has left already, or the system is out of sockets for the moment.
                await Task.Delay(PauseAfterFailure, _time);
            }
        }
    }

    private async Task GreetAsync(Socket socket)
    {
        using var patience = new CancellationTokenSource(HelloWait, _time);
        var isTaken = false;
        try
        {
            MakeRoomFor(socket);
            isTaken = await IdentifyAsync(socket, patience.Token);
        }
        catch (Exception error) when (
            error is IOException or SocketException or OperationCanceledException or ObjectDisposedException)
        {
            // It left, said nothing in time, or gave way to a newer one.
        }
        finally
        {
            lock (Gate)
                _unnamed.Remove(socket);
            if (!isTaken)
                socket.Dispose();
        }
    }

    private void MakeRoomFor(Socket socket)
    {
        lock (Gate)
        {
            _unnamed.Add(socket);
            if (_unnamed.Count <= MostUnnamed)
                return;
            var oldest = _unnamed[0];
            _unnamed.RemoveAt(0);
            oldest.Dispose();
        }
    }

    /// <summary>Returns whether an inbox has taken the socket.</summary>
    private async Task<bool> IdentifyAsync(Socket socket, CancellationToken cancellation)
    {
        socket.NoDelay = true;
        var from = Sockets.AddressOf(socket.RemoteEndPoint);
        var limits = TransportLimits.Default with { ReceiveBufferSize = 2 * TransportLimits.SmallestBuffer };
        using var transport = new UaTcpConnection(new NetworkStream(socket, ownsSocket: false), limits);
        ReverseHello? hello = null;
        try
        {
            hello = await transport.ReadReverseHelloAsync(cancellation);
            if (await HandOverAsync(new Arrival(socket, from, hello), cancellation))
                return true;
            throw new UaException(StatusCode.BadTcpEndpointUrlInvalid, "This server is not expected here");
        }
        catch (UaException refusal)
        {
            NoteStranger(from, hello);
            await transport.WriteErrorAsync(refusal.Status, refusal.Reason, cancellation);
            return false;
        }
    }

    private async Task<bool> HandOverAsync(Arrival arrival, CancellationToken cancellation)
    {
        if (!EndpointUrl.TryParse(arrival.Hello.EndpointUrl, out var announced))
            return false;

        ReverseInbox[] candidates;
        lock (Gate)
            candidates = [.. _inboxes];
        var expecting = new List<ReverseInbox>();
        foreach (var inbox in candidates)
        {
            if (await inbox.ExpectsAsync(announced, arrival, cancellation))
                expecting.Add(inbox);
        }

        lock (Gate)
        {
            // One that names the very path comes first. Two may read one server, and then the one that is waiting does.
            var taker = expecting.Where(_inboxes.Contains)
                .MaxBy(inbox => (inbox.HasPathOf(announced), inbox.IsAwaited));
            if (taker is null || !_unnamed.Remove(arrival.Socket))
                return false;
            taker.Add(arrival);
            return true;
        }
    }

    private void NoteStranger(IPAddress from, ReverseHello? hello)
    {
        lock (Gate)
            _stranger = (new Stranger(from, hello), _time.GetTimestamp());
    }
}
