using static OpcSyncIndex.Ua.FilterOperator;

namespace OpcSyncIndex.Fuzz;

/// <summary>Sound messages to start from: every service, and every built-in type.</summary>
internal static class Samples
{
    public static DateTime Noon { get; } = new(2025, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    public static EventFilter Events => Select(
        "EventId  ActiveState/Id",
        Where(Or, Element(1), Element(2)),
        Where(Like, Field("Message"), Literal("[^a-c]_\\%%")),
        Where(Between, Element(3), Literal(1.5), Element(4)),
        Where(Cast, Field("Time"), Literal(DataTypeIds.String)),
        Where(BitwiseAnd, Field("Severity"), Literal(7L)),
        Where(OfType, Literal(ObjectTypeIds.ConditionType)));

    public static IEnumerable<IServiceRequest> Requests
    {
        get
        {
            var (power, trip, later) = (Plant.Id("Power"), Plant.Id("Trip"), Noon.AddSeconds(40));
            return
            [
                new FindServersRequest { EndpointUrl = "opc.tcp://[::1]:1/a", ServerUris = [Plant.Uri] },
                new GetEndpointsRequest { EndpointUrl = "opc.tcp://localhost" },
                new CreateSessionRequest { SessionName = "a", RequestedSessionTimeout = 1000 },
                new ActivateSessionRequest { UserIdentityToken = new UserNameIdentityToken { UserName = "a", Password = [1] } },
                new CancelRequest(),
                Browse(2, ObjectIds.Server, trip),
                new BrowseNextRequest { ContinuationPoints = [new byte[16]] },
                Translate(new("North", 2), new("Power", 2)),
                new RegisterNodesRequest { NodesToRegister = [new(Guid.Empty, 1), new([1], 1)] },
                new ReadRequest { NodesToRead = [Value(new(2255), "1:2,0:3"), Value(Plant.Id("Trip.ShelvingState.CurrentState.Id")), new() { NodeId = new(2256), AttributeId = 13, DataEncoding = new("Default Binary") }] },
                Write(Plant.Id("Breaker"), true),
                Write(Plant.Id("Breaker"), Everything),
                Call(trip, MethodIds.AcknowledgeableConditionType_Acknowledge, new byte[24], new LocalizedText("a")),
                Call(trip, MethodIds.ShelvedStateMachineType_TimedShelve, 30d),
                Call(trip, MethodIds.ConditionType_Enable),
                Call(ObjectTypeIds.ConditionType, MethodIds.ConditionType_ConditionRefresh, 1u),
                Call(ObjectIds.Server, MethodIds.Server_ResendData, 1u),
                HistoryRead(new ReadRawModifiedDetails { StartTime = Noon, EndTime = later, NumValuesPerNode = 5, ReturnBounds = true }, power),
                HistoryRead(new ReadAtTimeDetails { ReqTimes = [Noon, Noon.AddSeconds(2.5), later] }, power),
                HistoryRead(new ReadProcessedDetails { StartTime = later, EndTime = Noon, ProcessingInterval = 9000, AggregateType = [new(2343), new(2346), new(2352)], AggregateConfiguration = { UseSlopedExtrapolation = true } }, power, power, power),
                HistoryRead(new ReadEventDetails { StartTime = Noon, NumValuesPerNode = 5, Filter = Events }, ObjectIds.Server),
                Subscribe(20),
                new ModifySubscriptionRequest { SubscriptionId = 1, RequestedPublishingInterval = 20, RequestedLifetimeCount = 1000 },
                new SetPublishingModeRequest { SubscriptionIds = [1], PublishingEnabled = true },
                new PublishRequest { SubscriptionAcknowledgements = [new() { SubscriptionId = 1, SequenceNumber = 1 }] },
                new RepublishRequest { SubscriptionId = 1, RetransmitSequenceNumber = 1 },
                new TransferSubscriptionsRequest { SubscriptionIds = [1], SendInitialValues = true },
                new DeleteSubscriptionsRequest { SubscriptionIds = [2] },
                Monitor(1, Item(power, sampling: 5, filter: new DataChangeFilter { DeadbandType = 2, DeadbandValue = 1 }), Item(new(2258))),
                Monitor(1, Item(ObjectIds.Server, filter: Events)),
                new ModifyMonitoredItemsRequest { SubscriptionId = 1, ItemsToModify = [new() { MonitoredItemId = 1 }, new() { MonitoredItemId = 2, RequestedParameters = { QueueSize = 2, Filter = Events } }] },
                new SetMonitoringModeRequest { SubscriptionId = 1, MonitoringMode = MonitoringMode.Sampling, MonitoredItemIds = [2, 3] },
                new SetTriggeringRequest { SubscriptionId = 1, TriggeringItemId = 1, LinksToAdd = [2, 3], LinksToRemove = [3] },
                new DeleteMonitoredItemsRequest { SubscriptionId = 1, MonitoredItemIds = [3] },
            ];
        }
    }

    public static IEnumerable<IServiceResponse> Responses =>
    [
        new CreateSessionResponse { ServerEndpoints = [new() { UserIdentityTokens = [new()] }] },
        new BrowseResponse { Results = [new() { References = [new() { NodeId = new(new(1), "urn:a", 1) }] }] },
        new HistoryReadResponse { Results = [new() { HistoryData = new HistoryData { DataValues = [new(1d, StatusCode.Uncertain, Noon, Noon)] } }] },
        new PublishResponse { NotificationMessage = { NotificationData = [new DataChangeNotification { MonitoredItems = [new() { Value = new(Everything) }] }, new StatusChangeNotification()] } },
    ];

    private static Variant Everything => Variant.ArrayOf(
        BuiltInType.Variant,
        [
            true, (sbyte)1, (byte)1, (short)1, (ushort)1, 1, 1u, 1L, 1ul, 1f, 1d, "a", Noon, Guid.Empty, new byte[1], new NodeId("a", 1), new ExpandedNodeId(new(1), "a"),
            StatusCode.Bad, new QualifiedName("a"), new LocalizedText("a", "en"), Variant.Of(Literal(Variant.ArrayOf([1u]))),
        ]);
}
