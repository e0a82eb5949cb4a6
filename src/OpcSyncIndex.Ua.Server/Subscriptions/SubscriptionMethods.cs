namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// The standard methods that act on one of the caller's subscriptions (Part 5, 9.1 and 9.2; Part 9, 5.5.7 and 5.5.8).
/// </summary>
internal static class SubscriptionMethods
{
    private delegate Variant[] Handler(Subscription subscription, Variant[] arguments);

    public static void Bind(SubscriptionTable table)
    {
        Handle(MethodIds.Server_GetMonitoredItems, GetMonitoredItems);
        Handle(MethodIds.ServerType_GetMonitoredItems, GetMonitoredItems);
        Handle(MethodIds.Server_ResendData, ResendData);
        Handle(MethodIds.ServerType_ResendData, ResendData);
        Handle(MethodIds.ConditionType_ConditionRefresh, RefreshAll);
        Handle(MethodIds.ConditionType_ConditionRefresh2, RefreshOne);

        void Handle(NodeId id, Handler handler)
        {
            var method = (Method)table.Space[id];
            method.HandleLocally((session, arguments) => handler(Own(session, (uint)arguments[0].Value!), arguments));
        }

        Subscription Own(Session session, uint id)
        {
            if (session.FindSubscription(id) is { } subscription)
                return subscription;
            var isOfAnother = table.All.ContainsKey(id);
            throw new UaException(isOfAnother ? StatusCode.BadUserAccessDenied : StatusCode.BadSubscriptionIdInvalid);
        }

        Variant[] RefreshAll(Subscription subscription, Variant[] arguments)
        {
            table.Events.Refresh(subscription.Items.Values.OfType<EventItem>());
            return [];
        }

        Variant[] RefreshOne(Subscription subscription, Variant[] arguments)
        {
            if (subscription.Items.GetValueOrDefault((uint)arguments[1].Value!) is not EventItem item)
                throw new UaException(StatusCode.BadMonitoredItemIdInvalid);
            table.Events.Refresh([item]);
            return [];
        }
    }

    private static Variant[] GetMonitoredItems(Subscription subscription, Variant[] arguments) =>
    [
        Variant.ArrayOf(subscription.Items.Keys),
        Variant.ArrayOf(subscription.Items.Values.Select(item => item.ClientHandle)),
    ];

    private static Variant[] ResendData(Subscription subscription, Variant[] arguments)
    {
        subscription.ResendData();
        return [];
    }
}
