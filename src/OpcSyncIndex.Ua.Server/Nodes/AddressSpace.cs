using System.Diagnostics;

namespace OpcSyncIndex.Ua.Server;

/// <summary>All nodes of a server, starting with the part of namespace 0 that it serves. Safe on any thread.</summary>
public sealed class AddressSpace
{
    // How many levels of members can be waiting to be made below the nearest node that exists.
    private const int DeepestMember = 6;

    private readonly Dictionary<NodeId, Node> _nodes = [];
    private readonly List<string> _namespaces;

    internal AddressSpace(string applicationUri, TimeProvider time)
    {
        _namespaces = ["http://opcfoundation.org/UA/", applicationUri];
        Time = time;
        using var standard = typeof(AddressSpace).Assembly.GetManifestResourceStream("Namespace0.NodeSet2.xml")!;
        Load(standard);
    }

    /// <summary>
    /// The server's one lock, over nodes, sessions and subscriptions. Nothing waits for I/O or does RSA under it.
    /// Hold it over several changes that clients should see together.
    /// </summary>
    public Lock Gate { get; } = new();

    public DateTime Now => Time.GetUtcNow().UtcDateTime;

    internal TimeProvider Time { get; }

    internal IReadOnlyList<string> Namespaces => _namespaces;

    /// <summary>Of the node sets that were loaded, by namespace URI.</summary>
    internal Dictionary<string, ModelVersion> Models { get; } = [];

    public Node this[NodeId id] => Find(id) ?? throw new KeyNotFoundException($"There is no node {id}.");

    /// <summary>The NodeId that an instance's member has.</summary>
    public static NodeId MemberId(Node parent, string name) =>
        new($"{parent.Id.Identifier ?? parent.Id.Number}.{name}", parent.Id.NamespaceIndex);

    /// <summary>The index of a namespace, which is added if it is new.</summary>
    public ushort NamespaceIndex(string uri)
    {
        lock (Gate)
        {
            if (!_namespaces.Contains(uri))
                _namespaces.Add(uri);
            return (ushort)_namespaces.IndexOf(uri);
        }
    }

    /// <summary>Adds the nodes of a NodeSet2 file (Part 6, Annex F).</summary>
    /// <exception cref="InvalidDataException">The file is not a node set that this server can hold.</exception>
    public void Load(Stream nodeSet)
    {
        lock (Gate)
            NodeSetReader.Read(nodeSet, this);
    }

    public Node? Find(NodeId id)
    {
        lock (Gate)
            return Find(id, DeepestMember);
    }

    /// <summary>Null also for a member that nothing has asked for yet, which this does not make.</summary>
    public Node? FindMade(NodeId id)
    {
        lock (Gate)
            return _nodes.GetValueOrDefault(id);
    }

    /// <summary>Adds an instance of an object type. Its members' NodeIds are its own, a dot and their names.</summary>
    public Node AddObject(
        Node parent,
        NodeId referenceType,
        NodeId id,
        QualifiedName name,
        NodeId type,
        Action<Node>? onMemberMade = null)
    {
        var blueprint = onMemberMade is null ? Blueprint.OfType : new([], onMemberMade);
        lock (Gate)
            return Attach(new Node(this, id, NodeClass.Object, name), parent, referenceType, this[type], blueprint);
    }

    /// <summary>Adds a scalar instance of a variable type, which waits for its first value.</summary>
    public Variable AddVariable(
        Node parent, NodeId referenceType, NodeId id, QualifiedName name, NodeId type, NodeId dataType)
    {
        var variable = new Variable(this, id, NodeClass.Variable, name)
        {
            DataType = dataType,
            Value = DataValue.Of(StatusCode.BadWaitingForInitialData),
        };
        lock (Gate)
            return Attach(variable, parent, referenceType, this[type], Blueprint.OfType);
    }

    public void AddReference(Node source, NodeId type, Node target)
    {
        lock (Gate)
            Link(source, this[type], target);
    }

    /// <summary>
    /// Removes an instance with all that it owns. Items that monitor them turn Bad, and go on if the NodeIds come back.
    /// </summary>
    public void Remove(Node node)
    {
        lock (Gate)
        {
            node.IsRemoved = true;
            node.Blueprint = null;
            _nodes.Remove(node.Id);
            foreach (var (_, _, target) in node.KnownReferences.ToArray())
            {
                if (target.Parent == node && !target.IsRemoved)
                    Remove(target);
                else if (!target.IsRemoved)
                    target.KnownReferences.RemoveAll(reference => reference.Target == node);
            }

            (node as Variable)?.Orphan();
        }
    }

    internal static void Link(Node source, Node type, Node target)
    {
        source.KnownReferences.Add(new(type, true, target));

        // These two need not be browsable backwards (Part 3, 7.12 and 7.13), and would give a type a reference for
        // every instance.
        if (type.Id == ReferenceTypeIds.HasTypeDefinition)
            source.TypeDefinition = target;
        else if (type.Id == ReferenceTypeIds.HasModellingRule)
            source.ModellingRule = target;
        else
            target.KnownReferences.Add(new(type, false, source));
        if (type.Id == ReferenceTypeIds.HasSubtype)
            target.Supertype = source;
    }

    /// <summary>For code that its caller must hold <see cref="Gate"/> for.</summary>
    [Conditional("DEBUG")]
    internal void AssertLocked() => Debug.Assert(Gate.IsHeldByCurrentThread, "The address space's lock is not held.");

    /// <summary>A value as of now.</summary>
    public DataValue Stamp(Variant value, StatusCode status = StatusCode.Good)
    {
        var now = Now;
        return new(value, status, now, now);
    }

    /// <summary>The built-in type that carries values of a data type; Variant for the abstract ones.</summary>
    internal BuiltInType BuiltInTypeOf(NodeId dataType)
    {
        var basic = Find(dataType)?.Lineage
            .Select(type => type.Id)
            .FirstOrDefault(id => id.NamespaceIndex == 0 && id.Number <= DataTypeIds.Enumeration.Number);
        return basic switch
        {
            { } id when id == DataTypeIds.Enumeration => BuiltInType.Int32,
            { Number: > 0 and <= (uint)BuiltInType.DiagnosticInfo } id => (BuiltInType)id.Number,
            _ => BuiltInType.Variant,
        };
    }

    internal void Add(Node node)
    {
        AssertLocked();
        if (!_nodes.TryAdd(node.Id, node))
            throw new ArgumentException($"There is already a node {node.Id}.", nameof(node));
    }

    internal T Attach<T>(T node, Node parent, NodeId referenceType, Node? type, Blueprint blueprint)
        where T : Node
    {
        Add(node);
        node.Parent = parent;
        node.Blueprint = blueprint;
        node.Description ??= type?.Id.NamespaceIndex > 0 ? type.Description : null;
        Link(parent, _nodes[referenceType], node);
        if (type is not null)
            Link(node, _nodes[ReferenceTypeIds.HasTypeDefinition], type);
        return node;
    }

    private Node? Find(NodeId id, int levels)
    {
        if (_nodes.TryGetValue(id, out var node))
            return node;
        if (levels == 0 || id.Identifier is not string path)
            return null;
        var dot = path.LastIndexOf('.');
        if (dot <= 0)
            return null;
        if (Find(new(path[..dot], id.NamespaceIndex), levels - 1) is { Blueprint: { } blueprint } parent)
            blueprint.MakeMembers(parent);
        return _nodes.GetValueOrDefault(id);
    }
}
