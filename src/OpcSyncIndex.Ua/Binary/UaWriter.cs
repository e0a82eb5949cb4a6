using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;

namespace OpcSyncIndex.Ua;

/// <summary>Encodes OPC UA Binary (Part 6, 5.2) into a pooled buffer, which <see cref="Dispose"/> gives back.</summary>
/// <param name="limit">Writing past this many bytes throws BadEncodingLimitsExceeded.</param>
public sealed class UaWriter(int limit = int.MaxValue) : IDisposable
{
    private byte[] _buffer = [];

    public int Length { get; private set; }

    public Memory<byte> Written => _buffer.AsMemory(0, Length);

    /// <summary>A message is the id of its encoding and then its fields (Part 6, 5.2.9).</summary>
    public void WriteMessage(IStructure message)
    {
        WriteNodeId(message.EncodingId);
        message.Encode(this);
    }

    public void WriteBoolean(bool value) => WriteByte(value ? (byte)1 : (byte)0);

    public void WriteByte(byte value) => Append(1)[0] = value;

    public void WriteUInt16(ushort value) => BinaryPrimitives.WriteUInt16LittleEndian(Append(2), value);

    public void WriteInt32(int value) => BinaryPrimitives.WriteInt32LittleEndian(Append(4), value);

    public void WriteUInt32(uint value) => WriteInt32((int)value);

    public void WriteInt64(long value) => BinaryPrimitives.WriteInt64LittleEndian(Append(8), value);

    public void WriteDouble(double value) => WriteInt64(BitConverter.DoubleToInt64Bits(value));

    public void WriteStatusCode(StatusCode value) => WriteUInt32((uint)value);

    public void WriteGuid(Guid value) => value.TryWriteBytes(Append(16));

    public void WriteRaw(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Append(bytes.Length));

    public void WriteString(string? value)
    {
        var length = value is null ? -1 : Encoding.UTF8.GetByteCount(value);
        WriteInt32(length);
        if (length > 0)
            Encoding.UTF8.GetBytes(value, Append(length));
    }

    public void WriteByteString(byte[]? value)
    {
        WriteInt32(value?.Length ?? -1);
        WriteRaw(value);
    }

    public void WriteDateTime(DateTime value)
    {
        var sinceEpoch = Math.Max(0, value.Ticks - WireFormat.EpochTicks);
        WriteInt64(value.Ticks >= WireFormat.LatestTicks ? long.MaxValue : sinceEpoch);
    }

    public void WriteNodeId(NodeId value) => WriteNodeId(value, 0);

    public void WriteExpandedNodeId(ExpandedNodeId value)
    {
        var flags = (value.NamespaceUri is null ? 0 : NodeIdEncoding.NamespaceUri)
            | (value.ServerIndex == 0 ? 0 : NodeIdEncoding.ServerIndex);
        WriteNodeId(value.NodeId, flags);
        if (value.NamespaceUri is not null)
            WriteString(value.NamespaceUri);
        if (value.ServerIndex != 0)
            WriteUInt32(value.ServerIndex);
    }

    public void WriteQualifiedName(QualifiedName value)
    {
        WriteUInt16(value.NamespaceIndex);
        WriteString(value.Name);
    }

    public void WriteLocalizedText(LocalizedText value)
    {
        var fields = (value.Locale is null ? 0 : WireFormat.HasLocale) | (value.Text is null ? 0 : WireFormat.HasText);
        WriteByte((byte)fields);
        if (value.Locale is not null)
            WriteString(value.Locale);
        if (value.Text is not null)
            WriteString(value.Text);
    }

    public void WriteDataValue(in DataValue value)
    {
        var fields = (value.Value.IsNull ? 0 : DataValueFields.Value)
            | (value.Status == StatusCode.Good ? 0 : DataValueFields.Status)
            | (value.SourceTimestamp == default ? 0 : DataValueFields.SourceTimestamp)
            | (value.ServerTimestamp == default ? 0 : DataValueFields.ServerTimestamp);
        WriteByte((byte)fields);
        if ((fields & DataValueFields.Value) != 0)
            WriteVariant(value.Value);
        if ((fields & DataValueFields.Status) != 0)
            WriteStatusCode(value.Status);
        if ((fields & DataValueFields.SourceTimestamp) != 0)
            WriteDateTime(value.SourceTimestamp);
        if ((fields & DataValueFields.ServerTimestamp) != 0)
            WriteDateTime(value.ServerTimestamp);
    }

    public void WriteVariant(Variant value)
    {
        WriteByte((byte)((byte)value.Type | (value.IsArray ? WireFormat.IsArray : 0)));
        if (!value.IsArray)
        {
            WriteScalar(value.Type, value);
            return;
        }

        WriteInt32(value.Elements.Count);
        foreach (var element in value.Elements)
            WriteScalar(value.Type, element);
    }

    public void WriteExtensionObject(IStructure? value)
    {
        WriteNodeId(value?.EncodingId ?? default);
        var encoding = value switch
        {
            null => BodyEncoding.None,
            EncodedStructure { IsXml: true } => BodyEncoding.Xml,
            _ => BodyEncoding.Binary,
        };
        WriteByte((byte)encoding);
        if (value is null)
            return;
        var length = ReserveInt32();
        value.Encode(this);
        PatchInt32(length, Length - length - sizeof(int));
    }

    public void WriteNoDiagnosticInfo() => WriteByte(0);

    public void WriteNoDiagnosticInfos() => WriteInt32(0);

    public void WriteArray<T>(T[] values, Action<UaWriter, T> write)
    {
        WriteInt32(values.Length);
        foreach (var value in values)
            write(this, value);
    }

    public void WriteArray<T>(T[] values)
        where T : IStructure => WriteArray(values, static (writer, value) => value.Encode(writer));

    /// <summary>Leaves room for a length that is known only later, and returns its position.</summary>
    public int ReserveInt32()
    {
        WriteInt32(0);
        return Length - sizeof(int);
    }

    public void PatchInt32(int position, int value) =>
        BinaryPrimitives.WriteInt32LittleEndian(_buffer.AsSpan(position), value);

    /// <summary>Takes back what was written after the first <paramref name="length"/> bytes.</summary>
    public void Truncate(int length) => Length = Math.Min(Length, length);

    /// <summary>The next <paramref name="count"/> bytes, for the caller to fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Append(int count)
    {
        if (count > Math.Min(limit, _buffer.Length) - Length)
            Grow(count);
        Length += count;
        return _buffer.AsSpan(Length - count, count);
    }

    public void Dispose()
    {
        Replace([]);
        Length = 0;
    }

    private void Grow(int count)
    {
        if (count > limit - Length)
        {
            var reason = $"The message is over the limit of {limit} bytes";
            throw new UaException(StatusCode.BadEncodingLimitsExceeded, reason);
        }

        var larger = ArrayPool<byte>.Shared.Rent(Math.Max(Length + count, Math.Max(1024, 2 * _buffer.Length)));
        Written.CopyTo(larger);
        Replace(larger);
    }

    private void Replace(byte[] buffer)
    {
        if (_buffer.Length > 0)
            ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = buffer;
    }

    private void WriteNodeId(NodeId value, NodeIdEncoding flags)
    {
        var encoding = value switch
        {
            { Identifier: string } => NodeIdEncoding.String,
            { Identifier: Guid } => NodeIdEncoding.Guid,
            { Identifier: byte[] } => NodeIdEncoding.ByteString,
            { NamespaceIndex: 0, Number: <= byte.MaxValue } => NodeIdEncoding.TwoByte,
            { NamespaceIndex: <= byte.MaxValue, Number: <= ushort.MaxValue } => NodeIdEncoding.FourByte,
            _ => NodeIdEncoding.Numeric,
        };
        WriteByte((byte)(encoding | flags));
        if (encoding == NodeIdEncoding.FourByte)
            WriteByte((byte)value.NamespaceIndex);
        else if (encoding != NodeIdEncoding.TwoByte)
            WriteUInt16(value.NamespaceIndex);

        switch (encoding)
        {
            case NodeIdEncoding.TwoByte: WriteByte((byte)value.Number); break;
            case NodeIdEncoding.FourByte: WriteUInt16((ushort)value.Number); break;
            case NodeIdEncoding.Numeric: WriteUInt32(value.Number); break;
            case NodeIdEncoding.String: WriteString((string)value.Identifier!); break;
            case NodeIdEncoding.Guid: WriteGuid((Guid)value.Identifier!); break;
            default: WriteByteString((byte[])value.Identifier!); break;
        }
    }

    private void WriteScalar(BuiltInType type, in Variant value)
    {
        switch (type)
        {
            case BuiltInType.Boolean or BuiltInType.SByte or BuiltInType.Byte: WriteByte((byte)value.Bits); break;
            case BuiltInType.Int16 or BuiltInType.UInt16: WriteUInt16((ushort)value.Bits); break;
            case BuiltInType.Int32 or BuiltInType.UInt32 or BuiltInType.Float or BuiltInType.StatusCode:
                WriteInt32((int)value.Bits);
                break;
            case BuiltInType.Int64 or BuiltInType.UInt64 or BuiltInType.Double: WriteInt64(value.Bits); break;
            case BuiltInType.String or BuiltInType.XmlElement: WriteString((string?)value.Reference); break;
            case BuiltInType.DateTime: WriteDateTime(new DateTime(value.Bits)); break;
            case BuiltInType.Guid: WriteGuid((Guid)value.Reference!); break;
            case BuiltInType.ByteString: WriteByteString((byte[]?)value.Reference); break;
            case BuiltInType.NodeId: WriteNodeId((NodeId)value.Reference!); break;
            case BuiltInType.ExpandedNodeId: WriteExpandedNodeId((ExpandedNodeId)value.Reference!); break;
            case BuiltInType.QualifiedName: WriteQualifiedName((QualifiedName)value.Reference!); break;
            case BuiltInType.LocalizedText: WriteLocalizedText((LocalizedText)value.Reference!); break;
            case BuiltInType.ExtensionObject: WriteExtensionObject((IStructure?)value.Reference); break;
            case BuiltInType.DataValue: WriteDataValue((DataValue)value.Reference!); break;
            case BuiltInType.Variant: WriteVariant(value); break;
            case BuiltInType.DiagnosticInfo: WriteNoDiagnosticInfo(); break;
        }
    }
}
