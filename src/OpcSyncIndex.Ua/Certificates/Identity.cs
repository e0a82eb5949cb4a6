using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>A certificate whose private key we hold: the application's own, or a user's.</summary>
public sealed class Identity
{
    // Kept apart from the certificate: a key attached to one cannot do OAEP with SHA-256 on every Windows provider.
    private readonly byte[] _key;

    /// <param name="chain">The certificate, then any issuers to send with it.</param>
    public Identity(IReadOnlyList<X509Certificate2> chain, RSA key)
    {
        Certificate = chain[0];
        Chain = [.. chain.SelectMany(certificate => certificate.RawData)];
        _key = key.ExportRSAPrivateKey();
    }

    public X509Certificate2 Certificate { get; }

    /// <summary>What goes in a certificate field.</summary>
    public byte[] Chain { get; }

    /// <summary>Loads a certificate in DER or PEM, and its key in PEM.</summary>
    /// <exception cref="InvalidDataException">A file is not what it should be, or the two do not match.</exception>
    public static Identity Load(string certificateFile, string keyFile)
    {
        using var key = CertificateFiles.ReadKey(keyFile);
        var chain = CertificateFiles.ReadCertificates(certificateFile);
        if (Matches(chain[0], key))
            return new Identity(chain, key);
        throw new InvalidDataException($"The key in {keyFile} is not that of the certificate in {certificateFile}.");
    }

    internal static bool Matches(X509Certificate2 certificate, RSA key)
    {
        using var publicKey = certificate.GetRSAPublicKey();
        return publicKey is not null && publicKey.ExportRSAPublicKey().AsSpan().SequenceEqual(key.ExportRSAPublicKey());
    }

    internal RSA OpenKey()
    {
        var key = RSA.Create();
        key.ImportRSAPrivateKey(_key, out _);
        return key;
    }
}
