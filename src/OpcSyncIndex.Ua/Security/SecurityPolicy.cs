using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Security;

/// <summary>A named set of algorithms (Part 7), and the RSA operations done with them.</summary>
public sealed class SecurityPolicy
{
    /// <summary>Of a session's nonces (Part 4, 5.7.2), and of a channel's under a current policy.</summary>
    public const int NonceLength = 32;

    private const string RsaSha1 = "http://www.w3.org/2000/09/xmldsig#rsa-sha1";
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
        PaddingOverhead = 66,
    };

    public static SecurityPolicy Basic256 { get; } = new("Basic256")
    {
        Hash = HashAlgorithmName.SHA1,
        SigningKeyLength = 24,
        AesKeyLength = 32,
        SignatureAlgorithm = RsaSha1,
    };

    public static SecurityPolicy Basic128Rsa15 { get; } = new("Basic128Rsa15")
    {
        Hash = HashAlgorithmName.SHA1,
        SigningKeyLength = 16,
        AesKeyLength = 16,
        ChannelNonceLength = 16,
        SignatureAlgorithm = RsaSha1,
        EncryptionAlgorithm = "http://www.w3.org/2001/04/xmlenc#rsa-1_5",
        EncryptionPadding = RSAEncryptionPadding.Pkcs1,
        PaddingOverhead = 11,
    };

    /// <summary>The current policies that secure a channel, strongest first.</summary>
    public static IReadOnlyList<SecurityPolicy> Secure { get; } =
        [Aes256Sha256RsaPss, Basic256Sha256, Aes128Sha256RsaOaep];

    /// <summary>Those built on SHA-1. A client opens a channel under one only if told to, and a server never.</summary>
    public static IReadOnlyList<SecurityPolicy> Deprecated { get; } = [Basic256, Basic128Rsa15];

    public string Name { get; }

    public string Uri => $"http://opcfoundation.org/UA/SecurityPolicy#{Name}";

    public bool IsDeprecated => Hash == HashAlgorithmName.SHA1;

    public int ChannelNonceLength { get; private init; } = NonceLength;

    public string SignatureAlgorithm { get; private init; } = RsaSha256;

    public string EncryptionAlgorithm { get; private init; } = RsaOaep;

    /// <summary>For RSA signatures, for the HMAC of a chunk and for deriving keys.</summary>
    internal HashAlgorithmName Hash { get; private init; } = HashAlgorithmName.SHA256;

    internal int HashLength => Hash == HashAlgorithmName.SHA1 ? SHA1.HashSizeInBytes : SHA256.HashSizeInBytes;

    internal int SigningKeyLength { get; private init; } = 32;

    internal int AesKeyLength { get; private init; }

    private RSASignaturePadding SignaturePadding { get; init; } = RSASignaturePadding.Pkcs1;

    private RSAEncryptionPadding EncryptionPadding { get; init; } = RSAEncryptionPadding.OaepSHA1;

    /// <summary>What the encryption's padding takes of each block (RFC 8017, 7.1.1 and 7.2.1).</summary>
    private int PaddingOverhead { get; init; } = 42;

    /// <summary>None or one of <see cref="Secure"/>; null for any other.</summary>
    public static SecurityPolicy? Current(string? uri) => Find(uri) is { IsDeprecated: false } policy ? policy : null;

    /// <summary>Any policy that we know, a deprecated one included; null for any other.</summary>
    public static SecurityPolicy? Find(string? uri) =>
        Secure.Concat(Deprecated).Append(None).FirstOrDefault(policy => policy.Uri == uri);

    public static byte[] NewNonce(int length = NonceLength) => RandomNumberGenerator.GetBytes(length);

    public override string ToString() => Name;

    internal static RSA PublicKeyOf(X509Certificate2 certificate) => certificate.GetRSAPublicKey()
        ?? throw new UaException(StatusCode.BadCertificatePolicyCheckFailed, "The certificate has no RSA key");

    internal static int CipherBlockSize(RSA key) => (key.KeySize + 7) / 8;

    internal int PlainBlockSize(RSA key) => CipherBlockSize(key) - PaddingOverhead;

    internal byte[] Sign(RSA key, ReadOnlySpan<byte> data) => key.SignData(data, Hash, SignaturePadding);

    internal bool Verify(RSA key, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        key.VerifyData(data, signature, Hash, SignaturePadding);

    internal byte[] Encrypt(RSA key, ReadOnlySpan<byte> plain) =>
        [.. plain.ToArray().Chunk(PlainBlockSize(key)).SelectMany(block => key.Encrypt(block, EncryptionPadding))];

    internal byte[] Decrypt(RSA key, ReadOnlySpan<byte> cipher) =>
        [.. cipher.ToArray().Chunk(CipherBlockSize(key)).SelectMany(block => key.Decrypt(block, EncryptionPadding))];
}
