using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>What a new application certificate says.</summary>
/// <param name="Hosts">Every DNS name and IP address that clients dial.</param>
public sealed record CertificateSubject(
    string ApplicationName, string ApplicationUri, IReadOnlyList<string> Hosts, int KeySize = 2048);

/// <summary>
/// The application's own certificate, in <c>own/certs</c> and <c>own/private</c>. New files take effect with the next
/// channel.
/// </summary>
public sealed class OwnCertificate
{
    public static readonly TimeSpan Validity = TimeSpan.FromDays(5 * 365 + 1);
    public static readonly TimeSpan WarnBefore = TimeSpan.FromDays(30);

    private readonly WatchedFolder<X509Certificate2[]> _certificates;
    private readonly WatchedFolder<RSA> _keys;
    private readonly CertificateSubject _subject;
    private readonly TrustStore _store;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Lock _lock = new();
    private Identity? _current;

    public OwnCertificate(string directory, CertificateSubject subject, TimeProvider time, ILogger logger)
    {
        _certificates = new(Path.Combine(directory, "own", "certs"), CertificateFiles.ReadCertificates, logger);
        _keys = new(Path.Combine(directory, "own", "private"), CertificateFiles.ReadKey, logger);
        _store = new(directory, logger);
        _subject = subject;
        _time = time;
        _logger = logger;
    }

    /// <summary>The file of the certificate that was last found.</summary>
    public string? File { get; private set; }

    /// <summary>The certificate in use. The first use makes one if the folder is empty.</summary>
    /// <exception cref="InvalidDataException">There are certificates, but none whose key we have.</exception>
    public Identity Current
    {
        get
        {
            lock (_lock)
            {
                if ((Find() ?? _current) is { } identity)
                    return identity;
                if (_certificates.Read().Count == 0)
                    return Renew();
                throw new InvalidDataException(
                    $"No certificate in {_certificates.Path} has its key in {_keys.Path}. "
                    + "Put the key there in PEM, readable by this user, or renew the certificate.");
            }
        }
    }

    private string FileStem => _subject.ApplicationName.ToLowerInvariant();

    /// <summary>
    /// Of the certificates whose key we have: one in date, then one from a CA, then the newest. Null if there is none.
    /// </summary>
    public Identity? Find()
    {
        lock (_lock)
        {
            var keys = _keys.Read().Select(entry => entry.Content);
            var now = _time.GetUtcNow().UtcDateTime;
            var (file, chain, key) = _certificates.Read()
                .Select(entry => (
                    entry.File,
                    Chain: entry.Content,
                    Key: keys.FirstOrDefault(key => Identity.Matches(entry.Content[0], key))))
                .Where(entry => entry.Key is not null)
                .OrderByDescending(entry => IsInDate(entry.Chain[0], now))
                .ThenByDescending(entry => !entry.Chain[0].IsSelfIssued)
                .ThenByDescending(entry => entry.Chain[0].NotBefore)
                .FirstOrDefault();
            if (key is null)
                return null;
            File = file;
            if (_current?.Certificate != chain[0])
                _current = new Identity(chain, key);
            return _current;
        }
    }

    /// <summary>Makes a new key and self-signed certificate. What was there moves to <c>own/retired</c>.</summary>
    public Identity Renew()
    {
        lock (_lock)
        {
            // Once we have a certificate, a new directory looks like one that an earlier release has left.
            _store.Inherited.Record();

            var now = _time.GetUtcNow();
            using var key = RSA.Create(_subject.KeySize);

            // A day back, for peers whose clocks are behind ours.
            using var certificate = Request(key, selfSigned: true).CreateSelfSigned(now.AddDays(-1), now + Validity);
            Retire(_certificates.Path, now);
            Retire(_keys.Path, now);
            var keyFile = Path.Combine(_keys.Path, FileStem + ".pem");
            PrivateFile.Write(keyFile, Encoding.ASCII.GetBytes(key.ExportPkcs8PrivateKeyPem()));
            File = Path.Combine(_certificates.Path, FileStem + ".der");
            System.IO.File.WriteAllBytes(File, certificate.RawData);
            _logger.CertificateMade(File, _subject.ApplicationUri, certificate.Thumbprint);
            return _current = new([X509CertificateLoader.LoadCertificate(certificate.RawData)], key);
        }
    }

    /// <summary>A PKCS #10 request in PEM for the key in use. The CA's answer goes in <c>own/certs</c>.</summary>
    public string SigningRequest()
    {
        using var key = Current.OpenKey();
        return Request(key, selfSigned: false).CreateSigningRequestPem();
    }

    private static bool IsInDate(X509Certificate2 certificate, DateTime now) =>
        certificate.NotBefore.ToUniversalTime() <= now && now <= certificate.NotAfter.ToUniversalTime();

    private static void Retire(string folder, DateTimeOffset now)
    {
        foreach (var file in Directory.CreateDirectory(folder).GetFiles().Where(file => !file.Name.StartsWith('.')))
        {
            var retired = Directory.CreateDirectory(Path.Combine(folder, "..", "retired")).FullName;
            var name = $"{now.UtcDateTime:yyyyMMddTHHmmssfff}-{file.Directory!.Name}-{file.Name}";
            file.MoveTo(Path.Combine(retired, name), overwrite: true);
        }
    }

    /// <summary>Part 6, 6.2.2.</summary>
    private CertificateRequest Request(RSA key, bool selfSigned)
    {
        var name = new X500DistinguishedNameBuilder();
        name.AddCommonName(_subject.ApplicationName);
        name.AddOrganizationName(_subject.ApplicationName);
        name.AddDomainComponent(_subject.Hosts is [var first, ..] && Ascii.IsValid(first) ? first : "localhost");

        var names = new SubjectAlternativeNameBuilder();
        names.AddUri(new Uri(_subject.ApplicationUri));
        foreach (var host in _subject.Hosts.Distinct(StringComparer.OrdinalIgnoreCase))
        {
            if (IPAddress.TryParse(host, out var address))
                names.AddIpAddress(address);
            else
                names.AddDnsName(host);
        }

        var usage = X509KeyUsageFlags.DigitalSignature | X509KeyUsageFlags.NonRepudiation
            | X509KeyUsageFlags.KeyEncipherment | X509KeyUsageFlags.DataEncipherment;
        if (selfSigned)
            usage |= X509KeyUsageFlags.KeyCertSign;
        OidCollection purposes =
            [new Oid(CertificateValidator.ServerAuthentication), new Oid(CertificateValidator.ClientAuthentication)];

        var request = new CertificateRequest(name.Build(), key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var keyId = new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false);
        var extensions = request.CertificateExtensions;
        extensions.Add(new X509BasicConstraintsExtension(
            certificateAuthority: false, hasPathLengthConstraint: false, 0, critical: true));
        extensions.Add(new X509KeyUsageExtension(usage, critical: true));
        extensions.Add(new X509EnhancedKeyUsageExtension(purposes, critical: false));
        extensions.Add(keyId);
        extensions.Add(names.Build());
        if (selfSigned)
            extensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromSubjectKeyIdentifier(keyId));
        return request;
    }
}
