using System.Collections.Concurrent;
using System.Formats.Asn1;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>
/// Decides whether a peer's certificate is trusted, in the steps of Part 4, 6.1.3. Each failure is a
/// <see cref="CertificateException"/>.
/// </summary>
/// <param name="trustCommand">Given a thumbprint, the command with which an administrator trusts it.</param>
public sealed class CertificateValidator(
    TrustStore store, Func<string, string> trustCommand, TimeProvider time, ILogger logger)
{
    public const int ShortestKey = 2048;
    public const int LongestKey = 4096;

    /// <summary>What the deprecated policies allow, and the least that a waiver does.</summary>
    public const int ShortestOldKey = 1024;

    internal const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    internal const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    // Only trusted certificates get this far, so the set is as small as the trust list.
    private readonly ConcurrentDictionary<string, bool> _logged = [];

    /// <summary>Checks a client's certificate field, and returns its leaf.</summary>
    public X509Certificate2 Validate(byte[]? certificateField) => Validate(certificateField, serverPolicy: null);

    /// <summary>
    /// Checks a server's certificate field, and returns its leaf. Only a server may have a short key.
    /// </summary>
    /// <param name="policy">
    /// The channel's. A deprecated one was chosen by name, and the short keys come with it.
    /// </param>
    public X509Certificate2 ValidateServer(byte[]? certificateField, SecurityPolicy policy) =>
        Validate(certificateField, policy);

    /// <summary>Checks a user's certificate. The list of users vouches for it, not the trusted folder.</summary>
    public void ValidateUser(X509Certificate2[] presented)
    {
        var chain = BuildChain(presented, isKnown: true);
        CheckKeyLength(chain[0]);
        CheckDates(chain);
        CheckRevocation(chain);

        // The list holds the user's very certificate, so a forged twin of it gains nothing.
        if (Weakness.Of(chain, allowsOld: false) is { } weakness && IsNews(chain[0], CertificateCheck.Strength))
            logger.WeakUser(chain[0].CommonName, chain[0].Thumbprint, weakness);
    }

    public void CheckUri(X509Certificate2 certificate, string? applicationUri)
    {
        if (certificate.ApplicationUris.Contains(applicationUri))
            return;
        var reason = $"it is for {Listed(certificate.ApplicationUris)}, "
            + $"but the peer calls itself {PeerText.Printable(applicationUri)}";
        Fail(CertificateCheck.Uri, StatusCode.BadCertificateUriInvalid, certificate, reason);
    }

    /// <summary>A server on loopback may go by any of this machine's names.</summary>
    public void CheckHost(X509Certificate2 certificate, string dialledHost)
    {
        var onLoopback = EndpointUrl.IsLoopbackName(dialledHost);
        if (certificate.Hosts.Any(host => Same(host, dialledHost) || (onLoopback && IsThisMachine(host))))
            return;
        var reason = $"it names {Listed(certificate.Hosts)}, but we dial {dialledHost}";
        Fail(CertificateCheck.HostName, StatusCode.BadCertificateHostNameInvalid, certificate, reason);

        static bool IsThisMachine(string host) =>
            EndpointUrl.IsLoopbackName(host) || Same(host.Split('.')[0], Dns.GetHostName().Split('.')[0]);

        static bool Same(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);
    }

    private static string Listed(IReadOnlyList<string> names) =>
        names.Count == 0 ? "nothing" : PeerText.Printable(string.Join(", ", names));

    private static void CheckKeyLength(X509Certificate2 leaf)
    {
        using var key = leaf.GetRSAPublicKey();
        if (key?.KeySize is >= ShortestKey and <= LongestKey)
            return;
        var found = key is null ? "another kind" : $"{key.KeySize}";
        throw new CertificateException(
            CertificateCheck.KeyLength,
            StatusCode.BadCertificatePolicyCheckFailed,
            leaf,
            $"it needs an RSA key of {ShortestKey} to {LongestKey} bits, not {found}");
    }

    /// <summary>An unknown certificate is kept in the rejected folder.</summary>
    /// <param name="serverPolicy">Null for a client's certificate.</param>
    private X509Certificate2 Validate(byte[]? certificateField, SecurityPolicy? serverPolicy)
    {
        var presented = CertificateChain.Parse(certificateField);
        var leaf = presented[0];
        var trusted = store.List(TrustFolder.Trusted);
        try
        {
            var chain = BuildChain(presented, isKnown: trusted.Any(entry => entry.Certificate.SameAs(leaf)));
            var anchors = Array.FindAll(chain, link => trusted.Any(entry => entry.Certificate.SameAs(link)));
            if (anchors.Length == 0)
            {
                throw new CertificateException(
                    CertificateCheck.Trust,
                    StatusCode.BadCertificateUntrusted,
                    leaf,
                    $"it is not trusted. If it should be, run: {trustCommand(leaf.Thumbprint)} ");
            }

            if (serverPolicy is null)
                CheckKeyLength(leaf);
            else
                CheckServerKeyLength(leaf, serverPolicy);
            CheckStrength(chain, anchors, allowsOld: serverPolicy is { IsDeprecated: true });
            CheckDates(chain);
            CheckUsage(leaf);
            CheckRevocation(chain);
            return leaf;
        }
        catch (CertificateException failure) when (
            failure.Check is CertificateCheck.Trust or CertificateCheck.Chain
            && !trusted.Any(entry => entry.Certificate.SameAs(leaf)))
        {
            KeepRejected(presented);
            throw;
        }
        catch (Exception error) when (error is CryptographicException or AsnContentException)
        {
            throw new CertificateException(
                CertificateCheck.Signature,
                StatusCode.BadCertificateInvalid,
                leaf,
                $"it cannot be read: {error.Message}");
        }
    }

    private void CheckServerKeyLength(X509Certificate2 leaf, SecurityPolicy policy)
    {
        using var key = leaf.GetRSAPublicKey();
        if (key?.KeySize is not (>= ShortestOldKey and < ShortestKey))
        {
            CheckKeyLength(leaf);
        }
        else if (!policy.IsDeprecated)
        {
            var reason = $"its key has only {key.KeySize} bits, where {ShortestKey} are needed today";
            Fail(CertificateCheck.KeyLength, StatusCode.BadCertificatePolicyCheckFailed, leaf, reason);
        }
    }

    /// <param name="anchors">The links that are in the trusted folder.</param>
    private void CheckStrength(X509Certificate2[] chain, X509Certificate2[] anchors, bool allowsOld)
    {
        const CertificateCheck Check = CertificateCheck.Strength;
        if (Weakness.Of(chain, allowsOld) is not { } weakness)
            return;

        var leaf = chain[0];
        var isWaived = store.WaiversOf(leaf).Contains(Check);

        // One that is trusted through its CA is in no folder, where the command for a waiver would look for it.
        if (!isWaived && !anchors.Contains(leaf))
            KeepRejected(chain);

        if (isWaived || !anchors.Any(anchor => store.Inherited.Includes(anchor.Thumbprint)))
            Fail(Check, StatusCode.BadCertificatePolicyCheckFailed, leaf, weakness);
        else if (IsNews(leaf, Check))
            logger.WeakButInherited(leaf.CommonName, leaf.Thumbprint, weakness, WaiveCommand(leaf, Check));
    }

    private bool IsNews(X509Certificate2 certificate, CertificateCheck check) =>
        _logged.TryAdd($"{certificate.Thumbprint} {check}", true);

    private string WaiveCommand(X509Certificate2 certificate, CertificateCheck check) =>
        $"{trustCommand(certificate.Thumbprint)} --waive {check}";

    private X509Certificate2[] BuildChain(X509Certificate2[] presented, bool isKnown)
    {
        var leaf = presented[0];
        if (leaf.IsSelfIssued && SignedDocument.IsSignedBy(leaf.RawDataMemory, leaf))
            return [leaf];

        // Any root may complete the chain; whether some link is trusted is a later step. Nothing is downloaded.
        using var builder = new X509Chain();
        var policy = builder.ChainPolicy;
        policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        policy.RevocationMode = X509RevocationMode.NoCheck;
        policy.DisableCertificateDownloads = true;
        policy.VerificationFlags = X509VerificationFlags.IgnoreNotTimeValid;
        policy.VerificationTime = time.GetLocalNow().DateTime;
        foreach (var issuer in store.PossibleIssuers().Concat(presented.Skip(1)).Where(issuer => !issuer.SameAs(leaf)))
        {
            if (issuer.IsSelfIssued)
                policy.CustomTrustStore.Add(issuer);
            else
                policy.ExtraStore.Add(issuer);
        }

        if (builder.Build(leaf))
            return [leaf, .. builder.ChainElements.Skip(1).Select(element => element.Certificate)];

        var faults = builder.ChainStatus.Aggregate(X509ChainStatusFlags.NoError, (all, fault) => all | fault.Status);
        faults &= ~X509ChainStatusFlags.NotTimeValid;
        if (faults != X509ChainStatusFlags.PartialChain || leaf.IsSelfIssued)
        {
            throw new CertificateException(
                CertificateCheck.Signature,
                StatusCode.BadCertificateInvalid,
                leaf,
                $"its chain is not valid ({faults})");
        }

        var missing = PeerText.Printable(builder.ChainElements[^1].Certificate.Issuer);
        var folder = Path.Combine(store.Directory, "issuers", "certs");
        var reason = $"its issuer '{missing}' is unknown. Put that certificate in {folder}";
        if (!isKnown)
        {
            throw new CertificateException(
                CertificateCheck.Chain,
                StatusCode.BadCertificateChainIncomplete,
                leaf,
                $"{reason}, and run: {trustCommand(leaf.Thumbprint)} ");
        }

        Fail(CertificateCheck.Chain, StatusCode.BadCertificateChainIncomplete, leaf, reason);
        return [leaf];
    }

    private void CheckDates(X509Certificate2[] chain)
    {
        var now = time.GetUtcNow().UtcDateTime;
        foreach (var link in chain)
        {
            var from = link.NotBefore.ToUniversalTime();
            var to = link.NotAfter.ToUniversalTime();
            if (from <= now && now <= to)
                continue;
            var isLeaf = link == chain[0];
            var status = isLeaf ? StatusCode.BadCertificateTimeInvalid : StatusCode.BadCertificateIssuerTimeInvalid;
            var whose = isLeaf ? "it" : $"its issuer '{link.CommonName}'";
            var reason = $"{whose} is valid from {from:u} to {to:u}, and now is {now:u}";
            Fail(CertificateCheck.Dates, status, chain[0], reason);
        }
    }

    private void CheckUsage(X509Certificate2 leaf)
    {
        var usage = leaf.Extensions.OfType<X509KeyUsageExtension>().FirstOrDefault()?.KeyUsages;
        var purposes = leaf.Extensions.OfType<X509EnhancedKeyUsageExtension>().FirstOrDefault()
            ?.EnhancedKeyUsages.Cast<Oid>();

        // A certificate that states no usage allows any.
        var maySign = (usage & X509KeyUsageFlags.DigitalSignature) != 0;
        var mayEncrypt = (usage & (X509KeyUsageFlags.KeyEncipherment | X509KeyUsageFlags.DataEncipherment)) != 0;
        if (!maySign || !mayEncrypt)
            Refuse($"its key may not both sign and encrypt ({usage})");
        else if (purposes?.Any(purpose => purpose.Value is ServerAuthentication or ClientAuthentication) == false)
            Refuse("it is for neither a server nor a client");

        void Refuse(string reason) =>
            Fail(CertificateCheck.Usage, StatusCode.BadCertificateUseNotAllowed, leaf, reason);
    }

    /// <summary>A missing or outdated list refuses nobody: on an air-gapped host that would be a sure outage.</summary>
    private void CheckRevocation(X509Certificate2[] chain)
    {
        foreach (var (link, issuer) in chain.Zip(chain.Skip(1)))
        {
            var lists = store.RevocationLists.Where(list => list.IsFrom(issuer)).ToList();
            var unverified = store.UnverifiedRevocationLists(store.PossibleIssuers().Append(issuer)).ToList();
            foreach (var failure in unverified.Where(failure => _logged.TryAdd(failure, true)))
                logger.FileIgnored(failure);
            if (lists.Count == 0 && _logged.TryAdd(issuer.Thumbprint, true))
                logger.NoRevocationList(issuer.CommonName);
            if (!lists.Any(list => list.Revokes(link)))
                continue;
            var status = link == chain[0] ? StatusCode.BadCertificateRevoked : StatusCode.BadCertificateIssuerRevoked;
            throw new CertificateException(
                CertificateCheck.Revocation,
                status,
                chain[0],
                $"'{issuer.CommonName}' has revoked '{link.CommonName}'");
        }
    }

    private void Fail(CertificateCheck check, StatusCode status, X509Certificate2 certificate, string reason)
    {
        if (!store.WaiversOf(certificate).Contains(check))
        {
            var remedy = $"Mend that, or waive this check with: {WaiveCommand(certificate, check)} ";
            throw new CertificateException(check, status, certificate, $"{reason}. {remedy}");
        }

        if (IsNews(certificate, check))
            logger.CheckWaived(check, certificate.CommonName, certificate.Thumbprint, reason);
    }

    private void KeepRejected(X509Certificate2[] presented)
    {
        try
        {
            store.KeepRejected(presented);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            logger.FileIgnored($"A rejected certificate could not be saved: {error.Message}");
        }
    }
}
