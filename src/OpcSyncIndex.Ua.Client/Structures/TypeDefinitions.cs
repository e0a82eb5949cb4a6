namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Makes a layout from DataTypeDefinition attributes, which servers have since version 1.04 (Part 3, 5.8.3).
/// </summary>
internal sealed class TypeDefinitions(TypeNodes nodes)
{
    private readonly Dictionary<NodeId, FieldType?> _known = [];

    /// <summary>Null if the server does not define the type, or one that it is made of.</summary>
    public async Task<StructureLayout?> LayoutOfAsync(NodeId encoding, NodeId variable)
    {
        var type = await nodes.SourceAsync(encoding, ReferenceTypeIds.HasEncoding)
            ?? await DeclaredTypeAsync(variable, encoding);
        return type is null ? null : (await TypeOfAsync(type.Value))?.Structure;
    }

    /// <summary>
    /// The types whose encoding follows from their id (Part 6, 5.1.2 and 5.2.4). BaseDataType's is Variant's.
    /// </summary>
    private static FieldType? StandardType(NodeId type)
    {
        if (type == DataTypeIds.Enumeration)
            return new FieldType(BuiltInType.Int32);
        if (type == DataTypeIds.Number || type == DataTypeIds.Integer || type == DataTypeIds.UInteger)
            return new FieldType(BuiltInType.Variant);
        var isBuiltIn = type is { NamespaceIndex: 0, Number: > 0 and <= (uint)BuiltInType.DiagnosticInfo };
        return isBuiltIn ? new FieldType((BuiltInType)type.Number) : null;
    }

    /// <summary>
    /// Small servers have no node for an encoding. The variable's type will do if it names this encoding.
    /// </summary>
    private async Task<NodeId?> DeclaredTypeAsync(NodeId variable, NodeId encoding)
    {
        if (await nodes.ReadAsync(variable, AttributeId.DataType) is not NodeId type)
            return null;
        var definition = await DefinitionOfAsync(type);
        return type == encoding || definition?.DefaultEncodingId == encoding ? type : default(NodeId?);
    }

    private async Task<StructureDefinition?> DefinitionOfAsync(NodeId type) =>
        await nodes.ReadAsync(type, AttributeId.DataTypeDefinition) as StructureDefinition;

    private async Task<FieldType?> TypeOfAsync(NodeId type)
    {
        if (StandardType(type) is { } standard)
            return standard;
        if (_known.TryGetValue(type, out var known))
            return known;

        _known[type] = null;
        var found = await nodes.ReadAsync(type, AttributeId.DataTypeDefinition) switch
        {
            StructureDefinition definition => await StructureOfAsync(type, definition),
            _ => await SimpleTypeOfAsync(type),
        };
        _known[type] = found;
        return found;
    }

    /// <summary>Any type but a structure is encoded as its supertype is.</summary>
    private async Task<FieldType?> SimpleTypeOfAsync(NodeId type)
    {
        var supertype = await nodes.SourceAsync(type, ReferenceTypeIds.HasSubtype);
        var inherited = supertype is null ? null : await TypeOfAsync(supertype.Value);
        if (inherited is not { BuiltIn: BuiltInType.ExtensionObject })
            return inherited;
        return await IsAbstractAsync(type) ? new FieldType(BuiltInType.ExtensionObject) : null;
    }

    private async Task<bool> IsAbstractAsync(NodeId type) =>
        await nodes.ReadAsync(type, AttributeId.IsAbstract) is true;

    private async Task<FieldType?> StructureOfAsync(NodeId type, StructureDefinition definition)
    {
        if (await IsAbstractAsync(type))
            return new FieldType(BuiltInType.ExtensionObject);

        var kind = definition.StructureType;
        var isUnion = kind is StructureType.Union or StructureType.UnionWithSubtypedValues;
        var hasOptional = kind == StructureType.StructureWithOptionalFields;
        var hasSubtyped = kind is StructureType.StructureWithSubtypedValues or StructureType.UnionWithSubtypedValues;
        var layout = new StructureLayout { IsUnion = isUnion, HasSwitch = isUnion || hasOptional };
        var structure = new FieldType(BuiltInType.ExtensionObject, layout);
        _known[type] = structure;

        var optionalFields = 0;
        foreach (var field in await FieldsOfAsync(definition))
        {
            if (await TypeOfAsync(field.DataType) is not { } fieldType)
                return null;

            // There, IsOptional says that a subtype may stand in, and so that the field names its type (Part 6, 5.1.7).
            if (hasSubtyped && field.IsOptional)
                fieldType = fieldType with { Structure = null };

            int? selector = null;
            if (isUnion)
                selector = layout.Fields.Count + 1;
            else if (hasOptional && field.IsOptional)
                selector = optionalFields++;
            layout.Fields.Add(new FieldLayout(field.Name ?? "", fieldType, field.ValueRank, selector));
        }

        return structure;
    }

    /// <summary>
    /// A definition is to begin with the inherited fields, but some servers list only a subtype's own.
    /// </summary>
    private async Task<StructureField[]> FieldsOfAsync(StructureDefinition definition)
    {
        var isDerived = !definition.BaseDataType.IsNull && StandardType(definition.BaseDataType) is null;
        if (!isDerived || await DefinitionOfAsync(definition.BaseDataType) is not { } supertype)
            return definition.Fields;
        var inherited = await FieldsOfAsync(supertype);
        return [.. inherited.Concat(definition.Fields).DistinctBy(field => field.Name)];
    }
}
