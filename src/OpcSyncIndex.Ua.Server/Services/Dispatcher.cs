namespace OpcSyncIndex.Ua.Server;

/// <summary>Takes each request to its service.</summary>
internal sealed class Dispatcher(
    AddressSpace space,
    DiscoveryServices discovery,
    SessionTable sessions,
    SessionServices sessionServices,
    ViewServices views,
    ReadService reads,
    ActionServices actions,
    HistoryService history,
    SubscriptionServices subscriptions,
    MonitoredItemServices items)
{
    /// <summary>The response, if the caller is to send it. A session's services send their own, now or later.</summary>
    /// <exception cref="UaException">The service as a whole failed.</exception>
    public async ValueTask<IServiceResponse?> ServeAsync(IServiceRequest request, Reply reply)
    {
        switch (request)
        {
            case FindServersRequest find:
                return discovery.FindServers(reply.Connection, find);
            case GetEndpointsRequest get:
                return discovery.GetEndpoints(reply.Connection, get);
            case CreateSessionRequest create:
                return sessionServices.Create(reply.Connection, create);
            case ActivateSessionRequest activate:
                return await sessionServices.ActivateAsync(reply.Connection, activate);
            case CloseSessionRequest close:
                return sessionServices.Close(reply.Connection, close);
            case UnknownRequest or OpenSecureChannelRequest or CloseSecureChannelRequest:
                throw new UaException(StatusCode.BadServiceUnsupported);
        }

        Session session;
        var written = Task.CompletedTask;
        lock (space.Gate)
        {
            session = sessions.Active(reply.Connection, request.RequestHeader);
            reply.MaxSize = session.MaxResponseSize;

            // Queued under the lock, so that no notification overtakes the response that creates its item. Clients
            // drop such a one.
            if (request is not (CallRequest or WriteRequest) && Serve(session, request, reply) is { } response)
                written = reply.SendAsync(response);
        }

        await written;
        if (request is CallRequest or WriteRequest)
        {
            // An operator's action is never refused for being one too many; its client is held back.
            var lane = reply.Connection.Actions;
            var caller = new Caller(session, request.RequestHeader);
            if (lane.IsFull)
                await lane.Answered;
            lane.Add(reply, () => request is CallRequest call
                ? actions.CallAsync(caller, call)
                : actions.WriteAsync(caller, (WriteRequest)request));
        }

        return null;
    }

    private IServiceResponse? Serve(Session session, IServiceRequest any, Reply reply) => any switch
    {
        PublishRequest request => subscriptions.Publish(session, request, reply),
        ReadRequest request => reads.Read(session, request),
        HistoryReadRequest request => history.Read(session, request, reply),
        BrowseRequest request => views.Browse(session, request),
        BrowseNextRequest request => views.BrowseNext(session, request),
        TranslateBrowsePathsToNodeIdsRequest request => views.Translate(request),
        RegisterNodesRequest request => views.Register(request),
        UnregisterNodesRequest request => views.Unregister(request),
        CreateSubscriptionRequest request => subscriptions.Create(session, request),
        ModifySubscriptionRequest request => SubscriptionServices.Modify(session, request),
        SetPublishingModeRequest request => subscriptions.SetPublishingMode(session, request),
        RepublishRequest request => SubscriptionServices.Republish(session, request),
        TransferSubscriptionsRequest request => subscriptions.Transfer(session, request),
        DeleteSubscriptionsRequest request => subscriptions.Delete(session, request),
        CreateMonitoredItemsRequest request => items.Create(session, request),
        ModifyMonitoredItemsRequest request => items.Modify(session, request),
        SetMonitoringModeRequest request => items.SetMode(session, request),
        SetTriggeringRequest request => items.SetTriggering(session, request),
        DeleteMonitoredItemsRequest request => items.Delete(session, request),
        CancelRequest request => new CancelResponse { CancelCount = session.Publishes.Cancel(request.RequestHandle) },
        _ => throw new UaException(StatusCode.BadServiceUnsupported),
    };
}
