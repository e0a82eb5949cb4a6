using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Certificates;

namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Logs sessions, refusals and operator actions, and raises them as audit events (Part 4, 6.5; Part 9, 5.10).
/// </summary>
internal sealed class AuditTrail(AddressSpace space, EventHub events, string serverUri, ILogger logger)
{
    private const int MaxTextLength = 1000;
    private const int MaxLocaleLength = 20;
    private const int MostArgumentsKept = 8;
    private const ushort RefusedSeverity = 500;
    private const ushort DoneSeverity = 100;

    private readonly AuditBudget _budget = new(space.Time, logger);

    public Dictionary<string, long> LeftOut => _budget.LeftOut;

    /// <summary>
    /// An unsecured channel is not audited: it is anyone's to open, and gives nothing without a session.
    /// </summary>
    public void ChannelOpened(Connection connection)
    {
        if (connection.Security.Remote is null || !HasRoom(AuditKind.Session, connection))
            return;
        var message = $"{connection.RemoteAddress} opened a secure channel";
        Succeeded(
            ObjectTypeIds.AuditOpenSecureChannelEventType,
            "SecureChannel/OpenSecureChannel",
            message,
            connection,
            null);
    }

    public void SessionCreated(Session session)
    {
        if (HasRoom(AuditKind.Session, session.Connection))
            Succeeded(ObjectTypeIds.AuditCreateSessionEventType, "Session/CreateSession", session, "was created");
    }

    public void SessionActivated(Session session)
    {
        if (!HasRoomFor(session))
            return;

        var connection = session.Connection;
        var user = session.User;
        logger.SessionActivated(
            session.Name,
            connection.RemoteAddress,
            user.Name,
            user.Rights,
            connection.Security.Policy,
            connection.Mode);
        Succeeded(ObjectTypeIds.AuditActivateSessionEventType, "Session/ActivateSession", session, "is active");
    }

    public void SessionEnded(Session session, SessionEnd end)
    {
        if (!HasRoomFor(session))
            return;

        // The sources' names are those of Part 5, 6.4.7.
        var (service, how) = end switch
        {
            SessionEnd.Closed => ("Session/CloseSession", "was closed"),
            SessionEnd.TimedOut => ("Session/Timeout", "timed out"),
            _ => ("Session/Terminated", "made room for another"),
        };
        if (session.IsActivated)
            logger.SessionEnded(session.Name, session.Connection.RemoteAddress, how);
        Succeeded(ObjectTypeIds.AuditSessionEventType, service, session, how);
    }

    /// <summary>Says how much was left out, without waiting for the next entry.</summary>
    public void Summarize(bool endsAll = false)
    {
        space.AssertLocked();
        _budget.Summarize(endsAll);
    }

    public void Refused(
        NodeId type,
        string service,
        Connection connection,
        UaException refusal,
        Session? session = null,
        string? userName = null)
    {
        if (!HasRoom(KindOf(type, connection, refusal), connection))
            return;
        logger.Refused(connection.RemoteAddress, refusal.Status.Name, refusal.Reason);

        // The log's remedy names files on this host, which clients need not know.
        var certificate = (refusal as CertificateException)?.Certificate ?? connection.Security.Remote;
        var message = $"Refused {connection.RemoteAddress}: {refusal.Status.Name}";
        var audit = Begin(type, service, message, refusal.Status, PeerText.Printable(userName));
        AddClient(audit, connection, certificate, session);
        events.Raise(audit, space[ObjectIds.Server]);
    }

    public void MethodCalled(Caller caller, Method method, Variant[] arguments, StatusCode result) => Acted(
        method.Name switch
        {
            "Acknowledge" => ObjectTypeIds.AuditConditionAcknowledgeEventType,
            "AddComment" => ObjectTypeIds.AuditConditionCommentEventType,
            "Enable" or "Disable" => ObjectTypeIds.AuditConditionEnableEventType,
            "TimedShelve" or "OneShotShelve" or "Unshelve" => ObjectTypeIds.AuditConditionShelvingEventType,
            _ => ObjectTypeIds.AuditUpdateMethodEventType,
        },
        $"Method/{method.Name}",
        caller,
        method.Parent ?? method,
        $"{method.Name} on {Describe(method.Parent ?? method)}",
        result,
        audit =>
        {
            Variant[] kept = [.. arguments.Take(MostArgumentsKept).Select(Bounded)];
            audit["MethodId"] = method.Id;
            audit["InputArguments"] = Variant.ArrayOf(BuiltInType.Variant, kept);
            if (kept is [{ Type: BuiltInType.ByteString } eventId, var comment])
            {
                audit["ConditionEventId"] = eventId;
                audit["Comment"] = comment;
            }
        });

    public void ValueWritten(Caller caller, Variable variable, Variant before, Variant written, StatusCode result)
    {
        var value =
            written.IsNumber || written.Value is bool ? FormattableString.Invariant($" of {written.Value}") : "";
        var action = $"Write{value} to {Describe(variable)}";
        Acted(ObjectTypeIds.AuditWriteUpdateEventType, "Attribute/Write", caller, variable, action, result, audit =>
        {
            audit["AttributeId"] = (uint)AttributeId.Value;
            audit["OldValue"] = before;
            audit["NewValue"] = Bounded(written);
        });
    }

    private static AuditKind KindOf(NodeId type, Connection connection, UaException refusal)
    {
        if (type != ObjectTypeIds.AuditOpenSecureChannelEventType)
            return AuditKind.RefusedSession;
        var hasCertificate = refusal is CertificateException || connection.Security.Remote is not null;
        return hasCertificate ? AuditKind.RefusedCertificate : AuditKind.Noise;
    }

    private static void AddClient(Event audit, Connection connection, X509Certificate2? certificate, Session? session)
    {
        audit["SecureChannelId"] = $"{connection.ChannelId}";
        audit["ClientCertificate"] = certificate?.RawData;
        audit["ClientCertificateThumbprint"] = certificate?.Thumbprint;
        audit["SecurityPolicyUri"] = connection.Security.Policy.Uri;
        audit["SecurityMode"] = (int)connection.Mode;
        audit["SessionId"] = session?.Id ?? default;
        if (session is not null)
            audit["RevisedSessionTimeout"] = session.Timeout.TotalMilliseconds;
    }

    private static string Describe(Node node) => node.Id.Identifier as string ?? node.Name;

    /// <summary>An event may wait in many queues, so it keeps no large value of a client's.</summary>
    private static Variant Bounded(Variant value) => value.IsNumber || IsSmall(value.Value) ? value : default;

    private static bool IsSmall(object? content) => content switch
    {
        bool => true,
        byte[] bytes => bytes.Length <= MaxTextLength,
        LocalizedText text =>
            (text.Text?.Length ?? 0) <= MaxTextLength && (text.Locale?.Length ?? 0) <= MaxLocaleLength,
        _ => false,
    };

    private void Succeeded(NodeId type, string service, Session session, string how)
    {
        var message = $"Session '{session.Name}' from {session.Connection.RemoteAddress} {how}";
        Succeeded(type, service, message, session.Connection, session);
    }

    private void Succeeded(NodeId type, string service, string message, Connection connection, Session? session)
    {
        // Before a user has signed in, the name is that of the service (Part 5, 6.4.6 and 6.4.8).
        var user = session is { IsActivated: true } ? session.User.Name : $"System/{service.Split('/')[^1]}";
        var audit = Begin(type, service, message, StatusCode.Good, user);
        AddClient(audit, connection, connection.Security.Remote, session);
        events.Raise(audit, space[ObjectIds.Server]);
    }

    private void Acted(
        NodeId type,
        string service,
        Caller caller,
        Node target,
        string action,
        StatusCode result,
        Action<Event> addFields)
    {
        if (result.IsBad && !HasRoom(AuditKind.RefusedAction, caller.Session.Connection))
            return;
        logger.OperatorAction(caller.UserName, caller.Session.Connection.RemoteAddress, action, result.Name);
        var audit = Begin(type, service, $"{action} by {caller.UserName}: {result.Name}", result, caller.UserName);
        audit["SourceNode"] = target.Id;
        audit["ClientAuditEntryId"] = PeerText.Printable(caller.AuditEntryId);
        addFields(audit);
        events.Raise(audit, space[ObjectIds.Server]);
    }

    private Event Begin(NodeId type, string service, string message, StatusCode result, string userName)
    {
        var audit = events.ServerEvent(type, message, result.IsBad ? RefusedSeverity : DoneSeverity);
        audit["SourceName"] = service;
        audit["ActionTimeStamp"] = audit.Time;
        audit["Status"] = !result.IsBad;
        audit["StatusCodeId"] = result;
        audit["ServerId"] = serverUri;
        audit["ClientUserId"] = userName;
        audit["ClientAuditEntryId"] = "";
        return audit;
    }

    /// <summary>A user who has signed in by name is never left out.</summary>
    private bool HasRoomFor(Session session) =>
        !session.User.IsAnonymous || HasRoom(AuditKind.Session, session.Connection);

    private bool HasRoom(AuditKind kind, Connection connection)
    {
        lock (space.Gate)
            return _budget.TryTake(kind, connection.RemoteAddress);
    }
}
