using System.Net;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "{Product} is serving OPC UA at {Url}")]
    public static partial void Listening(this ILogger logger, string product, EndpointUrl url);

    [LoggerMessage(LogLevel.Information,
        "Session '{Session}' from {Address} is active: {User} with rights {Rights}, {Policy}, {Mode}")]
    public static partial void SessionActivated(
        this ILogger logger,
        string session,
        IPAddress address,
        string user,
        Rights rights,
        SecurityPolicy policy,
        MessageSecurityMode mode);

    [LoggerMessage(LogLevel.Information, "Session '{Session}' from {Address} {How}")]
    public static partial void SessionEnded(this ILogger logger, string session, IPAddress address, string how);

    [LoggerMessage(LogLevel.Warning, "Refused {Address} with {Status}. {Reason}")]
    public static partial void Refused(this ILogger logger, IPAddress address, string status, string reason);

    [LoggerMessage(LogLevel.Warning,
        "{Count} further audit entries of the kind {Kind} from {From} were left out; {Total} of all kinds since "
        + "the start")]
    public static partial void AuditSummarized(
        this ILogger logger, long count, AuditKind kind, string from, long total);

    [LoggerMessage(LogLevel.Information, "{User} at {Address}: {Action}: {Status}")]
    public static partial void OperatorAction(
        this ILogger logger, string user, IPAddress address, string action, string status);

    [LoggerMessage(LogLevel.Information, "The client at {Client} has taken a reverse connection")]
    public static partial void ReverseConnected(this ILogger logger, EndpointUrl client);

    [LoggerMessage(LogLevel.Warning, "No reverse connection to {Client}, which is dialled again and again. {Problem}")]
    public static partial void ReverseConnectFailed(this ILogger logger, EndpointUrl client, string problem);

    [LoggerMessage(LogLevel.Error, "A request from {Address} failed inside the server")]
    public static partial void ServiceFailed(this ILogger logger, Exception error, IPAddress address);
}
