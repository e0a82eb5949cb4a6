using System.Xml;
using System.Xml.Linq;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Reads a NodeSet2 file (Part 6, Annex F) into an address space.</summary>
internal sealed class NodeSetReader
{
    private const int MaxCharacters = 16 << 20, MaxNamespaces = 100, DeepestType = 32;
    private static readonly XNamespace _ns = "http://opcfoundation.org/UA/2011/03/UANodeSet.xsd";

    private readonly AddressSpace _space;
    private readonly ushort[] _namespaces;
    private readonly Dictionary<string, string> _aliases;
    private readonly HashSet<(Node, Node, Node)> _linked = [];

    private NodeSetReader(XElement root, AddressSpace space)
    {
        _space = space;
        _namespaces = [0, .. root.Elements(_ns + "NamespaceUris").Elements().Take(MaxNamespaces).Select(uri => space.NamespaceIndex(uri.Value))];
        _aliases = root.Elements(_ns + "Aliases").Elements().ToDictionary(alias => Required(alias, "Alias"), alias => alias.Value);
        foreach (var model in root.Elements(_ns + "Models").Elements().Take(MaxNamespaces))
        {
            var version = (string?)model.Attribute("Version") ?? "";
            var published = (DateTimeOffset?)model.Attribute("PublicationDate") ?? default;
            space.Models[Required(model, "ModelUri")] = new ModelVersion(version, published.UtcDateTime);
        }
    }

    public static void Read(Stream stream, AddressSpace space)
    {
        XElement? current = null;
        try
        {
            using var xml = XmlReader.Create(stream, new() { DtdProcessing = DtdProcessing.Prohibit, MaxCharactersInDocument = MaxCharacters, IgnoreWhitespace = true });
            var root = XElement.Load(xml);
            var reader = root.Name == _ns + "UANodeSet" ? new NodeSetReader(root, space) : throw new FormatException("The root element is not UANodeSet.");
            var nodes = root.Elements().Where(element => element.Attribute("NodeId") is not null).Select(element => (element, reader.AddNode(current = element))).ToList();
            foreach (var (element, node) in nodes)
                reader.AddReferences(current = element, node);
            foreach (var (element, node) in nodes.Where(entry => entry.element.Element(_ns + "Definition") is not null))
                node.DataTypeDefinition = reader.ReadDefinition(current = element, node);
        }
        catch (Exception error) when (error is XmlException or FormatException or OverflowException or ArgumentException or KeyNotFoundException)
        {
            throw new InvalidDataException($"The node set is not valid{(current is null ? "" : $" at node {current.Attribute("NodeId")?.Value}")}: {error.Message}", error);
        }
    }

    private static string Required(XElement element, string attribute) =>
        element.Attribute(attribute)?.Value ?? throw new FormatException($"{element.Name.LocalName} has no {attribute}.");

    private static uint[]? Dimensions(XElement element) =>
        element.Attribute("ArrayDimensions")?.Value.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(XmlConvert.ToUInt32).ToArray();

    private Node AddNode(XElement element)
    {
        var (id, name) = (ParseId(Required(element, "NodeId")), ParseName(Required(element, "BrowseName")));
        if (!element.Name.LocalName.StartsWith("UA", StringComparison.Ordinal) || !Enum.TryParse(element.Name.LocalName[2..], out NodeClass nodeClass))
            throw new FormatException($"{element.Name.LocalName} is not a node class.");
        var node = nodeClass switch
        {
            NodeClass.Variable or NodeClass.VariableType => new Variable(_space, id, nodeClass, name)
            {
                DataType = DataTypeOf(element),
                ValueRank = (int?)element.Attribute("ValueRank") ?? -1,
                ArrayDimensions = Dimensions(element),
                Value = _space.Stamp(element.Elements(_ns + "Value").Elements().FirstOrDefault() is { } value ? NodeSetValues.Read(value, ParseId) : default),
            },
            NodeClass.Method => new Method(_space, id, name),
            _ => new Node(_space, id, nodeClass, name),
        };
        node.Description = (string?)element.Element(_ns + "Description");
        node.InverseName = (string?)element.Element(_ns + "InverseName");
        node.IsAbstract = (bool?)element.Attribute("IsAbstract") ?? false;
        node.Symmetric = (bool?)element.Attribute("Symmetric") ?? false;
        node.EventNotifier = (EventNotifierType)((int?)element.Attribute("EventNotifier") ?? 0);
        _space.Add(node);
        return node;
    }

    /// <summary>A file may give a reference at either end, or at both.</summary>
    private void AddReferences(XElement element, Node node)
    {
        foreach (var reference in element.Elements(_ns + "References").Elements())
        {
            var (type, other) = (_space[ParseId(Required(reference, "ReferenceType"))], _space[ParseId(reference.Value)]);
            var (source, target) = (bool?)reference.Attribute("IsForward") == false ? (other, node) : (node, other);
            if (!_linked.Add((source, type, target)))
                continue;
            if (type.Id == ReferenceTypeIds.HasSubtype && (target.Supertype is not null || source.Lineage.Contains(target) || source.Lineage.Count() > DeepestType))
                throw new FormatException($"{target} cannot be a subtype of {source}.");
            AddressSpace.Link(source, type, target);
        }
    }

    /// <summary>Part 3, 5.8.3 and Part 6, F.12.</summary>
    private IStructure ReadDefinition(XElement element, Node type)
    {
        var fields = element.Elements(_ns + "Definition").Elements(_ns + "Field");
        if (!type.IsSubtypeOf(DataTypeIds.Structure))
        {
            return new EnumDefinition
            {
                Fields = [.. fields.Select(field => new EnumField { Name = Required(field, "Name"), DisplayName = new(Required(field, "Name")), Value = (long?)field.Attribute("Value") ?? -1 })],
            };
        }

        return new StructureDefinition
        {
            BaseDataType = type.Supertype?.Id ?? default,
            DefaultEncodingId = type.Follow(ReferenceTypeIds.HasEncoding, forward: true).FirstOrDefault(encoding => encoding.Name == "Default Binary")?.Id ?? default,
            Fields = [.. fields.Select(field => new StructureField { Name = Required(field, "Name"), DataType = DataTypeOf(field), ValueRank = (int?)field.Attribute("ValueRank") ?? -1 })],
        };
    }

    private NodeId DataTypeOf(XElement element) => element.Attribute("DataType") is { } type ? ParseId(type.Value) : DataTypeIds.BaseDataType;

    private NodeId ParseId(string text)
    {
        var id = NodeId.Parse(_aliases.GetValueOrDefault(text, text).Trim());
        return id with { NamespaceIndex = Map(id.NamespaceIndex) };
    }

    private QualifiedName ParseName(string text) =>
        text.Split(':', 2) is [var prefix, var name] && ushort.TryParse(prefix, out var index) ? new(name, Map(index)) : new(text);

    private ushort Map(ushort index) => index < _namespaces.Length ? _namespaces[index] : throw new FormatException($"Namespace {index} is not in NamespaceUris.");
}
