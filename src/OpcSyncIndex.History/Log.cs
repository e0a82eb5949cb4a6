using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Error, "{Job} has failed, and is tried again until it works. Detection and alarms go on. {Reason}")]
    public static partial void Failed(this ILogger logger, Exception? error, string job, string reason);

    [LoggerMessage(LogLevel.Error, "A record cannot be stored, and is set aside in {File} ({Count} since the start). "
        + "The rest of the history goes on. {Reason}")]
    public static partial void SetAside(this ILogger logger, string file, long count, string reason);

    [LoggerMessage(LogLevel.Information, "Summarized {Days:0.0} days of the history of {Group}, for quick long reads")]
    public static partial void Summarized(this ILogger logger, string group, double days);

    [LoggerMessage(LogLevel.Information, "{Job} works again")]
    public static partial void Recovered(this ILogger logger, string job);

    [LoggerMessage(LogLevel.Error, "The history file {File} {State}. What it held is lost, and a new one begins. "
        + "Unless that was meant, stop the service and restore a backup")]
    public static partial void StoreLost(this ILogger logger, string file, string state);
}
