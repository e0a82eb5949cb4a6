namespace OpcSyncIndex.Ua.Server;

/// <summary>An EventFilter, ready to apply (Part 4, 7.22.3).</summary>
internal sealed class EventSelector(AddressSpace space, EventField[] fields, WhereClause where)
{
    /// <summary>A bad select clause only gives a null field; a bad where clause refuses the filter.</summary>
    public static (EventSelector? Selector, StatusCode Status, EventFilterResult? Result) Compile(
        EventFilter filter, AddressSpace space, ServerLimits limits)
    {
        using var encoded = new UaWriter();
        filter.Encode(encoded);
        var elements = filter.WhereClause.Elements;
        if (filter.SelectClauses.Length is 0
            || filter.SelectClauses.Length > limits.SelectClauses
            || encoded.Length > limits.FilterBytes
            || elements.Sum(element => Math.Max(1, element.FilterOperands.Length)) > limits.WhereOperands)
        {
            return (null, StatusCode.BadEventFilterInvalid, null);
        }

        var fields = new EventField[filter.SelectClauses.Length];
        var statuses = new StatusCode[fields.Length];
        for (var index = 0; index < fields.Length; index++)
            statuses[index] = EventField.Compile(filter.SelectClauses[index], space, out fields[index]);
        var result = new EventFilterResult { SelectClauseResults = statuses };
        if (WhereClause.Compile(elements, space, out var elementResults) is { } where)
            return (new(space, fields, where), StatusCode.Good, result);
        result.WhereClauseResult.ElementResults = elementResults;
        var unsupported = elementResults.Any(element => element.StatusCode == StatusCode.BadFilterOperatorUnsupported);
        var status = unsupported ? StatusCode.BadMonitoredItemFilterUnsupported : StatusCode.BadEventFilterInvalid;
        return (null, status, result);
    }

    public bool Passes(Event candidate) => where.Passes(candidate, space.Find(candidate.Type));

    /// <summary>Writes the array of selected fields.</summary>
    public void WriteFields(Event source, UaWriter writer)
    {
        var type = space.Find(source.Type);
        writer.WriteInt32(fields.Length);
        foreach (var field in fields)
            writer.WriteVariant(field.Read(source, type));
    }
}
