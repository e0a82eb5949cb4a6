using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>Our two namespaces in a server, and the folders under which instances are made.</summary>
internal sealed class InformationModel
{
    public const string TypesUri = "urn:opcsyncindex:model";
    public const string TagsUri = "urn:opcsyncindex:tags";

    private const string StoreAlarm = "StoreAlarm";

    private readonly Archive? _archive;
    private readonly ushort _types;
    private readonly ushort _tags;

    /// <param name="archive">Null for a model that is only looked at, and serves no values.</param>
    public InformationModel(UaServer server, Archive? archive)
    {
        Server = server;
        _archive = archive;

        // Historians key on the index, so the order is fixed: 2 for types, 3 for tags.
        _types = Space.NamespaceIndex(TypesUri);
        _tags = Space.NamespaceIndex(TagsUri);
        using var nodeSet = typeof(InformationModel).Assembly.GetManifestResourceStream("OpcSyncIndex.NodeSet2.xml")!;
        Space.Load(nodeSet);

        Root = AddFolder(Space[ObjectIds.ObjectsFolder], Paths.Root, "The groups that are watched, and their sources.");
        MakeNotifier(Root, Space[ObjectIds.Server]);
        Space.AddObject(
            Root,
            ReferenceTypeIds.HasComponent,
            new(Paths.Join(Paths.Root, StoreAlarm), _tags),
            new(StoreAlarm, _types),
            new(StoreAlarm + "Type", _types));
        Sources = AddFolder(Root, Paths.Sources, "The SCADA servers that are read.");
        MakeNotifier(Sources, Root);
    }

    public UaServer Server { get; }

    public Archive Archive => _archive ?? throw new InvalidOperationException("This model has no history.");

    public AddressSpace Space => Server.Space;

    public Node Root { get; }

    public Node Sources { get; }

    /// <summary>A NodeId is the browse path below the root, joined by dots.</summary>
    public static string PathOf(Node node) => (string)node.Id.Identifier!;

    /// <summary>Adds an instance of one of the node set's types.</summary>
    public Node Add(Node parent, string name, string type)
    {
        var path = parent == Root ? name : Paths.Join(PathOf(parent), name);
        return Space.AddObject(
            parent, ReferenceTypeIds.Organizes, new(path, _tags), new(name, _tags), new(type, _types));
    }

    public Variable AddAmplitude(Node folder, string band)
    {
        var type = Space[new NodeId("AmplitudeType", _types)];
        var id = AddressSpace.MemberId(folder, band);
        var variable = Space.AddVariable(
            folder, ReferenceTypeIds.HasComponent, id, new(band, _tags), type.Id, DataTypeIds.Double);
        variable.Description = type.Description;
        return variable;
    }

    public void MakeNotifier(Node node, Node parent)
    {
        node.EventNotifier = EventNotifierType.SubscribeToEvents;
        Server.Events.DeclareHistory(node);
        Space.AddReference(parent, ReferenceTypeIds.HasNotifier, node);
    }

    private Node AddFolder(Node parent, string name, string description)
    {
        var folder = Space.AddObject(
            parent, ReferenceTypeIds.Organizes, new(name, _tags), new(name, _tags), ObjectTypeIds.FolderType);
        folder.Description = description;
        return folder;
    }
}
