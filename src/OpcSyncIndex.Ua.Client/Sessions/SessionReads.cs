namespace OpcSyncIndex.Ua.Client;

/// <summary>A node's raw history, oldest first. With a Bad status there are no values.</summary>
public sealed record NodeHistory(StatusCode Status, IReadOnlyList<DataValue> Values);

/// <summary>Read, Browse and HistoryRead for any number of nodes, split and continued as the server needs.</summary>
public static class SessionReads
{
    public const int MaxReferences = 2_000_000;
    public const int MaxHistoryValues = 2_000_000;

    private const int MaxPages = 20_000;
    private const uint ReferencesInPage = 1000;
    private const uint ValuesInPage = 4000;
    private static readonly TimeSpan SlowServiceTimeout = TimeSpan.FromSeconds(60);

    public static Task<DataValue[]> ReadValuesAsync(
        this ClientSession session, IEnumerable<NodeId> nodes, CancellationToken cancellation = default) =>
        session.ReadAsync(nodes, AttributeId.Value, cancellation);

    public static Task<DataValue[]> ReadAsync(
        this ClientSession session,
        IEnumerable<NodeId> nodes,
        AttributeId attribute,
        CancellationToken cancellation = default) =>
        session.Limits.Read.RunAsync(
            nodes,
            async batch =>
                (await session.SendAsync(ReadRequestFor(batch, attribute), cancellation: cancellation)).Results,
            tooLarge: DataValue.Of);

    /// <summary>Each node's forward references of a type or its subtypes; none if it cannot be browsed.</summary>
    public static Task<IReadOnlyList<ReferenceDescription>[]> BrowseAsync(
        this ClientSession session,
        IEnumerable<NodeId> nodes,
        NodeId referenceType,
        CancellationToken cancellation = default) =>
        session.BrowseAsync(nodes, referenceType, BrowseDirection.Forward, cancellation);

    internal static async Task<IReadOnlyList<ReferenceDescription>[]> BrowseAsync(
        this ClientSession session,
        IEnumerable<NodeId> nodes,
        NodeId referenceType,
        BrowseDirection direction,
        CancellationToken cancellation)
    {
        var total = 0;
        return await session.Limits.Browse.RunAsync(nodes, async Task<IReadOnlyList<ReferenceDescription>[]> (batch) =>
        {
            var request = new BrowseRequest
            {
                RequestedMaxReferencesPerNode = ReferencesInPage,
                NodesToBrowse = Array.ConvertAll(batch, node => new BrowseDescription
                {
                    NodeId = node,
                    BrowseDirection = direction,
                    ReferenceTypeId = referenceType,
                    IncludeSubtypes = true,
                    ResultMask = (uint)BrowseResultMask.All,
                }),
            };
            var results = (await session.SendAsync(request, SlowServiceTimeout, cancellation)).Results;
            var found = Array.ConvertAll(results, _ => new List<ReferenceDescription>());
            foreach (var (references, first) in found.Zip(results))
            {
                var page = first;
                for (var pages = 0; ; pages++)
                {
                    references.AddRange(page.References);
                    if (page.ContinuationPoint is not { Length: > 0 } point)
                        break;
                    if (total + references.Count > MaxReferences || pages > MaxPages)
                    {
                        throw new UaException(
                            StatusCode.BadTooManyMatches,
                            $"Browsing passed the limit of {MaxReferences} references or {MaxPages} pages");
                    }

                    page = await BrowseNextAsync(session, point, cancellation);
                }
            }

            if (results.Any(result => result.StatusCode == StatusCode.BadNoContinuationPoints))
                throw new UaException(StatusCode.BadTooManyOperations, "The server has no continuation point left");
            total += found.Sum(references => references.Count);
            return found;
        });
    }

    /// <summary>
    /// Each node's raw values from <paramref name="start"/> up to <paramref name="end"/> (Part 11, 6.5.3).
    /// </summary>
    public static async Task<NodeHistory[]> ReadHistoryAsync(
        this ClientSession session,
        IEnumerable<NodeId> nodes,
        DateTime start,
        DateTime end,
        bool withBounds,
        CancellationToken cancellation = default)
    {
        var details = new ReadRawModifiedDetails
        {
            StartTime = start,
            EndTime = end,
            NumValuesPerNode = ValuesInPage,
            ReturnBounds = withBounds,
        };
        var total = 0;
        return await session.Limits.History.RunAsync(nodes, async batch =>
        {
            var statuses = new StatusCode[batch.Length];
            var values = Array.ConvertAll(batch, _ => new List<DataValue>());
            var open = batch
                .Select((node, index) => (Index: index, Id: new HistoryReadValueId { NodeId = node }))
                .ToList();
            for (var pages = 0; open.Count > 0; pages++)
            {
                var tooMuch = total > MaxHistoryValues || pages > MaxPages;
                var request = new HistoryReadRequest
                {
                    HistoryReadDetails = details,
                    ReleaseContinuationPoints = tooMuch,
                    NodesToRead = [.. open.Select(entry => entry.Id)],
                };
                var results = (await session.SendAsync(request, SlowServiceTimeout, cancellation)).Results;
                if (tooMuch || results.Length != open.Count)
                {
                    throw new UaException(
                        StatusCode.BadTooManyMatches,
                        $"The history does not match the request, or passes the limit of {MaxHistoryValues} values");
                }

                foreach (var ((index, id), result) in open.Zip(results))
                {
                    var page = (result.HistoryData as HistoryData)?.DataValues ?? [];
                    statuses[index] = result.StatusCode;
                    id.ContinuationPoint = result.ContinuationPoint;
                    total += page.Length;
                    values[index].AddRange(page);
                }

                open.RemoveAll(entry =>
                    statuses[entry.Index].IsBad || entry.Id.ContinuationPoint is not { Length: > 0 });
            }

            return statuses.Zip(values, (status, list) => new NodeHistory(status, status.IsBad ? [] : list)).ToArray();
        });
    }

    internal static ReadRequest ReadRequestFor(IEnumerable<NodeId> nodes, AttributeId attribute = AttributeId.Value) =>
        new()
        {
            TimestampsToReturn = TimestampsToReturn.Both,
            NodesToRead = [.. nodes.Select(node => new ReadValueId { NodeId = node, AttributeId = (uint)attribute })],
        };

    private static async Task<BrowseResult> BrowseNextAsync(
        ClientSession session, byte[] point, CancellationToken cancellation)
    {
        var request = new BrowseNextRequest { ContinuationPoints = [point] };
        var response = await session.SendAsync(request, SlowServiceTimeout, cancellation);
        if (response.Results is [{ StatusCode.IsBad: false } next])
            return next;
        throw new UaException(StatusCode.BadContinuationPointInvalid, "The server could not continue browsing");
    }
}
