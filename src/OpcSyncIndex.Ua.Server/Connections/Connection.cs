using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>What all connections of a server share.</summary>
internal sealed record ConnectionContext(
    UaServerOptions Options,
    Dispatcher Dispatcher,
    AuditTrail Audit,
    BufferBudget Budget,
    TimeProvider Time,
    ILogger Logger);

/// <summary>How far a client has come on its connection.</summary>
internal enum Progress
{
    Silent,
    Greeted,
    Unsecured,
    Trusted,
}

/// <summary>
/// One client's socket and secure channel (Part 4, 5.6). It has one way to end: <see cref="Close"/>, whose first cause
/// is kept.
/// </summary>
internal sealed class Connection : IDisposable
{
    private static readonly TimeSpan _farewell = TimeSpan.FromSeconds(2);

    private readonly Socket _socket;
    private readonly ConnectionContext _context;
    private readonly UaTcpConnection _transport;
    private readonly SecureChannel _channel;
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource<bool> _opening = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ReverseHello? _reverseHello;
    private volatile bool _isWaitingAtClient;
    private volatile bool _isGreeted;
    private volatile bool _isAbrupt;
    private UaException? _cause;
    private uint _lastTokenId;
    private long _lastHeard;

    /// <param name="reverseHello">What to say first, if it is we who dialled.</param>
    public Connection(Socket socket, uint channelId, ConnectionContext context, ReverseHello? reverseHello)
    {
        _reverseHello = reverseHello;
        _isWaitingAtClient = reverseHello is not null;
        _socket = socket;
        _context = context;
        ChannelId = channelId;
        Closing = _closing.Token;
        RemoteAddress = Sockets.AddressOf(socket.RemoteEndPoint);
        LocalAddress = Sockets.AddressOf(socket.LocalEndPoint);
        socket.NoDelay = true;
        _transport = new(new NetworkStream(socket, ownsSocket: true), Limits.Transport);
        _channel = new(_transport, Conversation.ForServer(Admit, context.Time), context.Time, context.Budget)
        {
            MaxReceiveSize = Limits.MessageSizeBeforeSession,
        };
        Outbox = new(_channel, Limits, context.Time);
        HistoryReads = new SlowLane(Limits.HistoryReadsPerConnection);
        Actions = new SlowLane(Limits.ActionRequestsPerConnection);
        Opened = context.Time.GetTimestamp();
        _lastHeard = Opened;
    }

    public uint ChannelId { get; }

    public IPAddress RemoteAddress { get; }

    public IPAddress LocalAddress { get; }

    /// <summary>When the client began to use it.</summary>
    public long Opened { get; private set; }

    /// <summary>We dialled it, and the client has not needed it yet.</summary>
    public bool IsWaitingAtClient => _isWaitingAtClient;

    /// <summary>Completes when the client has opened a channel, or with false when it can no longer.</summary>
    public Task<bool> Opening => _opening.Task;

    /// <summary>The status with which the client ended the connection, if it gave one.</summary>
    public StatusCode? PeerError { get; private set; }

    public string? HelloUrl { get; private set; }

    public Outbox Outbox { get; }

    public CancellationToken Closing { get; }

    public bool IsClosed => Closing.IsCancellationRequested;

    public ChannelSecurity Security => _channel.Conversation.Security;

    public MessageSecurityMode Mode => _channel.Conversation.Mode;

    public int MaxSendSize => _channel.MaxSendSize;

    /// <summary>Whether a session has ever been activated on it.</summary>
    public bool HasSignedIn { get; private set; }

    public Progress Progress
    {
        get
        {
            if (Security.Remote is not null)
                return Progress.Trusted;
            if (IsOpen)
                return Progress.Unsecured;
            return _isGreeted ? Progress.Greeted : Progress.Silent;
        }
    }

    public SlowLane HistoryReads { get; }

    public SlowLane Actions { get; }

    private ServerLimits Limits => _context.Options.Limits;

    private bool IsOpen => _channel.Conversation.ChannelId != 0;

    public void NoteSignIn()
    {
        HasSignedIn = true;
        _channel.MaxReceiveSize = Limits.Transport.MaxMessageSize;
    }

    public async Task RunAsync()
    {
        await Task.WhenAll(GuardAsync(ReceiveAsync), GuardAsync(() => Outbox.RunAsync(Closing)));
        if (_cause is { } cause)
            await SayWhyAsync(cause);
    }

    /// <summary>Ends the connection; with a cause, the client is told it.</summary>
    public void Close(UaException? cause)
    {
        if (IsClosed)
            return;
        Interlocked.CompareExchange(ref _cause, cause, null);
        _ = _closing.CancelAsync();
    }

    /// <summary>
    /// Ends the connection without telling the client, which would keep the socket for a while longer.
    /// </summary>
    public void Drop(UaException cause)
    {
        _isAbrupt = true;
        Close(cause);
    }

    public void CloseIfOverdue(Func<Connection, bool> hasSession)
    {
        var silence = _context.Time.GetElapsedTime(Volatile.Read(ref _lastHeard));
        if (IsWaitingAtClient)
        {
            // A firewall may have forgotten the connection without a word, so it is replaced from time to time.
            if (silence > Limits.ReverseHello)
                Close(null);
            return;
        }

        var idleSeconds = Limits.IdleChannel.TotalSeconds;
        if (!IsOpen && _context.Time.GetElapsedTime(Opened) > Limits.Handshake)
            Close(new(StatusCode.BadTimeout, $"No secure channel was opened within {Limits.Handshake.TotalSeconds} s"));
        else if (_channel.Conversation.HasExpired)
            Close(new(StatusCode.BadSecureChannelClosed, "The security token was not renewed"));
        else if (Outbox.IsStuck)
            Close(new(StatusCode.BadTimeout, "The client has stopped reading"));
        else if (silence > Limits.IdleChannel && !hasSession(this))
            Close(new(StatusCode.BadTimeout, $"The channel has no session and was silent for {idleSeconds} s"));
    }

    /// <summary>Turns a service's failure into its ServiceFault, so that the channel carries on.</summary>
    public IServiceResponse FaultFor(Exception error)
    {
        if (error is not UaException)
            _context.Logger.ServiceFailed(error, RemoteAddress);
        return Reply.Fault(error switch
        {
            CertificateException refused => refused.StatusForPeer,
            UaException known => known.Status,
            _ => StatusCode.BadInternalError,
        });
    }

    public void Dispose()
    {
        _opening.TrySetResult(false);
        _channel.Dispose();
    }

    private async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
            Close(null);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or PeerErrorException)
        {
            PeerError ??= (error as PeerErrorException)?.Status;
            Close(null);
        }
        catch (Exception error)
        {
            if (error is not UaException)
                _context.Logger.ServiceFailed(error, RemoteAddress);
            Close(error as UaException ?? new(StatusCode.BadTcpInternalError, "The server failed"));
        }
    }

    private async Task ReceiveAsync()
    {
        if (_reverseHello is not null)
            await _transport.WriteReverseHelloAsync(_reverseHello, Closing);
        HelloUrl = await _transport.AcknowledgeAsync(Closing);
        _isGreeted = true;
        if (_isWaitingAtClient)
        {
            Opened = _context.Time.GetTimestamp();
            _lastHeard = Opened;
            _isWaitingAtClient = false;
        }

        await foreach (var message in _channel.ReceiveAsync(Closing))
        {
            Volatile.Write(ref _lastHeard, _context.Time.GetTimestamp());
            if (message.Type == MessageType.Close)
                return;

            // A client that aborts its request expects no answer (Part 6, 6.7.3).
            if (message.Abort is null)
                await (message.Type == MessageType.Open ? OpenAsync(message) : ServeAsync(message));
        }
    }

    private async Task ServeAsync(ChannelMessage message)
    {
        var reply = new Reply(this, message.RequestId);
        IServiceResponse? response;
        try
        {
            var header = new UaReader(message.Body.Span);
            header.ReadNodeId();
            reply.RequestHandle = RequestHeader.Decode(ref header).RequestHandle;
            response = await _context.Dispatcher.ServeAsync(UaReader.ReadRequest(message.Body.Span), reply);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            response = FaultFor(error);
        }

        if (response is not null)
            await reply.SendAsync(response);
    }

    private ChannelSecurity Admit(SecurityPolicy policy, byte[]? certificates)
    {
        if (policy == SecurityPolicy.None)
            return ChannelSecurity.None;
        if (_context.Options.Security is not { } security)
            throw new UaException(StatusCode.BadSecurityPolicyRejected, $"Security policy {policy} is not offered");
        return new ChannelSecurity(policy, security.Identity(), security.Validator.Validate(certificates));
    }

    /// <summary>Part 4, 5.6.2.</summary>
    private async Task OpenAsync(ChannelMessage message)
    {
        var request = UaReader.ReadRequest(message.Body.Span) as OpenSecureChannelRequest;

        // A channel ends with its socket. This status tells a client that tries to resume one to open another.
        if (!IsOpen && request?.RequestType == SecurityTokenRequestType.Renew)
        {
            throw new UaException(
                StatusCode.BadTcpSecureChannelUnknown, "There is no channel to renew on this connection");
        }

        var expected = IsOpen ? SecurityTokenRequestType.Renew : SecurityTokenRequestType.Issue;
        if (request is null || request.RequestType != expected)
        {
            var reason = IsOpen ? "The channel is open; renew it" : "The channel is not open yet";
            throw new UaException(StatusCode.BadRequestTypeInvalid, reason);
        }

        var now = _context.Time.GetUtcNow().UtcDateTime;
        var requested = request.RequestedLifetime == 0 ? double.MaxValue : request.RequestedLifetime;
        var lifetime = Limits.TokenLifetime.Revise(requested);
        _lastTokenId++;
        var response = new OpenSecureChannelResponse
        {
            ResponseHeader = { Timestamp = now, RequestHandle = request.RequestHeader.RequestHandle },
            SecurityToken =
            {
                ChannelId = ChannelId,
                TokenId = _lastTokenId,
                CreatedAt = now,
                RevisedLifetime = (uint)lifetime.TotalMilliseconds,
            },
            ServerNonce = Security.Policy == SecurityPolicy.None ? [] : SecurityPolicy.NewNonce(),
        };

        // The first response carries the channel's id. A later token must not be used before the client has it.
        var isRenewal = IsOpen;
        if (!isRenewal)
        {
            AddToken();
            _context.Audit.ChannelOpened(this);
        }

        await _channel.SendAsync(MessageType.Open, message.RequestId, response, 0, Closing);
        if (isRenewal)
            AddToken();
        _opening.TrySetResult(true);

        void AddToken() => _channel.Conversation.AddToken(
            response.SecurityToken, request.SecurityMode, response.ServerNonce, request.ClientNonce);
    }

    private async Task SayWhyAsync(UaException cause)
    {
        _context.Audit.Refused(
            ObjectTypeIds.AuditOpenSecureChannelEventType, "SecureChannel/OpenSecureChannel", this, cause);
        if (_isAbrupt)
            return;

        var status = cause.Status;
        var reason = cause.Reason;
        if (cause is CertificateException refused)
        {
            status = refused.StatusForPeer;
            reason = "The certificate was refused; the server's log says why";
        }

        using var patience = new CancellationTokenSource(_farewell, _context.Time);
        try
        {
            await _transport.WriteErrorAsync(status, reason, patience.Token);

            // Closing with bytes unread would reset the connection, and the client might never see the Error.
            _socket.Shutdown(SocketShutdown.Send);
            var unread = new byte[4096];
            while (await _socket.ReceiveAsync(unread, patience.Token) > 0)
                continue;
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            // The client left first.
        }
    }
}
