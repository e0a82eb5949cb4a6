namespace OpcSyncIndex.Ua.Server;

internal readonly record struct Reference(Node Type, bool IsForward, Node Target);

/// <summary>
/// A node of the address space (Part 3, 5). Objects and types are this class; variables and methods derive from it.
/// </summary>
public class Node
{
    private readonly List<Reference> _references = [];

    internal Node(AddressSpace space, NodeId id, NodeClass nodeClass, QualifiedName browseName)
    {
        Space = space;
        Id = id;
        Class = nodeClass;
        BrowseName = browseName;
    }

    public NodeId Id { get; }

    public NodeClass Class { get; }

    public QualifiedName BrowseName { get; }

    public string Name => BrowseName.Name ?? "";

    public string? Description { get; set; }

    public EventNotifierType EventNotifier { get; set; }

    public AddressSpace Space { get; }

    internal bool IsAbstract { get; set; }

    internal bool Symmetric { get; set; }

    internal string? InverseName { get; set; }

    internal IStructure? DataTypeDefinition { get; set; }

    public Node? TypeDefinition { get; internal set; }

    internal Node? Supertype { get; set; }

    internal Node? ModellingRule { get; set; }

    /// <summary>The node that an instance belongs to, and is removed with.</summary>
    public Node? Parent { get; internal set; }

    /// <summary>Set while the members that the node's type declares are still to be made.</summary>
    internal Blueprint? Blueprint { get; set; }

    internal bool IsRemoved { get; set; }

    internal IReadOnlyList<Reference> References
    {
        get
        {
            Blueprint?.MakeMembers(this);
            return _references;
        }
    }

    /// <summary>The references so far, without making any member.</summary>
    internal List<Reference> KnownReferences => _references;

    internal IEnumerable<Node> Members => Follow(ReferenceTypeIds.Aggregates, forward: true);

    /// <summary>This type, then its supertypes.</summary>
    internal IEnumerable<Node> Lineage
    {
        get
        {
            for (var type = this; type is not null; type = type.Supertype)
                yield return type;
        }
    }

    /// <summary>The component or property with this name.</summary>
    public Node Member(string name) =>
        FindMember(name) ?? throw new ArgumentException($"{Id} has no member {name}.", nameof(name));

    public Variable Variable(string name) => (Variable)Member(name);

    /// <summary>Has a new instance tell of each of its members, at any depth, when that is first asked for.</summary>
    /// <exception cref="InvalidOperationException">The members are made already.</exception>
    public void WhenMemberIsMade(Action<Node> onMade)
    {
        lock (Space.Gate)
            Blueprint = PendingBlueprint() with { OnMade = onMade };
    }

    /// <summary>Puts off adding the nodes below a new instance until something looks for one.</summary>
    /// <exception cref="InvalidOperationException">The members are made already.</exception>
    public void WhenMembersAreAskedFor(Action addNodes)
    {
        lock (Space.Gate)
            Blueprint = PendingBlueprint() with { AddOthers = addNodes };
    }

    /// <summary>The variables at any depth below it, but for properties and the fields of conditions.</summary>
    public IEnumerable<Variable> DataVariables()
    {
        List<Node> children;
        lock (Space.Gate)
            children = [.. Follow(ReferenceTypeIds.HierarchicalReferences, forward: true).Distinct()];
        return children
            .Where(child => child.TypeDefinition is { } type
                && type.Id != VariableTypeIds.PropertyType
                && !type.IsSubtypeOf(ObjectTypeIds.ConditionType))
            .SelectMany(child => child is Variable variable ? [variable] : child.DataVariables());
    }

    public override string ToString() => $"{BrowseName} ({Id})";

    public Node? FindMember(string name)
    {
        lock (Space.Gate)
            return Members.FirstOrDefault(member => member.Name == name);
    }

    internal IEnumerable<Node> Follow(NodeId referenceType, bool forward) => References
        .Where(reference => reference.IsForward == forward && reference.Type.IsSubtypeOf(referenceType))
        .Select(reference => reference.Target);

    /// <summary>True for the type itself too.</summary>
    internal bool IsSubtypeOf(NodeId type) => Id == type || (Supertype?.IsSubtypeOf(type) ?? false);

    private Blueprint PendingBlueprint() =>
        Blueprint ?? throw new InvalidOperationException($"The members of {this} are made already.");
}
