using System.Text;

namespace OpcSyncIndex.Ua.Transport;

/// <summary>What a server that dials a client says first (Part 6, 7.1.2.6). Nothing in it is authenticated.</summary>
/// <param name="EndpointUrl">The client gives it back in its Hello.</param>
public sealed record ReverseHello(string ServerUri, string EndpointUrl)
{
    private const int MaxFieldLength = 4096;

    internal static ReverseHello Read(ReadOnlySpan<byte> body)
    {
        var reader = new UaReader(body);
        return new ReverseHello(ServerUri: Checked(reader.ReadString()), EndpointUrl: Checked(reader.ReadString()));
    }

    internal void Write(UaWriter writer)
    {
        writer.WriteString(ServerUri);
        writer.WriteString(EndpointUrl);
    }

    private static string Checked(string? text)
    {
        if (text is not null && Encoding.UTF8.GetByteCount(text) <= MaxFieldLength)
            return text;
        throw new UaException(
            StatusCode.BadTcpEndpointUrlInvalid,
            $"A field of the ReverseHello is null, or over {MaxFieldLength} bytes");
    }
}
