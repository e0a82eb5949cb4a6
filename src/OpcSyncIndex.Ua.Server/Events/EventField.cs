namespace OpcSyncIndex.Ua.Server;

/// <summary>A SimpleAttributeOperand, ready to apply (Part 4, 7.7.4.5).</summary>
/// <param name="Type">The event type that has the field; null for any.</param>
/// <param name="Path">Null for a field that no event has.</param>
internal sealed record EventField(Node? Type, string? Path, IndexRange Range)
{
    public static EventField Absent { get; } = new(null, null, default);

    public static StatusCode Compile(SimpleAttributeOperand operand, AddressSpace space, out EventField field)
    {
        field = Absent;

        // BaseEventType resolves by path alone (Part 4, 7.22.3), and some clients leave the type unset for it.
        var type = operand.TypeDefinitionId.IsNull ? space[ObjectTypeIds.BaseEventType] : space.Find(operand.TypeDefinitionId);
        var attribute = (AttributeId)operand.AttributeId;
        if (type?.IsSubtypeOf(ObjectTypeIds.BaseEventType) != true)
            return type is null ? StatusCode.BadNodeIdUnknown : StatusCode.BadTypeDefinitionInvalid;
        if (!Enum.IsDefined(attribute))
            return StatusCode.BadAttributeIdInvalid;
        if (!IndexRange.TryParse(operand.IndexRange, out var range))
            return StatusCode.BadIndexRangeInvalid;
        if (operand.BrowsePath.Any(name => string.IsNullOrEmpty(name.Name)))
            return StatusCode.BadBrowseNameInvalid;

        var path = attribute == AttributeId.NodeId && operand.BrowsePath is [] or [{ Name: "ConditionId" }] ? Event.ConditionId
            : attribute == AttributeId.Value && operand.BrowsePath.Length > 0 ? string.Join('/', operand.BrowsePath.Select(name => name.Name))
            : null;
        field = new(type.Id == ObjectTypeIds.BaseEventType ? null : type, path, range);
        return StatusCode.Good;
    }

    public Variant Read(Event source, Node? eventType) =>
        Path is null || (Type is not null && eventType?.IsSubtypeOf(Type.Id) != true) ? default : Range.Apply(new(source[Path])).Value;
}
