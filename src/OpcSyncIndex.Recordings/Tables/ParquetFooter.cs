namespace OpcSyncIndex.Recordings.Tables;

/// <summary>
/// Walks the footer of a Parquet file, a structure in Thrift's compact protocol, before the library does. The library
/// believes every count and depth in it, so one damaged byte can keep it busy for hours.
/// </summary>
internal sealed class ParquetFooter(BinaryReader bytes)
{
    /// <summary>The footer's length, and "PAR1".</summary>
    private const int TailBytes = 8;

    private const int MostDepth = 32;

    private enum Kind { Stop, True, False, Byte, Int16, Int32, Int64, Double, Binary, List, Set, Map, Structure }

    /// <exception cref="InvalidDataException">The footer is damaged.</exception>
    /// <exception cref="IOException">It runs past the end of the file.</exception>
    public static void Check(Stream file)
    {
        using var bytes = new BinaryReader(file, System.Text.Encoding.ASCII, leaveOpen: true);
        file.Position = file.Length - TailBytes;
        var length = bytes.ReadUInt32();
        if (length > file.Length - TailBytes || !bytes.ReadBytes(4).AsSpan().SequenceEqual("PAR1"u8))
            throw new InvalidDataException("it is cut short");
        file.Position = file.Length - TailBytes - length;
        new ParquetFooter(bytes).Skip(Kind.Structure, depth: 0);
        if (file.Position > file.Length - TailBytes)
            throw Damaged();
        file.Position = 0;
    }

    private static InvalidDataException Damaged() => new("its footer is damaged");

    private void Skip(Kind kind, int depth)
    {
        if (depth > MostDepth)
            throw Damaged();
        switch (kind)
        {
            case Kind.True or Kind.False or Kind.Byte:
                bytes.ReadByte();
                break;
            case Kind.Int16 or Kind.Int32 or Kind.Int64:
                bytes.Read7BitEncodedInt64();
                break;
            case Kind.Double:
                bytes.ReadDouble();
                break;
            case Kind.Binary:
                bytes.BaseStream.Seek((uint)bytes.Read7BitEncodedInt(), SeekOrigin.Current);
                break;
            case Kind.List or Kind.Set:
                SkipList(depth + 1);
                break;
            case Kind.Structure:
                SkipFields(depth + 1);
                break;
            default:
                throw Damaged();
        }
    }

    /// <summary>The high half of the first byte is the count, or 15 if that follows.</summary>
    private void SkipList(int depth)
    {
        var head = bytes.ReadByte();
        var count = head >> 4 == 15 ? (uint)bytes.Read7BitEncodedInt() : (uint)(head >> 4);
        for (var item = 0u; item < count; item++)
            Skip((Kind)(head & 0x0F), depth);
    }

    /// <summary>The high half of a field's first byte steps its number on, or is 0 if the number follows.</summary>
    private void SkipFields(int depth)
    {
        for (var head = bytes.ReadByte(); head != 0; head = bytes.ReadByte())
        {
            if (head >> 4 == 0)
                bytes.Read7BitEncodedInt();
            if ((Kind)(head & 0x0F) is not (Kind.True or Kind.False) and var kind)
                Skip(kind, depth);
        }
    }
}
