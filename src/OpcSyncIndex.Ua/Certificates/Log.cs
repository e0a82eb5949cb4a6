using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Certificates;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Warning, "A file in the certificate directory is ignored. {Reason}")]
    public static partial void FileIgnored(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "Made the application certificate {File} for {ApplicationUri}, thumbprint {Thumbprint}")]
    public static partial void CertificateMade(this ILogger logger, string file, string applicationUri, string thumbprint);

    [LoggerMessage(LogLevel.Warning, "The {Check} check is waived for certificate '{Name}' ({Thumbprint}): {Reason}")]
    public static partial void CheckWaived(this ILogger logger, CertificateCheck check, string name, string thumbprint, string reason);

    [LoggerMessage(LogLevel.Warning, "No revocation list from '{Issuer}' is in trusted/crl or issuers/crl, so its certificates are taken as not revoked")]
    public static partial void NoRevocationList(this ILogger logger, string issuer);
}
