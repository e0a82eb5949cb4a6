using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests;

/// <summary>A server's trust folders and users, and certificates to try on them. The users are "operator" and "viewer".</summary>
internal sealed class Pki : IUserDirectory, IDisposable
{
    public const string Password = "pass wörd";

    // Making keys is what takes time.
    private static readonly ConcurrentDictionary<(string Name, int Size), Lazy<byte[]>> _keys = [];

    private readonly TempFolder _folder = new();
    private readonly LogBook _log;

    public Pki(LogBook log) => (_log, Store) = (log, new(_folder.Path, log));

    public TrustStore Store { get; }

    public Rights OperatorRights { get; set; } = Rights.Operate;

    public static Identity Make(string name, string? uri = WireClient.Uri, int keySize = 2048, Identity? issuer = null, int daysLeft = 30, X509KeyUsageFlags? usage = null)
    {
        using var key = RSA.Create();
        key.ImportRSAPrivateKey(_keys.GetOrAdd((uri == Plant.Uri ? "server" : uri is null ? "authority" : "client", keySize), id => new(() => RSA.Create(id.Size).ExportRSAPrivateKey())).Value, out _);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(uri is null, false, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage ?? (X509KeyUsageFlags)0xF6, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        var names = new SubjectAlternativeNameBuilder();
        names.AddUri(new(uri ?? "urn:test:authority"));
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var signer = issuer?.OpenKey();
        var certificate = request.Create(
            issuer?.Certificate.SubjectName ?? request.SubjectName,
            X509SignatureGenerator.CreateForRSA(signer ?? key, RSASignaturePadding.Pkcs1),
            DateTimeOffset.UtcNow.AddDays(-10),
            DateTimeOffset.UtcNow.AddDays(daysLeft),
            [1, .. RandomNumberGenerator.GetBytes(8)]);
        return new(issuer is null ? [certificate] : [certificate, issuer.Certificate], key);
    }

    public ServerSecurity Secure(Identity server) => new(() => server, Validator(), this);

    public CertificateValidator Validator() => new(Store, thumbprint => $"trust {thumbprint}", TimeProvider.System, _log);

    public Identity Trust(Identity identity)
    {
        Store.Move([identity.Certificate], TrustFolder.Trusted);
        return identity;
    }

    public Identity Revoke(Identity identity, Identity issuer)
    {
        using var key = issuer.OpenKey();
        var list = new CertificateRevocationListBuilder();
        list.AddEntry(identity.Certificate);
        Store.CreateFolders();
        File.WriteAllBytes(
            Path.Combine(Store.Directory, "trusted", "crl", $"{identity.Certificate.Thumbprint}.crl"),
            list.Build(issuer.Certificate.CopyWithPrivateKey(key), 1, DateTimeOffset.UtcNow.AddDays(1), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));
        return identity;
    }

    /// <summary>The certificate and its key as PEM files, for node-opcua.</summary>
    public object Export(Identity identity)
    {
        using var key = identity.OpenKey();
        var name = identity.Certificate.Thumbprint;
        return new { certificateFile = _folder.Write($"{name}.pem", identity.Certificate.ExportCertificatePem() + "\n"), privateKeyFile = _folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()) };
    }

    public Task<User?> VerifyAsync(IPAddress from, string name, Func<string?> password, CancellationToken cancellation) =>
        Task.FromResult(password() == Password ? Named(name) : null);

    public User? Find(X509Certificate2 certificate) => Named(certificate.CommonName);

    public Rights RightsOf(string name) => name switch { "operator" => OperatorRights, "viewer" => Rights.Read, _ => Rights.None };

    public void Dispose() => _folder.Dispose();

    private User? Named(string name) => RightsOf(name) is var rights and not Rights.None ? new(name, rights) : null;
}
