using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>Reads certificates, keys and revocation lists as people save them: DER or PEM, under any file name.</summary>
public static class CertificateFiles
{
    public const int MaxFileLength = 16 << 20;

    /// <exception cref="InvalidDataException">The file holds no certificate.</exception>
    public static X509Certificate2[] ReadCertificates(string file)
    {
        try
        {
            return ReadDer(file, "CERTIFICATE").SelectMany(der => CertificateChain.Parse(der)).ToArray() is { Length: > 0 } found
                ? found
                : throw new UaException(StatusCode.BadCertificateInvalid);
        }
        catch (UaException error)
        {
            throw new InvalidDataException($"{file} holds no X.509 certificate in DER or PEM.", error);
        }
    }

    /// <exception cref="InvalidDataException">The file holds no usable key.</exception>
    internal static RSA ReadKey(string file)
    {
        var key = RSA.Create();
        try
        {
            key.ImportFromPem(File.ReadAllText(file));
            key.ExportRSAPrivateKey();
            return key;
        }
        catch (Exception error) when (error is ArgumentException or CryptographicException)
        {
            key.Dispose();
            throw new InvalidDataException($"{file} holds no unencrypted RSA private key in PEM.", error);
        }
    }

    /// <summary>The file's PEM blocks with this label, or the whole file if it is not PEM.</summary>
    internal static List<byte[]> ReadDer(string file, string label)
    {
        if (new FileInfo(file).Length > MaxFileLength)
            throw new InvalidDataException($"{file} is larger than the limit of {MaxFileLength} bytes.");
        var bytes = File.ReadAllBytes(file);
        using var reader = new StreamReader(new MemoryStream(bytes), Encoding.Latin1, detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd().AsSpan();
        if (!PemEncoding.TryFind(text, out _))
            return [bytes];

        var blocks = new List<byte[]>();
        for (; PemEncoding.TryFind(text, out var pem); text = text[pem.Location.End..])
        {
            if (text[pem.Label].SequenceEqual(label))
                blocks.Add(Convert.FromBase64String(text[pem.Base64Data].ToString()));
        }

        return blocks;
    }
}
