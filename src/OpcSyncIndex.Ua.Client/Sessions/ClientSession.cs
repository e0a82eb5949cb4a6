using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>A session (Part 4, 5.7). It holds a channel, and can outlive it. Many tasks may send at once.</summary>
public sealed class ClientSession : IAsyncDisposable
{
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    private readonly ClientOptions _options;
    private readonly UserCredentials _user;
    private NodeId _token;
    private byte[]? _serverCertificate;
    private byte[]? _serverNonce;
    private int _maxRequestSize;

    private ClientSession(
        EndpointUrl url,
        EndpointDescription endpoint,
        ClientChannel channel,
        UserCredentials user,
        ClientOptions options)
    {
        Url = url;
        Endpoint = endpoint;
        Channel = channel;
        _user = user;
        _options = options;
    }

    /// <summary>The address that was dialled.</summary>
    public EndpointUrl Url { get; }

    public EndpointDescription Endpoint { get; }

    public ClientChannel Channel { get; private set; }

    /// <summary>The server's NamespaceArray, as last read.</summary>
    public IReadOnlyList<string?> Namespaces { get; private set; } = [];

    /// <summary>The server's, as revised.</summary>
    public TimeSpan Timeout { get; private set; }

    /// <summary>Decodes the structures that this server defines.</summary>
    public StructureDecoder Structures => field ??= new(this, _options.Time);

    internal OperationLimits Limits { get; } = new();

    /// <summary>Tells a restarted server from the one that we knew.</summary>
    internal Variant ServerStartTime { get; private set; }

    /// <summary>Discovers, opens a channel, signs in and reads the server's namespaces and limits.</summary>
    /// <exception cref="CertificateException">We do not accept the server's certificate.</exception>
    /// <exception cref="UaException">Anything else; a <see cref="ConnectException"/> up to signing in.</exception>
    public static async Task<ClientSession> ConnectAsync(
        EndpointUrl url, ClientOptions options, CancellationToken cancellation = default)
    {
        var user = options.User?.Invoke() ?? UserCredentials.Anonymous;
        var route = new Route(url, options);
        var endpoint = EndpointChoice.Choose(
            await Discovery.GetEndpointsAsync(route, cancellation), options, user.Type);
        var session = new ClientSession(
            url, endpoint, await Discovery.OpenAsync(route, endpoint, cancellation), user, options);
        try
        {
            await ConnectException.During(ConnectStep.CreateSession, session.CreateAsync(cancellation));
            await session.SignInAsync(cancellation);
            await session.ReadNamespacesAsync(cancellation);
            await session.Limits.ReadAsync(session, cancellation);
            var started = await session.ReadValuesAsync([VariableIds.Server_ServerStatus_StartTime], cancellation);
            session.ServerStartTime = started[0].Value;
            route.Confirm();
            return session;
        }
        catch
        {
            await session.DisposeAsync();
            throw;
        }
    }

    /// <inheritdoc cref="ClientChannel.SendAsync"/>
    public Task<TResponse> SendAsync<TResponse>(
        IServiceRequest<TResponse> request, TimeSpan? timeout = null, CancellationToken cancellation = default)
        where TResponse : IServiceResponse
    {
        request.RequestHeader.AuthenticationToken = _token;
        return Channel.ExchangeAsync(request, _maxRequestSize, timeout, cancellation);
    }

    /// <summary>Moves the session to a new channel (Part 4, 6.7).</summary>
    /// <exception cref="ServiceException">The server no longer has the session.</exception>
    public async Task ReconnectAsync(CancellationToken cancellation = default)
    {
        Channel.Abort();
        var channel = await Discovery.OpenAsync(new Route(Url, _options), Endpoint, cancellation);
        try
        {
            await ActivateAsync(channel, cancellation);
            Channel = channel;
        }
        catch
        {
            await channel.DisposeAsync();
            throw;
        }
    }

    /// <summary>Closes the session and its subscriptions, if the server can still be told, then the channel.</summary>
    public async ValueTask DisposeAsync()
    {
        try
        {
            if (!_token.IsNull)
                await SendAsync(new CloseSessionRequest { DeleteSubscriptions = true }, CloseTimeout);
        }
        catch (UaException)
        {
            // The session's timeout will do it.
        }

        await Channel.DisposeAsync();
    }

    internal void Post(IServiceRequest request, TimeSpan timeoutHint, Action<Reply> onReply)
    {
        request.RequestHeader.AuthenticationToken = _token;
        Channel.Post(request, _maxRequestSize, timeoutHint, onReply);
    }

    internal async Task ReadNamespacesAsync(CancellationToken cancellation)
    {
        var table = (await this.ReadValuesAsync([VariableIds.Server_NamespaceArray], cancellation))[0];
        if (table.Status.IsBad)
            throw new UaException(table.Status, "The server's NamespaceArray cannot be read");
        Namespaces = [.. table.Value.Elements.Select(uri => uri.Value as string)];
    }

    private async Task<CreateSessionResponse> CreateAsync(CancellationToken cancellation)
    {
        var request = new CreateSessionRequest
        {
            ClientDescription = new()
            {
                ApplicationUri = _options.ApplicationUri,
                ProductUri = _options.ProductUri,
                ApplicationName = new(_options.ApplicationName),
                ApplicationType = ApplicationType.Client,
            },
            EndpointUrl = Url.ToString(),
            SessionName = $"{_options.ApplicationName} {Guid.NewGuid().ToString("N")[..8]}",
            ClientNonce = SecurityPolicy.NewNonce(),
            ClientCertificate = Channel.Security.Local?.Chain,
            RequestedSessionTimeout = _options.SessionTimeout.TotalMilliseconds,
            MaxResponseMessageSize = _options.Limits.MaxMessageSize,
        };
        var response = await Channel.SendAsync(request, cancellation: cancellation);
        _token = response.AuthenticationToken;
        _serverNonce = response.ServerNonce;
        _maxRequestSize = (int)Math.Min(response.MaxRequestMessageSize, int.MaxValue);
        _serverCertificate = response.ServerCertificate is { Length: > 0 } sent ? sent : Endpoint.ServerCertificate;
        Timeout = response.RevisedSessionTimeout is >= 1 and < int.MaxValue
            ? TimeSpan.FromMilliseconds(response.RevisedSessionTimeout)
            : _options.SessionTimeout;
        if (Channel.Security is not { Local: { } own, Remote: { } server })
            return response;

        var policy = Channel.Security.Policy;
        var isProved = CertificateChain.Leaf(_serverCertificate).SequenceEqual(server.RawDataMemory.Span)
            && SessionProofs.Verify(policy, server, own, request.ClientNonce, response.ServerSignature);
        if (!isProved)
        {
            throw new UaException(
                StatusCode.BadApplicationSignatureInvalid,
                "The server did not prove that it holds its certificate's key");
        }

        // Old servers give a session's nonce the length of a channel's.
        var shortestNonce = policy.ChannelNonceLength;
        if ((_serverNonce?.Length ?? 0) < shortestNonce)
        {
            throw new UaException(
                StatusCode.BadNonceInvalid, $"The server's nonce is shorter than {shortestNonce} bytes");
        }

        await ConfirmEndpointAsync(response.ServerEndpoints, cancellation);
        return response;
    }

    /// <summary>
    /// Discovery was unsecured. A list that came over this channel is not, so it shows whether the stronger endpoints
    /// had been struck out (Part 4, 5.7.2), and it alone says how a user is to be proved.
    /// </summary>
    private async Task ConfirmEndpointAsync(EndpointDescription[] signed, CancellationToken cancellation)
    {
        if (signed.Length == 0)
            signed = await AskForEndpointsAsync(cancellation);

        // It is the server itself that withholds the list, since nobody else can answer here.
        if (signed.Length == 0)
            return;

        var confirmed = EndpointChoice.Choose(signed, _options, _user.Type);
        if (Discovery.Describe(confirmed) != Discovery.Describe(Endpoint))
        {
            throw new UaException(
                StatusCode.BadSecurityChecksFailed, "The server's endpoints are not those that discovery returned");
        }

        Endpoint.UserIdentityTokens = confirmed.UserIdentityTokens;
    }

    private async Task<EndpointDescription[]> AskForEndpointsAsync(CancellationToken cancellation)
    {
        try
        {
            var request = new GetEndpointsRequest { EndpointUrl = Url.ToString() };
            return (await Channel.SendAsync(request, cancellation: cancellation)).Endpoints;
        }
        catch (ServiceException)
        {
            return [];
        }
    }

    private async Task SignInAsync(CancellationToken cancellation)
    {
        try
        {
            await ActivateAsync(Channel, cancellation);
        }
        catch (UaException error) when (error is not (ConnectException or CertificateException))
        {
            var hasPassword = _user.Type == UserTokenType.UserName;
            throw new ConnectException(ConnectStep.SignIn, error.Status, error.Reason, error)
            {
                PasswordPolicy = hasPassword ? UserCredentials.PoliciesFor(Endpoint, _user.Type).First().Policy : null,
            };
        }
    }

    private async Task<ActivateSessionResponse> ActivateAsync(ClientChannel channel, CancellationToken cancellation)
    {
        var request = new ActivateSessionRequest
        {
            RequestHeader = { AuthenticationToken = _token },
            LocaleIds = ["en"],
        };
        var policy = channel.Security.Policy;
        if (channel.Security.Local is { } own)
            request.ClientSignature = SessionProofs.Sign(policy, own, _serverCertificate, _serverNonce);
        else if (_user.IsProvedToCertificate(Endpoint))
            Discovery.CheckServer(_serverCertificate, Url, Endpoint, _options);
        _user.AddTo(request, Endpoint, _serverCertificate, _serverNonce, _options);
        var response = await channel.SendAsync(request, cancellation: cancellation);
        _serverNonce = response.ServerNonce;
        return response;
    }
}
