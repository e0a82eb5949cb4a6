using System.Formats.Asn1;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>
/// A certificate field, which may hold a chain of DER certificates end to end, leaf first (Part 6, 6.2.6).
/// </summary>
public static class CertificateChain
{
    public const int MaxLength = 8;

    // The kinds of alternative name (RFC 5280, 4.2.1.6).
    private const int DnsNameTag = 2;
    private const int UriTag = 6;
    private const int AddressTag = 7;

    private const string AlternativeNamesOid = "2.5.29.17";

    /// <summary>The first certificate's bytes; empty if there is none.</summary>
    public static ReadOnlySpan<byte> Leaf(ReadOnlySpan<byte> chain) =>
        AsnDecoder.TryReadEncodedValue(chain, AsnEncodingRules.BER, out _, out _, out _, out var length)
            ? chain[..length]
            : [];

    /// <exception cref="UaException">BadCertificateInvalid.</exception>
    public static X509Certificate2[] Parse(ReadOnlySpan<byte> chain)
    {
        var certificates = new List<X509Certificate2>();
        try
        {
            // A chain that was cut short to fit a buffer still has a good leaf.
            while (certificates.Count < MaxLength)
            {
                var next = Leaf(chain);
                if (next.IsEmpty)
                    break;
                certificates.Add(X509CertificateLoader.LoadCertificate(next));
                chain = chain[next.Length..];
            }
        }
        catch (CryptographicException error)
        {
            throw new UaException(StatusCode.BadCertificateInvalid, "The certificate is not valid X.509", error);
        }

        if (certificates.Count == 0)
            throw new UaException(StatusCode.BadCertificateInvalid, "The certificate is missing or is not DER");
        return [.. certificates];
    }

    extension(X509Certificate2 certificate)
    {
        /// <summary>
        /// The URIs among the subject's alternative names; an application's certificate has one (Part 6, 6.2.2).
        /// </summary>
        public IReadOnlyList<string> ApplicationUris =>
            [.. AlternativeNames(certificate, UriTag).Select(name => System.Text.Encoding.UTF8.GetString(name))];

        /// <summary>The DNS names and IP addresses among the subject's alternative names.</summary>
        public IReadOnlyList<string> Hosts =>
        [
            .. AlternativeNames(certificate, DnsNameTag).Select(name => System.Text.Encoding.UTF8.GetString(name)),
            .. AlternativeNames(certificate, AddressTag)
                .Where(address => address.Length is 4 or 16)
                .Select(address => new IPAddress(address).ToString()),
        ];

        /// <summary>The common name, made fit for a log.</summary>
        public string CommonName =>
            PeerText.Printable(certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false), 80);

        public bool IsSelfIssued =>
            certificate.SubjectName.RawData.AsSpan().SequenceEqual(certificate.IssuerName.RawData);

        public bool SameAs(X509Certificate2? other) =>
            other is not null && certificate.RawDataMemory.Span.SequenceEqual(other.RawDataMemory.Span);
    }

    /// <summary>RFC 5280, 4.2.1.6. The framework's reader does not give URIs.</summary>
    private static List<byte[]> AlternativeNames(X509Certificate2 certificate, int tag)
    {
        var found = new List<byte[]>();
        try
        {
            if (certificate.Extensions[AlternativeNamesOid] is not { } extension)
                return found;
            var names = new AsnReader(extension.RawData, AsnEncodingRules.BER).ReadSequence();
            while (names.HasData)
            {
                if (names.PeekTag() == new Asn1Tag(TagClass.ContextSpecific, tag))
                    found.Add(names.PeekContentBytes().ToArray());
                names.ReadEncodedValue();
            }
        }
        catch (AsnContentException)
        {
            // A damaged list names nothing further, which fails the checks that need a name.
        }

        return found;
    }
}
