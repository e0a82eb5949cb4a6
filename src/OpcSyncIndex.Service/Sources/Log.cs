using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Service.Sources;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Source {Source} is delivering, from {Endpoint}")]
    public static partial void SourceConnected(this ILogger logger, string source, EndpointUrl endpoint);

    [LoggerMessage(LogLevel.Warning, "Source {Source} is not delivering. {Error}")]
    public static partial void SourceLost(this ILogger logger, string source, string error);

    [LoggerMessage(LogLevel.Warning, "The certificate of source {Source} {Expiry}. Have it renewed there, and trust the new one here")]
    public static partial void SourceCertificateExpires(this ILogger logger, string source, string expiry);

    [LoggerMessage(LogLevel.Warning, "Group {Group}, substation {Substation} ({Node}): {Problem}")]
    public static partial void TagUnusable(this ILogger logger, string group, string substation, string node, string problem);
}
