using System.IO.Enumeration;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Scada.Commissioning;

/// <param name="Path">The names from below the root down to its own.</param>
/// <param name="Node">By namespace URI, ready for a configuration.</param>
public sealed record FoundTag(IReadOnlyList<string> Path, ExpandedNodeId Node, string? Unit, DataValue Value = default)
{
    /// <summary>Where <see cref="Value"/> is in the tag's whole value.</summary>
    public NumberPlace Place { get; init; }

    /// <summary>One for each number in its value, or itself if that is a number or holds none.</summary>
    public IEnumerable<FoundTag> Numbers() => NumberPlace.In(Value.Value)
        .Select(number => this with { Place = number.Place, Value = Value with { Value = number.Value } })
        .DefaultIfEmpty(this);
}

/// <summary>Which tags are wanted. An empty list allows all.</summary>
/// <param name="Names">Text that the path or the identifier holds, in any case; * and ? are wildcards.</param>
public sealed record TagFilter(IReadOnlyList<string> Names, IReadOnlyList<string> Units)
{
    public bool IsEmpty => Names.Count + Units.Count == 0;

    internal bool Allows(FoundTag tag) =>
        (Units.Count == 0 || Units.Contains(tag.Unit, StringComparer.OrdinalIgnoreCase))
        && (Names.Count == 0 || Names.Any(name => Matches(name, string.Join('/', tag.Path)) || Matches(name, tag.Node.NodeId.Identifier as string ?? "")));

    private static bool Matches(string pattern, string text) => FileSystemName.MatchesSimpleExpression($"*{pattern.Replace(@"\", @"\\", StringComparison.Ordinal)}*", text);
}

/// <summary>
/// Walks a server's address space for its tags: the variables that describe neither another node nor the server.
/// </summary>
public static class TagCatalog
{
    public const int MaxNodes = 1_000_000, MaxDepth = 50;

    /// <param name="root">Null for the Objects folder.</param>
    public static async Task<IReadOnlyList<FoundTag>> FindAsync(ClientSession session, ExpandedNodeId? root, TagFilter filter, CancellationToken cancellation)
    {
        var start = root is null ? ObjectIds.ObjectsFolder : root.Value.Resolve(session.Namespaces) ?? throw new UaException(StatusCode.BadNodeIdUnknown, $"The server has no namespace {root.Value.NamespaceUri}");
        var (seen, found) = (new HashSet<NodeId> { start, ObjectIds.Server }, new List<(NodeId Id, FoundTag Tag)>());
        for (List<Place> level = [new(start, [], IsVariable: false)]; level.Count > 0 && level[0].Path.Length <= MaxDepth;)
        {
            var browsed = level.Zip(await session.BrowseAsync(level.Select(place => place.Node), ReferenceTypeIds.HierarchicalReferences, cancellation), (place, children) => (Place: place, Children: children)).ToArray();
            var variables = Array.FindAll(browsed, entry => entry.Place.IsVariable);
            var units = await EngineeringUnits.ReadAsync(session, [.. variables.Select(entry => entry.Children)], cancellation);
            found.AddRange(variables.Zip(units, (entry, unit) => (entry.Place.Node, Tag: new FoundTag(entry.Place.Path, ByUri(entry.Place.Node, session), unit))).Where(entry => filter.Allows(entry.Tag)));
            level =
            [
                .. from entry in browsed
                   from child in entry.Children
                   where child is { NodeClass: NodeClass.Object or NodeClass.Variable, NodeId.ServerIndex: 0 }
                       && !DescribesParent(child)
                   let node = child.NodeId.Resolve(session.Namespaces)
                   where node is not null && seen.Add(node.Value)
                   select new Place(node.Value, [.. entry.Place.Path, PeerText.Printable(child.BrowseName.Name)], child.NodeClass == NodeClass.Variable),
            ];
            if (seen.Count > MaxNodes)
                throw new UaException(StatusCode.BadTooManyMatches, $"The server has more than the limit of {MaxNodes} nodes; start further down with --root");
        }

        var values = await session.ReadValuesAsync(found.Select(entry => entry.Id), cancellation);
        for (var index = 0; index < values.Length; index++)
        {
            if (StructureDecoder.IsEncoded(values[index]))
                values[index] = await session.Structures.DecodeAsync(found[index].Id, values[index], cancellation);
        }

        return [.. found.Zip(values, (entry, value) => entry.Tag with { Value = value }).OrderBy(tag => string.Join('/', tag.Path), StringComparer.OrdinalIgnoreCase)];
    }

    /// <summary>The same node, named so that a reordered namespace table cannot change its meaning.</summary>
    public static ExpandedNodeId ByUri(NodeId node, ClientSession session) =>
        node.NamespaceIndex > 0 && session.Namespaces.ElementAtOrDefault(node.NamespaceIndex) is { Length: > 0 } uri ? new ExpandedNodeId(node with { NamespaceIndex = 0 }, uri) : node;

    /// <summary>
    /// A property, or the settings of a tag's history (Part 11, 5.2), which some servers attach as a component.
    /// </summary>
    private static bool DescribesParent(ReferenceDescription child) =>
        child.ReferenceTypeId == ReferenceTypeIds.HasProperty
        || child.ReferenceTypeId == ReferenceTypeIds.HasHistoricalConfiguration
        || child.TypeDefinition.NodeId == ObjectTypeIds.HistoricalDataConfigurationType;

    private sealed record Place(NodeId Node, string[] Path, bool IsVariable);
}
