namespace OpcSyncIndex.Ua.Server;

/// <summary>Part 4, 5.13.</summary>
internal sealed class MonitoredItemServices(SubscriptionTable table)
{
    private int Limit => table.Limits.OperationsPerCall;

    public CreateMonitoredItemsResponse Create(Session session, CreateMonitoredItemsRequest request)
    {
        var subscription = session.Subscription(request.SubscriptionId);
        var timestamps = request.TimestampsToReturn.Checked();
        return new() { Results = request.ItemsToCreate.Each(Limit, item => Create(subscription, item, timestamps)) };
    }

    public ModifyMonitoredItemsResponse Modify(Session session, ModifyMonitoredItemsRequest request)
    {
        var subscription = session.Subscription(request.SubscriptionId);
        var timestamps = request.TimestampsToReturn.Checked();
        return new() { Results = request.ItemsToModify.Each(Limit, change => Modify(subscription, change, timestamps)) };
    }

    public SetMonitoringModeResponse SetMode(Session session, SetMonitoringModeRequest request)
    {
        var subscription = session.Subscription(request.SubscriptionId);
        return Enum.IsDefined(request.MonitoringMode)
            ? new() { Results = ForEach(subscription, request.MonitoredItemIds, item => item.SetMode(request.MonitoringMode)) }
            : throw new UaException(StatusCode.BadMonitoringModeInvalid);
    }

    public DeleteMonitoredItemsResponse Delete(Session session, DeleteMonitoredItemsRequest request)
    {
        var subscription = session.Subscription(request.SubscriptionId);
        return new() { Results = ForEach(subscription, request.MonitoredItemIds, subscription.Remove) };
    }

    public SetTriggeringResponse SetTriggering(Session session, SetTriggeringRequest request)
    {
        var subscription = session.Subscription(request.SubscriptionId);
        request.LinksToAdd.Concat(request.LinksToRemove).ToArray().Within(Limit);
        if (!subscription.Items.TryGetValue(request.TriggeringItemId, out var trigger))
            throw new UaException(StatusCode.BadMonitoredItemIdInvalid);
        trigger.TriggersOthers = true;
        return new()
        {
            RemoveResults = Array.ConvertAll(request.LinksToRemove, id => Unlink(subscription, trigger, id)),
            AddResults = Array.ConvertAll(request.LinksToAdd, id => Link(subscription, trigger, id)),
        };
    }

    private static MonitoredItemModifyResult Modify(
        Subscription subscription, MonitoredItemModifyRequest change, TimestampsToReturn timestamps)
    {
        if (!subscription.Items.TryGetValue(change.MonitoredItemId, out var item))
            return new() { StatusCode = StatusCode.BadMonitoredItemIdInvalid };
        var (status, filterResult) = item.Configure(change.RequestedParameters, timestamps);
        return new()
        {
            StatusCode = status,
            FilterResult = filterResult,
            RevisedSamplingInterval = item.SamplingInterval,
            RevisedQueueSize = (uint)item.QueueSize,
        };
    }

    private static StatusCode Unlink(Subscription subscription, MonitoredItem trigger, uint id)
    {
        if (!subscription.Items.TryGetValue(id, out var target))
            return StatusCode.BadMonitoredItemIdInvalid;
        var wasLinked = subscription.Links.Remove((trigger, target));
        return wasLinked ? StatusCode.Good : StatusCode.BadMonitoredItemIdInvalid;
    }

    private StatusCode Link(Subscription subscription, MonitoredItem trigger, uint id)
    {
        if (!subscription.Items.TryGetValue(id, out var target))
            return StatusCode.BadMonitoredItemIdInvalid;
        if (subscription.Links.Count >= table.Limits.TriggeringLinksPerSubscription)
            return StatusCode.BadTooManyOperations;
        subscription.Links.Add((trigger, target));
        return StatusCode.Good;
    }

    private MonitoredItemCreateResult Create(
        Subscription subscription, MonitoredItemCreateRequest request, TimestampsToReturn timestamps)
    {
        var node = table.Space.Find(request.ItemToMonitor.NodeId);
        if (Attributes.Check(node, request.ItemToMonitor, out var range) is { IsBad: true } fault)
            return new() { StatusCode = fault };
        if (!Enum.IsDefined(request.MonitoringMode))
            return new() { StatusCode = StatusCode.BadMonitoringModeInvalid };

        var attribute = (AttributeId)request.ItemToMonitor.AttributeId;
        var forEvents = attribute == AttributeId.EventNotifier;
        if (forEvents && !node!.EventNotifier.HasFlag(EventNotifierType.SubscribeToEvents))
            return new() { StatusCode = StatusCode.BadNotReadable };
        if (!table.HasRoom(subscription, node!, forEvents))
            return new() { StatusCode = StatusCode.BadTooManyMonitoredItems };

        MonitoredItem item = forEvents
            ? new EventItem(subscription, table.NextItemId(), node!, table.Events)
            : new DataItem(subscription, table.NextItemId(), node!, attribute, range);
        var (status, filterResult) = item.Configure(request.RequestedParameters, timestamps);
        if (status.IsBad)
            return new() { StatusCode = status, FilterResult = filterResult };
        subscription.Items.Add(item.Id, item);
        table.CountItem(item, 1);
        item.SetMode(request.MonitoringMode);
        return new()
        {
            MonitoredItemId = item.Id,
            FilterResult = filterResult,
            RevisedSamplingInterval = item.SamplingInterval,
            RevisedQueueSize = (uint)item.QueueSize,
        };
    }

    private StatusCode[] ForEach(Subscription subscription, uint[] ids, Action<MonitoredItem> act) => ids.Each(Limit, id =>
    {
        if (!subscription.Items.TryGetValue(id, out var item))
            return StatusCode.BadMonitoredItemIdInvalid;
        act(item);
        return StatusCode.Good;
    });
}
