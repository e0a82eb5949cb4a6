using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests;

/// <summary>A client that does only what it is told, step by step, so that it can also do what a real one would not.</summary>
internal sealed class WireClient : IDisposable
{
    public const string Uri = "urn:test:client";

    private static readonly TimeSpan _patience = TimeSpan.FromSeconds(90);

    private readonly ConcurrentDictionary<uint, TaskCompletionSource<IServiceResponse>> _waiting = [];
    private readonly Socket _socket;
    private readonly MessageSecurityMode _mode;
    private readonly TaskCompletionSource<StatusCode> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private byte[] _nonce = [];
    private uint _lastId;

    private WireClient(Socket socket, TransportLimits limits, ChannelSecurity security, MessageSecurityMode mode) =>
        (_socket, _mode, Transport, Conversation) = (socket, mode, new(new NetworkStream(socket, ownsSocket: true), limits), Conversation.ForClient(security, TimeProvider.System));

    public UaTcpConnection Transport { get; }

    public Conversation Conversation { get; }

    /// <summary>The status of the server's Error, or BadConnectionClosed if it sent none.</summary>
    public Task<StatusCode> Ended => _ended.Task.WaitAsync(_patience);

    /// <summary>Set it to stop reading after the next message.</summary>
    public bool IsDeaf { get; set; }

    public CreateSessionResponse Session { get; set; } = new();

    public static async Task<WireClient> DialAsync(int port, TransportLimits? limits = null, ChannelSecurity? security = null, MessageSecurityMode mode = MessageSecurityMode.None)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(IPAddress.Loopback, port);
        return new(socket, limits ?? TransportLimits.Default, security ?? ChannelSecurity.None, mode);
    }

    public static byte[] Encode(IStructure message)
    {
        using var writer = new UaWriter();
        writer.WriteMessage(message);
        return writer.Written.ToArray();
    }

    public async Task HelloAsync(string url = "opc.tcp://127.0.0.1/")
    {
        await Transport.HelloAsync(url, CancellationToken.None).WaitAsync(_patience);
        Listen();
    }

    public void Listen() => _ = Task.Run(ReceiveAsync);

    public Task<OpenSecureChannelResponse> OpenAsync(SecurityTokenRequestType type = SecurityTokenRequestType.Issue, uint lifetime = 0) =>
        AskAsync(new OpenSecureChannelRequest { RequestType = type, SecurityMode = _mode, RequestedLifetime = lifetime, ClientNonce = _nonce = SecurityPolicy.NewNonce() });

    public async Task<CreateSessionResponse> CreateSessionAsync(Action<CreateSessionRequest>? change = null)
    {
        var request = new CreateSessionRequest
        {
            ClientDescription = { ApplicationUri = Uri },
            ClientCertificate = Conversation.Security.Local?.Chain,
            ClientNonce = SecurityPolicy.NewNonce(),
            RequestedSessionTimeout = 3_600_000,
        };
        change?.Invoke(request);
        return Session = await AskAsync(request);
    }

    public async Task ActivateAsync(IStructure? user = null, SignatureData? proof = null)
    {
        var own = Conversation.Security.Local;
        proof ??= own is null ? new() : SessionProofs.Sign(Conversation.Security.Policy, own, Session.ServerCertificate, Session.ServerNonce);
        Session.ServerNonce = (await AskAsync(new ActivateSessionRequest { ClientSignature = proof, UserIdentityToken = user })).ServerNonce;
    }

    public UserNameIdentityToken Password(string name, string password) => new()
    {
        UserName = name,
        Password = SessionProofs.EncryptPassword(SecurityPolicy.Basic256Sha256, CertificateChain.Parse(Session.ServerCertificate)[0], password, Session.ServerNonce),
        EncryptionAlgorithm = SecurityPolicy.Basic256Sha256.EncryptionAlgorithm,
    };

    /// <summary>The chunks of a message, not yet sent, and its answer to come.</summary>
    public (byte[] Chunks, Task<IServiceResponse> Answer) Prepare(byte[] body, MessageType type = MessageType.Message)
    {
        var answer = _waiting[++_lastId] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        if (_ended.Task.IsCompleted)
            answer.TrySetException(new UaException(_ended.Task.Result));
        return (Seal(body, _lastId, ChunkKind.Final, type), answer.Task);
    }

    public (byte[] Chunks, Task<IServiceResponse> Answer) Prepare(IServiceRequest request)
    {
        request.RequestHeader.AuthenticationToken = Session.AuthenticationToken;
        return Prepare(Encode(request), request is OpenSecureChannelRequest ? MessageType.Open : MessageType.Message);
    }

    public byte[] Seal(byte[] body, uint requestId, ChunkKind last, MessageType type = MessageType.Message)
    {
        using var chunks = new UaWriter();
        Conversation.Seal(type, requestId, body, (int)Transport.Local.SendBufferSize, chunks, last);
        return chunks.Written.ToArray();
    }

    /// <summary>A failure shows in <see cref="Ended"/>.</summary>
    public void Write(ReadOnlySpan<byte> bytes) => _socket.Send(bytes, SocketFlags.None, out _);

    public Task<IServiceResponse> Post(IServiceRequest request)
    {
        var (chunks, answer) = Prepare(request);
        Write(chunks);
        return answer;
    }

    /// <exception cref="UaException">The server answered with a fault, or ended the connection.</exception>
    public async Task<T> AskAsync<T>(IServiceRequest<T> request)
        where T : IServiceResponse => await Post(request).WaitAsync(_patience) is var response && response is T expected ? expected : throw new UaException(response.ResponseHeader.ServiceResult);

    public async Task<StatusCode> StatusOfAsync(IServiceRequest request) => (await Post(request).WaitAsync(_patience)).ResponseHeader.ServiceResult;

    public void Dispose() => Transport.Dispose();

    private async Task ReceiveAsync()
    {
        var status = StatusCode.BadConnectionClosed;
        try
        {
            await foreach (var message in new SecureChannel(Transport, Conversation, TimeProvider.System).ReceiveAsync(CancellationToken.None))
            {
                var response = UaReader.ReadResponse(message.Body.Span);
                if (response is OpenSecureChannelResponse opened)
                    Conversation.AddToken(opened.SecurityToken, _mode, _nonce, opened.ServerNonce);
                if (IsDeaf)
                    return;
                if (_waiting.TryRemove(message.RequestId, out var answer))
                    answer.SetResult(response);
            }
        }
        catch (Exception error) when (error is UaException or IOException or ObjectDisposedException)
        {
            status = (error as UaException)?.Status ?? status;
        }

        _ended.SetResult(status);
        foreach (var answer in _waiting.Values)
            answer.TrySetException(new UaException(status));
    }
}
