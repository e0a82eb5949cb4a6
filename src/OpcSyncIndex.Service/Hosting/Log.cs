using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Service.Hosting;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "OpcSyncIndex {Version} is watching {Groups} groups of {Tags} tags in all, as {ApplicationUri}")]
    public static partial void Watching(this ILogger logger, string version, int groups, int tags, string applicationUri);

    [LoggerMessage(LogLevel.Warning, "{Finding}")]
    public static partial void CertificateFinding(this ILogger logger, string finding);

    [LoggerMessage(LogLevel.Warning, "Server.AllowInsecure is on: anyone who can reach {Url} may connect unsecured, as {Role}")]
    public static partial void Insecure(this ILogger logger, string url, Ua.Server.Role role);

    [LoggerMessage("The redundant instance {ApplicationUri} {State}")]
    public static partial void PartnerChanged(this ILogger logger, LogLevel level, string applicationUri, string state);
}
