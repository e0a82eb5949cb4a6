using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Certificates;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Warning, "A file in the certificate directory is ignored. {Reason}")]
    public static partial void FileIgnored(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information,
        "Made the application certificate {File} for {ApplicationUri}, thumbprint {Thumbprint}")]
    public static partial void CertificateMade(
        this ILogger logger, string file, string applicationUri, string thumbprint);

    [LoggerMessage(LogLevel.Warning, "The {Check} check is waived for certificate '{Name}' ({Thumbprint}): {Reason}")]
    public static partial void CheckWaived(
        this ILogger logger, CertificateCheck check, string name, string thumbprint, string reason);

    [LoggerMessage(LogLevel.Warning,
        "Certificate '{Name}' ({Thumbprint}) is weak: {Weakness}. It is accepted because it was trusted before "
        + "this was checked. Have it replaced, or keep it on purpose with: {Command}")]
    public static partial void WeakButInherited(
        this ILogger logger, string name, string thumbprint, string weakness, string command);

    [LoggerMessage(LogLevel.Warning,
        "The certificate of user '{Name}' ({Thumbprint}) is weak: {Weakness}. Have it replaced")]
    public static partial void WeakUser(this ILogger logger, string name, string thumbprint, string weakness);

    [LoggerMessage(LogLevel.Warning,
        "Which certificates were trusted before the Strength check cannot be noted. {Reason}")]
    public static partial void InheritedTrustUnsaved(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning,
        "No usable revocation list from '{Issuer}' is in trusted/crl or issuers/crl, so its certificates are "
        + "taken as not revoked")]
    public static partial void NoRevocationList(this ILogger logger, string issuer);
}
