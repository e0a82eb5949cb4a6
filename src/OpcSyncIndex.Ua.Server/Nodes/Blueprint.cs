namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Makes an instance's members from its type's instance declarations (Part 3, 6.4), when they are first asked for.
/// Most properties are never browsed, and with ten thousand tags they would be most of the memory.
/// </summary>
/// <param name="Declarations">The declarations that the instance stands for, overriding ones first.</param>
/// <param name="OnMade">Told of each member, at any depth.</param>
internal sealed record Blueprint(IReadOnlyList<Node> Declarations, Action<Node>? OnMade)
{
    public static Blueprint OfType { get; } = new([], null);

    /// <summary>Adds what the instance has beyond its type's members.</summary>
    public Action? AddOthers { get; init; }

    public void MakeMembers(Node instance)
    {
        instance.Blueprint = null;
        var space = instance.Space;
        var declared = Declarations.Concat(instance.TypeDefinition?.Lineage ?? [])
            .SelectMany(source => source.References)
            .Where(reference => reference.IsForward
                && reference.Type.IsSubtypeOf(ReferenceTypeIds.Aggregates)
                && IsInstantiated(reference.Target))
            .GroupBy(reference => reference.Target.BrowseName)
            .ToList();
        foreach (var references in declared)
        {
            Node[] declarations = [.. references.Select(reference => reference.Target)];
            var member = Copy(declarations, AddressSpace.MemberId(instance, declarations[0].Name));
            member.Description = declarations[0].Description;
            member.EventNotifier = declarations[0].EventNotifier;
            var blueprint = new Blueprint(declarations, OnMade);
            space.Attach(member, instance, references.First().Type.Id, declarations[0].TypeDefinition, blueprint);
            OnMade?.Invoke(member);
        }

        if (instance is Variable { History: not null } variable)
            HistoryConfiguration.AddTo(variable);
        AddOthers?.Invoke();
    }

    /// <summary>The node sets hold only the optional members that the server implements, so all are made.</summary>
    private static bool IsInstantiated(Node declaration) =>
        declaration.ModellingRule?.Id == ObjectIds.ModellingRule_Mandatory
        || declaration.ModellingRule?.Id == ObjectIds.ModellingRule_Optional;

    private static Node Copy(Node[] declarations, NodeId id) => declarations[0] switch
    {
        Variable variable => new Variable(variable.Space, id, NodeClass.Variable, variable.BrowseName)
        {
            DataType = variable.DataType,
            IsMeantToBeWritten = variable.IsMeantToBeWritten,
            ValueRank = variable.ValueRank,
            ArrayDimensions = variable.ArrayDimensions,
            Value = declarations.OfType<Variable>().FirstOrDefault(one => !one.Value.Value.IsNull)?.Value
                ?? DataValue.Of(StatusCode.BadWaitingForInitialData),
        },
        Method method => new Method(method.Space, id, method.BrowseName) { Declarations = declarations },
        var node => new Node(node.Space, id, node.Class, node.BrowseName),
    };
}
