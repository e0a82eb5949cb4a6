using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Ua.Generator;

/// <summary>The standard's tables of names and numbers (Part 6, Annex A).</summary>
internal sealed partial class Constants(string modules)
{
    private static readonly string[] IdTables =
    [
        "DataTypeIds", "ReferenceTypeIds", "ObjectTypeIds", "VariableTypeIds", "ObjectIds", "VariableIds", "MethodIds",
    ];

    public Dictionary<string, uint> Table(string table) =>
        Members("node-opcua-constants/dist/opcua_node_ids.js", table);

    public Dictionary<string, uint> Attributes() =>
        Members("node-opcua-basic-types/dist/attributeIds.js", "AttributeIds");

    public Dictionary<string, uint> StatusCodes() =>
        StatusCode().Matches(Read("node-opcua-status-code/dist/_generated_status_codes.js"))
            .ToDictionary(match => match.Groups[1].Value, match => Convert.ToUInt32(match.Groups[2].Value, 16));

    public string NodeIds(Func<uint, bool> served) => SourceFile.Of(IdTables.Select(table => SourceFile.Block(
        $"public static class {table}",
        Table(table)
            .Where(id => served(id.Value) || Selection.ExtraIds.Contains(id.Key))
            .Select(id => $"public static NodeId {id.Key} => new({id.Value});"))));

    public static string Enumeration(string name, Dictionary<string, uint> members, string format)
    {
        var lines = members
            .Where(member => member.Key != "INVALID")
            .Select(member => $"{member.Key} = {string.Format(CultureInfo.InvariantCulture, format, member.Value)},");
        return SourceFile.Of([SourceFile.Block($"public enum {name} : uint", lines)]);
    }

    private Dictionary<string, uint> Members(string file, string table) =>
        Member().Matches(Read(file))
            .Where(match => match.Groups[1].Value == table)
            .ToDictionary(
                match => match.Groups[2].Value,
                match => uint.Parse(match.Groups[3].Value, CultureInfo.InvariantCulture));

    private string Read(string file) => File.ReadAllText(Path.Combine(modules, file));

    [GeneratedRegex("""\[(\w+)\["(\w+)"\] = (\d+)\]""")]
    private static partial Regex Member();

    [GeneratedRegex("""name: "(\w+)",\s+value: (0x\w+)""")]
    private static partial Regex StatusCode();
}
