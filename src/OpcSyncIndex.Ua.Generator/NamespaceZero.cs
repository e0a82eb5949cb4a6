using System.Xml.Linq;

namespace OpcSyncIndex.Ua.Generator;

/// <summary>Cuts the standard's nodeset down to the selected nodes and all that they need, without its prose.</summary>
internal sealed class NamespaceZero
{
    private const string Mandatory = "i=78";
    private static readonly string[] Prose =
        ["Description", "Documentation", "Category", "RolePermissions", "DisplayName"];

    private static readonly string[] UnusedAttributes =
        ["SymbolicName", "ParentNodeId", "AccessRestrictions", "ReleaseStatus"];

    private readonly XElement _root;
    private readonly Dictionary<string, string> _aliases;
    private readonly Dictionary<string, XElement> _nodes;
    private readonly ILookup<string, XElement> _children;
    private readonly HashSet<string> _kept = [];

    public NamespaceZero(XDocument nodeSet)
    {
        _root = nodeSet.Root!;
        _aliases = Named(_root, "Alias").ToDictionary(alias => Get(alias, "Alias"), alias => alias.Value);
        _nodes = _root.Elements()
            .Where(node => node.Attribute("NodeId") is not null)
            .ToDictionary(node => Get(node, "NodeId"));
        _children = _nodes.Values.ToLookup(Owner);

        // A client may browse by any standard reference type, and is refused if the server lacks it.
        var unowned = _children[""].ToList();
        foreach (var node in unowned.Where(node => node.Name.LocalName == "UAReferenceType"))
            Keep(Get(node, "NodeId"));
        foreach (var name in Selection.Nodes)
        {
            var namesakes = _nodes.Values.Where(node => Get(node, "BrowseName") == name);
            var chosen = namesakes.OrderBy(node => Owner(node) != "").ThenBy(Number).First();
            Keep(Get(chosen, "NodeId"));
        }
    }

    public bool Contains(uint id) => _kept.Contains($"i={id}");

    public string ToXml()
    {
        var nodes = _nodes.Where(node => _kept.Contains(node.Key)).Select(node => Trim(new XElement(node.Value)));
        var aliases = new XElement(
            _root.Name.Namespace + "Aliases", Named(_root, "Alias").Where(alias => _kept.Contains(alias.Value)));
        var models = new XElement(
            _root.Name.Namespace + "Models",
            Named(_root, "Model").Select(model => new XElement(model.Name, model.Attributes())));
        var document = new XElement(_root.Name, models, aliases, nodes);
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<!-- {SourceFile.Credit} -->\n{document}\n";
    }

    private void Keep(string idOrAlias)
    {
        var id = Resolve(idOrAlias);
        if (id == "" || !_kept.Add(id))
            return;

        var node = _nodes[id];
        var argumentTypes = Named(node, "Argument").SelectMany(argument => Named(argument, "Identifier"));
        var needed = Targets(node, "HasTypeDefinition", forward: true)
            .Concat(Targets(node, "HasSubtype", forward: false))
            .Concat(Named(node, "Field").Prepend(node).Select(typed => Get(typed, "DataType")))
            .Concat(argumentTypes.Select(dataType => dataType.Value))
            .Concat(_children[id].Where(IsServed).Select(child => Get(child, "NodeId")));
        foreach (var other in needed)
            Keep(other);
    }

    private static bool IsServed(XElement child)
    {
        var name = Get(child, "BrowseName");
        if (name is "Default XML" or "Default JSON")
            return false;
        return Targets(child, "HasModellingRule", forward: true).FirstOrDefault() switch
        {
            Mandatory => true,
            null => !Selection.AbsentInstances.Contains(name),
            _ => Selection.OptionalMembers.Contains(name),
        };
    }

    private XElement Trim(XElement node)
    {
        node.Descendants().Where(element => Prose.Contains(element.Name.LocalName)).Remove();
        node.Attributes().Where(attribute => UnusedAttributes.Contains(attribute.Name.LocalName)).Remove();
        Named(node, "Reference").Where(reference => !IsKept(reference)).Remove();
        return node;
    }

    private bool IsKept(XElement reference) =>
        _kept.Contains(reference.Value) && _kept.Contains(Resolve(Get(reference, "ReferenceType")));

    private static string Owner(XElement node) =>
        Targets(node, "HasEncoding", forward: false).FirstOrDefault() ?? Get(node, "ParentNodeId");

    private static IEnumerable<string> Targets(XElement node, string referenceType, bool forward) =>
        from reference in Named(node, "Reference")
        let isForward = Get(reference, "IsForward") != "false"
        where Get(reference, "ReferenceType") == referenceType && isForward == forward
        select reference.Value;

    private string Resolve(string idOrAlias) => _aliases.GetValueOrDefault(idOrAlias, idOrAlias);

    private static uint Number(XElement node) => uint.Parse(Get(node, "NodeId").AsSpan(2), provider: null);

    private static IEnumerable<XElement> Named(XElement parent, string name) =>
        parent.Descendants().Where(element => element.Name.LocalName == name);

    private static string Get(XElement element, string attribute) => (string?)element.Attribute(attribute) ?? "";
}
