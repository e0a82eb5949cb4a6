namespace OpcSyncIndex.Recordings.Tables;

/// <summary>Reads structures in Thrift's compact protocol, which Parquet uses for its footer and page headers.</summary>
internal sealed class Thrift(BinaryReader bytes)
{
    private const int MostDepth = 32;

    private enum Kind { Stop, True, False, Byte, Int16, Int32, Int64, Double, Binary, List, Set, Map, Structure }

    /// <summary>The fields that are whole numbers, flags or structures, by their number. Others are passed over.</summary>
    /// <exception cref="InvalidDataException">The structure is damaged.</exception>
    /// <exception cref="IOException">It runs past the end of the file.</exception>
    public static Dictionary<int, object?> ReadStructure(Stream file)
    {
        using var bytes = new BinaryReader(file, System.Text.Encoding.ASCII, leaveOpen: true);
        return new Thrift(bytes).ReadFields(depth: 0);
    }

    private static InvalidDataException Damaged() => new("its footer or a page header is damaged");

    private object? Read(Kind kind, int depth)
    {
        if (depth > MostDepth)
            throw Damaged();
        switch (kind)
        {
            case Kind.Int16 or Kind.Int32 or Kind.Int64:
                return ReadInteger();
            case Kind.Structure:
                return ReadFields(depth + 1);
            case Kind.True or Kind.False or Kind.Byte:
                bytes.ReadByte();
                return null;
            case Kind.Double:
                bytes.ReadDouble();
                return null;
            case Kind.Binary:
                bytes.BaseStream.Seek((uint)bytes.Read7BitEncodedInt(), SeekOrigin.Current);
                return null;
            case Kind.List or Kind.Set:
                SkipList(depth + 1);
                return null;
            default:
                throw Damaged();
        }
    }

    /// <summary>The sign is in the lowest bit.</summary>
    private long ReadInteger()
    {
        var zigzag = bytes.Read7BitEncodedInt64();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    /// <summary>The high half of the first byte is the count, or 15 if that follows.</summary>
    private void SkipList(int depth)
    {
        var head = bytes.ReadByte();
        var count = head >> 4 == 15 ? (uint)bytes.Read7BitEncodedInt() : (uint)(head >> 4);
        for (var item = 0u; item < count; item++)
            Read((Kind)(head & 0x0F), depth);
    }

    /// <summary>The high half of a field's first byte steps its number on, or is 0 if the number follows.</summary>
    private Dictionary<int, object?> ReadFields(int depth)
    {
        var fields = new Dictionary<int, object?>();
        short number = 0;
        for (var head = bytes.ReadByte(); head != 0; head = bytes.ReadByte())
        {
            number = (short)(head >> 4 == 0 ? ReadInteger() : number + (head >> 4));
            var kind = (Kind)(head & 0x0F);
            fields[number] = kind is Kind.True or Kind.False ? kind == Kind.True : Read(kind, depth);
        }
        return fields;
    }
}
