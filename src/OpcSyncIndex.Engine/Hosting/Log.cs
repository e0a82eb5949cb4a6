using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Engine.Hosting;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information,
        "OpcSyncIndex {Version} is watching {Groups} groups of {Tags} tags in all, as {ApplicationUri}")]
    public static partial void Watching(
        this ILogger logger, string version, int groups, int tags, string applicationUri);

    [LoggerMessage("The redundant instance {ApplicationUri} {State}")]
    public static partial void PartnerChanged(this ILogger logger, LogLevel level, string applicationUri, string state);

    [LoggerMessage(LogLevel.Error, "{Job} has failed, and is started again. This is a fault in OpcSyncIndex; "
        + "please report it")]
    public static partial void LoopFailed(this ILogger logger, Exception error, string job);

    [LoggerMessage(LogLevel.Information, "The changed configuration {File} is in force")]
    public static partial void Applied(this ILogger logger, string? file);

    [LoggerMessage(LogLevel.Warning,
        "The server's own settings have changed, so it closes and opens again. Clients will reconnect.")]
    public static partial void Reopening(this ILogger logger);

    [LoggerMessage(LogLevel.Error, "The changed configuration is refused, and the old one stays in force. {Reason}")]
    public static partial void Refused(this ILogger logger, string reason);
}
