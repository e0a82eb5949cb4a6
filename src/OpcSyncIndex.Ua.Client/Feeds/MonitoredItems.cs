using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Keeps the server's subscriptions and monitored items equal to the plan, and turns their notifications into tag values.</summary>
internal sealed class MonitoredItems(
    FeedOptions options, List<TagValue> output, Action onSubscribed, TimeProvider time, ILogger logger)
{
    private const int QueuedInAll = 2_000_000, ShortestQueue = 60, LongestQueue = 5000;
    private const uint NotificationsInMessage = 20_000;
    private const int MostSubscriptions = 1000;
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan FullServerSpared = TimeSpan.FromMinutes(5);

    /// <summary>With the time stamp in the trigger, a value that is measured again unchanged is reported too.</summary>
    private static readonly DataChangeFilter EveryMeasurement =
        new() { Trigger = DataChangeTrigger.StatusValueTimestamp };

    private readonly Dictionary<uint, Item> _byHandle = [];
    private readonly Dictionary<FeedTag, Item> _byTag = [];
    private readonly List<uint> _abandoned = [];
    private FeedPlan? _applied;
    private long _appliedAt;
    private (ClientSession Session, long At)? _foundFull;
    private uint _lastHandle;

    public List<Subscription> Subscriptions { get; } = [];

    /// <summary>Gives a subscription up. Its tags have no value until the next <see cref="ApplyAsync"/> has made them anew.</summary>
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
            (_applied, _appliedAt) = (plan, time.GetTimestamp());
            await session.ReadNamespacesAsync(cancellation);
            await DeleteAsync(session, plan, cancellation);
            foreach (var subscription in Subscriptions.Where(subscription => subscription.Interval != plan.Interval).ToList())
                await ModifyAsync(session, subscription, plan.Interval, cancellation);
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

    private static bool RefusesFilter(MonitoredItemCreateResult result) =>
        result.StatusCode is StatusCode.BadMonitoredItemFilterUnsupported or StatusCode.BadMonitoredItemFilterInvalid or StatusCode.BadFilterNotAllowed or StatusCode.BadDeadbandFilterInvalid;

    private static bool HasNoRoom(MonitoredItemCreateResult result) =>
        result.StatusCode == StatusCode.BadTooManyMonitoredItems;

    private static uint Cycles(TimeSpan span, TimeSpan interval) => (uint)Math.Max(1, Math.Floor((span / interval) + 1e-6));

    private async Task DeleteAsync(ClientSession session, FeedPlan plan, CancellationToken cancellation)
    {
        if (_abandoned.ToArray() is { Length: > 0 } ids)
        {
            _abandoned.Clear();
            await session.SendAsync(new DeleteSubscriptionsRequest { SubscriptionIds = ids }, cancellation: cancellation);
        }

        var wanted = plan.Tags.ToHashSet();
        var stale = _byTag.Values.Where(item => !wanted.Contains(item.Tag) || item.IsGone || item.Tag.Node.Resolve(session.Namespaces) != item.Node).ToList();
        stale.ForEach(item => Forget(item, StatusCode.BadNodeIdUnknown));
        foreach (var items in stale.GroupBy(item => item.Subscription.Id))
        {
            await session.Limits.MonitoredItems.RunAsync(items.Select(item => item.ServerId), async batch =>
                (await session.SendAsync(new DeleteMonitoredItemsRequest { SubscriptionId = items.Key, MonitoredItemIds = batch }, cancellation: cancellation)).Results);
        }
    }

    private async Task CreateMissingAsync(ClientSession session, FeedPlan plan, CancellationToken cancellation)
    {
        var missing = plan.Tags.Where(tag => !_byTag.ContainsKey(tag)).ToLookup(tag => tag.Node.Resolve(session.Namespaces) is not null);
        output.AddRange(missing[false].Select(tag => TagValue.Missing(tag, StatusCode.BadNodeIdUnknown)));
        var queueSize = (uint)Math.Clamp(QueuedInAll / Math.Max(1, plan.Tags.Count), ShortestQueue, LongestQueue);

        // Even without a tag there is a subscription, whose keep-alives say that the server is there.
        if (Subscriptions.Count == 0)
            await SubscribeAsync(session, plan.Interval, cancellation);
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
                ?? await SubscribeAnotherAsync(session, interval, cancellation);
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
                await NoteServerFullAsync(session, subscription, cancellation);
                break;
            }
        }

        return left;
    }

    /// <summary>Null if the server will give no further subscription, or has no use for one.</summary>
    private async Task<Subscription?> SubscribeAnotherAsync(
        ClientSession session, TimeSpan interval, CancellationToken cancellation)
    {
        var isSpared = _foundFull is var (full, at) && full == session && time.GetElapsedTime(at) < FullServerSpared;
        if (isSpared || Subscriptions.Count >= MostSubscriptions)
            return null;
        try
        {
            return await SubscribeAsync(session, interval, cancellation);
        }
        catch (ServiceException error) when (error.Status == StatusCode.BadTooManySubscriptions)
        {
            _foundFull = (session, time.GetTimestamp());
            return null;
        }
    }

    /// <summary>An empty subscription takes no item, so the limit is the whole server's.</summary>
    private async Task NoteServerFullAsync(ClientSession session, Subscription empty, CancellationToken cancellation)
    {
        _foundFull = (session, time.GetTimestamp());

        // Deliveries wait for every subscription, and this one would speak only at its keep-alives.
        if (Subscriptions.Count > 1 && Subscriptions.Remove(empty))
        {
            await session.SendAsync(
                new DeleteSubscriptionsRequest { SubscriptionIds = [empty.Id] }, cancellation: cancellation);
        }
    }

    private async Task<Subscription> SubscribeAsync(ClientSession session, TimeSpan interval, CancellationToken cancellation)
    {
        var request = new CreateSubscriptionRequest
        {
            RequestedPublishingInterval = interval.TotalMilliseconds,
            RequestedMaxKeepAliveCount = Cycles(options.KeepAlive, interval),
            RequestedLifetimeCount = Math.Max(Cycles(Lifetime, interval), 3 * Cycles(options.KeepAlive, interval)),
            MaxNotificationsPerPublish = NotificationsInMessage,
            PublishingEnabled = true,
        };
        var response = await session.SendAsync(request, cancellation: cancellation);
        var subscription = new Subscription(response.SubscriptionId) { Interval = interval };
        Revise(subscription, response.RevisedPublishingInterval, response.RevisedMaxKeepAliveCount);
        Subscriptions.Add(subscription);
        onSubscribed();

        // A server that slows the interval has stretched the keep-alive with it.
        if (subscription.KeepAlive > 1.2 * options.KeepAlive && response.RevisedMaxKeepAliveCount > 1)
            await ModifyAsync(session, subscription, subscription.KeepAlive / response.RevisedMaxKeepAliveCount, cancellation);
        subscription.Interval = interval;
        logger.Subscribed(subscription.Id, response.RevisedPublishingInterval, subscription.KeepAlive.TotalMilliseconds);
        return subscription;
    }

    private async Task ModifyAsync(ClientSession session, Subscription subscription, TimeSpan interval, CancellationToken cancellation)
    {
        var request = new ModifySubscriptionRequest
        {
            SubscriptionId = subscription.Id,
            RequestedPublishingInterval = interval.TotalMilliseconds,
            RequestedMaxKeepAliveCount = Cycles(options.KeepAlive, interval),
            RequestedLifetimeCount = Math.Max(Cycles(Lifetime, interval), 3 * Cycles(options.KeepAlive, interval)),
            MaxNotificationsPerPublish = NotificationsInMessage,
        };
        try
        {
            var response = await session.SendAsync(request, cancellation: cancellation);
            Revise(subscription, response.RevisedPublishingInterval, response.RevisedMaxKeepAliveCount);
        }
        catch (ServiceException)
        {
            // It serves as it is.
        }

        subscription.Interval = interval;
    }

    private void Revise(Subscription subscription, double milliseconds, uint keepAliveCount)
    {
        var revised = milliseconds * Math.Max(1, keepAliveCount);
        subscription.KeepAlive = revised > options.KeepAlive.TotalMilliseconds ? TimeSpan.FromMilliseconds(Math.Min(revised, TimeSpan.MillisecondsPerHour)) : options.KeepAlive;
        subscription.RevisedInterval = subscription.KeepAlive / Math.Max(1, keepAliveCount);
        subscription.Heard = time.GetTimestamp();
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
        var items = Array.ConvertAll(tags, tag => new Item(tag, tag.Node.Resolve(session.Namespaces)!.Value, ++_lastHandle, subscription));
        foreach (var item in items)
            _byHandle[item.Handle] = _byTag[item.Tag] = item;
        subscription.ItemCount += items.Length;
        try
        {
            var results = await SendAsync(items);
            var refused = results.Index().Where(entry => RefusesFilter(entry.Item)).Select(entry => entry.Index).ToArray();
            Array.ForEach(refused, index => items[index].Filter = null);
            foreach (var (index, result) in refused.Zip(await SendAsync(refused.Select(index => items[index]))))
                results[index] = result;
            foreach (var (item, result) in items.Zip(results))
            {
                item.ServerId = result.MonitoredItemId;
                item.QueueSize = result.RevisedQueueSize;
                if (HasNoRoom(result))
                    Remove(item);
                else if (result.StatusCode.IsBad)
                    Forget(item, result.StatusCode);
            }

            await HastenAsync(session, subscription, [.. items.Zip(results)], cancellation);
            if (Array.FindAll(results, result => !result.StatusCode.IsBad) is { Length: > 0 } made && (made.Max(result => result.RevisedSamplingInterval), made.Min(result => result.RevisedQueueSize)) is var (sampling, queue))
                logger.ItemsCreated(made.Length, sampling, queue);
            return [.. tags.Where((_, index) => HasNoRoom(results[index]))];
        }
        catch
        {
            // Nobody knows which of them exist.
            Abandon(subscription, existsOnServer: true);
            throw;
        }

        Task<MonitoredItemCreateResult[]> SendAsync(IEnumerable<Item> some) => session.Limits.MonitoredItems.RunAsync(
            some.Select(item => new MonitoredItemCreateRequest
            {
                ItemToMonitor = { NodeId = item.Node, AttributeId = (uint)AttributeId.Value },
                MonitoringMode = MonitoringMode.Reporting,
                RequestedParameters = item.Parameters(options.SamplingInterval, queueSize),
            }),
            batch => CallCreateAsync(session, subscription, batch, cancellation));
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

    /// <summary>Some servers take a sampling interval of 0 for their usual one, and go faster when they are given a number.</summary>
    private async Task HastenAsync(ClientSession session, Subscription subscription, (Item Item, MonitoredItemCreateResult Result)[] made, CancellationToken cancellation)
    {
        var slow = Array.FindAll(made, entry => options.SamplingInterval == default && entry.Result.StatusCode.IsGood && entry.Result.RevisedSamplingInterval > subscription.Interval.TotalMilliseconds);
        try
        {
            var results = await session.Limits.MonitoredItems.RunAsync(
                slow.Select(entry => new MonitoredItemModifyRequest { MonitoredItemId = entry.Item.ServerId, RequestedParameters = entry.Item.Parameters(subscription.Interval / 2, entry.Result.RevisedQueueSize) }),
                async batch => (await session.SendAsync(new ModifyMonitoredItemsRequest { SubscriptionId = subscription.Id, TimestampsToReturn = TimestampsToReturn.Both, ItemsToModify = batch }, cancellation: cancellation)).Results);
            foreach (var ((_, created), modified) in slow.Zip(results).Where(entry => entry.Second.StatusCode.IsGood))
                created.RevisedSamplingInterval = modified.RevisedSamplingInterval;
        }
        catch (ServiceException)
        {
            // They serve as they are.
        }
    }

    private void Forget(Item item, StatusCode status)
    {
        if (Remove(item))
            output.Add(TagValue.Missing(item.Tag, status));
    }

    private bool Remove(Item item)
    {
        if (!_byHandle.Remove(item.Handle))
            return false;
        _byTag.Remove(item.Tag);
        item.Subscription.ItemCount--;
        return true;
    }

    private sealed record Item(FeedTag Tag, NodeId Node, uint Handle, Subscription Subscription)
    {
        public uint ServerId { get; set; }

        /// <summary>As the server revised it.</summary>
        public uint QueueSize { get; set; }

        public bool HasReported { get; set; }

        public bool MayHaveLost { get; set; }

        /// <summary>Its node was deleted. One that takes its place needs a new item.</summary>
        public bool IsGone { get; set; }

        public DataChangeFilter? Filter { get; set; } = EveryMeasurement;

        public MonitoringParameters Parameters(TimeSpan sampling, uint queueSize) =>
            new() { ClientHandle = Handle, SamplingInterval = sampling.TotalMilliseconds, Filter = Filter, QueueSize = queueSize, DiscardOldest = true };
    }
}
