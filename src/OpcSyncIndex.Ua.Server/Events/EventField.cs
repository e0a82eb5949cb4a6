namespace OpcSyncIndex.Ua.Server;

/// <summary>A SimpleAttributeOperand, ready to apply (Part 4, 7.7.4.5).</summary>
/// <param name="Type">The event type that has the field; null for any.</param>
/// <param name="Path">Null for a field that no event has.</param>
internal sealed record EventField(Node? Type, string? Path, IndexRange Range)
{
    public static EventField Absent { get; } = new(null, null, default);

    /// <summary>For the NodeId of a condition's member, such as its ShelvingState: the names that lead there.</summary>
    private string[] Member { get; init; } = [];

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

        var owner = type.Id == ObjectTypeIds.BaseEventType ? null : type;
        var names = Array.ConvertAll(operand.BrowsePath, name => name.Name!);
        if (attribute == AttributeId.NodeId)
            field = new(owner, Event.ConditionId, range) { Member = names is ["ConditionId"] ? [] : names };
        else if (attribute == AttributeId.Value && names.Length > 0)
            field = new(owner, string.Join('/', names), range);
        return StatusCode.Good;
    }

    public Variant Read(Event source, Node? eventType)
    {
        if (Path is null || (Type is not null && eventType?.IsSubtypeOf(Type.Id) != true))
            return default;
        var value = Member.Length == 0 ? source[Path] : MemberIdOf(source[Path], eventType?.Space);
        return Range.Apply(new(value)).Value;
    }

    private Variant MemberIdOf(Variant conditionId, AddressSpace? space)
    {
        var node = conditionId.Value is NodeId id ? space?.Find(id) : null;
        foreach (var name in Member)
            node = node?.FindMember(name);
        return node is null ? default(Variant) : node.Id;
    }
}
