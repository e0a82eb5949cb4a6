namespace OpcSyncIndex.Ua.Client;

/// <summary>How many operations one call may carry. It falls when the server takes fewer than it says.</summary>
internal sealed class BatchSize(int size)
{
    public int Size { get; set; } = size;

    /// <summary>Does the operations in as few calls as fit, and returns a result for each.</summary>
    /// <param name="tooLarge">
    /// The result of an operation whose answer fits no message. Without it, the whole fails.
    /// </param>
    public async Task<TResult[]> RunAsync<TOperation, TResult>(
        IEnumerable<TOperation> operations,
        Func<TOperation[], Task<TResult[]>> call,
        Func<StatusCode, TResult>? tooLarge = null)
    {
        var sizeBefore = Size;
        TOperation[] all = [.. operations];
        var results = new List<TResult>(all.Length);
        while (results.Count < all.Length)
        {
            var batch = all[results.Count..Math.Min(all.Length, results.Count + Size)];
            try
            {
                var answers = await call(batch);
                if (answers.Length != batch.Length)
                {
                    throw new UaException(
                        StatusCode.BadUnknownResponse,
                        $"The server gave {answers.Length} results for {batch.Length} operations");
                }

                results.AddRange(answers);
            }
            catch (UaException error) when (batch.Length > 1 && IsTooMuch(error.Status))
            {
                Size = batch.Length / 2;
            }
            catch (UaException error) when (tooLarge is not null && IsTooMuch(error.Status))
            {
                // It was this one operation, and not their number.
                results.Add(tooLarge(error.Status));
                Size = sizeBefore;
            }
        }

        return [.. results];
    }

    private static bool IsTooMuch(StatusCode status) => status
        is StatusCode.BadTooManyOperations or StatusCode.BadRequestTooLarge
        or StatusCode.BadResponseTooLarge or StatusCode.BadEncodingLimitsExceeded;
}

/// <summary>Part 5, 6.3.11. A limit that is missing, zero or not a number leaves our own in force.</summary>
internal sealed class OperationLimits
{
    public BatchSize Read { get; } = new(2000);

    public BatchSize Browse { get; } = new(100);

    public BatchSize History { get; } = new(50);

    public BatchSize MonitoredItems { get; } = new(1000);

    public BatchSize ItemsInSubscription { get; } = new(int.MaxValue);

    public async Task ReadAsync(ClientSession session, CancellationToken cancellation)
    {
        (NodeId Node, BatchSize Limit)[] limits =
        [
            (VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead, Read),
            (VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerBrowse, Browse),
            (VariableIds.Server_ServerCapabilities_MaxBrowseContinuationPoints, Browse),
            (VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerHistoryReadData, History),
            (VariableIds.Server_ServerCapabilities_MaxHistoryContinuationPoints, History),
            (VariableIds.Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall, MonitoredItems),
            (VariableIds.Server_ServerCapabilities_MaxMonitoredItemsPerSubscription, ItemsInSubscription),
        ];
        var values = await session.ReadValuesAsync(limits.Select(limit => limit.Node), cancellation);
        foreach (var ((_, limit), value) in limits.Zip(values))
        {
            if (value.Value.TryGetNumber(out var most) && most >= 1)
                limit.Size = (int)Math.Min(limit.Size, most);
        }
    }
}
