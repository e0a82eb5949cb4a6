using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Keeps the server's monitored items equal to the plan, and turns their notifications into tag values.
/// </summary>
internal sealed class MonitoredItems(
    FeedOptions options, List<TagValue> output, Action onSubscribed, TimeProvider time, ILogger logger)
{
    private const int QueuedInAll = 2_000_000;
    private const int ShortestQueue = 60;
    private const int LongestQueue = 5000;

    private readonly SubscriptionSet _subscriptions = new(options, onSubscribed, time, logger);
    private readonly Dictionary<uint, MonitoredTag> _byHandle = [];
    private readonly Dictionary<FeedTag, MonitoredTag> _byTag = [];
    private readonly List<uint> _abandoned = [];
    private FeedPlan? _applied;
    private long _appliedAt;
    private uint _lastHandle;

    public List<Subscription> Subscriptions => _subscriptions.Subscriptions;

    public IEnumerable<MonitoredTag> All => _byTag.Values;

    /// <summary>
    /// Gives a subscription up. Its tags have no value until the next <see cref="ApplyAsync"/> has made them anew.
    /// </summary>
    public void Abandon(Subscription subscription, bool existsOnServer)
    {
        if (!Subscriptions.Remove(subscription))
            return;
        if (existsOnServer)
            _abandoned.Add(subscription.Id);
        foreach (var item in _byTag.Values.Where(item => item.Subscription == subscription).ToList())
            Forget(item, StatusCode.BadWaitingForInitialData);
        _applied = null;
    }

    /// <summary>Says that the ids we hold mean nothing in the next session.</summary>
    public void ForgetAbandoned() => _abandoned.Clear();

    /// <summary>Says that the server may have dropped what the items of a subscription had queued.</summary>
    public void ExpectLoss(Subscription subscription)
    {
        foreach (var item in _byTag.Values.Where(item => item.Subscription == subscription))
            item.MayHaveLost = true;
    }

    public async Task DecodeStructuresAsync(
        ClientSession session, NotificationMessage message, CancellationToken cancellation)
    {
        foreach (var notification in message.NotificationData.OfType<DataChangeNotification>())
        {
            foreach (var change in notification.MonitoredItems)
            {
                if (StructureDecoder.IsEncoded(change.Value)
                    && _byHandle.TryGetValue(change.ClientHandle, out var item))
                {
                    change.Value = await session.Structures.DecodeAsync(item.Node, change.Value, cancellation);
                }
            }
        }
    }

    /// <param name="wasHeldUp">The server could not publish for a while, so its queues may have run over.</param>
    public void Receive(DataChangeNotification notification, bool wasHeldUp)
    {
        // A queue of one never sets the overflow bit (Part 4, 5.13.1.5), and some servers set it for no queue.
        var counts = wasHeldUp ? notification.MonitoredItems.CountBy(one => one.ClientHandle).ToDictionary() : null;
        foreach (var change in notification.MonitoredItems)
        {
            if (!_byHandle.TryGetValue(change.ClientHandle, out var item))
                continue;
            var status = change.Value.Status;
            var wasFull = counts is not null && counts.Remove(item.Handle, out var count) && count >= item.QueueSize;
            output.Add(new(item.Tag, change.Value, IsInitial: !item.HasReported)
            {
                FollowsLoss = status.HasOverflow || wasFull || item.MayHaveLost,
            });
            item.Note(change.Value);
            item.HasReported = true;
            item.MayHaveLost = false;
            item.IsGone = status.Code
                is StatusCode.BadNodeIdUnknown or StatusCode.BadNodeIdInvalid or StatusCode.BadObjectDeleted;
        }
    }

    public async Task ApplyAsync(ClientSession session, FeedPlan plan, CancellationToken cancellation)
    {
        if (ReferenceEquals(plan, _applied) && time.GetElapsedTime(_appliedAt) < options.TagRetry)
            return;
        try
        {
            _applied = plan;
            _appliedAt = time.GetTimestamp();
            await session.ReadNamespacesAsync(cancellation);
            await DeleteAsync(session, plan, cancellation);
            foreach (var subscription in Subscriptions.FindAll(subscription => subscription.Interval != plan.Interval))
                await _subscriptions.ModifyAsync(session, subscription, plan.Interval, cancellation);
            await CreateMissingAsync(session, plan, cancellation);
        }
        catch (ServiceException error) when (error.Status == StatusCode.BadSubscriptionIdInvalid)
        {
            // Its watchdog will have it made anew.
        }
        catch
        {
            _applied = null;
            throw;
        }
    }

    private static bool RefusesFilter(MonitoredItemCreateResult result) => result.StatusCode
        is StatusCode.BadMonitoredItemFilterUnsupported or StatusCode.BadMonitoredItemFilterInvalid
        or StatusCode.BadFilterNotAllowed or StatusCode.BadDeadbandFilterInvalid;

    private static bool HasNoRoom(MonitoredItemCreateResult result) =>
        result.StatusCode == StatusCode.BadTooManyMonitoredItems;

    private async Task DeleteAsync(ClientSession session, FeedPlan plan, CancellationToken cancellation)
    {
        if (_abandoned.ToArray() is { Length: > 0 } ids)
        {
            _abandoned.Clear();
            var request = new DeleteSubscriptionsRequest { SubscriptionIds = ids };
            await session.SendAsync(request, cancellation: cancellation);
        }

        var wanted = plan.Tags.ToHashSet();
        bool IsStale(MonitoredTag item) =>
            !wanted.Contains(item.Tag) || item.IsGone || item.Tag.Node.Resolve(session.Namespaces) != item.Node;

        var stale = _byTag.Values.Where(IsStale).ToList();
        stale.ForEach(item => Forget(item, StatusCode.BadNodeIdUnknown));
        foreach (var items in stale.GroupBy(item => item.Subscription.Id))
        {
            await session.Limits.MonitoredItems.RunAsync(items.Select(item => item.ServerId), async batch =>
            {
                var request = new DeleteMonitoredItemsRequest { SubscriptionId = items.Key, MonitoredItemIds = batch };
                return (await session.SendAsync(request, cancellation: cancellation)).Results;
            });
        }
    }

    private async Task CreateMissingAsync(ClientSession session, FeedPlan plan, CancellationToken cancellation)
    {
        var missing = plan.Tags
            .Where(tag => !_byTag.ContainsKey(tag))
            .ToLookup(tag => tag.Node.Resolve(session.Namespaces) is not null);
        output.AddRange(missing[false].Select(tag => TagValue.Missing(tag, StatusCode.BadNodeIdUnknown)));
        var queueSize = (uint)Math.Clamp(QueuedInAll / Math.Max(1, plan.Tags.Count), ShortestQueue, LongestQueue);

        // Even without a tag there is a subscription, whose keep-alives say that the server is there.
        if (Subscriptions.Count == 0)
            await _subscriptions.SubscribeAsync(session, plan.Interval, cancellation);
        var unplaced = await PlaceAsync(session, [.. missing[true]], plan.Interval, queueSize, cancellation);
        output.AddRange(unplaced.Select(tag => TagValue.Missing(tag, StatusCode.BadTooManyMonitoredItems)));
    }

    /// <summary>
    /// Monitors the tags in as many subscriptions as it takes, and returns those for which the server has no room. Many
    /// servers limit a subscription's items without saying so, and the limit shows only when they refuse one.
    /// </summary>
    private async Task<FeedTag[]> PlaceAsync(
        ClientSession session, FeedTag[] left, TimeSpan interval, uint queueSize, CancellationToken cancellation)
    {
        var stated = session.Limits.ItemsInSubscription.Size;
        var full = new HashSet<Subscription>();
        var offer = left.Length;
        while (left.Length > 0)
        {
            var subscription = Subscriptions.Find(one => one.ItemCount < stated && !full.Contains(one))
                ?? await _subscriptions.SubscribeAnotherAsync(session, interval, cancellation);
            if (subscription is null)
                break;

            var count = Math.Min(Math.Min(offer, left.Length), stated - subscription.ItemCount);
            var turnedAway = await CreateAsync(session, subscription, left[..count], queueSize, cancellation);
            left = [.. turnedAway, .. left[count..]];
            if (turnedAway.Length == 0)
                continue;

            if (subscription.ItemCount > 0)
            {
                full.Add(subscription);
                offer = subscription.ItemCount;
            }
            else if (count > 1)
            {
                // Some servers refuse the whole of a call that passes their limit.
                offer = count / 2;
            }
            else
            {
                await _subscriptions.NoteServerFullAsync(session, subscription, cancellation);
                break;
            }
        }

        return left;
    }

    /// <summary>Returns the tags for which the subscription had no room.</summary>
    private async Task<FeedTag[]> CreateAsync(
        ClientSession session,
        Subscription subscription,
        FeedTag[] tags,
        uint queueSize,
        CancellationToken cancellation)
    {
        // Known before the call, because the first notification may overtake its answer.
        var items = Array.ConvertAll(tags, tag =>
            new MonitoredTag(tag, tag.Node.Resolve(session.Namespaces)!.Value, ++_lastHandle, subscription));
        foreach (var item in items)
        {
            _byTag[item.Tag] = item;
            _byHandle[item.Handle] = item;
        }

        subscription.ItemCount += items.Length;
        try
        {
            var results = await SendAsync(items);
            var refused = Enumerable.Range(0, results.Length).Where(index => RefusesFilter(results[index])).ToArray();
            Array.ForEach(refused, index => items[index].Filter = null);
            foreach (var (index, result) in refused.Zip(await SendAsync(refused.Select(index => items[index]))))
                results[index] = result;
            foreach (var (item, result) in items.Zip(results))
            {
                item.ServerId = result.MonitoredItemId;
                item.QueueSize = result.RevisedQueueSize;
                item.Sampling = Subscription.SpanOf(result.RevisedSamplingInterval);
                if (HasNoRoom(result))
                    Remove(item);
                else if (result.StatusCode.IsBad)
                    Forget(item, result.StatusCode);
            }

            await HastenAsync(session, subscription, [.. items.Zip(results)], cancellation);
            LogCreated(results);
            return [.. tags.Where((_, index) => HasNoRoom(results[index]))];
        }
        catch
        {
            // Nobody knows which of them exist.
            Abandon(subscription, existsOnServer: true);
            throw;
        }

        Task<MonitoredItemCreateResult[]> SendAsync(IEnumerable<MonitoredTag> some)
        {
            var requests = some.Select(item => new MonitoredItemCreateRequest
            {
                ItemToMonitor = { NodeId = item.Node, AttributeId = (uint)AttributeId.Value },
                MonitoringMode = MonitoringMode.Reporting,
                RequestedParameters = item.Parameters(options.SamplingInterval, queueSize),
            });
            return session.Limits.MonitoredItems.RunAsync(
                requests, batch => CallCreateAsync(session, subscription, batch, cancellation));
        }
    }

    private void LogCreated(MonitoredItemCreateResult[] results)
    {
        var made = Array.FindAll(results, result => !result.StatusCode.IsBad);
        if (made.Length == 0)
            return;
        var slowestSampling = made.Max(result => result.RevisedSamplingInterval);
        var shortestQueue = made.Min(result => result.RevisedQueueSize);
        logger.ItemsCreated(made.Length, slowestSampling, shortestQueue);
    }

    private static async Task<MonitoredItemCreateResult[]> CallCreateAsync(
        ClientSession session,
        Subscription subscription,
        MonitoredItemCreateRequest[] batch,
        CancellationToken cancellation)
    {
        var request = new CreateMonitoredItemsRequest
        {
            SubscriptionId = subscription.Id,
            TimestampsToReturn = TimestampsToReturn.Both,
            ItemsToCreate = batch,
        };
        try
        {
            return (await session.SendAsync(request, cancellation: cancellation)).Results;
        }
        catch (ServiceException error) when (error.Status == StatusCode.BadTooManyMonitoredItems)
        {
            return Array.ConvertAll(batch, _ => new MonitoredItemCreateResult { StatusCode = error.Status });
        }
    }

    /// <summary>
    /// Some servers take a sampling interval of 0 for their usual one, and go faster when they are given a number.
    /// </summary>
    private async Task HastenAsync(
        ClientSession session,
        Subscription subscription,
        (MonitoredTag Item, MonitoredItemCreateResult Result)[] made,
        CancellationToken cancellation)
    {
        var slow = Array.FindAll(made, entry => options.SamplingInterval == default
            && entry.Result.StatusCode.IsGood
            && entry.Result.RevisedSamplingInterval > subscription.Interval.TotalMilliseconds);
        var changes = slow.Select(entry => new MonitoredItemModifyRequest
        {
            MonitoredItemId = entry.Item.ServerId,
            RequestedParameters = entry.Item.Parameters(subscription.Interval / 2, entry.Result.RevisedQueueSize),
        });
        try
        {
            var results = await session.Limits.MonitoredItems.RunAsync(changes, async batch =>
            {
                var request = new ModifyMonitoredItemsRequest
                {
                    SubscriptionId = subscription.Id,
                    TimestampsToReturn = TimestampsToReturn.Both,
                    ItemsToModify = batch,
                };
                return (await session.SendAsync(request, cancellation: cancellation)).Results;
            });
            foreach (var ((_, created), modified) in slow.Zip(results).Where(entry => entry.Second.StatusCode.IsGood))
                created.RevisedSamplingInterval = modified.RevisedSamplingInterval;
        }
        catch (ServiceException)
        {
            // They serve as they are.
        }
    }

    private void Forget(MonitoredTag item, StatusCode status)
    {
        if (Remove(item))
            output.Add(TagValue.Missing(item.Tag, status));
    }

    private bool Remove(MonitoredTag item)
    {
        if (!_byHandle.Remove(item.Handle))
            return false;
        _byTag.Remove(item.Tag);
        item.Subscription.ItemCount--;
        return true;
    }
}
