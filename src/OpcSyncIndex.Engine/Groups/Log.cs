using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Engine.Groups;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Group {Group} resumes with what it had learned by {Time:u}")]
    public static partial void Resumed(this ILogger logger, string group, DateTime? time);

    [LoggerMessage(LogLevel.Warning, "Group {Group} learns afresh: its saved state is damaged, or is for other "
        + "substations, tags, scales or windows, or another method")]
    public static partial void StateUnusable(this ILogger logger, string group);

    [LoggerMessage(LogLevel.Warning, "Group {Group} follows its source's clock back from {From:u} to {To:u}")]
    public static partial void TimeWentBack(this ILogger logger, string group, DateTime from, DateTime to);

    [LoggerMessage(LogLevel.Information, "Group {Group} has filled {Count} scans before {Time:u} from its sources' "
        + "history or late samples")]
    public static partial void GapFilled(this ILogger logger, string group, long count, DateTime time);

    [LoggerMessage(LogLevel.Information, "Group {Group} has learned from {Count} past scans before {Time:u} that were "
        + "stored already")]
    public static partial void LearnedFromStored(this ILogger logger, string group, long count, DateTime time);

    [LoggerMessage(LogLevel.Warning, "Group {Group} could not read past data. {Reason}")]
    public static partial void PastUnreadable(this ILogger logger, string group, string reason);

    [LoggerMessage(LogLevel.Warning, "Group {Group} cannot read its saved state. It goes on without, saves nothing "
        + "over it, and takes it up when it can be read")]
    public static partial void SavedUnreadable(this ILogger logger, string group);

    [LoggerMessage(LogLevel.Error, "Group {Group} failed at a step and goes on")]
    public static partial void GroupFault(this ILogger logger, Exception error, string group);
}
