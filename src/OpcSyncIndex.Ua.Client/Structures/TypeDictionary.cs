using System.Xml;
using System.Xml.Linq;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Makes a layout from an OPC Binary type dictionary, which is all that servers before version 1.04 have (Part 3, Annex
/// C).
/// </summary>
internal sealed class TypeDictionary
{
    private const int MaskBits = 32;
    private const int MaxTypesInOne = 200;
    private const string StandardNamespace = "http://opcfoundation.org/UA/";

    private static readonly XNamespace Schema = "http://opcfoundation.org/BinarySchema/";

    private readonly Dictionary<string, XElement> _types = [];
    private readonly Dictionary<string, FieldType?> _known = [];

    private TypeDictionary(XElement root)
    {
        foreach (var type in root.Elements())
            _types.TryAdd(Text(type, "Name"), type);
    }

    /// <summary>
    /// Null if the server has no dictionary with the type, or describes it in a way that we do not read.
    /// </summary>
    public static async Task<StructureLayout?> LayoutOfAsync(NodeId encoding, TypeNodes nodes)
    {
        if (await nodes.TargetAsync(encoding, ReferenceTypeIds.HasDescription) is not { } description)
            return null;
        if (await nodes.SourceAsync(description, ReferenceTypeIds.HasComponent) is not { } dictionary)
            return null;
        var name = await nodes.ReadAsync(description, AttributeId.Value) as string;
        var document = await nodes.ReadAsync(dictionary, AttributeId.Value) as byte[];
        return name is null || document is null ? null : LayoutOf(name, document);
    }

    public static StructureLayout? LayoutOf(string name, byte[] document)
    {
        try
        {
            // Some servers end the text with a zero, as C does.
            using var bytes = new MemoryStream(document, 0, document.AsSpan().TrimEnd((byte)0).Length);
            using var xml = XmlReader.Create(bytes, new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
            return new TypeDictionary(XElement.Load(xml)).Defined(name)?.Structure;
        }
        catch (Exception error) when (error is XmlException or FormatException or OverflowException)
        {
            return null;
        }
    }

    private static string Text(XElement element, string attribute) => (string?)element.Attribute(attribute) ?? "";

    private static bool IsBit(XElement field) => Text(field, "TypeName").EndsWith(":Bit", StringComparison.Ordinal);

    private FieldType? TypeOf(XElement field)
    {
        var parts = Text(field, "TypeName").Split(':', 2);
        var name = parts[^1];
        var space = parts is [{ Length: > 0 } prefix, _] ? field.GetNamespaceOfPrefix(prefix) : null;
        if (space != Schema && space != StandardNamespace)
            return Defined(name);
        if (name == "CharArray")
            return new FieldType(BuiltInType.String);
        var isBuiltIn = Enum.GetNames<BuiltInType>().Skip(1).Contains(name);
        return isBuiltIn ? new FieldType(Enum.Parse<BuiltInType>(name)) : null;
    }

    private FieldType? Defined(string name)
    {
        if (_known.TryGetValue(name, out var known))
            return known;
        if (_known.Count == MaxTypesInOne || !_types.TryGetValue(name, out var type))
            return null;
        var found = type.Name == Schema + "StructuredType" ? StructureOf(name, type) : Enumeration(type);
        _known[name] = found;
        return found;
    }

    private static FieldType? Enumeration(XElement type) => (int?)type.Attribute("LengthInBits") switch
    {
        8 => new FieldType(BuiltInType.Byte),
        16 => new FieldType(BuiltInType.Int16),
        32 => new FieldType(BuiltInType.Int32),
        _ => null,
    };

    /// <summary>
    /// A dictionary spells out as fields what a layout implies: the mask, a union's number and each array's length.
    /// </summary>
    private FieldType? StructureOf(string name, XElement type)
    {
        var fields = type.Elements(Schema + "Field").ToList();
        var bits = new Dictionary<string, int>();
        var maskLength = 0L;
        foreach (var bit in fields.TakeWhile(IsBit))
        {
            bits[Text(bit, "Name")] = (int)maskLength;
            maskLength += (int?)bit.Attribute("Length") ?? 1;
        }

        if (maskLength is not (0 or MaskBits))
            return null;

        var isUnion = maskLength == 0 && fields.Exists(field => field.Attribute("SwitchValue") is not null);
        var layout = new StructureLayout { IsUnion = isUnion, HasSwitch = isUnion || maskLength > 0 };
        var structure = new FieldType(BuiltInType.ExtensionObject, layout);
        _known[name] = structure;

        var lengths = fields.Select(field => Text(field, "LengthField")).ToHashSet();
        foreach (var field in isUnion ? fields.Skip(1) : fields.SkipWhile(IsBit))
        {
            if (lengths.Contains(Text(field, "Name")))
                continue;
            if (TypeOf(field) is not { } fieldType || field.Attribute("Length") is not null)
                return null;

            var selector = (int?)field.Attribute("SwitchValue");
            if (bits.TryGetValue(Text(field, "SwitchField"), out var position))
                selector = position;
            var valueRank = field.Attribute("LengthField") is null ? -1 : 1;
            layout.Fields.Add(new FieldLayout(Text(field, "Name"), fieldType, valueRank, selector));
        }

        return structure;
    }
}
