using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Makes a feed's subscriptions and sets their pace. It spares a server that has room for no more.</summary>
internal sealed class SubscriptionSet(FeedOptions options, Action onSubscribed, TimeProvider time, ILogger logger)
{
    private const uint NotificationsInMessage = 20_000;
    private const int MostSubscriptions = 1000;
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan FullServerSpared = TimeSpan.FromMinutes(5);

    private (ClientSession Session, long At)? _foundFull;

    public List<Subscription> Subscriptions { get; } = [];

    /// <summary>Null if the server will give no further subscription, or has no use for one.</summary>
    public async Task<Subscription?> SubscribeAnotherAsync(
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
    public async Task NoteServerFullAsync(ClientSession session, Subscription empty, CancellationToken cancellation)
    {
        _foundFull = (session, time.GetTimestamp());

        // Deliveries wait for every subscription, and this one would speak only at its keep-alives.
        if (Subscriptions.Count > 1 && Subscriptions.Remove(empty))
        {
            await session.SendAsync(
                new DeleteSubscriptionsRequest { SubscriptionIds = [empty.Id] }, cancellation: cancellation);
        }
    }

    public async Task<Subscription> SubscribeAsync(
        ClientSession session, TimeSpan interval, CancellationToken cancellation)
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
        {
            var slowed = subscription.KeepAlive / response.RevisedMaxKeepAliveCount;
            await ModifyAsync(session, subscription, slowed, cancellation);
        }

        subscription.Interval = interval;
        logger.Subscribed(
            subscription.Id, response.RevisedPublishingInterval, subscription.KeepAlive.TotalMilliseconds);
        return subscription;
    }

    public async Task ModifyAsync(
        ClientSession session, Subscription subscription, TimeSpan interval, CancellationToken cancellation)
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

    private static uint Cycles(TimeSpan span, TimeSpan interval) =>
        (uint)Math.Max(1, Math.Floor((span / interval) + 1e-6));

    private void Revise(Subscription subscription, double milliseconds, uint keepAliveCount)
    {
        var revised = milliseconds * Math.Max(1, keepAliveCount);
        subscription.KeepAlive = revised > options.KeepAlive.TotalMilliseconds
            ? TimeSpan.FromMilliseconds(Math.Min(revised, TimeSpan.MillisecondsPerHour))
            : options.KeepAlive;
        subscription.RevisedInterval = subscription.KeepAlive / Math.Max(1, keepAliveCount);
        subscription.Heard = time.GetTimestamp();
    }
}
