using System.Formats.Asn1;
using System.Numerics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>The envelope that certificates and revocation lists share (RFC 5280, 4.1 and 5.1).</summary>
internal static class SignedDocument
{
    private const string RsaPss = "1.2.840.113549.1.1.10";

    /// <summary>
    /// X509Chain takes no list from a file, and on Linux refuses the many self-signed certificates that lack
    /// keyCertSign.
    /// </summary>
    public static bool IsSignedBy(ReadOnlyMemory<byte> document, X509Certificate2 issuer)
    {
        try
        {
            var envelope = new AsnReader(document, AsnEncodingRules.BER).ReadSequence();
            var content = envelope.ReadEncodedValue().Span;
            var algorithm = envelope.ReadSequence();
            var signature = envelope.ReadBitString(out _);
            var oid = algorithm.ReadObjectIdentifier();
            using var rsa = issuer.GetRSAPublicKey();
            if (oid == RsaPss)
                return rsa is not null && PssSignature.Read(algorithm).Verify(rsa, content, signature);

            var hash = HashOf(oid);
            using var ecdsa = issuer.GetECDsaPublicKey();
            return rsa?.VerifyData(content, signature, hash, RSASignaturePadding.Pkcs1)
                ?? ecdsa?.VerifyData(content, signature, hash, DSASignatureFormat.Rfc3279DerSequence)
                ?? false;
        }
        catch (Exception error) when (error is AsnContentException or CryptographicException)
        {
            return false;
        }
    }

    private static HashAlgorithmName HashOf(string oid) => oid switch
    {
        "1.2.840.113549.1.1.5" => HashAlgorithmName.SHA1,
        "1.2.840.113549.1.1.11" or "1.2.840.10045.4.3.2" => HashAlgorithmName.SHA256,
        "1.2.840.113549.1.1.12" or "1.2.840.10045.4.3.3" => HashAlgorithmName.SHA384,
        "1.2.840.113549.1.1.13" or "1.2.840.10045.4.3.4" => HashAlgorithmName.SHA512,
        _ => HashAlgorithmName.FromOid(oid),
    };
}

/// <summary>A certificate revocation list (RFC 5280, 5.1).</summary>
internal sealed class RevocationList
{
    private readonly byte[] _document;
    private readonly HashSet<BigInteger> _serials = [];
    private readonly string? _issuerName;

    private RevocationList(byte[] document)
    {
        _document = document;
        var fields = new AsnReader(document, AsnEncodingRules.BER).ReadSequence().ReadSequence();

        // The algorithm and the issuer are sequences too; the entries are the third.
        var sequences = 0;
        while (fields.HasData)
        {
            if (fields.PeekTag() == Asn1Tag.Sequence)
                sequences++;
            if (sequences == 3)
            {
                var entries = fields.ReadSequence();
                while (entries.HasData)
                    _serials.Add(entries.ReadSequence().ReadInteger());
                break;
            }

            var isIssuer = sequences == 2 && _issuerName is null;
            var field = fields.ReadEncodedValue();
            if (isIssuer)
                _issuerName = new X500DistinguishedName(field.Span).Name;
        }
    }

    public static RevocationList[] Read(string file)
    {
        try
        {
            var documents = CertificateFiles.ReadDer(file, "X509 CRL");
            if (documents.Count == 0)
                throw new AsnContentException();
            return [.. documents.Select(document => new RevocationList(document))];
        }
        catch (Exception error) when (error is AsnContentException or CryptographicException)
        {
            throw new InvalidDataException($"{file} holds no revocation list in DER or PEM.", error);
        }
    }

    /// <summary>Whether it claims to be from an issuer.</summary>
    public bool Names(X509Certificate2 issuer) => issuer.SubjectName.Name == _issuerName;

    public bool IsFrom(X509Certificate2 issuer) => SignedDocument.IsSignedBy(_document, issuer);

    public bool Revokes(X509Certificate2 certificate) =>
        _serials.Contains(new BigInteger(certificate.SerialNumberBytes.Span, isBigEndian: true));
}
