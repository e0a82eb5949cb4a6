namespace OpcSyncIndex.Ua.Server;

/// <summary>The standard methods that act on one of the caller's subscriptions (Part 5, 9.1 and 9.2; Part 9, 5.5.7 and 5.5.8).</summary>
internal static class SubscriptionMethods
{
    public static void Bind(SubscriptionTable table)
    {
        foreach (var id in new[] { MethodIds.Server_GetMonitoredItems, MethodIds.ServerType_GetMonitoredItems })
            Bind(id, (subscription, _) => [Variant.ArrayOf(subscription.Items.Keys), Variant.ArrayOf(subscription.Items.Values.Select(item => item.ClientHandle))]);
        foreach (var id in new[] { MethodIds.Server_ResendData, MethodIds.ServerType_ResendData })
            Bind(id, (subscription, _) => Done(subscription.ResendData));
        Bind(MethodIds.ConditionType_ConditionRefresh, (subscription, _) => Done(() => table.Events.Refresh(subscription.Items.Values.OfType<EventItem>())));
        Bind(MethodIds.ConditionType_ConditionRefresh2, (subscription, arguments) => Done(() => table.Events.Refresh(
            [subscription.Items.GetValueOrDefault((uint)arguments[1].Value!) as EventItem ?? throw new UaException(StatusCode.BadMonitoredItemIdInvalid)])));

        void Bind(NodeId method, Func<Subscription, Variant[], Variant[]> handler) => ((Method)table.Space[method]).HandleLocally((session, arguments) =>
        {
            var id = (uint)arguments[0].Value!;
            return handler(session.FindSubscription(id) ?? throw new UaException(table.All.ContainsKey(id) ? StatusCode.BadUserAccessDenied : StatusCode.BadSubscriptionIdInvalid), arguments);
        });
    }

    private static Variant[] Done(Action act)
    {
        act();
        return [];
    }
}
