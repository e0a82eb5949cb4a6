using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Engine.Sources;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Source {Source} is delivering, from {Endpoint}")]
    public static partial void SourceConnected(this ILogger logger, string source, string endpoint);

    [LoggerMessage(LogLevel.Warning, "Source {Source} is not delivering. {Error}")]
    public static partial void SourceLost(this ILogger logger, string source, string error);

    [LoggerMessage(LogLevel.Warning, "Group {Group}, substation {Substation} ({Node}): {Problem}")]
    public static partial void TagUnusable(
        this ILogger logger, string group, string substation, string node, string problem);
}
