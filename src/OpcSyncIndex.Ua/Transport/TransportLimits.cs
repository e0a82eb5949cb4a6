namespace OpcSyncIndex.Ua.Transport;

/// <summary>What one end can take, as it says in its Hello or Acknowledge (Part 6, 7.1.2.3 and 7.1.2.4).</summary>
/// <param name="MaxMessageSize">Of the unencrypted body; 0 for no limit.</param>
/// <param name="MaxChunkCount">0 for no limit.</param>
public sealed record TransportLimits(
    uint ReceiveBufferSize, uint SendBufferSize, uint MaxMessageSize, uint MaxChunkCount)
{
    public const uint SmallestBuffer = 8192;

    /// <summary>Enough chunks for the largest message in the smallest buffers.</summary>
    public static TransportLimits Default { get; } = new(65_536, 65_536, 4 << 20, 1024);

    internal static TransportLimits Read(ref UaReader reader)
    {
        // Every protocol version must accept version 0, so the number decides nothing.
        reader.ReadUInt32();
        var limits = new TransportLimits(
            ReceiveBufferSize: reader.ReadUInt32(),
            SendBufferSize: reader.ReadUInt32(),
            MaxMessageSize: reader.ReadUInt32(),
            MaxChunkCount: reader.ReadUInt32());
        if (Math.Min(limits.ReceiveBufferSize, limits.SendBufferSize) >= SmallestBuffer)
            return limits;
        throw new UaException(
            StatusCode.BadTcpNotEnoughResources,
            $"Buffers of {limits.ReceiveBufferSize} and {limits.SendBufferSize} bytes are below the least, "
            + $"{SmallestBuffer}");
    }

    internal void Write(UaWriter writer)
    {
        foreach (var field in (ReadOnlySpan<uint>)[0, ReceiveBufferSize, SendBufferSize, MaxMessageSize, MaxChunkCount])
            writer.WriteUInt32(field);
    }

    internal TransportLimits FittedTo(TransportLimits peer) => this with
    {
        ReceiveBufferSize = Math.Min(ReceiveBufferSize, peer.SendBufferSize),
        SendBufferSize = Math.Min(SendBufferSize, peer.ReceiveBufferSize),
    };
}
