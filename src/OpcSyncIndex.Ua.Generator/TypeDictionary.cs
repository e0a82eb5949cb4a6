using System.Xml.Linq;

namespace OpcSyncIndex.Ua.Generator;

/// <summary>Turns the OPC Binary type dictionary (Part 3, Annex C) into C# types with their codecs.</summary>
internal sealed class TypeDictionary
{
    private static readonly Dictionary<string, string> Aliases = new()
    {
        ["Boolean"] = "bool",
        ["Byte"] = "byte",
        ["UInt16"] = "ushort",
        ["Int32"] = "int",
        ["UInt32"] = "uint",
        ["Int64"] = "long",
        ["Double"] = "double",
        ["String"] = "string?",
        ["ByteString"] = "byte[]?",
        ["ExtensionObject"] = "IStructure?",
    };

    private readonly Dictionary<string, XElement> _types;
    private readonly Dictionary<string, uint> _objectIds;
    private readonly SortedSet<string> _selected = new(StringComparer.Ordinal);

    public TypeDictionary(XDocument schema, Dictionary<string, uint> objectIds)
    {
        _types = schema.Root!.Elements()
            .Where(type => type.Attribute("Name") is not null)
            .ToDictionary(type => Get(type, "Name"));
        _objectIds = objectIds;
        var messages = Selection.Services.SelectMany(service => new[] { service + "Request", service + "Response" });
        foreach (var name in messages.Concat(Selection.LooseTypes))
            Select(name);
    }

    private IEnumerable<string> StructureNames => _selected.Where(name => !IsEnumeration(name));

    public string Enumerations() => SourceFile.Of(_selected.Where(IsEnumeration).Select(Enumeration));

    public string Structures() => SourceFile.Of(StructureNames.Select(Structure));

    public string Catalog()
    {
        var cases = StructureNames.Select(name => $"{EncodingId(name)} => {ClassName(name)}.Decode(ref reader),");
        var decode = SourceFile.Block(
            "public static IStructure? Decode(uint encodingId, ref UaReader reader) => encodingId switch",
            [.. cases, "_ => null,"],
            "};");
        return SourceFile.Of([SourceFile.Block("internal static class StructureCatalog", [decode])]);
    }

    private void Select(string name)
    {
        if (!_selected.Add(name))
            return;
        foreach (var field in Fields(name).Where(field => field.IsDefined))
            Select(field.Type);
    }

    private string Enumeration(string name)
    {
        var type = _types[name];
        var isFlags = Get(type, "IsOptionSet") == "true" || name.EndsWith("Mask", StringComparison.Ordinal);
        var attribute = isFlags ? "[Flags]\n" : "";
        var size = Get(type, "LengthInBits") == "8" ? " : byte" : "";
        var members = type.Elements()
            .Where(member => member.Name.LocalName == "EnumeratedValue")
            .Select(member => $"{Get(member, "Name")} = {Get(member, "Value")},");
        return SourceFile.Block($"{attribute}public enum {name}{size}", members);
    }

    private string Structure(string name)
    {
        var fields = Fields(name).ToList();
        var kept = fields.Where(field => field.Type != "DiagnosticInfo");
        var role = fields.FirstOrDefault()?.Type switch
        {
            "RequestHeader" => $", IServiceRequest<{name[..^"Request".Length]}Response>",
            "ResponseHeader" => ", IServiceResponse",
            _ => "",
        };
        var type = ClassName(name);
        return SourceFile.Block($"public sealed class {type} : IStructure<{type}>{role}",
        [
            $"public static NodeId BinaryEncodingId => new({EncodingId(name)});",
            "NodeId IStructure.EncodingId => BinaryEncodingId;",
            "",
            .. kept.Select(Property),
            "",
            SourceFile.Block("public void Encode(UaWriter writer)", fields.Select(Encode)),
            "",
            SourceFile.Block(
                $"public static {type} Decode(ref UaReader reader)",
                [$"var value = new {type}();", .. fields.Select(Decode), "return value;"]),
        ]);
    }

    private string Property(Field field)
    {
        var type = Aliases.GetValueOrDefault(field.Type, ClassName(field.Type));
        return field switch
        {
            { IsArray: true } => $"public {type}[] {field.Name} {{ get; set; }} = [];",
            _ when IsStructure(field) => $"public {type} {field.Name} {{ get => field ??= new(); set; }}",
            _ => $"public {type} {field.Name} {{ get; set; }}",
        };
    }

    private string Encode(Field field) => field switch
    {
        { Type: "DiagnosticInfo", IsArray: true } => "writer.WriteNoDiagnosticInfos();",
        { Type: "DiagnosticInfo" } => "writer.WriteNoDiagnosticInfo();",
        { IsArray: true } when IsStructure(field) => $"writer.WriteArray({field.Name});",
        { IsArray: true } => $"writer.WriteArray({field.Name}, static (w, item) => w.Write{field.Type}(item));",
        _ when IsStructure(field) => $"{field.Name}.Encode(writer);",
        { IsDefined: true } => $"writer.WriteInt32((int){field.Name});",
        _ => $"writer.Write{field.Type}({field.Name});",
    };

    private string Decode(Field field) => field switch
    {
        { Type: "DiagnosticInfo" } => field.IsArray ? "reader.SkipDiagnosticInfos();" : "reader.SkipDiagnosticInfo();",
        { IsArray: true } when IsStructure(field) =>
            $"value.{field.Name} = reader.ReadArray<{ClassName(field.Type)}>();",
        { IsArray: true } => $"value.{field.Name} = reader.ReadArray(static (ref UaReader r) => r.Read{field.Type}());",
        _ when IsStructure(field) =>
            $"value.{field.Name} = global::OpcSyncIndex.Ua.{ClassName(field.Type)}.Decode(ref reader);",
        { IsDefined: true } => $"value.{field.Name} = ({field.Type})reader.ReadInt32();",
        _ => $"value.{field.Name} = reader.Read{field.Type}();",
    };

    private IEnumerable<Field> Fields(string name)
    {
        var fields = _types[name].Elements().Where(e => e.Name.LocalName == "Field").ToList();
        var lengths = fields.Select(field => Get(field, "LengthField")).ToHashSet();
        return from field in fields
               where !lengths.Contains(Get(field, "Name"))
               let type = Get(field, "TypeName").Split(':')
               select new Field(Get(field, "Name"), type[1], type[0] == "tns", Get(field, "LengthField") != "");
    }

    // System.Range is in scope everywhere.
    private static string ClassName(string name) => name == "Range" ? "UaRange" : name;

    private uint EncodingId(string name) => _objectIds[name + "_Encoding_DefaultBinary"];

    private bool IsEnumeration(string name) => _types[name].Name.LocalName == "EnumeratedType";

    private bool IsStructure(Field field) => field.IsDefined && !IsEnumeration(field.Type);

    private static string Get(XElement element, string attribute) => (string?)element.Attribute(attribute) ?? "";

    /// <param name="IsDefined">The dictionary defines the type; otherwise it is built in.</param>
    private sealed record Field(string Name, string Type, bool IsDefined, bool IsArray);
}
