using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Part 4, 5.7.2 to 5.7.4.</summary>
internal sealed class SessionServices(
    AddressSpace space,
    UaServerOptions options,
    SessionTable sessions,
    DiscoveryServices discovery,
    Authenticator users,
    AuditTrail audit)
{
    private const int MaxNameLength = 200;
    private const int MaxUriLength = 2000;
    private const double UsualTimeoutMs = 60_000;

    public CreateSessionResponse Create(Connection connection, CreateSessionRequest request)
    {
        try
        {
            var signature = Authenticate(connection.Security, request);
            var name = string.IsNullOrEmpty(request.SessionName)
                ? request.ClientDescription.ApplicationName.Text
                : request.SessionName;
            var timeout = request.RequestedSessionTimeout > 0 ? request.RequestedSessionTimeout : UsualTimeoutMs;
            var session = new Session(connection, options.Limits, space.Time)
            {
                Name = PeerText.Printable(name, MaxNameLength),
                ClientUri = PeerText.Printable(request.ClientDescription.ApplicationUri, MaxUriLength),
                Timeout = options.Limits.SessionTimeout.Revise(timeout),
                MaxResponseSize = (int)Math.Min(request.MaxResponseMessageSize, int.MaxValue),
                ServerIdentity = connection.Security.Local ?? options.Security?.Identity(),
            };
            lock (space.Gate)
                sessions.Add(session);
            return new()
            {
                SessionId = session.Id,
                AuthenticationToken = session.AuthenticationToken,
                RevisedSessionTimeout = session.Timeout.TotalMilliseconds,
                ServerNonce = session.Nonce,
                ServerCertificate = session.ServerIdentity?.Chain,
                ServerEndpoints = discovery.Endpoints(connection, request.EndpointUrl),
                ServerSignature = signature,
                MaxRequestMessageSize = options.Limits.Transport.MaxMessageSize,
            };
        }
        catch (UaException refusal)
        {
            audit.Refused(ObjectTypeIds.AuditCreateSessionEventType, "Session/CreateSession", connection, refusal);
            throw;
        }
    }

    public async Task<ActivateSessionResponse> ActivateAsync(Connection connection, ActivateSessionRequest request)
    {
        Session session;
        lock (space.Gate)
            session = sessions.Find(request.RequestHeader);
        try
        {
            var nonce = session.Nonce;
            CheckChannel(connection, session, request.ClientSignature);
            var user = await users.SignInAsync(connection, session, request);
            lock (space.Gate)
            {
                if (session.IsClosed || session.Nonce != nonce)
                {
                    throw new UaException(
                        StatusCode.BadSessionIdInvalid, "The session ended, or was activated elsewhere, meanwhile");
                }

                var isMoving = session.Connection != connection;
                if (isMoving && !user.IsSameAs(session.User))
                {
                    throw new UaException(
                        StatusCode.BadIdentityTokenRejected,
                        "A session moves to another channel only with its own user");
                }

                if (isMoving)
                    session.Publishes.FailAll(StatusCode.BadSecureChannelIdInvalid);
                session.Connection = connection;
                session.User = user;
                session.IsActivated = true;
                session.Nonce = SecurityPolicy.NewNonce();
                session.LastHeard = space.Time.GetTimestamp();
                connection.NoteSignIn();
                audit.SessionActivated(session);
                return new() { ServerNonce = session.Nonce };
            }
        }
        catch (UaException refusal)
        {
            audit.Refused(
                ObjectTypeIds.AuditActivateSessionEventType,
                "Session/ActivateSession",
                connection,
                refusal,
                session,
                (request.UserIdentityToken as UserNameIdentityToken)?.UserName);
            throw;
        }
    }

    public CloseSessionResponse Close(Connection connection, CloseSessionRequest request)
    {
        lock (space.Gate)
        {
            sessions.Close(
                sessions.Bound(connection, request.RequestHeader), request.DeleteSubscriptions, SessionEnd.Closed);
        }

        return new();
    }

    private static void CheckChannel(Connection connection, Session session, SignatureData proof)
    {
        var now = connection.Security;
        var before = session.Connection.Security;
        if (!session.IsActivated && connection != session.Connection)
        {
            throw new UaException(
                StatusCode.BadSecureChannelIdInvalid, "A session is first activated on the channel that created it");
        }

        var hasChanged = now.Policy != before.Policy
            || connection.Mode != session.Connection.Mode
            || now.Remote?.SameAs(before.Remote) == false;
        if (hasChanged)
        {
            throw new UaException(
                StatusCode.BadSecurityChecksFailed,
                "A session moves only to a channel with the same certificate and security");
        }

        if (now.Remote is not { } client)
            return;
        if (!SessionProofs.Verify(now.Policy, client, session.ServerIdentity!, session.Nonce, proof))
            throw new UaException(StatusCode.BadApplicationSignatureInvalid, "The client's signature is wrong");
    }

    /// <summary>Checks the client against its channel, and returns our own proof.</summary>
    private SignatureData Authenticate(ChannelSecurity channel, CreateSessionRequest request)
    {
        if (channel is not { Local: { } own, Remote: { } client })
        {
            if (options.AllowInsecure)
                return new SignatureData();
            throw new UaException(
                StatusCode.BadSecurityPolicyRejected,
                "An unsecured channel is for discovery only; connect with Sign or SignAndEncrypt");
        }

        if (!CertificateChain.Leaf(request.ClientCertificate).SequenceEqual(client.RawDataMemory.Span))
            throw new UaException(StatusCode.BadSecurityChecksFailed, "The session's certificate is not the channel's");
        if (request.ClientNonce is not { Length: >= SecurityPolicy.NonceLength })
        {
            throw new UaException(
                StatusCode.BadNonceInvalid, $"The client's nonce is shorter than {SecurityPolicy.NonceLength} bytes");
        }

        options.Security!.Validator.CheckUri(client, request.ClientDescription.ApplicationUri);
        return SessionProofs.Sign(channel.Policy, own, request.ClientCertificate, request.ClientNonce);
    }
}
