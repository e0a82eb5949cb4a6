using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Certificates;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Logs refusals and operator actions, and raises them as audit events (Part 4, 6.5; Part 9, 5.10).</summary>
internal sealed class AuditTrail(AddressSpace space, EventHub events, string serverUri, ILogger logger)
{
    private const int RefusalsPerWindow = 50, MaxTextLength = 1000;
    private const ushort RefusedSeverity = 500, DoneSeverity = 100;
    private static readonly TimeSpan _window = TimeSpan.FromSeconds(10);

    private long _windowStart;
    private int _refusals;

    public void Refused(NodeId type, string service, Connection connection, UaException refusal, Session? session = null, string? userName = null)
    {
        if (!HasRoomForRefusal())
            return;
        logger.Refused(connection.RemoteAddress, refusal.Status.Name, refusal.Reason);

        // The log's remedy names files on this host, which clients need not know.
        var certificate = (refusal as CertificateException)?.Certificate ?? connection.Security.Remote;
        var audit = Begin(type, service, $"Refused {connection.RemoteAddress}: {refusal.Status.Name}", refusal.Status, PeerText.Printable(userName));
        audit["SecureChannelId"] = $"{connection.ChannelId}";
        audit["ClientCertificate"] = certificate?.RawData;
        audit["ClientCertificateThumbprint"] = certificate?.Thumbprint;
        audit["SessionId"] = session?.Id ?? default;
        audit["SecurityPolicyUri"] = connection.Security.Policy.Uri;
        audit["SecurityMode"] = (int)connection.Mode;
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
            Variant[] kept = [.. arguments.Take(8).Select(Bounded)];
            (audit["MethodId"], audit["InputArguments"]) = (method.Id, Variant.ArrayOf(BuiltInType.Variant, kept));
            if (kept is [{ Type: BuiltInType.ByteString } eventId, var comment])
                (audit["ConditionEventId"], audit["Comment"]) = (eventId, comment);
        });

    public void ValueWritten(Caller caller, Variable variable, Variant before, Variant written, StatusCode result) => Acted(
        ObjectTypeIds.AuditWriteUpdateEventType,
        "Attribute/Write",
        caller,
        variable,
        $"Write to {Describe(variable)}",
        result,
        audit => (audit["AttributeId"], audit["OldValue"], audit["NewValue"]) = ((uint)AttributeId.Value, before, Bounded(written)));

    private static string Describe(Node node) => node.Id.Identifier as string ?? node.Name;

    /// <summary>An event may wait in many queues, so it keeps no large value of a client's.</summary>
    private static Variant Bounded(Variant value) =>
        value.IsNumber || value.Value is bool or byte[] { Length: <= MaxTextLength } or LocalizedText { Text: null or { Length: <= MaxTextLength }, Locale: null or { Length: <= 20 } } ? value : default;

    private void Acted(NodeId type, string service, Caller caller, Node target, string action, StatusCode result, Action<Event> addFields)
    {
        if (result.IsBad && !HasRoomForRefusal())
            return;
        logger.OperatorAction(caller.UserName, caller.Session.Connection.RemoteAddress, action, result.Name);
        var audit = Begin(type, service, $"{action} by {caller.UserName}: {result.Name}", result, caller.UserName);
        (audit["SourceNode"], audit["ClientAuditEntryId"]) = (target.Id, PeerText.Printable(caller.AuditEntryId));
        addFields(audit);
        events.Raise(audit, space[ObjectIds.Server]);
    }

    private Event Begin(NodeId type, string service, string message, StatusCode result, string userName)
    {
        var audit = events.ServerEvent(type, message, result.IsBad ? RefusedSeverity : DoneSeverity);
        (audit["SourceName"], audit["ActionTimeStamp"], audit["Status"], audit["StatusCodeId"]) = (service, audit.Time, !result.IsBad, result);
        (audit["ServerId"], audit["ClientUserId"], audit["ClientAuditEntryId"]) = (serverUri, userName, "");
        return audit;
    }

    /// <summary>Strangers must not be able to fill the log or the operators' event lists.</summary>
    private bool HasRoomForRefusal()
    {
        lock (space.Gate)
        {
            if (space.Time.GetElapsedTime(_windowStart) > _window)
            {
                if (_refusals > RefusalsPerWindow)
                    logger.RefusalsOmitted(_refusals - RefusalsPerWindow);
                (_windowStart, _refusals) = (space.Time.GetTimestamp(), 0);
            }

            return ++_refusals <= RefusalsPerWindow;
        }
    }
}
