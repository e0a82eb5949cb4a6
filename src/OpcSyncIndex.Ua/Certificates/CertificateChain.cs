using System.Formats.Asn1;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>A certificate field, which may hold a chain of DER certificates end to end, leaf first (Part 6, 6.2.6).</summary>
public static class CertificateChain
{
    public const int MaxLength = 8;

    /// <summary>The first certificate's bytes; empty if there is none.</summary>
    public static ReadOnlySpan<byte> Leaf(ReadOnlySpan<byte> chain) =>
        AsnDecoder.TryReadEncodedValue(chain, AsnEncodingRules.BER, out _, out _, out _, out var length) ? chain[..length] : [];

    /// <exception cref="UaException">BadCertificateInvalid.</exception>
    public static X509Certificate2[] Parse(ReadOnlySpan<byte> chain)
    {
        var certificates = new List<X509Certificate2>();
        try
        {
            // A chain that was cut short to fit a buffer still has a good leaf.
            for (ReadOnlySpan<byte> next; certificates.Count < MaxLength && !(next = Leaf(chain)).IsEmpty; chain = chain[next.Length..])
                certificates.Add(X509CertificateLoader.LoadCertificate(next));
        }
        catch (CryptographicException error)
        {
            throw new UaException(StatusCode.BadCertificateInvalid, "The certificate is not valid X.509", error);
        }

        return certificates.Count > 0 ? [.. certificates] : throw new UaException(StatusCode.BadCertificateInvalid, "The certificate is missing or is not DER");
    }

    extension(X509Certificate2 certificate)
    {
        /// <summary>The URIs among the subject's alternative names; an application's certificate has one (Part 6, 6.2.2).</summary>
        public IReadOnlyList<string> ApplicationUris => [.. AlternativeNames(certificate, tag: 6).Select(name => System.Text.Encoding.UTF8.GetString(name))];

        /// <summary>The DNS names and IP addresses among the subject's alternative names.</summary>
        public IReadOnlyList<string> Hosts =>
        [
            .. AlternativeNames(certificate, tag: 2).Select(name => System.Text.Encoding.UTF8.GetString(name)),
            .. AlternativeNames(certificate, tag: 7).Where(address => address.Length is 4 or 16).Select(address => new IPAddress(address).ToString()),
        ];

        /// <summary>The common name, made fit for a log.</summary>
        public string CommonName => PeerText.Printable(certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false), 80);

        public bool IsSelfIssued => certificate.SubjectName.RawData.AsSpan().SequenceEqual(certificate.IssuerName.RawData);

        public bool SameAs(X509Certificate2? other) => other is not null && certificate.RawDataMemory.Span.SequenceEqual(other.RawDataMemory.Span);
    }

    /// <summary>RFC 5280, 4.2.1.6. The framework's reader does not give URIs.</summary>
    private static List<byte[]> AlternativeNames(X509Certificate2 certificate, int tag)
    {
        var found = new List<byte[]>();
        try
        {
            var names = certificate.Extensions["2.5.29.17"] is { } extension ? new AsnReader(extension.RawData, AsnEncodingRules.BER).ReadSequence() : null;
            for (; names is { HasData: true }; names.ReadEncodedValue())
            {
                if (names.PeekTag() == new Asn1Tag(TagClass.ContextSpecific, tag))
                    found.Add(names.PeekContentBytes().ToArray());
            }
        }
        catch (AsnContentException)
        {
            // A damaged list names nothing further, which fails the checks that need a name.
        }

        return found;
    }
}
