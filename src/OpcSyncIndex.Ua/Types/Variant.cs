using System.Globalization;

namespace OpcSyncIndex.Ua;

/// <summary>Part 6, 5.1.2. The numbers are also the ids of the DataType nodes.</summary>
public enum BuiltInType : byte
{
    Null, Boolean, SByte, Byte, Int16, UInt16, Int32, UInt32, Int64, UInt64, Float, Double,
    String, DateTime, Guid, ByteString, XmlElement, NodeId, ExpandedNodeId, StatusCode, QualifiedName, LocalizedText,
    ExtensionObject, DataValue, Variant, DiagnosticInfo,
}

/// <summary>A scalar or an array of any built-in type (Part 6, 5.1.9). Numbers are held without boxing.</summary>
public readonly struct Variant : IEquatable<Variant>
{
    internal Variant(BuiltInType type, long bits)
    {
        Type = type;
        Bits = bits;
    }

    internal Variant(BuiltInType type, object? reference, bool isArray = false)
    {
        Type = type;
        Reference = reference;
        IsArray = isArray;
    }

    public BuiltInType Type { get; }

    public bool IsArray { get; }

    public bool IsNull => Type == BuiltInType.Null;

    public bool IsNumber => !IsArray && Type is >= BuiltInType.SByte and <= BuiltInType.Double;

    /// <summary>The elements of an array, a matrix's in row order; empty for a scalar.</summary>
    public IReadOnlyList<Variant> Elements => IsArray ? (Variant[])Reference! : [];

    /// <summary>The scalar as its .NET type, or the <see cref="Elements"/>.</summary>
    public object? Value => IsArray ? Reference : Type switch
    {
        BuiltInType.Boolean => Bits != 0,
        BuiltInType.SByte => (sbyte)Bits,
        BuiltInType.Byte => (byte)Bits,
        BuiltInType.Int16 => (short)Bits,
        BuiltInType.UInt16 => (ushort)Bits,
        BuiltInType.Int32 => (int)Bits,
        BuiltInType.UInt32 => (uint)Bits,
        BuiltInType.Int64 => Bits,
        BuiltInType.UInt64 => (ulong)Bits,
        BuiltInType.Float => BitConverter.Int32BitsToSingle((int)Bits),
        BuiltInType.Double => BitConverter.Int64BitsToDouble(Bits),
        BuiltInType.DateTime => new DateTime(Bits, DateTimeKind.Utc),
        BuiltInType.StatusCode => (StatusCode)Bits,
        _ => Reference,
    };

    internal long Bits { get; }

    internal object? Reference { get; }

    public static implicit operator Variant(bool value) => new(BuiltInType.Boolean, value ? 1 : 0);

    public static implicit operator Variant(sbyte value) => new(BuiltInType.SByte, value);

    public static implicit operator Variant(byte value) => new(BuiltInType.Byte, value);

    public static implicit operator Variant(short value) => new(BuiltInType.Int16, value);

    public static implicit operator Variant(ushort value) => new(BuiltInType.UInt16, value);

    public static implicit operator Variant(int value) => new(BuiltInType.Int32, value);

    public static implicit operator Variant(uint value) => new(BuiltInType.UInt32, value);

    public static implicit operator Variant(long value) => new(BuiltInType.Int64, value);

    public static implicit operator Variant(ulong value) => new(BuiltInType.UInt64, (long)value);

    public static implicit operator Variant(float value) =>
        new(BuiltInType.Float, BitConverter.SingleToInt32Bits(value));

    public static implicit operator Variant(double value) =>
        new(BuiltInType.Double, BitConverter.DoubleToInt64Bits(value));

    public static implicit operator Variant(string? value) => new(BuiltInType.String, value);

    public static implicit operator Variant(DateTime value) => new(BuiltInType.DateTime, value.Ticks);

    public static implicit operator Variant(Guid value) => new(BuiltInType.Guid, value);

    public static implicit operator Variant(byte[]? value) => new(BuiltInType.ByteString, value);

    public static implicit operator Variant(NodeId value) => new(BuiltInType.NodeId, value);

    public static implicit operator Variant(ExpandedNodeId value) => new(BuiltInType.ExpandedNodeId, value);

    public static implicit operator Variant(StatusCode value) => new(BuiltInType.StatusCode, (uint)value);

    public static implicit operator Variant(QualifiedName value) => new(BuiltInType.QualifiedName, value);

    public static implicit operator Variant(LocalizedText value) => new(BuiltInType.LocalizedText, value);

    public static bool operator ==(Variant left, Variant right) => left.Equals(right);

    public static bool operator !=(Variant left, Variant right) => !left.Equals(right);

    public static Variant Of(IStructure? structure) => new(BuiltInType.ExtensionObject, structure);

    public static Variant ArrayOf(BuiltInType type, IEnumerable<Variant> elements)
    {
        Variant[] array = [.. elements];
        if (type != BuiltInType.Variant && array.Any(element => element.Type != type || element.IsArray))
            throw new ArgumentException($"Every element must be a scalar {type}.", nameof(elements));
        return new(type, array, isArray: true);
    }

    public static Variant ArrayOf(IEnumerable<string?> texts) =>
        ArrayOf(BuiltInType.String, texts.Select(text => (Variant)text));

    public static Variant ArrayOf(IEnumerable<uint> numbers) =>
        ArrayOf(BuiltInType.UInt32, numbers.Select(number => (Variant)number));

    /// <summary>Any scalar number as a double. False for every other type, Boolean included.</summary>
    public bool TryGetNumber(out double number)
    {
        number = !IsNumber ? double.NaN : Type switch
        {
            BuiltInType.Double => BitConverter.Int64BitsToDouble(Bits),
            BuiltInType.Float => BitConverter.Int32BitsToSingle((int)Bits),
            BuiltInType.UInt64 => (ulong)Bits,
            _ => Bits,
        };
        return IsNumber;
    }

    public bool Equals(Variant other)
    {
        if (Type != other.Type || IsArray != other.IsArray || Bits != other.Bits)
            return false;
        return (Reference, other.Reference) switch
        {
            (Variant[] mine, Variant[] theirs) => mine.AsSpan().SequenceEqual(theirs),
            (byte[] mine, byte[] theirs) => mine.AsSpan().SequenceEqual(theirs),
            var (mine, theirs) => Equals(mine, theirs),
        };
    }

    public override bool Equals(object? obj) => obj is Variant other && Equals(other);

    public override int GetHashCode() =>
        HashCode.Combine(Type, Bits, Reference is Array array ? array.Length : Reference);

    public override string ToString() => Value switch
    {
        Variant[] elements => $"[{string.Join(", ", elements)}]",
        byte[] bytes => Convert.ToHexString(bytes),
        DateTime time => time.ToString("O"),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
