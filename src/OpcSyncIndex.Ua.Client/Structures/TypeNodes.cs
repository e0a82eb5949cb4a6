namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Looks at the nodes that describe one structure. Past its limit of requests it finds nothing, which ends any cycle.
/// </summary>
internal sealed class TypeNodes(ClientSession session, CancellationToken cancellation)
{
    public const int MaxRequests = 1000;

    private int _requests;

    /// <summary>Null if the node has no such attribute.</summary>
    public async Task<object?> ReadAsync(NodeId node, AttributeId attribute)
    {
        if (++_requests > MaxRequests)
            return null;
        var values = await session.ReadAsync([node], attribute, cancellation);
        return values[0].Status.IsBad ? null : values[0].Value.Value;
    }

    /// <summary>Where the node's first such reference leads; null if it has none.</summary>
    public Task<NodeId?> TargetAsync(NodeId node, NodeId referenceType) =>
        FollowAsync(node, referenceType, BrowseDirection.Forward);

    /// <summary>Where the first such reference to the node comes from; null if there is none.</summary>
    public Task<NodeId?> SourceAsync(NodeId node, NodeId referenceType) =>
        FollowAsync(node, referenceType, BrowseDirection.Inverse);

    private async Task<NodeId?> FollowAsync(NodeId node, NodeId referenceType, BrowseDirection direction)
    {
        if (++_requests > MaxRequests)
            return null;
        var references = await session.BrowseAsync([node], referenceType, direction, cancellation);
        return references[0] is [var first, ..] ? first.NodeId.Resolve(session.Namespaces) : null;
    }
}
