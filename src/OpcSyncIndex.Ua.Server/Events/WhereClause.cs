namespace OpcSyncIndex.Ua.Server;

/// <summary>A ContentFilter (Part 4, 7.7). An element may refer only to later ones, so one pass from the last evaluates it, with no cycle.</summary>
internal sealed class WhereClause
{
    private readonly (FilterOperator Operator, Operand[] Operands)[] _elements;

    private WhereClause((FilterOperator, Operand[])[] elements) => _elements = elements;

    private delegate Variant Operand(Event source, Node? eventType, Variant[] results);

    /// <summary>Null if any element is bad.</summary>
    public static WhereClause? Compile(ContentFilterElement[] elements, AddressSpace space, out ContentFilterElementResult[] results)
    {
        var compiled = new (FilterOperator, Operand[])[elements.Length];
        results = new ContentFilterElementResult[elements.Length];
        foreach (var (index, element) in elements.Index())
        {
            var operands = new Operand[element.FilterOperands.Length];
            StatusCode[] statuses = [.. element.FilterOperands.Select((operand, position) => Compile(operand, index, elements.Length, space, out operands[position]))];
            var status = element.FilterOperator switch
            {
                var unknown when !Enum.IsDefined(unknown) => StatusCode.BadFilterOperatorInvalid,
                FilterOperator.InView or FilterOperator.RelatedTo => StatusCode.BadFilterOperatorUnsupported,
                var known when !Takes(known, operands.Length) => StatusCode.BadFilterOperandCountMismatch,
                FilterOperator.OfType when element.FilterOperands[0] is LiteralOperand { Value.Value: not (NodeId or ExpandedNodeId) } => StatusCode.BadFilterOperandInvalid,
                _ => statuses.Any(operand => operand.IsBad) ? StatusCode.BadFilterOperandInvalid : StatusCode.Good,
            };
            (compiled[index], results[index]) = ((element.FilterOperator, operands), new() { StatusCode = status, OperandStatusCodes = statuses });
        }

        return results.All(result => result.StatusCode.IsGood) ? new(compiled) : null;
    }

    public bool Passes(Event source, Node? eventType)
    {
        var results = new Variant[_elements.Length];
        for (var index = _elements.Length - 1; index >= 0; index--)
            results[index] = Apply(_elements[index].Operator, Array.ConvertAll(_elements[index].Operands, operand => operand(source, eventType, results)), eventType);
        return results.Length == 0 || Truth(results[0]) == true;
    }

    private static bool Takes(FilterOperator op, int count) => op switch
    {
        FilterOperator.IsNull or FilterOperator.Not or FilterOperator.OfType => count == 1,
        FilterOperator.Between => count == 3,
        FilterOperator.InList => count >= 2,
        _ => count == 2,
    };

    private static StatusCode Compile(IStructure? any, int element, int elementCount, AddressSpace space, out Operand operand)
    {
        switch (any)
        {
            case LiteralOperand literal:
                operand = (_, _, _) => literal.Value;
                return StatusCode.Good;
            case ElementOperand other:
                operand = (_, _, results) => results[other.Index];
                return other.Index > element && other.Index < elementCount ? StatusCode.Good : StatusCode.BadFilterElementInvalid;
            case SimpleAttributeOperand attribute:
                var status = EventField.Compile(attribute, space, out var field);
                operand = (source, eventType, _) => field.Read(source, eventType);

                // A client may test a field of a standard type that this server never raises. That field is just null.
                return status == StatusCode.BadNodeIdUnknown ? StatusCode.Good : status;
            default:
                operand = (_, _, _) => default;
                return StatusCode.BadFilterOperandInvalid;
        }
    }

    private static Variant Apply(FilterOperator op, Variant[] operands, Node? eventType) => op switch
    {
        FilterOperator.Cast => FilterValues.AsNodeId(operands[1]) is { NamespaceIndex: 0, Number: <= byte.MaxValue } type ? FilterValues.Cast(operands[0], (BuiltInType)type.Number) : default,
        FilterOperator.BitwiseAnd => FilterValues.Bitwise(operands[0], operands[1], (one, other) => one & other),
        FilterOperator.BitwiseOr => FilterValues.Bitwise(operands[0], operands[1], (one, other) => one | other),
        _ => Decide(op, operands, eventType) is { } truth ? truth : default(Variant),
    };

    /// <summary>The logic has three values, like that of a nullable bool: a null operand makes a comparison null.</summary>
    private static bool? Decide(FilterOperator op, Variant[] operands, Node? eventType) => op switch
    {
        FilterOperator.IsNull => operands[0].Value is null or NodeId { IsNull: true },
        FilterOperator.Not => !Truth(operands[0]),
        FilterOperator.And => Truth(operands[0]) & Truth(operands[1]),
        FilterOperator.Or => Truth(operands[0]) | Truth(operands[1]),
        FilterOperator.InList when !operands[0].IsNull => operands.Skip(1).Any(listed => FilterValues.AreEqual(operands[0], listed)),
        _ when operands.Any(operand => operand.IsNull) => null,
        FilterOperator.OfType => FilterValues.AsNodeId(operands[0]) is { } type && eventType?.IsSubtypeOf(type) == true,
        FilterOperator.Equals => FilterValues.AreEqual(operands[0], operands[1]),
        FilterOperator.GreaterThan => FilterValues.Compare(operands[0], operands[1]) > 0,
        FilterOperator.LessThan => FilterValues.Compare(operands[0], operands[1]) < 0,
        FilterOperator.GreaterThanOrEqual => FilterValues.Compare(operands[0], operands[1]) >= 0,
        FilterOperator.LessThanOrEqual => FilterValues.Compare(operands[0], operands[1]) <= 0,
        FilterOperator.Between => FilterValues.Compare(operands[0], operands[1]) >= 0 && FilterValues.Compare(operands[0], operands[2]) <= 0,
        FilterOperator.Like => FilterValues.AsText(operands[0]) is { } text && FilterValues.AsText(operands[1]) is { } pattern && LikePattern.Matches(text, pattern),
        _ => null,
    };

    private static bool? Truth(Variant value) => FilterValues.Cast(value, BuiltInType.Boolean).Value as bool?;
}
