namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// HistoryRead (Part 4, 5.11.3; Part 11, 6.5). It runs beside the connection's other requests, and outside the
/// server's lock.
/// </summary>
internal sealed class HistoryService(AddressSpace space, ServerLimits limits, IEventHistory? events)
{
    private const int LargestResponse = 2 << 20;
    private const int BytesPerResult = 64;
    private const int Envelope = 256;

    // For shorter intervals, looking for summaries costs more than it saves.
    private const double ShortestSummarizedMs = 5 * 60_000;

    private static readonly TimeSpan _longestRead = TimeSpan.FromSeconds(5);

    // Reads take turns on one thread, so that no backfill can take the cores from live data.
    private readonly TaskScheduler _reader = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;

    public IServiceResponse? Read(Session session, HistoryReadRequest request, Reply reply)
    {
        request.NodesToRead.Within(limits.NodesPerHistoryRead);
        var details = request.HistoryReadDetails;
        if (request.TimestampsToReturn.Checked() == TimestampsToReturn.Neither && details is not ReadEventDetails)
            throw new UaException(StatusCode.BadTimestampsToReturnInvalid);
        var isMismatched = details is ReadProcessedDetails processed
            && processed.AggregateType.Length != request.NodesToRead.Length;
        if (isMismatched && !request.ReleaseContinuationPoints)
            throw new UaException(StatusCode.BadAggregateListMismatch);
        if (details is ReadAtTimeDetails atTime && atTime.ReqTimes.Length > limits.HistoryTimesPerRead)
            throw new UaException(StatusCode.BadTooManyOperations);

        var connection = reply.Connection;
        if (connection.HistoryReads.IsFull)
            throw new UaException(StatusCode.BadTooManyOperations);
        connection.HistoryReads.Add(reply, () => Task.Factory.StartNew<IServiceResponse>(
            () => ReadAll(session, request, reply.Room),
            connection.Closing,
            TaskCreationOptions.RunContinuationsAsynchronously,
            _reader));
        return null;
    }

    private HistoryReadResponse ReadAll(Session session, HistoryReadRequest request, int room)
    {
        var nodes = request.NodesToRead;
        var cursors = session.HistoryCursors;
        var started = space.Time.GetTimestamp();
        var valuesPerNode = Math.Max(1, limits.HistoryValuesPerResponse / nodes.Length);
        var bytesPerNode = (Math.Min(room, LargestResponse) - Envelope) / nodes.Length - BytesPerResult;
        cursors.BeginRequest();

        // All are taken first, so that this request's new points cannot push out those that it has still to use.
        var resumed = Array.ConvertAll(nodes, node => cursors.Take(node.ContinuationPoint));
        return new() { Results = [.. nodes.Select(ReadOne)] };

        bool IsLate() => space.Time.GetElapsedTime(started) > _longestRead;

        HistoryReadResult ReadOne(HistoryReadValueId node, int index)
        {
            if (node.ContinuationPoint is { Length: > 0 } && resumed[index]?.Node != node.NodeId)
                return new() { StatusCode = StatusCode.BadContinuationPointInvalid };
            if (request.ReleaseContinuationPoints)
                return new();
            try
            {
                var cursor = resumed[index] ?? Open(session, request, index);
                var (data, count) = cursor.NextPage(valuesPerNode, bytesPerNode, IsLate);
                return new()
                {
                    StatusCode = count == 0 ? StatusCode.GoodNoData : StatusCode.Good,
                    HistoryData = data,
                    ContinuationPoint = cursor.IsFinished ? null : cursors.Add(cursor),
                };
            }
            catch (Exception error) when (error is UaException or IOException)
            {
                return new() { StatusCode = (error as UaException)?.Status ?? StatusCode.BadDataUnavailable };
            }
        }
    }

    private HistoryCursor Open(Session session, HistoryReadRequest request, int index)
    {
        var target = request.NodesToRead[index];
        var node = space.Find(target.NodeId) ?? throw new UaException(StatusCode.BadNodeIdUnknown);
        if (request.HistoryReadDetails is ReadEventDetails details)
            return OpenEvents(node, details);
        if (node is not Variable { History: { } history } variable)
            throw new UaException(StatusCode.BadHistoryOperationUnsupported);
        var asRead = new ReadValueId
        {
            AttributeId = (uint)AttributeId.Value,
            IndexRange = target.IndexRange,
            DataEncoding = target.DataEncoding,
        };
        var fault = Attributes.Check(node, asRead, out var range);
        if (fault.IsBad)
            throw new UaException(fault);

        var timeline = new Timeline(history, () => session.Connection.IsClosed, SummariesFor(history, request));
        var (values, pageSize) = request.HistoryReadDetails switch
        {
            ReadRawModifiedDetails { IsReadModified: false } raw => ReadRaw(history, raw),
            ReadAtTimeDetails at => (ReadAtTimes(timeline, at), int.MaxValue),
            ReadProcessedDetails processed =>
                (Process(variable, timeline, processed, processed.AggregateType[index]), int.MaxValue),
            null => throw new UaException(StatusCode.BadHistoryOperationInvalid),
            _ => throw new UaException(StatusCode.BadHistoryOperationUnsupported),
        };

        // One time is stored. The values are made here, so it is also when the server knew them to hold (Part 11, 4.3).
        var asAsked = values.Select(value =>
            range.Apply(value with { ServerTimestamp = value.SourceTimestamp }).With(request.TimestampsToReturn));
        return HistoryCursor.OfValues(node.Id, asAsked, pageSize);
    }

    private static (IEnumerable<DataValue>, int PageSize) ReadRaw(IValueHistory history, ReadRawModifiedDetails details)
    {
        var domain = TimeDomain.Of(details.StartTime, details.EndTime, details.NumValuesPerNode);
        return (domain.ReadRaw(history, details.ReturnBounds).Take(domain.Paging.Total), domain.Paging.PageSize);
    }

    private static IEnumerable<DataValue> ReadAtTimes(Timeline timeline, ReadAtTimeDetails details)
    {
        var bounds = new BoundingValues(timeline, HistoryConfiguration.Default);
        return details.ReqTimes.Select(time => bounds.AtTime(time, details.UseSimpleBounds));
    }

    private static SummaryWindow? SummariesFor(IValueHistory history, HistoryReadRequest request) =>
        request.HistoryReadDetails is ReadProcessedDetails { ProcessingInterval: 0 or >= ShortestSummarizedMs } details
            ? new SummaryWindow(history, details.StartTime > details.EndTime ? details.StartTime : details.EndTime)
            : null;

    private IEnumerable<DataValue> Process(
        Variable variable, Timeline timeline, ReadProcessedDetails details, NodeId aggregate)
    {
        var configuration = HistoryConfiguration.For(details.AggregateConfiguration);
        var start = details.StartTime;
        var end = details.EndTime;
        var hasSpan = start != end && TimeDomain.IsSet(start) && TimeDomain.IsSet(end);

        if (!Aggregates.Offered.Contains(aggregate))
            throw new UaException(StatusCode.BadAggregateNotSupported);
        if (!hasSpan || details.ProcessingInterval is < 0 or double.NaN)
            throw new UaException(StatusCode.BadInvalidArgument);
        if (Aggregates.NeedsNumbers(aggregate) && !space[variable.DataType].IsSubtypeOf(DataTypeIds.Number))
            throw new UaException(StatusCode.BadAggregateInvalidInputs);
        return new Aggregates(timeline, configuration).Read(aggregate, start, end, details.ProcessingInterval);
    }

    private HistoryCursor OpenEvents(Node notifier, ReadEventDetails details)
    {
        if (events is null || !notifier.EventNotifier.HasFlag(EventNotifierType.HistoryRead))
            throw new UaException(StatusCode.BadHistoryOperationUnsupported);
        var domain = TimeDomain.Of(details.StartTime, details.EndTime, details.NumValuesPerNode);
        var (selector, status, _) = EventSelector.Compile(details.Filter, space, limits);
        var stored = events.Read(notifier, domain.Start, domain.Last);
        return HistoryCursor.OfEvents(notifier.Id, stored, domain.Paging, selector ?? throw new UaException(status));
    }
}
