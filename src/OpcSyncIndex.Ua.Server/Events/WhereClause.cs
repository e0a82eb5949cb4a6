namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// A ContentFilter (Part 4, 7.7). An element may refer only to later ones, so one pass from the last evaluates it,
/// with no cycle.
/// </summary>
internal sealed class WhereClause
{
    private readonly (FilterOperator Operator, Operand[] Operands)[] _elements;

    private WhereClause((FilterOperator, Operand[])[] elements) => _elements = elements;

    private delegate Variant Operand(Event source, Node? eventType, Variant[] results);

    /// <summary>Null if any element is bad.</summary>
    public static WhereClause? Compile(
        ContentFilterElement[] elements, AddressSpace space, out ContentFilterElementResult[] results)
    {
        var compiled = new (FilterOperator, Operand[])[elements.Length];
        results = new ContentFilterElementResult[elements.Length];
        foreach (var (index, element) in elements.Index())
        {
            var operands = new Operand[element.FilterOperands.Length];
            var statuses = new StatusCode[operands.Length];
            foreach (var (position, operand) in element.FilterOperands.Index())
                statuses[position] = Compile(operand, index, elements.Length, space, out operands[position]);
            compiled[index] = (element.FilterOperator, operands);
            results[index] = new() { StatusCode = StatusOf(element, statuses), OperandStatusCodes = statuses };
        }

        return results.All(result => result.StatusCode.IsGood) ? new(compiled) : null;
    }

    public bool Passes(Event source, Node? eventType)
    {
        var results = new Variant[_elements.Length];
        for (var index = _elements.Length - 1; index >= 0; index--)
        {
            var (op, operands) = _elements[index];
            var values = Array.ConvertAll(operands, operand => operand(source, eventType, results));
            results[index] = Apply(op, values, eventType);
        }

        return results.Length == 0 || Truth(results[0]) == true;
    }

    private static StatusCode StatusOf(ContentFilterElement element, StatusCode[] operandStatuses)
    {
        var op = element.FilterOperator;
        if (!Enum.IsDefined(op))
            return StatusCode.BadFilterOperatorInvalid;
        if (op is FilterOperator.InView or FilterOperator.RelatedTo)
            return StatusCode.BadFilterOperatorUnsupported;
        if (!Takes(op, element.FilterOperands.Length))
            return StatusCode.BadFilterOperandCountMismatch;
        var namesNoType = op == FilterOperator.OfType
            && element.FilterOperands[0] is LiteralOperand { Value.Value: not (NodeId or ExpandedNodeId) };
        if (namesNoType || operandStatuses.Any(status => status.IsBad))
            return StatusCode.BadFilterOperandInvalid;
        return StatusCode.Good;
    }

    private static bool Takes(FilterOperator op, int count) => op switch
    {
        FilterOperator.IsNull or FilterOperator.Not or FilterOperator.OfType => count == 1,
        FilterOperator.Between => count == 3,
        FilterOperator.InList => count >= 2,
        _ => count == 2,
    };

    private static StatusCode Compile(
        IStructure? any, int element, int elementCount, AddressSpace space, out Operand operand)
    {
        switch (any)
        {
            case LiteralOperand literal:
                operand = (_, _, _) => literal.Value;
                return StatusCode.Good;
            case ElementOperand other:
                operand = (_, _, results) => results[other.Index];
                var isLater = other.Index > element && other.Index < elementCount;
                return isLater ? StatusCode.Good : StatusCode.BadFilterElementInvalid;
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
        FilterOperator.Cast => Cast(operands[0], operands[1]),
        FilterOperator.BitwiseAnd => FilterValues.Bitwise(operands[0], operands[1], (one, other) => one & other),
        FilterOperator.BitwiseOr => FilterValues.Bitwise(operands[0], operands[1], (one, other) => one | other),
        _ => Decide(op, operands, eventType) is { } truth ? truth : default(Variant),
    };

    private static Variant Cast(Variant value, Variant dataType)
    {
        if (FilterValues.AsNodeId(dataType) is not { NamespaceIndex: 0, Number: <= byte.MaxValue } type)
            return default;
        return FilterValues.Cast(value, (BuiltInType)type.Number);
    }

    /// <summary>The logic has three values, like a nullable bool's: a null operand makes a comparison null.</summary>
    private static bool? Decide(FilterOperator op, Variant[] operands, Node? eventType) => op switch
    {
        FilterOperator.IsNull => operands[0].Value is null or NodeId { IsNull: true },
        FilterOperator.Not => !Truth(operands[0]),
        FilterOperator.And => Truth(operands[0]) & Truth(operands[1]),
        FilterOperator.Or => Truth(operands[0]) | Truth(operands[1]),
        FilterOperator.InList when !operands[0].IsNull =>
            operands.Skip(1).Any(listed => FilterValues.AreEqual(operands[0], listed)),
        _ when operands.Any(operand => operand.IsNull) => null,
        FilterOperator.OfType => FilterValues.AsNodeId(operands[0]) is { } type && eventType?.IsSubtypeOf(type) == true,
        FilterOperator.Equals => FilterValues.AreEqual(operands[0], operands[1]),
        FilterOperator.GreaterThan => FilterValues.Compare(operands[0], operands[1]) > 0,
        FilterOperator.LessThan => FilterValues.Compare(operands[0], operands[1]) < 0,
        FilterOperator.GreaterThanOrEqual => FilterValues.Compare(operands[0], operands[1]) >= 0,
        FilterOperator.LessThanOrEqual => FilterValues.Compare(operands[0], operands[1]) <= 0,
        FilterOperator.Between => FilterValues.Compare(operands[0], operands[1]) >= 0
            && FilterValues.Compare(operands[0], operands[2]) <= 0,
        FilterOperator.Like => FilterValues.AsText(operands[0]) is { } text
            && FilterValues.AsText(operands[1]) is { } pattern
            && LikePattern.Matches(text, pattern),
        _ => null,
    };

    private static bool? Truth(Variant value) => FilterValues.Cast(value, BuiltInType.Boolean).Value as bool?;
}
