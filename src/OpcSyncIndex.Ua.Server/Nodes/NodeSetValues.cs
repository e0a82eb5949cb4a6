using System.Xml.Linq;

namespace OpcSyncIndex.Ua.Server;

/// <summary>The XML encoding (Part 6, 5.3) of the few kinds of value that our node sets hold.</summary>
internal static class NodeSetValues
{
    private const string ListPrefix = "ListOf";

    public static Variant Read(XElement element, Func<string, NodeId> parseId)
    {
        var name = element.Name.LocalName;
        if (!name.StartsWith(ListPrefix, StringComparison.Ordinal))
            return ReadScalar(element, parseId);
        var type = Enum.Parse<BuiltInType>(name[ListPrefix.Length..]);
        return Variant.ArrayOf(type, element.Elements().Select(item => ReadScalar(item, parseId)));
    }

    private static Variant ReadScalar(XElement element, Func<string, NodeId> parseId) => element.Name.LocalName switch
    {
        "Boolean" => (Variant)(bool)element,
        "Int32" => (Variant)(int)element,
        "UInt32" => (Variant)(uint)element,
        "Double" => (Variant)(double)element,
        "String" => (Variant)element.Value,
        "LocalizedText" => (Variant)Text(element),
        "ExtensionObject" => Variant.Of(ReadStructure(Child(element, "Body")?.Elements().FirstOrDefault(), parseId)),
        var other => throw new FormatException($"A value of type {other} is not supported."),
    };

    private static IStructure ReadStructure(XElement? body, Func<string, NodeId> parseId) => body?.Name.LocalName switch
    {
        "Argument" => new Argument
        {
            Name = (string?)Child(body, "Name"),
            DataType = parseId(Child(body, "DataType")?.Value ?? ""),
            ValueRank = (int?)Child(body, "ValueRank") ?? -1,
            ArrayDimensions = [.. Child(body, "ArrayDimensions")?.Elements().Select(length => (uint)length) ?? []],
            Description = Text(Child(body, "Description")),
        },
        "Range" => new UaRange { Low = (double?)Child(body, "Low") ?? 0, High = (double?)Child(body, "High") ?? 0 },
        "EUInformation" => new EUInformation
        {
            NamespaceUri = (string?)Child(body, "NamespaceUri"),
            UnitId = (int?)Child(body, "UnitId") ?? -1,
            DisplayName = Text(Child(body, "DisplayName")),
            Description = Text(Child(body, "Description")),
        },
        var other => throw new FormatException($"A structure of type {other} is not supported."),
    };

    private static LocalizedText Text(XElement? element) =>
        new((string?)Child(element, "Text"), (string?)Child(element, "Locale"));

    private static XElement? Child(XElement? element, string name) => element?.Element(element.Name.Namespace + name);
}
