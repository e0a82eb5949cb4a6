using System.Xml;
using System.Xml.Linq;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Reads a NodeSet2 file (Part 6, Annex F) into an address space.</summary>
internal sealed class NodeSetReader
{
    private const int MaxCharacters = 16 << 20;
    private const int MaxNamespaces = 100;
    private const int DeepestType = 32;
    private static readonly XNamespace _ns = "http://opcfoundation.org/UA/2011/03/UANodeSet.xsd";

    private readonly AddressSpace _space;
    private readonly ushort[] _namespaces;
    private readonly Dictionary<string, string> _aliases;
    private readonly HashSet<(Node, Node, Node)> _linked = [];

    private NodeSetReader(XElement root, AddressSpace space)
    {
        _space = space;
        var uris = root.Elements(_ns + "NamespaceUris").Elements().Take(MaxNamespaces);
        _namespaces = [0, .. uris.Select(uri => space.NamespaceIndex(uri.Value))];
        _aliases = root.Elements(_ns + "Aliases").Elements()
            .ToDictionary(alias => Required(alias, "Alias"), alias => alias.Value);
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
            using var xml = XmlReader.Create(stream, new XmlReaderSettings
            {
                DtdProcessing = DtdProcessing.Prohibit,
                MaxCharactersInDocument = MaxCharacters,
                IgnoreWhitespace = true,
            });
            var root = XElement.Load(xml);
            if (root.Name != _ns + "UANodeSet")
                throw new FormatException("The root element is not UANodeSet.");

            var reader = new NodeSetReader(root, space);
            var nodes = new List<(XElement Element, Node Node)>();
            foreach (var element in root.Elements().Where(element => element.Attribute("NodeId") is not null))
            {
                current = element;
                nodes.Add((element, reader.AddNode(element)));
            }

            foreach (var (element, node) in nodes)
            {
                current = element;
                reader.AddReferences(element, node);
            }

            foreach (var (element, node) in nodes.Where(entry => entry.Element.Element(_ns + "Definition") is not null))
            {
                current = element;
                node.DataTypeDefinition = reader.ReadDefinition(element, node);
            }
        }
        catch (Exception error) when (
            error is XmlException or FormatException or OverflowException or ArgumentException or KeyNotFoundException)
        {
            var place = current is null ? "" : $" at node {current.Attribute("NodeId")?.Value}";
            throw new InvalidDataException($"The node set is not valid{place}: {error.Message}", error);
        }
    }

    private static string Required(XElement element, string attribute) => element.Attribute(attribute)?.Value
        ?? throw new FormatException($"{element.Name.LocalName} has no {attribute}.");

    private static uint[]? Dimensions(XElement element) => element.Attribute("ArrayDimensions")?.Value
        .Split(',', StringSplitOptions.RemoveEmptyEntries)
        .Select(XmlConvert.ToUInt32)
        .ToArray();

    private static bool MayDerive(Node subtype, Node supertype) =>
        subtype.Supertype is null && !supertype.Lineage.Contains(subtype) && supertype.Lineage.Count() <= DeepestType;

    private static EnumField ReadEnumField(XElement field) => new()
    {
        Name = Required(field, "Name"),
        DisplayName = new(Required(field, "Name")),
        Value = (long?)field.Attribute("Value") ?? -1,
    };

    private Node AddNode(XElement element)
    {
        var id = ParseId(Required(element, "NodeId"));
        var name = ParseName(Required(element, "BrowseName"));
        var kind = element.Name.LocalName;
        if (!kind.StartsWith("UA", StringComparison.Ordinal) || !Enum.TryParse(kind[2..], out NodeClass nodeClass))
            throw new FormatException($"{kind} is not a node class.");
        var node = nodeClass switch
        {
            NodeClass.Variable or NodeClass.VariableType => new Variable(_space, id, nodeClass, name)
            {
                DataType = DataTypeOf(element),
                IsMeantToBeWritten = ((int?)element.Attribute("AccessLevel") & (int)AccessLevelType.CurrentWrite) > 0,
                ValueRank = (int?)element.Attribute("ValueRank") ?? -1,
                ArrayDimensions = Dimensions(element),
                Value = _space.Stamp(ValueOf(element)),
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
            var type = _space[ParseId(Required(reference, "ReferenceType"))];
            var other = _space[ParseId(reference.Value)];
            var (source, target) = (bool?)reference.Attribute("IsForward") == false ? (other, node) : (node, other);
            if (!_linked.Add((source, type, target)))
                continue;
            if (type.Id == ReferenceTypeIds.HasSubtype && !MayDerive(subtype: target, supertype: source))
                throw new FormatException($"{target} cannot be a subtype of {source}.");
            AddressSpace.Link(source, type, target);
        }
    }

    /// <summary>Part 3, 5.8.3 and Part 6, F.12.</summary>
    private IStructure ReadDefinition(XElement element, Node type)
    {
        var fields = element.Elements(_ns + "Definition").Elements(_ns + "Field");
        if (!type.IsSubtypeOf(DataTypeIds.Structure))
            return new EnumDefinition { Fields = [.. fields.Select(ReadEnumField)] };

        var binary = type.Follow(ReferenceTypeIds.HasEncoding, forward: true)
            .FirstOrDefault(encoding => encoding.Name == "Default Binary");
        return new StructureDefinition
        {
            BaseDataType = type.Supertype?.Id ?? default,
            DefaultEncodingId = binary?.Id ?? default,
            Fields = [.. fields.Select(ReadStructureField)],
        };
    }

    private StructureField ReadStructureField(XElement field) => new()
    {
        Name = Required(field, "Name"),
        DataType = DataTypeOf(field),
        ValueRank = (int?)field.Attribute("ValueRank") ?? -1,
    };

    private Variant ValueOf(XElement element)
    {
        var value = element.Elements(_ns + "Value").Elements().FirstOrDefault();
        return value is null ? default : NodeSetValues.Read(value, ParseId);
    }

    private NodeId DataTypeOf(XElement element) =>
        element.Attribute("DataType") is { } type ? ParseId(type.Value) : DataTypeIds.BaseDataType;

    private NodeId ParseId(string text)
    {
        var id = NodeId.Parse(_aliases.GetValueOrDefault(text, text).Trim());
        return id with { NamespaceIndex = Map(id.NamespaceIndex) };
    }

    private QualifiedName ParseName(string text)
    {
        if (text.Split(':', 2) is [var prefix, var name] && ushort.TryParse(prefix, out var index))
            return new QualifiedName(name, Map(index));
        return new QualifiedName(text);
    }

    private ushort Map(ushort index) => index < _namespaces.Length
        ? _namespaces[index]
        : throw new FormatException($"Namespace {index} is not in NamespaceUris.");
}
