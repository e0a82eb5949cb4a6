namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Decodes the structures in one value by their layouts. Whatever the bytes, it returns or throws a
/// <see cref="UaException"/>.
/// </summary>
/// <param name="layoutOf">By the id of an encoding; null if it is not known.</param>
internal sealed class StructureReader(Func<NodeId, StructureLayout?> layoutOf)
{
    public const int MaxDepth = 20;

    /// <summary>Fields and array elements, in one value.</summary>
    public const int MaxParts = 100_000;

    private int _parts;
    private int _depth;

    /// <summary>The encodings that were met without a layout. Their structures stay as they came.</summary>
    public HashSet<NodeId> Unknown { get; } = [];

    public Variant Decode(Variant value)
    {
        if (value is { IsArray: true, Type: BuiltInType.ExtensionObject or BuiltInType.Variant })
            return Variant.ArrayOf(value.Type, value.Elements.Select(Decode));
        if (value.Type != BuiltInType.ExtensionObject || value.Value is not EncodedStructure { IsXml: false } encoded)
            return value;
        if (layoutOf(encoded.EncodingId) is not { } layout)
        {
            Unknown.Add(encoded.EncodingId);
            return value;
        }

        // Bytes that are left over show a layout that is not this value's, whose numbers would be nonsense.
        var reader = new UaReader(encoded.Body.Span);
        var structure = ReadStructure(ref reader, layout);
        return reader.Rest.IsEmpty ? structure : throw Malformed("The structure is longer than its type says");
    }

    private static UaException Malformed(string reason) => new(StatusCode.BadDecodingError, reason);

    private static UaException TooMuch() => new(
        StatusCode.BadEncodingLimitsExceeded, $"A structure has over {MaxParts} parts, or over {MaxDepth} levels");

    private Variant ReadStructure(ref UaReader reader, StructureLayout layout)
    {
        if (++_depth > MaxDepth)
            throw TooMuch();
        Count(layout.Fields.Count);

        var switchValue = layout.HasSwitch ? reader.ReadUInt32() : 0;
        var fields = new List<(string, Variant)>();
        foreach (var field in layout.Fields)
        {
            if (!layout.IsPresent(field, switchValue))
                continue;
            var value = field.ValueRank < 1 ? ReadOne(ref reader, field.Type) : ReadArray(ref reader, field);
            fields.Add((field.Name, value));
        }

        _depth--;
        return Variant.Of(new DecodedStructure(fields));
    }

    private Variant ReadOne(ref UaReader reader, FieldType type) =>
        type.Structure is { } inLine ? ReadStructure(ref reader, inLine) : Decode(reader.ReadScalar(type.BuiltIn));

    /// <summary>
    /// A matrix has its dimensions in place of a length, and then its elements in row order (Part 6, 5.2.5).
    /// </summary>
    private Variant ReadArray(ref UaReader reader, FieldLayout field)
    {
        int[] dimensions = field.ValueRank == 1
            ? [reader.ReadInt32()]
            : reader.ReadArray(static (ref UaReader lengths) => lengths.ReadInt32());
        long length = dimensions.Length == 0 ? 0 : 1;
        foreach (var dimension in dimensions)
            length = Math.Min(length * Math.Max(0, dimension), MaxParts + 1);
        Count((int)length);

        var elements = new Variant[length];
        for (var index = 0; index < elements.Length; index++)
            elements[index] = ReadOne(ref reader, field.Type);
        return Variant.ArrayOf(BuiltInType.Variant, elements);
    }

    private void Count(int parts)
    {
        _parts += parts;
        if (_parts > MaxParts)
            throw TooMuch();
    }
}
