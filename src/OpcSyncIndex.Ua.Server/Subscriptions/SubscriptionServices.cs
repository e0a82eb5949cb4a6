namespace OpcSyncIndex.Ua.Server;

/// <summary>Part 4, 5.14.</summary>
internal sealed class SubscriptionServices(SubscriptionTable table)
{
    private int Limit => table.Limits.OperationsPerCall;

    public static ModifySubscriptionResponse Modify(Session session, ModifySubscriptionRequest request)
    {
        var subscription = session.Subscription(request.SubscriptionId);
        subscription.Configure(
            request.RequestedPublishingInterval,
            request.RequestedLifetimeCount,
            request.RequestedMaxKeepAliveCount,
            request.MaxNotificationsPerPublish,
            request.Priority);
        return new()
        {
            RevisedPublishingInterval = subscription.PublishingInterval.TotalMilliseconds,
            RevisedLifetimeCount = subscription.LifetimeCount,
            RevisedMaxKeepAliveCount = subscription.MaxKeepAliveCount,
        };
    }

    public static RepublishResponse Republish(Session session, RepublishRequest request)
    {
        var message = session.Subscription(request.SubscriptionId).Sent.Find(request.RetransmitSequenceNumber);
        return new() { NotificationMessage = message ?? throw new UaException(StatusCode.BadMessageNotAvailable) };
    }

    public CreateSubscriptionResponse Create(Session session, CreateSubscriptionRequest request)
    {
        var subscription = table.Add(session);
        subscription.PublishingEnabled = request.PublishingEnabled;
        subscription.Configure(
            request.RequestedPublishingInterval,
            request.RequestedLifetimeCount,
            request.RequestedMaxKeepAliveCount,
            request.MaxNotificationsPerPublish,
            request.Priority);
        return new()
        {
            SubscriptionId = subscription.Id,
            RevisedPublishingInterval = subscription.PublishingInterval.TotalMilliseconds,
            RevisedLifetimeCount = subscription.LifetimeCount,
            RevisedMaxKeepAliveCount = subscription.MaxKeepAliveCount,
        };
    }

    public SetPublishingModeResponse SetPublishingMode(Session session, SetPublishingModeRequest request) => new()
    {
        Results = ForEach(session, request.SubscriptionIds, one => one.PublishingEnabled = request.PublishingEnabled),
    };

    public DeleteSubscriptionsResponse Delete(Session session, DeleteSubscriptionsRequest request)
    {
        var results = ForEach(session, request.SubscriptionIds, subscription => subscription.Dispose());
        session.Publishes.Serve();
        return new() { Results = results };
    }

    public IServiceResponse? Publish(Session session, PublishRequest request, Reply reply)
    {
        var acknowledgements = request.SubscriptionAcknowledgements;
        var results = acknowledgements is [] ? [] : acknowledgements.Each(Limit, one => Acknowledge(session, one));
        foreach (var subscription in session.Publishes.Subscriptions.Values)
            subscription.Touch();
        session.Publishes.Add(reply, results, request.RequestHeader.TimeoutHint);
        return null;
    }

    public TransferSubscriptionsResponse Transfer(Session session, TransferSubscriptionsRequest request) =>
        new() { Results = request.SubscriptionIds.Each(Limit, id => Transfer(session, id, request.SendInitialValues)) };

    private static StatusCode Acknowledge(Session session, SubscriptionAcknowledgement acknowledgement) =>
        session.FindSubscription(acknowledgement.SubscriptionId) is { } subscription
            ? subscription.Sent.Acknowledge(acknowledgement.SequenceNumber)
            : StatusCode.BadSubscriptionIdInvalid;

    /// <summary>Anonymous users are told apart only by the application that signs their channel (Part 4, 5.14.7.1).</summary>
    private static bool IsSameClient(Session old, Session next)
    {
        if (!old.User.IsSameAs(next.User))
            return false;
        if (!old.User.IsAnonymous)
            return true;
        var areSigned = old.Connection.Security.Remote is not null && next.Connection.Security.Remote is not null;
        return areSigned && old.ClientUri == next.ClientUri;
    }

    private TransferResult Transfer(Session session, uint id, bool sendInitialValues)
    {
        if (!table.All.TryGetValue(id, out var subscription))
            return new() { StatusCode = StatusCode.BadSubscriptionIdInvalid };
        if (subscription.Owner is var old && old != session)
        {
            if (!IsSameClient(old, session))
                return new() { StatusCode = StatusCode.BadUserAccessDenied };
            if (session.Publishes.Subscriptions.Count >= table.Limits.SubscriptionsPerSession)
                return new() { StatusCode = StatusCode.BadTooManySubscriptions };
            subscription.MoveTo(null);
            subscription.Announce(StatusCode.GoodSubscriptionTransferred);
            subscription.MoveTo(session);
        }

        if (sendInitialValues)
            subscription.ResendData();
        return new() { AvailableSequenceNumbers = subscription.Touch().Sent.Available };
    }

    private StatusCode[] ForEach(Session session, uint[] ids, Action<Subscription> act) => ids.Each(Limit, id =>
    {
        if (session.FindSubscription(id) is not { } subscription)
            return StatusCode.BadSubscriptionIdInvalid;
        act(subscription);
        return StatusCode.Good;
    });
}
