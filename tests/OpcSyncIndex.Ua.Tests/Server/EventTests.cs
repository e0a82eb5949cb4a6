using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Ua.Server;
using static OpcSyncIndex.Ua.FilterOperator;

namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class EventTests : ServerTest
{
    [Fact]
    public async Task The_server_delivers_every_alarm_and_an_area_only_its_own()
    {
        var client = await SignIn();
        await Watch(client, Item(ObjectIds.Server, filter: Select("ConditionName"), handle: 1), Item(Plant.North.Id, filter: Select("ConditionName"), handle: 2));
        Plant.Trip.Report(true);
        Plant.Level.Report(true);
        var events = (await Publish(client)).NotificationMessage.NotificationData.OfType<EventNotificationList>().Single().Events;
        Assert.Equal(["1 Level", "1 Trip", "2 Trip"], events.Select(told => $"{told.ClientHandle} {told.EventFields[0]}").Order());
        Assert.Equal([Plant.Trip.Node], Plant.North.Follow(ReferenceTypeIds.HasCondition, forward: true));
    }

    [Fact]
    public async Task Each_select_clause_gives_one_field_and_a_bad_one_gives_null()
    {
        var client = await SignIn();
        var filter = new EventFilter
        {
            SelectClauses =
            [
                Field("ActiveState/Id"), Field(""), Field("Current", default(NodeId)), Field("NoSuchField"), Field("Severity", ObjectTypeIds.LimitAlarmType), Field("Severity", new NodeId(99_999)),
                .. Enumerable.Repeat(Field("Severity"), 500),
            ],
        };
        var (_, items) = await Watch(client, Item(ObjectIds.Server, filter: filter));
        Assert.Equal(StatusCode.BadNodeIdUnknown, Assert.IsType<EventFilterResult>(items[0].FilterResult).SelectClauseResults[5]);
        Plant.Trip.Report(true);
        await client.AskAsync(Write(Plant.Breaker.Id, false));
        var events = Events(await Publish(client));
        Assert.Equal([true, Plant.Trip.Node.Id, 12.5, default, default, default, .. Enumerable.Repeat((Variant)(ushort)700, 500)], events[0]);
        Assert.True(events[1][1].IsNull, "An audit event has no ConditionId.");
    }

    [Fact]
    public async Task Where_clauses_choose_the_events()
    {
        var (severity, name) = (Field("Severity"), Field("ConditionName"));
        (string Expected, ContentFilterElement[] Where)[] cases =
        [
            ("Trip Level", []),
            ("Trip Level", [Where(OfType, Literal(ObjectTypeIds.ConditionType))]),
            ("Level", [Where(OfType, Literal(ObjectTypeIds.LimitAlarmType))]),
            ("", [Where(OfType, Literal(new NodeId(99_999)))]),
            ("Trip", [Where(InList, Field("EventType"), Literal(ObjectTypeIds.BaseEventType), Literal(Plant.Id("TripType")))]),
            ("Trip", [Where(FilterOperator.Equals, severity, Literal(700d))]),
            ("Level", [Where(FilterOperator.Equals, severity, Literal("300"))]),
            ("Trip", [Where(GreaterThan, severity, Literal(300))]),
            ("Trip Level", [Where(GreaterThanOrEqual, severity, Literal(300L))]),
            ("Level", [Where(LessThan, severity, Literal(700f))]),
            ("Trip Level", [Where(LessThanOrEqual, severity, Literal(700u))]),
            ("Level", [Where(Between, severity, Literal(300), Literal(699))]),
            ("Trip", [Where(IsNull, Field("HighLimit"))]),
            ("Trip", [Where(Like, Field("Message"), Literal("[R-U]r_p%h"))]),
            ("Level", [Where(Like, name, Literal("[^T]%"))]),
            ("Level", [Where(Not, Element(1)), Where(FilterOperator.Equals, name, Literal("Trip"))]),
            ("", [Where(Not, Element(1)), Where(GreaterThan, Field("HighLimit"), Literal(0))]),
            ("Level", [Where(And, Field("Retain"), Element(1)), Where(GreaterThan, Field("HighLimit"), Literal(0))]),
            ("Trip Level", [Where(Or, Field("Retain"), Element(1)), Where(GreaterThan, Field("HighLimit"), Literal(0))]),
            ("Trip", [Where(Like, Element(1), Literal("7%")), Where(Cast, severity, Literal(DataTypeIds.String))]),
            ("Trip", [Where(FilterOperator.Equals, Element(1), Literal(512)), Where(BitwiseAnd, severity, Literal(512))]),
            ("Level", [Where(FilterOperator.Equals, Element(1), Literal(301)), Where(BitwiseOr, severity, Literal(1))]),
        ];
        var client = await SignIn();
        var (_, items) = await Watch(client, [.. cases.Select((example, index) => Item(ObjectIds.Server, filter: Select("ConditionName", example.Where), handle: (uint)index))]);
        Assert.All(items, item => Assert.Equal(StatusCode.Good, item.StatusCode));
        Plant.Trip.Report(true);
        Plant.Level.Report(true, 300);
        var events = (await Publish(client)).NotificationMessage.NotificationData.OfType<EventNotificationList>().Single().Events.ToLookup(told => (int)told.ClientHandle, told => told.EventFields[0]);
        Assert.Equal(cases.Select(example => example.Expected), cases.Select((_, index) => string.Join(' ', events[index])));
    }

    [Fact]
    public async Task Cyclic_and_malformed_filters_are_refused()
    {
        ContentFilterElement[][] clauses = [[Where(Not, Element(0))], [Where(Not, Element(1)), Where(Not, Element(0))], [Where(Not, Element(1))], [Where(Between, Literal(1))], [Where((FilterOperator)99)]];
        var (_, items) = await Watch(await SignIn(), [.. clauses.Select(where => Item(ObjectIds.Server, filter: Select("Time", where)))]);
        Assert.All(items, item => Assert.Equal(StatusCode.BadEventFilterInvalid, item.StatusCode));
        Assert.All(items, item => Assert.Contains(Assert.IsType<EventFilterResult>(item.FilterResult).WhereClauseResult.ElementResults, element => element.StatusCode.IsBad));
    }

    [Fact]
    public async Task A_refresh_goes_to_the_named_subscription_or_item_alone()
    {
        Plant.Trip.Report(true);
        var (client, other) = (await SignIn(), await SignIn());
        var (id, items) = await Watch(client, Item(ObjectIds.Server, 0, filter: Select("EventType")), Item(Plant.Id("South"), 0, filter: Select("EventType")));
        await Watch(other, Item(ObjectIds.Server, filter: Select("EventType")));
        Variant start = ObjectTypeIds.RefreshStartEventType, end = ObjectTypeIds.RefreshEndEventType;
        Assert.Equal(StatusCode.Good, (await CallOn(client, ObjectTypeIds.ConditionType, MethodIds.ConditionType_ConditionRefresh, id)).StatusCode);
        Assert.Equal([start, Plant.Id("TripType"), end, start, end], Events(await Publish(client)).Select(fields => fields[0]));
        await CallOn(client, ObjectTypeIds.ConditionType, MethodIds.ConditionType_ConditionRefresh2, id, items[1].MonitoredItemId);
        Assert.Equal([start, end], Events(await Publish(client)).Select(fields => fields[0]));
        Assert.Equal(StatusCode.BadUserAccessDenied, (await CallOn(other, ObjectTypeIds.ConditionType, MethodIds.ConditionType_ConditionRefresh, id)).StatusCode);
        Assert.Empty(Events(await Publish(other)));
        Assert.Equal(10_000u, items[0].RevisedQueueSize);
    }

    [Fact]
    public async Task Markers_and_overflow_ignore_the_where_clause()
    {
        var client = await SignIn();
        var (id, _) = await Watch(client, Item(ObjectIds.Server, 2, filter: Select("EventType", Where(FilterOperator.Equals, Literal(1), Literal(2)))));
        Plant.Server.Events.RequireRefresh();
        Assert.Equal([ObjectTypeIds.RefreshRequiredEventType], Events(await Publish(client)).Single());
        Plant.Server.Events.RequireRefresh();
        await CallOn(client, ObjectTypeIds.ConditionType, MethodIds.ConditionType_ConditionRefresh, id);
        Assert.Equal([ObjectTypeIds.EventQueueOverflowEventType, ObjectTypeIds.RefreshStartEventType, ObjectTypeIds.RefreshEndEventType], Events(await Publish(client)).Select(fields => (NodeId)fields[0].Value!));
    }

    [Theory]
    [InlineData("TimedShelve", 30)]
    [InlineData("OneShotShelve", 60)]
    public async Task Shelving_expires_with_an_event(string method, int seconds)
    {
        var client = await SignIn();
        Plant.Trip.Report(true);
        await CallOn(client, Plant.Trip.Node.Id, Plant.Id($"Trip.ShelvingState.{method}"), method == "TimedShelve" ? [30_000d] : []);
        Pass(seconds - 1);
        Assert.Equal(1000d, (await ValueOf(client, Plant.Id("Trip.ShelvingState.UnshelveTime"))).Value.Value);
        await Watch(client, Item(ObjectIds.Server, filter: Select("SuppressedOrShelved")));
        Pass(1);
        Assert.Equal([false], Events(await Publish(client)).Single());
    }

    [Fact]
    public async Task A_stored_state_comes_back_without_an_event_and_its_EventId_still_acknowledges()
    {
        var client = await SignIn();
        Plant.Trip.Report(true);
        await CallOn(client, Plant.Trip.Node.Id, MethodIds.ShelvedStateMachineType_OneShotShelve);
        var stored = Plant.Trip.State.ToBytes();
        Plant.Trip.Remove();

        await Watch(client, Item(ObjectIds.Server, filter: Select("EventType")));
        var restored = Plant.AddAlarm(Plant.North, "Trip", Plant.Id("TripType"), AlarmStateCodec.FromBytes(stored)!);
        Assert.Empty(Events(await Publish(client)));
        Assert.Equal(StatusCode.Good, (await CallOn(client, restored.Node.Id, MethodIds.AcknowledgeableConditionType_Acknowledge, AlarmStateCodec.FromBytes(stored)!.EventId, default)).StatusCode);
        Assert.Equal((true, Shelving.OneShotShelved), (restored.State.Acked, restored.State.Shelving));
    }
}
