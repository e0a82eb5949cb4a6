using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>The steps of Part 4, 6.1.3.</summary>
public enum CertificateCheck
{
    Chain,
    Signature,
    KeyLength,
    Strength,
    Trust,
    Dates,
    HostName,
    Uri,
    Usage,
    Revocation,
}

/// <summary>A peer's certificate failed a check. The message, for our log, names the step and the remedy.</summary>
public sealed class CertificateException(
    CertificateCheck check, StatusCode status, X509Certificate2 certificate, string reason)
    : UaException(
        status, $"Certificate '{certificate.CommonName}' ({certificate.Thumbprint}) failed the {check} check: {reason}")
{
    public CertificateCheck Check => check;

    public X509Certificate2 Certificate => certificate;

    /// <summary>What a client is told. A stranger learns nothing of whom we trust (Part 4, 6.1.3).</summary>
    public StatusCode StatusForPeer => check switch
    {
        CertificateCheck.Dates or CertificateCheck.HostName or CertificateCheck.Uri or CertificateCheck.Usage => Status,
        _ => StatusCode.BadSecurityChecksFailed,
    };
}
