using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Fuzz;

/// <summary>What anyone who reaches the port for reverse connections may send first.</summary>
internal sealed class ReverseHelloTarget : Target
{
    public override IEnumerable<byte[]> Seeds => new[] { "opc.tcp://ems:4840", "opc.tcp://[::1]:1/a?b" }.Select(url =>
    {
        using var bytes = new UaWriter();
        bytes.WriteRaw("RHEF"u8);
        var size = bytes.ReserveInt32();
        new ReverseHello("urn:ems", url).Write(bytes);
        bytes.PatchInt32(size, bytes.Length);
        return bytes.Written.ToArray();
    });

    public override async Task<bool> FeedAsync(byte[] input)
    {
        using var connection = new UaTcpConnection(new MemoryStream(input), TransportLimits.Default);
        try
        {
            return EndpointUrl.TryParse((await connection.ReadReverseHelloAsync(CancellationToken.None)).EndpointUrl, out _);
        }
        catch (Exception error) when (error is UaException or EndOfStreamException)
        {
            return false;
        }
    }
}

/// <summary>A server's type dictionary, or a value of one of its types. What looks like XML is taken for the dictionary.</summary>
internal sealed class StructureTarget : Target
{
    public override IEnumerable<byte[]> Seeds => [OldMeter.Dictionary, OldMeter.Body];

    public override Task<bool> FeedAsync(byte[] input)
    {
        var isDictionary = input is [(byte)'<', ..];
        var layout = TypeDictionary.LayoutOf("Meter", isDictionary ? input : OldMeter.Dictionary);
        var value = Variant.Of(new EncodedStructure(new(1, 1), isDictionary ? OldMeter.Body : input));
        try
        {
            return Task.FromResult(FieldPath.PartsOf(new StructureReader(_ => layout).Decode(value), int.MaxValue).Any());
        }
        catch (UaException)
        {
            return Task.FromResult(false);
        }
    }
}
