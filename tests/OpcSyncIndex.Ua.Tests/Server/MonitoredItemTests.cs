namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class MonitoredItemTests : ServerTest
{
    [Theory]
    [InlineData(0, true, "4")]
    [InlineData(1, false, "4")]
    [InlineData(3, true, "2! 3 4")]
    [InlineData(3, false, "100 1 4!")]
    public async Task A_full_queue_discards_as_asked_and_flags_the_gap(uint size, bool discardOldest, string expected)
    {
        var client = await SignIn();
        await Watch(client, Item(Plant.Power.Id, size, discardOldest: discardOldest));
        Array.ForEach([1d, 2, 3, 4], value => Plant.Power.Set(value));
        Assert.Equal(expected, Values(await Publish(client)));
    }

    [Fact]
    public async Task A_thousand_items_sampled_twice_a_cycle_lose_nothing_in_a_queue_of_two()
    {
        var (client, tags) = (await SignIn(), Plant.AddTags(1000));
        var items = (await client.AskAsync(Monitor((await client.AskAsync(Subscribe(1000))).SubscriptionId, [.. tags.Select(tag => Item(tag.Id, 2, 500))]))).Results;
        Assert.All(items, item => Assert.Equal((StatusCode.Good, 500d, 2u), (item.StatusCode, item.RevisedSamplingInterval, item.RevisedQueueSize)));
        await Publish(client);
        foreach (var value in new[] { 1d, 2 })
        {
            Array.ForEach(tags, tag => tag.Set(value));
            Pass(0.5);
        }

        Assert.Equal(string.Join(' ', Enumerable.Repeat("1 2", 1000)), Values(await Publish(client)));
    }

    [Fact]
    public async Task Values_faster_than_the_sampling_interval_are_thinned_and_the_last_is_never_lost()
    {
        var client = await SignIn();
        var (_, items) = await Watch(client, Item(Plant.Power.Id, sampling: -1));
        Assert.Equal(100, items[0].RevisedSamplingInterval);
        Array.ForEach([1d, 2, 3], value => Plant.Power.Set(value));
        Assert.Equal("100 3", Values(await Publish(client)));
    }

    [Theory]
    [InlineData(DataChangeTrigger.Status, DeadbandType.None, 0, "100 Uncertain")]
    [InlineData(DataChangeTrigger.StatusValue, DeadbandType.None, 0, "100 103 106 111 Uncertain")]
    [InlineData(DataChangeTrigger.StatusValueTimestamp, DeadbandType.None, 0, "100 100 103 106 111 Uncertain")]
    [InlineData(DataChangeTrigger.StatusValue, DeadbandType.Absolute, 5, "100 106 Uncertain")]
    [InlineData(DataChangeTrigger.StatusValue, DeadbandType.Percent, 5, "100 111 Uncertain")]
    public async Task Triggers_and_deadbands_choose_the_changes(DataChangeTrigger trigger, DeadbandType deadband, double size, string expected)
    {
        var client = await SignIn();
        await Watch(client, Item(Plant.Power.Id, filter: new DataChangeFilter { Trigger = trigger, DeadbandType = (uint)deadband, DeadbandValue = size }));
        foreach (var value in new[] { 100d, 103, 106, 111 })
        {
            Pass(0.001);
            Plant.Power.Set(value);
        }

        Plant.Power.Value = Plant.Power.Value with { Status = StatusCode.Uncertain };
        Assert.Equal(expected, Values(await Publish(client)));
    }

    [Fact]
    public async Task A_filter_must_fit_its_tag()
    {
        DataChangeFilter Deadband(DeadbandType type, double size = 1) => new() { Trigger = DataChangeTrigger.StatusValue, DeadbandType = (uint)type, DeadbandValue = size };
        var (_, items) = await Watch(
            await SignIn(),
            Item(Plant.Breaker.Id, filter: Deadband(DeadbandType.None)),
            Item(Plant.Label.Id, filter: Deadband(DeadbandType.None)),
            Item(Plant.Label.Id, filter: Deadband(DeadbandType.Absolute)),
            Item(Plant.Id("Waiting"), filter: Deadband(DeadbandType.Percent)),
            Item(Plant.Power.Id, filter: Deadband(DeadbandType.Percent, 101)),
            Item(Plant.Id("None")));
        Assert.Equal("Good Good BadFilterNotAllowed BadMonitoredItemFilterUnsupported BadDeadbandFilterInvalid BadNodeIdUnknown", string.Join(' ', items.Select(item => item.StatusCode)));
    }

    [Fact]
    public async Task A_value_that_never_changes_is_sent_again_on_enabling_and_on_request()
    {
        var client = await SignIn();
        var (id, items) = await Watch(client, Item(Plant.Id("Waiting"), handle: 7));
        Assert.Equal("BadWaitingForInitialData", Values(await Publish(client)));
        foreach (var mode in new[] { MonitoringMode.Disabled, MonitoringMode.Reporting })
            await client.AskAsync(new SetMonitoringModeRequest { SubscriptionId = id, MonitoringMode = mode, MonitoredItemIds = [items[0].MonitoredItemId] });
        Assert.Equal("BadWaitingForInitialData", Values(await Publish(client)));
        await CallOn(client, ObjectIds.Server, MethodIds.Server_ResendData, id);
        Assert.Equal("BadWaitingForInitialData", Values(await Publish(client)));

        Assert.Equal([Variant.ArrayOf([items[0].MonitoredItemId]), Variant.ArrayOf([7u])], (await CallOn(client, ObjectIds.Server, MethodIds.Server_GetMonitoredItems, id)).OutputArguments);
        Assert.Equal(StatusCode.BadUserAccessDenied, (await CallOn(await SignIn(), ObjectIds.Server, MethodIds.Server_GetMonitoredItems, id)).StatusCode);
    }

    [Fact]
    public async Task An_item_can_be_modified_and_deleted()
    {
        var client = await SignIn();
        var (id, items) = await Watch(client, Item(Plant.Power.Id));
        Array.ForEach([1d, 2, 3], value => Plant.Power.Set(value));
        await client.AskAsync(new ModifyMonitoredItemsRequest { SubscriptionId = id, ItemsToModify = [new() { MonitoredItemId = items[0].MonitoredItemId, RequestedParameters = { ClientHandle = 5, QueueSize = 2, DiscardOldest = true } }] });
        var trimmed = await Publish(client);
        Assert.Equal(("2! 3", 5u), (Values(trimmed), Changes(trimmed)[0].ClientHandle));
        Plant.Power.Set(4d);
        Assert.Equal([StatusCode.Good, StatusCode.BadMonitoredItemIdInvalid], (await client.AskAsync(new DeleteMonitoredItemsRequest { SubscriptionId = id, MonitoredItemIds = [items[0].MonitoredItemId, 0] })).Results);
        Assert.Equal("", Values(await Publish(client)));
    }

    [Fact]
    public async Task A_sampling_item_reports_when_its_trigger_does()
    {
        var client = await SignIn();
        var sampling = Item(Plant.Power.Id);
        sampling.MonitoringMode = MonitoringMode.Sampling;
        var (id, items) = await Watch(client, Item(Plant.Breaker.Id), sampling);
        await client.AskAsync(new SetTriggeringRequest { SubscriptionId = id, TriggeringItemId = items[0].MonitoredItemId, LinksToAdd = [items[1].MonitoredItemId] });
        Assert.Equal("True", Values(await Publish(client)));
        Plant.Breaker.Set(false);
        Assert.Equal("False 100", Values(await Publish(client)));
        Plant.Power.Set(1d);
        Assert.Equal("", Values(await Publish(client)));
    }

    [Fact]
    public async Task The_current_time_advances_when_monitored()
    {
        var client = await SignIn();
        await Watch(client, Item(VariableIds.Server_ServerStatus_CurrentTime, 1));
        var times = new[] { await Publish(client), await Publish(client) }.Select(response => (DateTime)Changes(response).Single().Value.Value.Value!).ToArray();
        Assert.Equal(100, (times[1] - times[0]).TotalMilliseconds);
    }

    [Fact]
    public async Task An_item_turns_bad_when_its_tag_is_removed_and_goes_on_when_it_is_back()
    {
        var client = await SignIn();
        await Watch(client, Item(Plant.Label.Id));
        Plant.Space.Remove(Plant.Label);
        Assert.Equal("North yard BadNodeIdUnknown", Values(await Publish(client)));
        var again = Plant.AddTag("Label", DataTypeIds.String, "back");
        Assert.Equal("back", Values(await Publish(client)));
        again.Set("on");
        Assert.Equal("on", Values(await Publish(client)));
    }
}
