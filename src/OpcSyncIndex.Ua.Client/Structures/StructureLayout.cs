namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// A structure of a server's own type, as its fields. An optional one that is absent is not among them.
/// </summary>
public sealed class DecodedStructure(IReadOnlyList<(string Name, Variant Value)> fields) : IStructure
{
    public IReadOnlyList<(string Name, Variant Value)> Fields => fields;

    NodeId IStructure.EncodingId => default;

    void IStructure.Encode(UaWriter writer) =>
        throw new NotSupportedException("A server's structure is never sent back.");
}

/// <summary>How a field is encoded: as a built-in type, or as another structure in line.</summary>
internal readonly record struct FieldType(BuiltInType BuiltIn, StructureLayout? Structure = null);

/// <param name="ValueRank">Below 1 for a scalar, 1 for an array and more for a matrix.</param>
/// <param name="Switch">The bit of the mask that says it is present, or in a union the number that selects it.</param>
internal sealed record FieldLayout(string Name, FieldType Type, int ValueRank = -1, int? Switch = null);

/// <summary>The fields of a structure in the order of their encoding (Part 6, 5.2.6 to 5.2.8).</summary>
internal sealed class StructureLayout
{
    public bool IsUnion { get; init; }

    /// <summary>Whether the fields come after a mask, or after a union's number.</summary>
    public bool HasSwitch { get; init; }

    /// <summary>Filled after the layout is made, since a structure may hold its own type.</summary>
    public List<FieldLayout> Fields { get; } = [];

    public bool IsPresent(FieldLayout field, uint switchValue)
    {
        if (field.Switch is not { } number)
            return true;
        return IsUnion ? switchValue == number : ((switchValue >> number) & 1) != 0;
    }
}
