namespace OpcSyncIndex.Ua.Transport;

/// <summary>The three letters that open every chunk, read as a little-endian number (Part 6, 7.1.2.2 and 6.7.2.2).</summary>
public enum MessageType
{
    Hello = 'H' | 'E' << 8 | 'L' << 16,
    Acknowledge = 'A' | 'C' << 8 | 'K' << 16,
    Error = 'E' | 'R' << 8 | 'R' << 16,
    ReverseHello = 'R' | 'H' << 8 | 'E' << 16,
    Open = 'O' | 'P' << 8 | 'N' << 16,
    Message = 'M' | 'S' << 8 | 'G' << 16,
    Close = 'C' | 'L' << 8 | 'O' << 16,
}

/// <summary>The fourth letter (Part 6, 6.7.2.2).</summary>
public enum ChunkKind : byte
{
    Final = (byte)'F',
    Intermediate = (byte)'C',
    Abort = (byte)'A',
}

/// <summary>Part 6, 7.1.2.2.</summary>
internal readonly record struct ChunkHeader(MessageType Type, ChunkKind Kind, uint Size)
{
    public const int Length = 8, SizeOffset = 4;

    public static ChunkHeader Read(ReadOnlySpan<byte> chunk)
    {
        var reader = new UaReader(chunk);
        var letters = reader.ReadUInt32();
        return new((MessageType)(letters & 0xFFFFFF), (ChunkKind)(letters >> 24), reader.ReadUInt32());
    }

    public void Write(UaWriter writer)
    {
        writer.WriteUInt32((uint)Type | (uint)Kind << 24);
        writer.WriteUInt32(Size);
    }
}
