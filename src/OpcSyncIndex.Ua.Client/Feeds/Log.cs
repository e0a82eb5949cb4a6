using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Opened a session on {Endpoint} with security {Mode}")]
    public static partial void SessionOpened(this ILogger logger, EndpointUrl endpoint, MessageSecurityMode mode);

    [LoggerMessage(LogLevel.Information, "Resumed the session on {Endpoint}")]
    public static partial void SessionResumed(this ILogger logger, EndpointUrl endpoint);

    [LoggerMessage(LogLevel.Information, "Transferred subscription {Id} to the new session")]
    public static partial void Transferred(this ILogger logger, uint id);

    [LoggerMessage(LogLevel.Information,
        "Created subscription {Id}: publishing every {Interval} ms, keep-alive after {KeepAlive} ms")]
    public static partial void Subscribed(this ILogger logger, uint id, double interval, double keepAlive);

    [LoggerMessage(LogLevel.Information,
        "Monitoring {Count} more tags: the slowest is sampled every {Sampling} ms, the shortest queue holds {Queue}")]
    public static partial void ItemsCreated(this ILogger logger, int count, double sampling, uint queue);

    [LoggerMessage(LogLevel.Information, "Recovered message {Number} by Republish")]
    public static partial void Republished(this ILogger logger, uint number);

    [LoggerMessage(LogLevel.Warning, "Leaving {From} (ServiceLevel {Level}) for {To} (ServiceLevel {Better})")]
    public static partial void FailingOver(
        this ILogger logger, EndpointUrl from, int level, EndpointUrl to, int better);

    [LoggerMessage(LogLevel.Debug, "{Endpoint} is not available: {Reason}")]
    public static partial void NotAvailable(this ILogger logger, EndpointUrl endpoint, string reason);
}
