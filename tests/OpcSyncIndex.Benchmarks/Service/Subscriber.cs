using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>A historian's part, on our own client.</summary>
internal static class Subscriber
{
    public static NodeId Tag(string path) => new(path, 3);

    /// <summary>Tries until the server listens.</summary>
    public static async Task<ClientSession> ConnectAsync(EndpointUrl url, ClientOptions? options = null)
    {
        for (var tries = 0; ; tries++)
        {
            try
            {
                return await ClientSession.ConnectAsync(url, options ?? new() { Mode = MessageSecurityMode.None });
            }
            catch (UaException) when (tries < 10_000)
            {
                await Task.Delay(5);
            }
        }
    }

    /// <summary>Subscribes to every new value of these tags, and hands each on until the session ends.</summary>
    public static async Task SubscribeAsync(this ClientSession session, IEnumerable<NodeId> tags, Action<int, DataValue> take)
    {
        var subscription = await session.SendAsync(new CreateSubscriptionRequest { RequestedPublishingInterval = 50, RequestedLifetimeCount = 6000, PublishingEnabled = true });
        foreach (var part in tags.Index().Chunk(2000))
        {
            var created = await session.SendAsync(new CreateMonitoredItemsRequest
            {
                SubscriptionId = subscription.SubscriptionId,
                TimestampsToReturn = TimestampsToReturn.Both,
                ItemsToCreate = Array.ConvertAll(part, tag => new MonitoredItemCreateRequest
                {
                    ItemToMonitor = { NodeId = tag.Item, AttributeId = (uint)AttributeId.Value },
                    MonitoringMode = MonitoringMode.Reporting,
                    RequestedParameters = { ClientHandle = (uint)tag.Index, QueueSize = 10, DiscardOldest = true, Filter = new DataChangeFilter { Trigger = DataChangeTrigger.StatusValueTimestamp } },
                }),
            });
            if (Array.Find(created.Results, result => result.StatusCode.IsBad) is { } refused)
                throw new UaException(refused.StatusCode);
        }

        for (var outstanding = 0; outstanding < 4; outstanding++)
            _ = Task.Run(PublishAsync);

        async Task PublishAsync()
        {
            for (SubscriptionAcknowledgement[] acknowledgements = []; ;)
            {
                var message = (await session.SendAsync(new PublishRequest { SubscriptionAcknowledgements = acknowledgements })).NotificationMessage;
                acknowledgements = message.NotificationData is [] ? [] : [new() { SubscriptionId = subscription.SubscriptionId, SequenceNumber = message.SequenceNumber }];
                lock (subscription)
                {
                    foreach (var item in message.NotificationData.OfType<DataChangeNotification>().SelectMany(change => change.MonitoredItems))
                        take((int)item.ClientHandle, item.Value);
                }
            }
        }
    }

    public static double Percentile(this List<double> values, double share) => values.Order().ElementAt((int)(share * (values.Count - 1)));
}
