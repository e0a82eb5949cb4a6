using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>The values that a tag's instrument can give (Part 8, 5.3.2.2).</summary>
public static class InstrumentRanges
{
    /// <summary>The tags, each with its range if the server states a usable one.</summary>
    public static async Task<IReadOnlyList<ChosenTag>> AddAsync(
        ClientSession session, IReadOnlyList<ChosenTag> tags, CancellationToken cancellation)
    {
        var nodes = tags.Select(tag => tag.Node.Resolve(session.Namespaces) ?? default);
        var children = await session.BrowseAsync(nodes, ReferenceTypeIds.Aggregates, cancellation);
        var properties = children.Index()
            .Select(tag => (tag.Index, Node: tag.Item.FirstOrDefault(IsRange)?.NodeId.Resolve(session.Namespaces)))
            .Where(tag => tag.Node is not null)
            .ToArray();
        var values = await session.ReadValuesAsync(properties.Select(tag => tag.Node!.Value), cancellation);

        var ranged = tags.ToArray();
        foreach (var ((index, _), value) in properties.Zip(values))
        {
            if (value.Value.Value is UaRange range && range.Low < range.High)
                ranged[index] = tags[index] with { InstrumentRange = (range.Low, range.High) };
        }

        return ranged;
    }

    private static bool IsRange(ReferenceDescription child) => child.BrowseName.Name == "InstrumentRange";
}
