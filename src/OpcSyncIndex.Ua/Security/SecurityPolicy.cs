using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Security;

/// <summary>A named set of algorithms (Part 7), and the RSA operations done with them.</summary>
public sealed class SecurityPolicy
{
    public const int NonceLength = 32;

    private const string RsaSha256 = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
    private const string RsaOaep = "http://www.w3.org/2001/04/xmlenc#rsa-oaep";

    private SecurityPolicy(string name) => Name = name;

    public static SecurityPolicy None { get; } = new("None");

    public static SecurityPolicy Basic256Sha256 { get; } = new("Basic256Sha256") { AesKeyLength = 32 };

    public static SecurityPolicy Aes128Sha256RsaOaep { get; } = new("Aes128_Sha256_RsaOaep") { AesKeyLength = 16 };

    public static SecurityPolicy Aes256Sha256RsaPss { get; } = new("Aes256_Sha256_RsaPss")
    {
        AesKeyLength = 32,
        SignatureAlgorithm = "http://opcfoundation.org/UA/security/rsa-pss-sha2-256",
        SignaturePadding = RSASignaturePadding.Pss,
        EncryptionAlgorithm = "http://opcfoundation.org/UA/security/rsa-oaep-sha2-256",
        EncryptionPadding = RSAEncryptionPadding.OaepSHA256,
    };

    /// <summary>The policies that secure a channel, strongest first.</summary>
    public static IReadOnlyList<SecurityPolicy> Secure { get; } = [Aes256Sha256RsaPss, Basic256Sha256, Aes128Sha256RsaOaep];

    /// <summary>Never used for a channel. Some servers still ask for a password to be encrypted under one.</summary>
    private static IReadOnlyList<SecurityPolicy> Deprecated { get; } =
    [
        new("Basic256"),
        new("Basic128Rsa15") { EncryptionAlgorithm = "http://www.w3.org/2001/04/xmlenc#rsa-1_5", EncryptionPadding = RSAEncryptionPadding.Pkcs1 },
    ];

    public string Name { get; }

    public string Uri => $"http://opcfoundation.org/UA/SecurityPolicy#{Name}";

    public string SignatureAlgorithm { get; private init; } = RsaSha256;

    public string EncryptionAlgorithm { get; private init; } = RsaOaep;

    internal int AesKeyLength { get; private init; }

    private RSASignaturePadding SignaturePadding { get; init; } = RSASignaturePadding.Pkcs1;

    private RSAEncryptionPadding EncryptionPadding { get; init; } = RSAEncryptionPadding.OaepSHA1;

    /// <summary>None or one of <see cref="Secure"/>; null for any other.</summary>
    public static SecurityPolicy? ForChannel(string? uri) => Secure.Append(None).FirstOrDefault(policy => policy.Uri == uri);

    public static SecurityPolicy? ForPassword(string? uri) => ForChannel(uri) ?? Deprecated.FirstOrDefault(policy => policy.Uri == uri);

    public static byte[] NewNonce() => RandomNumberGenerator.GetBytes(NonceLength);

    public override string ToString() => Name;

    internal static RSA PublicKeyOf(X509Certificate2 certificate) =>
        certificate.GetRSAPublicKey() ?? throw new UaException(StatusCode.BadCertificatePolicyCheckFailed, "The certificate has no RSA key");

    internal byte[] Sign(RSA key, ReadOnlySpan<byte> data) => key.SignData(data, HashAlgorithmName.SHA256, SignaturePadding);

    internal bool Verify(RSA key, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) => key.VerifyData(data, signature, HashAlgorithmName.SHA256, SignaturePadding);

    internal static int CipherBlockSize(RSA key) => (key.KeySize + 7) / 8;

    /// <summary>What the padding leaves of a block (RFC 8017, 7.1.1 and 7.2.1).</summary>
    internal int PlainBlockSize(RSA key) =>
        CipherBlockSize(key) - (EncryptionPadding == RSAEncryptionPadding.Pkcs1 ? 11 : EncryptionPadding == RSAEncryptionPadding.OaepSHA1 ? 42 : 66);

    internal byte[] Encrypt(RSA key, ReadOnlySpan<byte> plain) =>
        [.. plain.ToArray().Chunk(PlainBlockSize(key)).SelectMany(block => key.Encrypt(block, EncryptionPadding))];

    internal byte[] Decrypt(RSA key, ReadOnlySpan<byte> cipher) =>
        [.. cipher.ToArray().Chunk(CipherBlockSize(key)).SelectMany(block => key.Decrypt(block, EncryptionPadding))];
}
