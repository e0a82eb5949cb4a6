using System.Runtime.InteropServices;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Keeps Publish requests at the server and applies their messages once and in order (Part 4, 5.14).</summary>
internal sealed class Subscriber : ICollector
{
    private const int MostRepublished = 1000;
    private const int MostHeldBack = 1_000_000;
    private const int MostAcknowledgements = 1000;
    private const int SpareRequests = 2;

    private readonly List<TagValue> _values = [];
    private readonly List<SubscriptionAcknowledgement> _acknowledgements = [];
    private readonly MonitoredItems _items;
    private readonly Func<FeedPlan> _plan;
    private readonly FeedOptions _options;
    private readonly IFeedSink _sink;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Bell _upkeep;
    private readonly Bell _shortage;
    private readonly Watchdog _watchdog;
    private readonly StaleWatch _staleWatch;
    private int _outstanding;
    private int _mostOutstanding;

    public Subscriber(Func<FeedPlan> plan, FeedOptions options, IFeedSink sink, TimeProvider time, ILogger logger)
    {
        _plan = plan;
        _options = options;
        _sink = sink;
        _time = time;
        _logger = logger;
        _upkeep = new Bell(time);
        _shortage = new Bell(time);
        _items = new MonitoredItems(options, _values, onSubscribed: _shortage.Ring, time, logger);
        _watchdog = new Watchdog(Subscriptions, options, sink, time);
        _staleWatch = new StaleWatch(_items, options, time);
    }

    private List<Subscription> Subscriptions => _items.Subscriptions;

    private int RequestsWanted => Math.Min(Subscriptions.Count + SpareRequests, _mostOutstanding);

    public void NotePlanChanged() => _upkeep.Ring();

    public async Task MoveAsync(ClientSession? from, ClientSession to, CancellationToken cancellation)
    {
        // After a restart, our ids may be those of somebody else's subscriptions.
        var isSameServer = from is not null
            && from.Url == to.Url
            && from.ServerStartTime == to.ServerStartTime
            && from.Namespaces.SequenceEqual(to.Namespaces);
        var stranded = Subscriptions.ToList();
        _items.ForgetAbandoned();
        _acknowledgements.Clear();
        try
        {
            if (!isSameServer || stranded.Count == 0)
                return;
            var request = new TransferSubscriptionsRequest
            {
                SubscriptionIds = [.. stranded.Select(subscription => subscription.Id)],
            };
            var response = await to.SendAsync(request, cancellation: cancellation);
            foreach (var (subscription, result) in stranded.ToList().Zip(response.Results))
            {
                if (result.StatusCode.IsBad)
                    continue;
                stranded.Remove(subscription);
                _items.ExpectLoss(subscription);
                _logger.Transferred(subscription.Id);
            }
        }
        catch (ServiceException)
        {
            // Many servers have no transfer.
        }
        finally
        {
            stranded.ForEach(subscription => _items.Abandon(subscription, existsOnServer: false));
        }
    }

    public Task RunAsync(ClientSession session, CancellationToken cancellation)
    {
        _outstanding = 0;
        _mostOutstanding = int.MaxValue;
        foreach (var subscription in Subscriptions)
        {
            subscription.Heard = _time.GetTimestamp();
            subscription.CompleteThrough = null;
            subscription.KeepAliveNumber = null;
            subscription.IsNew = false;
        }

        // Never more replies than requests that we sent.
        var replies = Channel.CreateUnbounded<Reply>(new() { SingleReader = true });
        return Tasks.RaceAsync(
            cancellation,
            stop => MaintainAsync(session, stop),
            stop => TopUpAsync(session, replies.Writer, stop),
            stop => PumpAsync(session, replies, stop),
            stop => _watchdog.RunAsync(session, (silent, cause) => Rebuild(session, silent, cause), stop),
            stop => _staleWatch.RunAsync(session, (stale, cause) => Rebuild(session, stale, cause), stop),
            async stop => throw await session.Channel.Failure.WaitAsync(stop));
    }

    /// <summary>Keeps the server's items equal to the plan, and tries the missing ones again now and then.</summary>
    private async Task MaintainAsync(ClientSession session, CancellationToken cancellation)
    {
        while (true)
        {
            await _items.ApplyAsync(session, _plan(), cancellation);
            await _upkeep.WaitAsync(_options.TagRetry, cancellation);

            // A server that keeps ending our subscriptions is not asked for new ones without a pause.
            await Task.Delay(_options.ShortPause, _time, cancellation);
        }
    }

    /// <summary>
    /// Sends the Publish requests that no message has prompted: for a new subscription, while its thousands of items
    /// are still being made, and in place of those that failed.
    /// </summary>
    private async Task TopUpAsync(ClientSession session, ChannelWriter<Reply> replies, CancellationToken cancellation)
    {
        while (true)
        {
            RequestMessages(session, replies);
            await _shortage.WaitAsync(_options.TagRetry, cancellation);
            await Task.Delay(_options.ShortPause, _time, cancellation);
        }
    }

    private void RequestMessages(ClientSession session, ChannelWriter<Reply> replies)
    {
        while (Subscriptions.Count > 0 && _outstanding < RequestsWanted)
        {
            // A request may wait a keep-alive for each one ahead of it.
            var longestKeepAlive = Subscriptions.Max(subscription => subscription.KeepAlive);
            var timeoutHint = session.Timeout + ((Subscriptions.Count + SpareRequests) * longestKeepAlive);
            var request = new PublishRequest
            {
                SubscriptionAcknowledgements = [.. _acknowledgements.TakeLast(MostAcknowledgements)],
            };
            session.Post(request, timeoutHint, reply => replies.TryWrite(reply));
            _acknowledgements.Clear();
            _outstanding++;
        }
    }

    private async Task PumpAsync(ClientSession session, Channel<Reply> replies, CancellationToken cancellation)
    {
        await foreach (var (response, failure) in replies.Reader.ReadAllAsync(cancellation))
        {
            _outstanding--;
            if (response is not PublishResponse)
                _shortage.Ring();
            if (response is PublishResponse published)
            {
                RequestMessages(session, replies.Writer);
                await _items.DecodeStructuresAsync(session, published.NotificationMessage, cancellation);
                await ReceiveAsync(session, published, cancellation);
            }
            else if (failure?.Status == StatusCode.BadTooManyPublishRequests)
            {
                _mostOutstanding = Math.Max(1, RequestsWanted - 1);
            }
            else if (failure?.Status == StatusCode.BadNoSubscription)
            {
                await DropVanishedAsync(session, cancellation);
            }
            else if (!IsHarmless(failure))
            {
                throw failure ?? new UaException(
                    StatusCode.BadUnknownResponse, "The server answered Publish with another service");
            }
        }
    }

    private static bool IsHarmless(UaException? failure) => failure is ServiceException
    {
        Status: StatusCode.BadTimeout or StatusCode.BadRequestTimeout or StatusCode.BadSequenceNumberUnknown,
    };

    private async Task ReceiveAsync(ClientSession session, PublishResponse response, CancellationToken cancellation)
    {
        if (Subscriptions.Find(subscription => subscription.Id == response.SubscriptionId) is not { } subscription)
            return;
        var message = response.NotificationMessage;
        subscription.Heard = _time.GetTimestamp();
        if (message.NotificationData.OfType<StatusChangeNotification>().FirstOrDefault() is { } change)
        {
            var status = change.Status.IsBad ? change.Status : StatusCode.BadSubscriptionIdInvalid;
            Rebuild(session, subscription, new(status, "The server ended the subscription"));
            return;
        }

        if (subscription.IsNew && message.NotificationData.Length > 0)
        {
            subscription.NextNumber = message.SequenceNumber;
            subscription.IsNew = false;
        }

        if (!subscription.IsNew && !await FillGapAsync(session, subscription, message.SequenceNumber, cancellation))
            return;

        if (message.NotificationData.Length == 0)
            NoteKeepAlive(subscription, message);
        else if (subscription.MissingBefore(message.SequenceNumber) == 0)
            Apply(subscription, message);
        var sent = TimeSent(response);
        if (response.MoreNotifications)
        {
            subscription.CompleteThrough = null;
            subscription.BehindSince ??= subscription.Heard;
        }
        else
        {
            subscription.CompleteThrough = sent;
            subscription.BehindSince = null;
        }

        if (Subscriptions.TrueForAll(other => other.CompleteThrough is not null))
        {
            var completeThrough = Subscriptions.Min(other => other.CompleteThrough!.Value);
            _sink.Deliver(CollectionsMarshal.AsSpan(_values), sent, completeThrough);
            _values.Clear();
        }
        else if (_values.Count > MostHeldBack)
        {
            _values.Clear();
            var reason = $"The server's backlog passes the limit of {MostHeldBack} values";
            foreach (var other in Subscriptions.ToList())
                Rebuild(session, other, new(StatusCode.BadTooManyMatches, reason));
        }
        else if (subscription.BehindSince is { } since && _time.GetElapsedTime(since) > Silence.Of(subscription))
        {
            var cause = new UaException(StatusCode.BadServerTooBusy, "The server is not catching up with its backlog");
            _sink.Interrupted(cause, session.Url);
        }
    }

    private DateTime TimeSent(PublishResponse response)
    {
        if (response.NotificationMessage.PublishTime != default)
            return response.NotificationMessage.PublishTime;
        if (response.ResponseHeader.Timestamp != default)
            return response.ResponseHeader.Timestamp;
        return _time.GetUtcNow().UtcDateTime;
    }

    /// <summary>Part 4, 6.7. Where a message is gone for good, a new subscription brings every current value.</summary>
    private async Task<bool> FillGapAsync(
        ClientSession session, Subscription subscription, uint number, CancellationToken cancellation)
    {
        var keepAliveNumber = subscription.KeepAliveNumber;
        subscription.KeepAliveNumber = null;
        if (number == keepAliveNumber)
        {
            subscription.NumbersKeepAlives = false;
            subscription.NextNumber = number;
        }

        var followsKeepAlive = keepAliveNumber == subscription.NextNumber && subscription.MissingBefore(number) == 1;
        try
        {
            while (subscription.MissingBefore(number) is > 0 and <= MostRepublished)
            {
                var request = new RepublishRequest
                {
                    SubscriptionId = subscription.Id,
                    RetransmitSequenceNumber = subscription.NextNumber,
                };
                var message = (await session.SendAsync(request, cancellation: cancellation)).NotificationMessage;
                if (message.SequenceNumber != subscription.NextNumber)
                    break;
                await _items.DecodeStructuresAsync(session, message, cancellation);
                _logger.Republished(message.SequenceNumber);
                subscription.Heard = _time.GetTimestamp();
                Apply(subscription, message);
            }
        }
        catch (ServiceException)
        {
            // BadMessageNotAvailable, or a server without Republish.
        }

        // On a link that has held, the server has no message with the number that its last keep-alive showed.
        if (followsKeepAlive && subscription.MissingBefore(number) == 1 && subscription.NumbersKeepAlives is null)
        {
            subscription.NumbersKeepAlives = true;
            subscription.NextNumber = number;
        }

        var lost = subscription.MissingBefore(number);
        if (lost > 0)
        {
            _sink.MessagesLost(lost);
            var reason = $"The server could not send {lost} lost messages again";
            Rebuild(session, subscription, new(StatusCode.BadMessageNotAvailable, reason));
        }

        return Subscriptions.Contains(subscription);
    }

    /// <summary>A keep-alive only shows the next number, and is never acknowledged.</summary>
    private static void NoteKeepAlive(Subscription subscription, NotificationMessage message)
    {
        subscription.LastPublishTime = message.PublishTime;
        subscription.KeepAliveNumber = message.SequenceNumber;
        if (subscription.NumbersKeepAlives == true && subscription.MissingBefore(message.SequenceNumber) == 0)
            subscription.NextNumber = Subscription.After(message.SequenceNumber);
    }

    private void Apply(Subscription subscription, NotificationMessage message)
    {
        var wasHeldUp = message.PublishTime - subscription.LastPublishTime > subscription.LongestQuiet;
        subscription.LastPublishTime = message.PublishTime;
        foreach (var changes in message.NotificationData.OfType<DataChangeNotification>())
            _items.Receive(changes, wasHeldUp);
        _acknowledgements.Add(new() { SubscriptionId = subscription.Id, SequenceNumber = message.SequenceNumber });
        subscription.NextNumber = Subscription.After(message.SequenceNumber);
    }

    /// <summary>
    /// BadNoSubscription may answer a request from before a rebuild, so each subscription is asked whether it is there.
    /// </summary>
    private async Task DropVanishedAsync(ClientSession session, CancellationToken cancellation)
    {
        if (Subscriptions.ToArray() is not { Length: > 0 } asked)
            return;
        var request = new SetPublishingModeRequest
        {
            PublishingEnabled = true,
            SubscriptionIds = [.. asked.Select(subscription => subscription.Id)],
        };
        var response = await session.SendAsync(request, cancellation: cancellation);
        foreach (var (subscription, _) in asked.Zip(response.Results).Where(entry => entry.Second.IsBad))
            Rebuild(session, subscription, new(StatusCode.BadNoSubscription, "The server dropped the subscription"));
    }

    private void Rebuild(ClientSession session, Subscription subscription, UaException cause)
    {
        _sink.Interrupted(cause, session.Url);
        _items.Abandon(subscription, existsOnServer: true);
        _upkeep.Ring();
    }
}
