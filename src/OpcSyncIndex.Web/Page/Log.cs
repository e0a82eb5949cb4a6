using System.Net;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Web.Page;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "The page is at {Url}")]
    public static partial void Serving(this ILogger logger, string url);

    [LoggerMessage(LogLevel.Information, "The page at {Url} is closed")]
    public static partial void Closed(this ILogger logger, string url);

    [LoggerMessage(LogLevel.Error, "The page cannot start at {Url}; detection goes on without it. {Reason} {Remedy}")]
    public static partial void CannotStart(this ILogger logger, string url, string reason, string remedy);

    [LoggerMessage(LogLevel.Information, "{User} signed in to the page from {Address}")]
    public static partial void SignedIn(this ILogger logger, string user, IPAddress address);

    [LoggerMessage(LogLevel.Warning, "A login to the page as '{User}' from {Address} is refused. To add a user, run: {Command}")]
    public static partial void LoginRefused(this ILogger logger, string user, IPAddress address, string command);
}
