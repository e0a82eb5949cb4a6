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
/// <param name="Names">Text that the path or the NodeId holds, in any case; * and ? are wildcards.</param>
public sealed record TagFilter(IReadOnlyList<string> Names, IReadOnlyList<string> Units)
{
    public bool IsEmpty => Names.Count + Units.Count == 0;

    internal bool Allows(FoundTag tag) => AllowsUnit(tag) && AllowsName(tag);

    private bool AllowsUnit(FoundTag tag) =>
        Units.Count == 0 || Units.Contains(tag.Unit, StringComparer.OrdinalIgnoreCase);

    private bool AllowsName(FoundTag tag)
    {
        if (Names.Count == 0)
            return true;
        var path = string.Join('/', tag.Path);
        var identifier = tag.Node.NodeId.Identifier as string ?? "";
        return Names.Any(name => Matches(name, path) || Matches(name, identifier) || MatchesNodeId(name));

        // Other text would match every tag of a namespace whose URI holds it.
        bool MatchesNodeId(string name) =>
            name.Contains('=', StringComparison.Ordinal) && Matches(name, tag.Node.ToString());
    }

    private static bool Matches(string pattern, string text)
    {
        var escaped = pattern.Replace(@"\", @"\\", StringComparison.Ordinal);
        return FileSystemName.MatchesSimpleExpression($"*{escaped}*", text);
    }
}

/// <summary>
/// Walks a server's address space for its tags: the variables that describe neither another node nor the server.
/// </summary>
public static class TagCatalog
{
    public const int MaxNodes = 1_000_000;
    public const int MaxDepth = 50;

    /// <param name="root">Null for the Objects folder.</param>
    public static async Task<IReadOnlyList<FoundTag>> FindAsync(
        ClientSession session, ExpandedNodeId? root, TagFilter filter, CancellationToken cancellation)
    {
        var start = StartOf(root, session);
        var seen = new HashSet<NodeId> { start, ObjectIds.Server };
        var found = new List<(NodeId Id, FoundTag Tag)>();
        List<Place> level = [new(start, [], IsVariable: false)];
        while (level.Count > 0 && level[0].Path.Length <= MaxDepth)
        {
            var references = await session.BrowseAsync(
                level.Select(place => place.Node), ReferenceTypeIds.HierarchicalReferences, cancellation);
            var browsed = level.Zip(references, (place, children) => (Place: place, Children: children)).ToArray();
            var variables = Array.FindAll(browsed, entry => entry.Place.IsVariable);
            var units = await EngineeringUnits.ReadAsync(
                session, [.. variables.Select(entry => entry.Children)], cancellation);
            foreach (var ((place, _), unit) in variables.Zip(units))
            {
                var tag = new FoundTag(place.Path, ByUri(place.Node, session), unit);
                if (filter.Allows(tag))
                    found.Add((place.Node, tag));
            }

            level = [];
            foreach (var (parent, children) in browsed)
                AddUnseen(parent, children, session, seen, level);
            if (seen.Count > MaxNodes)
            {
                throw new UaException(
                    StatusCode.BadTooManyMatches,
                    $"The server has more than the limit of {MaxNodes} nodes; start further down with --root");
            }
        }

        var values = await session.ReadValuesAsync(found.Select(entry => entry.Id), cancellation);
        for (var index = 0; index < values.Length; index++)
        {
            if (StructureDecoder.IsEncoded(values[index]))
                values[index] = await session.Structures.DecodeAsync(found[index].Id, values[index], cancellation);
        }

        var tags = found.Zip(values, (entry, value) => entry.Tag with { Value = value });
        return [.. tags.OrderBy(tag => string.Join('/', tag.Path), StringComparer.OrdinalIgnoreCase)];
    }

    /// <summary>The same node, named so that a reordered namespace table cannot change its meaning.</summary>
    public static ExpandedNodeId ByUri(NodeId node, ClientSession session)
    {
        if (node.NamespaceIndex == 0)
            return node;
        var uri = session.Namespaces.ElementAtOrDefault(node.NamespaceIndex);
        return string.IsNullOrEmpty(uri) ? node : new ExpandedNodeId(node with { NamespaceIndex = 0 }, uri);
    }

    private static NodeId StartOf(ExpandedNodeId? root, ClientSession session)
    {
        if (root is not { } given)
            return ObjectIds.ObjectsFolder;
        return given.Resolve(session.Namespaces)
            ?? throw new UaException(StatusCode.BadNodeIdUnknown, $"The server has no namespace {given.NamespaceUri}");
    }

    private static void AddUnseen(
        Place parent,
        IReadOnlyList<ReferenceDescription> children,
        ClientSession session,
        HashSet<NodeId> seen,
        List<Place> level)
    {
        foreach (var child in children)
        {
            if (child is not { NodeClass: NodeClass.Object or NodeClass.Variable, NodeId.ServerIndex: 0 })
                continue;
            if (DescribesParent(child) || child.NodeId.Resolve(session.Namespaces) is not { } node)
                continue;
            if (!seen.Add(node))
                continue;
            string[] path = [.. parent.Path, PeerText.Printable(child.BrowseName.Name)];
            level.Add(new Place(node, path, child.NodeClass == NodeClass.Variable));
        }
    }

    /// <summary>
    /// A property, or the settings of a tag's history (Part 11, 5.2), which some servers attach as a component.
    /// </summary>
    private static bool DescribesParent(ReferenceDescription child) =>
        child.ReferenceTypeId == ReferenceTypeIds.HasProperty
        || child.ReferenceTypeId == ReferenceTypeIds.HasHistoricalConfiguration
        || child.TypeDefinition.NodeId == ObjectTypeIds.HistoricalDataConfigurationType;

    private sealed record Place(NodeId Node, string[] Path, bool IsVariable);
}
