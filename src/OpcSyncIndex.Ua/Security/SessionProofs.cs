using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using OpcSyncIndex.Ua.Certificates;

namespace OpcSyncIndex.Ua.Security;

/// <summary>The signatures and secrets of CreateSession and ActivateSession (Part 4, 5.7.2, 5.7.3 and 7.41).</summary>
public static class SessionProofs
{
    private const int MaxSecretLength = 2048;

    /// <summary>Proves that the signer holds its key, over the peer's leaf certificate and nonce.</summary>
    public static SignatureData Sign(SecurityPolicy policy, Identity signer, byte[]? peerChain, byte[]? peerNonce)
    {
        using var key = signer.OpenKey();
        var signature = policy.Sign(key, [.. CertificateChain.Leaf(peerChain), .. peerNonce ?? []]);
        return new() { Algorithm = policy.SignatureAlgorithm, Signature = signature };
    }

    /// <summary>Older stacks sign the whole chain that we sent, not its leaf.</summary>
    public static bool Verify(
        SecurityPolicy policy, X509Certificate2 signer, Identity own, byte[] ownNonce, SignatureData proof)
    {
        using var key = SecurityPolicy.PublicKeyOf(signer);
        return policy.Verify(key, [.. own.Certificate.RawDataMemory.Span, .. ownNonce], proof.Signature)
            || policy.Verify(key, [.. own.Chain, .. ownNonce], proof.Signature);
    }

    /// <summary>A length, the password and the server's last nonce (Part 4, 7.41.2.2).</summary>
    public static byte[] EncryptPassword(
        SecurityPolicy policy, X509Certificate2 server, string password, byte[]? serverNonce)
    {
        byte[] secret = [0, 0, 0, 0, .. Encoding.UTF8.GetBytes(password), .. serverNonce ?? []];
        BinaryPrimitives.WriteInt32LittleEndian(secret, secret.Length - sizeof(int));
        using var key = SecurityPolicy.PublicKeyOf(server);
        return policy.Encrypt(key, secret);
    }

    /// <summary>Null for every kind of failure, so that the caller cannot become an oracle.</summary>
    public static string? DecryptPassword(SecurityPolicy policy, Identity own, byte[]? cipher, byte[] serverNonce)
    {
        if (cipher is not { Length: > 0 and <= MaxSecretLength })
            return null;
        try
        {
            using var key = own.OpenKey();
            var secret = new UaReader(policy.Decrypt(key, cipher)).ReadByteString().AsSpan();
            return secret.EndsWith(serverNonce) ? Encoding.UTF8.GetString(secret[..^serverNonce.Length]) : null;
        }
        catch (Exception error) when (error is CryptographicException or UaException)
        {
            return null;
        }
    }
}
