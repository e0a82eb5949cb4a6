using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace OpcSyncIndex.Ua;

public delegate T ElementReader<out T>(ref UaReader reader);

/// <summary>
/// Decodes OPC UA Binary (Part 6, 5.2). Whatever the bytes, it returns a value or throws a <see cref="UaException"/>.
/// </summary>
public ref struct UaReader(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> _rest = bytes;
    private int _elements;
    private int _depth;
    private bool _skipsOversizedValues;

    public readonly ReadOnlySpan<byte> Rest => _rest;

    /// <summary>A message is the id of its encoding and then its fields (Part 6, 5.2.9).</summary>
    public static IServiceRequest ReadRequest(ReadOnlySpan<byte> message)
    {
        var reader = new UaReader(message);
        var id = reader.ReadNodeId();
        return reader.ReadKnown(id) switch
        {
            null => new UnknownRequest(id, RequestHeader.Decode(ref reader)),
            IServiceRequest request => request,
            _ => throw Malformed($"{id} is not a request"),
        };
    }

    /// <summary>A tag's value that passes our limits reads as Bad, so that it costs the other tags nothing.</summary>
    public static IServiceResponse ReadResponse(ReadOnlySpan<byte> message)
    {
        var reader = new UaReader(message) { _skipsOversizedValues = true };
        var id = reader.ReadNodeId();
        return reader.ReadKnown(id) as IServiceResponse
            ?? throw new UaException(StatusCode.BadUnknownResponse, "The message is not a response");
    }

    public bool ReadBoolean() => ReadByte() != 0;

    public byte ReadByte() => Take(1)[0];

    public ushort ReadUInt16() => BinaryPrimitives.ReadUInt16LittleEndian(Take(2));

    public int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    public uint ReadUInt32() => (uint)ReadInt32();

    public long ReadInt64() => BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    public double ReadDouble() => BitConverter.Int64BitsToDouble(ReadInt64());

    public StatusCode ReadStatusCode() => (StatusCode)ReadUInt32();

    public Guid ReadGuid() => new(Take(16));

    public string? ReadString()
    {
        var length = ReadLength(DecodingLimits.MaxStringLength);
        return length < 0 ? null : Encoding.UTF8.GetString(Take(length));
    }

    public byte[]? ReadByteString()
    {
        var length = ReadLength(DecodingLimits.MaxStringLength);
        return length < 0 ? null : Take(length).ToArray();
    }

    public DateTime ReadDateTime() => ReadInt64() switch
    {
        <= 0 => default,
        var ticks when ticks >= WireFormat.LatestTicks - WireFormat.EpochTicks => DateTime.MaxValue,
        var ticks => new DateTime(WireFormat.EpochTicks + ticks, DateTimeKind.Utc),
    };

    public NodeId ReadNodeId() => ReadNodeId((NodeIdEncoding)ReadByte());

    public ExpandedNodeId ReadExpandedNodeId()
    {
        var encoding = (NodeIdEncoding)ReadByte();
        return new(
            ReadNodeId(encoding & ~(NodeIdEncoding.NamespaceUri | NodeIdEncoding.ServerIndex)),
            encoding.HasFlag(NodeIdEncoding.NamespaceUri) ? ReadString() : null,
            encoding.HasFlag(NodeIdEncoding.ServerIndex) ? ReadUInt32() : 0);
    }

    public QualifiedName ReadQualifiedName() => new(NamespaceIndex: ReadUInt16(), Name: ReadString());

    public LocalizedText ReadLocalizedText()
    {
        var fields = ReadByte();
        var locale = (fields & WireFormat.HasLocale) != 0 ? ReadString() : null;
        var text = (fields & WireFormat.HasText) != 0 ? ReadString() : null;
        return new(Text: text, Locale: locale);
    }

    public DataValue ReadDataValue()
    {
        var fields = (DataValueFields)ReadByte();
        Variant value = default;
        var isOversized = fields.HasFlag(DataValueFields.Value) && !TryReadValue(out value);
        var status = fields.HasFlag(DataValueFields.Status) ? ReadStatusCode() : StatusCode.Good;
        var source = fields.HasFlag(DataValueFields.SourceTimestamp) ? ReadDateTime() : default;
        Take(fields.HasFlag(DataValueFields.SourcePicoseconds) ? 2 : 0);
        var server = fields.HasFlag(DataValueFields.ServerTimestamp) ? ReadDateTime() : default;
        Take(fields.HasFlag(DataValueFields.ServerPicoseconds) ? 2 : 0);
        return new(value, isOversized ? StatusCode.BadEncodingLimitsExceeded : status, source, server);
    }

    public Variant ReadVariant()
    {
        var mask = ReadByte();
        var type = (BuiltInType)(mask & WireFormat.TypeMask);
        // Ids 26 to 31 are reserved, and are to be read as ByteStrings.
        if ((int)type is >= 26 and <= 31)
            type = BuiltInType.ByteString;
        if (type == BuiltInType.Null)
            return default;

        Descend();
        Variant value;
        if ((mask & WireFormat.IsArray) == 0)
        {
            value = ReadScalar(type);
        }
        else
        {
            var elements = NewArray<Variant>();
            foreach (ref var element in elements.AsSpan())
                element = ReadScalar(type);
            if ((mask & WireFormat.HasDimensions) != 0)
                ReadArray(static (ref UaReader reader) => reader.ReadInt32());
            value = new(type, elements, isArray: true);
        }

        _depth--;
        return value;
    }

    public IStructure? ReadExtensionObject()
    {
        var id = ReadNodeId();
        var encoding = (BodyEncoding)ReadByte();
        if (encoding == BodyEncoding.None)
            return null;
        if (encoding > BodyEncoding.Xml)
            throw Malformed($"{encoding} is not an encoding of an ExtensionObject");

        // The body is read within its stated length, so a newer peer may add fields and a broken one cannot overrun.
        var body = Take(Math.Max(0, ReadLength(int.MaxValue)));
        var after = _rest;
        _rest = body;
        Descend();
        var structure = encoding == BodyEncoding.Binary ? ReadKnown(id) : null;
        structure ??= new EncodedStructure(id, body.ToArray(), encoding == BodyEncoding.Xml);
        _depth--;
        _rest = after;
        return structure;
    }

    /// <summary>We never ask for diagnostics, so any that arrive are passed over (Part 6, 5.2.2.12).</summary>
    public void SkipDiagnosticInfo()
    {
        const int Indexes = 0x0F;
        const int AdditionalInfo = 0x10;
        const int InnerStatus = 0x20;
        const int InnerInfo = 0x40;
        for (var depth = 0; depth <= DecodingLimits.MaxDiagnosticDepth; depth++)
        {
            var fields = ReadByte();
            Take(4 * BitOperations.PopCount((uint)fields & Indexes));
            if ((fields & AdditionalInfo) != 0)
                ReadString();
            if ((fields & InnerStatus) != 0)
                ReadStatusCode();
            if ((fields & InnerInfo) == 0)
                return;
        }

        throw TooMuch($"A DiagnosticInfo nests deeper than {DecodingLimits.MaxDiagnosticDepth}");
    }

    public void SkipDiagnosticInfos()
    {
        for (var count = ReadLength(DecodingLimits.MaxArrayLength); count > 0; count--)
            SkipDiagnosticInfo();
    }

    /// <summary>A null array reads as an empty one.</summary>
    public T[] ReadArray<T>(ElementReader<T> read)
    {
        var array = NewArray<T>();
        for (var i = 0; i < array.Length; i++)
            array[i] = read(ref this);
        return array;
    }

    public T[] ReadArray<T>()
        where T : IStructure<T> => ReadArray(static (ref UaReader reader) => T.Decode(ref reader));

    private IStructure? ReadKnown(NodeId id) =>
        id is { NamespaceIndex: 0, Identifier: null } ? StructureCatalog.Decode(id.Number, ref this) : null;

    private NodeId ReadNodeId(NodeIdEncoding encoding) => encoding switch
    {
        NodeIdEncoding.TwoByte => new(ReadByte()),
        NodeIdEncoding.FourByte => new(namespaceIndex: ReadByte(), number: ReadUInt16()),
        NodeIdEncoding.Numeric => new(namespaceIndex: ReadUInt16(), number: ReadUInt32()),
        NodeIdEncoding.String => new(namespaceIndex: ReadUInt16(), text: ReadString() ?? ""),
        NodeIdEncoding.Guid => new(namespaceIndex: ReadUInt16(), guid: ReadGuid()),
        NodeIdEncoding.ByteString => new(namespaceIndex: ReadUInt16(), opaque: ReadByteString() ?? []),
        _ => throw Malformed($"0x{(byte)encoding:X2} is not an encoding of a NodeId"),
    };

    /// <summary>A value without the mask of a Variant, as a structure holds its fields.</summary>
    public Variant ReadScalar(BuiltInType type)
    {
        switch (type)
        {
            case BuiltInType.Boolean: return ReadBoolean();
            case BuiltInType.SByte: return (sbyte)ReadByte();
            case BuiltInType.Byte: return ReadByte();
            case BuiltInType.Int16: return (short)ReadUInt16();
            case BuiltInType.UInt16: return ReadUInt16();
            case BuiltInType.Int32 or BuiltInType.Float: return new(type, ReadInt32());
            case BuiltInType.UInt32 or BuiltInType.StatusCode: return new(type, ReadUInt32());
            case BuiltInType.Int64 or BuiltInType.UInt64 or BuiltInType.Double: return new(type, ReadInt64());
            case BuiltInType.String or BuiltInType.XmlElement: return new(type, ReadString());
            case BuiltInType.DateTime: return ReadDateTime();
            case BuiltInType.Guid: return ReadGuid();
            case BuiltInType.ByteString: return ReadByteString();
            case BuiltInType.NodeId: return ReadNodeId();
            case BuiltInType.ExpandedNodeId: return ReadExpandedNodeId();
            case BuiltInType.QualifiedName: return ReadQualifiedName();
            case BuiltInType.LocalizedText: return ReadLocalizedText();
            case BuiltInType.ExtensionObject: return Variant.Of(ReadExtensionObject());
            case BuiltInType.DataValue: return new(type, ReadDataValue());
            case BuiltInType.Variant: return ReadVariant();
            case BuiltInType.DiagnosticInfo:
                SkipDiagnosticInfo();
                return new(type, reference: null);
            default: throw Malformed($"{type} is not a built-in type");
        }
    }

    private bool TryReadValue(out Variant value)
    {
        if (!_skipsOversizedValues)
        {
            value = ReadVariant();
            return true;
        }

        // Only the outermost value is tried twice, so that nesting cannot multiply the work.
        var before = this;
        _skipsOversizedValues = false;
        try
        {
            value = ReadVariant();
            _skipsOversizedValues = true;
            return true;
        }
        catch (UaException error) when (error.Status == StatusCode.BadEncodingLimitsExceeded)
        {
            this = before;
            SkipVariant();
            value = default;
            return false;
        }
    }

    /// <summary>Passes over a Variant of any size, and keeps nothing of it.</summary>
    private void SkipVariant()
    {
        var mask = ReadByte();
        var type = (BuiltInType)(mask & WireFormat.TypeMask);
        if (type == BuiltInType.Null)
            return;

        Descend();
        var isArray = (mask & WireFormat.IsArray) != 0;
        for (var left = isArray ? ReadLength(int.MaxValue) : 1; left > 0; left--)
            SkipScalar(type);
        if (isArray && (mask & WireFormat.HasDimensions) != 0)
            ReadArray(static (ref UaReader reader) => reader.ReadInt32());
        _depth--;
    }

    private void SkipScalar(BuiltInType type)
    {
        switch (type)
        {
            case BuiltInType.String or BuiltInType.ByteString or BuiltInType.XmlElement:
                SkipByteString();
                break;
            case BuiltInType.ExtensionObject:
                ReadNodeId();
                if ((BodyEncoding)ReadByte() != BodyEncoding.None)
                    SkipByteString();
                break;
            case BuiltInType.Variant:
                SkipVariant();
                break;
            default:
                ReadScalar(type);
                break;
        }
    }

    private void SkipByteString() => Take(Math.Max(0, ReadLength(int.MaxValue)));

    private T[] NewArray<T>()
    {
        var length = ReadLength(DecodingLimits.MaxArrayLength);
        if (length <= 0)
            return [];
        _elements += length;
        if (_elements > DecodingLimits.MaxElements)
            throw TooMuch($"The message holds more than {DecodingLimits.MaxElements} array elements");
        return new T[length];
    }

    // Every element takes at least a byte, so a length beyond the bytes left is a lie.
    private int ReadLength(int limit) => ReadInt32() switch
    {
        var length when length > limit => throw TooMuch($"A length of {length} is over the limit of {limit}"),
        var length when length > _rest.Length || length < -1 =>
            throw Malformed($"A length of {length} does not fit the {_rest.Length} bytes left"),
        var length => length,
    };

    private void Descend()
    {
        if (_depth++ > DecodingLimits.MaxDepth)
            throw TooMuch($"Values nest deeper than {DecodingLimits.MaxDepth}");
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        if (count > _rest.Length)
            throw Malformed("The message ends in the middle of a field");
        var taken = _rest[..count];
        _rest = _rest[count..];
        return taken;
    }

    private static UaException Malformed(string reason) => new(StatusCode.BadDecodingError, reason);

    private static UaException TooMuch(string reason) => new(StatusCode.BadEncodingLimitsExceeded, reason);
}
