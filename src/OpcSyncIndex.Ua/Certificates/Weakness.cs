using System.Formats.Asn1;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>Finds the link of a chain that could be forged today.</summary>
internal static class Weakness
{
    private const string RsaPss = "1.2.840.113549.1.1.10";
    private const string Sha1 = "SHA-1";

    // Signature algorithms of RFC 3279, and the bare hash as RSASSA-PSS names it.
    private static readonly Dictionary<string, string> BrokenHashes = new()
    {
        ["1.2.840.113549.1.1.2"] = "MD2",
        ["1.2.840.113549.1.1.3"] = "MD4",
        ["1.2.840.113549.1.1.4"] = "MD5",
        ["1.2.840.113549.1.1.5"] = Sha1,
        ["1.2.840.10040.4.3"] = Sha1,
        ["1.2.840.10045.4.1"] = Sha1,
        ["1.3.14.3.2.26"] = Sha1,
        ["1.3.14.3.2.29"] = Sha1,
    };

    /// <summary>In words; null if the chain is sound. The leaf's own key has a check of its own.</summary>
    /// <param name="allowsOld">
    /// What the deprecated policies allow is no weakness: SHA-1, and keys of 1,024 bits.
    /// </param>
    public static string? Of(X509Certificate2[] chain, bool allowsOld)
    {
        var shortestKey = allowsOld ? CertificateValidator.ShortestOldKey : CertificateValidator.ShortestKey;
        foreach (var (index, link) in chain.Index())
        {
            var who = index == 0 ? "it" : $"its issuer '{link.CommonName}'";
            if (BrokenHashOf(link) is { } hash && !(allowsOld && hash == Sha1))
                return $"{who} is signed with {hash}";
            using var key = link.GetRSAPublicKey();
            if (index > 0 && key?.KeySize < shortestKey)
                return $"{who} has a key of only {key.KeySize} bits";
        }

        return null;
    }

    private static string? BrokenHashOf(X509Certificate2 certificate)
    {
        var algorithm = certificate.SignatureAlgorithm.Value ?? "";
        if (algorithm != RsaPss)
            return BrokenHashes.GetValueOrDefault(algorithm);

        // The hash is the first of the parameters, and SHA-1 if it is left out (RFC 4055, 3.1).
        var envelope = new AsnReader(certificate.RawDataMemory, AsnEncodingRules.BER).ReadSequence();
        envelope.ReadEncodedValue();
        var identifier = envelope.ReadSequence();
        identifier.ReadObjectIdentifier();
        var parameters = identifier.ReadSequence();
        var hashTag = new Asn1Tag(TagClass.ContextSpecific, 0, isConstructed: true);
        if (!parameters.HasData || parameters.PeekTag() != hashTag)
            return Sha1;
        return BrokenHashes.GetValueOrDefault(parameters.ReadSequence(hashTag).ReadSequence().ReadObjectIdentifier());
    }
}
