namespace OpcSyncIndex.Ua.Server;

/// <summary>Which node class has which attribute (Part 3, 5.9), and their values.</summary>
internal static class Attributes
{
    private const int MostDimensions = 8;
    private const NodeClass Types =
        NodeClass.ObjectType | NodeClass.VariableType | NodeClass.ReferenceType | NodeClass.DataType;

    public static DataValue Read(Node node, AttributeId attribute, Rights rights)
    {
        if (attribute == AttributeId.Value && node is Variable variable)
            return variable.Value;
        if (Describe(node, attribute, rights == Rights.Operate) is { } value)
            return new DataValue(value);
        return DataValue.Of(StatusCode.BadAttributeIdInvalid);
    }

    /// <summary>The faults of a ReadValueId that do not depend on the value (Part 4, 7.29).</summary>
    public static StatusCode Check(Node? node, ReadValueId target, out IndexRange range)
    {
        range = default;
        var attribute = (AttributeId)target.AttributeId;
        if (node is null)
            return StatusCode.BadNodeIdUnknown;
        var isValue = attribute == AttributeId.Value;
        var exists = isValue ? node is Variable : Describe(node, attribute, isOperator: false) is not null;
        if (!exists)
            return StatusCode.BadAttributeIdInvalid;
        if (!IndexRange.TryParse(target.IndexRange, out range))
            return StatusCode.BadIndexRangeInvalid;
        if (string.IsNullOrEmpty(target.DataEncoding.Name))
            return StatusCode.Good;
        if (!isValue || node.Space.BuiltInTypeOf(((Variable)node).DataType) != BuiltInType.ExtensionObject)
            return StatusCode.BadDataEncodingInvalid;
        var isBinary = target.DataEncoding == new QualifiedName("Default Binary");
        return isBinary ? StatusCode.Good : StatusCode.BadDataEncodingUnsupported;
    }

    private static Variant? Describe(Node node, AttributeId attribute, bool isOperator) => (attribute, node) switch
    {
        (AttributeId.NodeId, _) => Some(node.Id),
        (AttributeId.NodeClass, _) => Some((int)node.Class),
        (AttributeId.BrowseName, _) => Some(node.BrowseName),
        (AttributeId.DisplayName, _) => Some(new LocalizedText(node.Name)),
        (AttributeId.Description, _) => Some(new LocalizedText(node.Description)),
        (AttributeId.WriteMask or AttributeId.UserWriteMask, _) => Some(0u),
        (AttributeId.IsAbstract, _) when (node.Class & Types) != 0 => Some(node.IsAbstract),
        (AttributeId.Symmetric, { Class: NodeClass.ReferenceType }) => Some(node.Symmetric),
        (AttributeId.InverseName, { Class: NodeClass.ReferenceType }) => Some(new LocalizedText(node.InverseName)),
        (AttributeId.EventNotifier, { Class: NodeClass.Object }) => Some((byte)node.EventNotifier),
        (AttributeId.DataType, Variable variable) => Some(variable.DataType),
        (AttributeId.ValueRank, Variable variable) => Some(variable.ValueRank),
        (AttributeId.ArrayDimensions, Variable variable) => Some(Variant.ArrayOf(DimensionsOf(variable))),
        (AttributeId.AccessLevel, Variable { Class: NodeClass.Variable } variable) => Some((byte)variable.AccessLevel),
        (AttributeId.AccessLevelEx, Variable { Class: NodeClass.Variable } variable) =>
            Some((uint)variable.AccessLevel),
        (AttributeId.UserAccessLevel, Variable { Class: NodeClass.Variable } variable) =>
            Some((byte)(isOperator ? variable.AccessLevel : variable.AccessLevel & ~AccessLevelType.CurrentWrite)),
        (AttributeId.MinimumSamplingInterval, { Class: NodeClass.Variable }) => Some(0d),
        (AttributeId.Historizing, Variable { Class: NodeClass.Variable } variable) =>
            Some(variable.History is not null),
        (AttributeId.Executable, Method) => Some(true),
        (AttributeId.UserExecutable, Method method) => Some(isOperator || method.IsSessionLocal),
        (AttributeId.DataTypeDefinition, { DataTypeDefinition: { } definition }) => Some(Variant.Of(definition)),
        _ => default(Variant?),
    };

    private static uint[] DimensionsOf(Variable variable) =>
        variable.ArrayDimensions ?? new uint[Math.Clamp(variable.ValueRank, 0, MostDimensions)];

    private static Variant? Some(Variant value) => value;
}
