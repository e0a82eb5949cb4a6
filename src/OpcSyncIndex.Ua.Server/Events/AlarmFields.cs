namespace OpcSyncIndex.Ua.Server;

/// <summary>The standard fields of an alarm, which are what history keeps of every event in it.</summary>
internal static class AlarmFields
{
    public static EventFilter FilterFor(AddressSpace space)
    {
        var conditionId = new SimpleAttributeOperand
        {
            TypeDefinitionId = ObjectTypeIds.ConditionType,
            AttributeId = (uint)AttributeId.NodeId,
        };
        var types = space[ObjectTypeIds.AlarmConditionType].Lineage.Reverse();
        var fields = types.SelectMany(type => FieldsBelow(type, type, []))
            .DistinctBy(field => string.Join('/', field.BrowsePath));
        var onlyAlarms = new ContentFilterElement
        {
            FilterOperator = FilterOperator.OfType,
            FilterOperands = [new LiteralOperand { Value = ObjectTypeIds.AlarmConditionType }],
        };
        return new EventFilter { SelectClauses = [conditionId, .. fields], WhereClause = { Elements = [onlyAlarms] } };
    }

    private static IEnumerable<SimpleAttributeOperand> FieldsBelow(Node type, Node parent, QualifiedName[] path)
    {
        foreach (var member in parent.Members.Where(member => member is not Method && member.ModellingRule is not null))
        {
            QualifiedName[] memberPath = [.. path, member.BrowseName];
            if (member is Variable)
            {
                yield return new()
                {
                    TypeDefinitionId = type.Id,
                    BrowsePath = memberPath,
                    AttributeId = (uint)AttributeId.Value,
                };
            }

            foreach (var field in FieldsBelow(type, member, memberPath))
                yield return field;
        }
    }
}
