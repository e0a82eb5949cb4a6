using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Model;

/// <summary>Our two namespaces in a server, and the folders under which instances are made.</summary>
internal sealed class InformationModel
{
    public const string TypesUri = "urn:opcsyncindex:model", TagsUri = "urn:opcsyncindex:tags";

    /// <summary>No group may have either name.</summary>
    public const string RootName = "SyncIndex", SourcesName = "Sources";

    private readonly ushort _types, _tags;

    public InformationModel(UaServer server, Archive archive)
    {
        (Server, Archive) = (server, archive);

        // Historians key on the index, so the order is fixed: 2 for types, 3 for tags.
        (_types, _tags) = (Space.NamespaceIndex(TypesUri), Space.NamespaceIndex(TagsUri));
        using var nodeSet = typeof(InformationModel).Assembly.GetManifestResourceStream("OpcSyncIndex.NodeSet2.xml")!;
        Space.Load(nodeSet);

        Root = Space.AddObject(Space[ObjectIds.ObjectsFolder], ReferenceTypeIds.Organizes, new(RootName, _tags), new(RootName, _tags), ObjectTypeIds.FolderType);
        Root.Description = "The groups that are watched, and their sources.";
        MakeNotifier(Root, Space[ObjectIds.Server]);
        Sources = Space.AddObject(Root, ReferenceTypeIds.Organizes, new(SourcesName, _tags), new(SourcesName, _tags), ObjectTypeIds.FolderType);
        Sources.Description = "The SCADA servers that are read.";
    }

    public UaServer Server { get; }

    public Archive Archive { get; }

    public AddressSpace Space => Server.Space;

    public Node Root { get; }

    public Node Sources { get; }

    /// <summary>A NodeId is the browse path below the root, joined by dots.</summary>
    public static string PathOf(Node node) => (string)node.Id.Identifier!;

    /// <summary>Adds an instance of one of the node set's types.</summary>
    public Node Add(Node parent, string name, string type) =>
        Space.AddObject(parent, ReferenceTypeIds.Organizes, new(parent == Root ? name : $"{PathOf(parent)}.{name}", _tags), new(name, _tags), new(type, _types));

    public void MakeNotifier(Node node, Node parent)
    {
        node.EventNotifier = EventNotifierType.SubscribeToEvents | EventNotifierType.HistoryRead;
        Space.AddReference(parent, ReferenceTypeIds.HasNotifier, node);
    }
}
