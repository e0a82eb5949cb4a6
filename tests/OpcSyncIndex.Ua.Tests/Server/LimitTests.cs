using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests.Server;

/// <summary>Past each of <see cref="ServerLimits"/>, a client gets the refusal that docs/security.md names.</summary>
public sealed class LimitTests : ServerTest
{
    private static readonly NodeId _state = VariableIds.Server_ServerStatus_State;

    [Fact]
    public void The_documented_limits_are_the_defaults()
    {
        var rows = File.ReadLines(Repository.PathOf("docs/security.md")).Select(line => line.Split('|', StringSplitOptions.TrimEntries)).Where(cells => cells is [_, ['`', .., '`'], _, _, _, _]);
        Assert.Equal(
            typeof(ServerLimits).GetProperties().Select(limit => $"`{limit.Name}` {Describe(limit.GetValue(new ServerLimits()))}"),
            rows.Select(cells => $"{cells[1]} {cells[3]}"));

        static string Describe(object? limit) => FormattableString.Invariant(limit switch
        {
            TransportLimits transport => $"{transport.ReceiveBufferSize:N0}; {transport.MaxMessageSize:N0}; {transport.MaxChunkCount:N0}",
            (TimeSpan least, TimeSpan most) => $"{Describe(least)} to {Describe(most)}",
            TimeSpan span => (FormattableString)$"{span.TotalSeconds:#,0.##} s",
            _ => $"{limit:N0}",
        });
    }

    [Fact]
    public async Task At_the_connection_limit_an_idle_one_gives_way_and_sessions_do_not()
    {
        Start(new ServerLimits { Connections = 2 });
        var (first, idle, second) = (await SignIn(), await Open(), await SignIn());
        Assert.Equal(StatusCode.BadTcpServerTooBusy, await idle.Ended);
        Assert.Equal(StatusCode.BadTcpServerTooBusy, await RefusalOf(Open()));
        await Task.WhenAll(Settle(first), Settle(second));
    }

    [Fact]
    public async Task A_connection_must_open_a_channel_and_a_silent_channel_needs_a_session()
    {
        var silent = await Dial();
        await silent.HelloAsync();
        var (idle, active) = (await Open(), await SignIn());
        Pass(11);
        Assert.Equal(StatusCode.BadTimeout, await silent.Ended);
        await Settle(idle);
        Pass(61);
        Assert.Equal(StatusCode.BadTimeout, await idle.Ended);
        await Settle(active);
    }

    [Fact]
    public async Task Lifetimes_are_revised_into_their_ranges()
    {
        var client = await Open();
        Assert.Equal(500u, (await client.OpenAsync(SecurityTokenRequestType.Renew, 1)).SecurityToken.RevisedLifetime);
        Assert.Equal(3_600_000u, (await client.OpenAsync(SecurityTokenRequestType.Renew, uint.MaxValue)).SecurityToken.RevisedLifetime);
        Assert.Equal(1000, (await client.CreateSessionAsync(request => request.RequestedSessionTimeout = 1)).RevisedSessionTimeout);
        Assert.Equal(3_600_000, (await client.CreateSessionAsync(request => request.RequestedSessionTimeout = 1e99)).RevisedSessionTimeout);
    }

    [Theory]
    [InlineData(false, 70_000, 65_536)]
    [InlineData(true, 210_000, 65_536)]
    [InlineData(true, 100_000, 8192)]
    public async Task A_request_too_large_or_in_too_many_chunks_ends_the_channel(bool hasSession, int size, uint buffer)
    {
        Start(new ServerLimits { Transport = new(65_536, 65_536, 200_000, 10) });
        var limits = new TransportLimits(buffer, buffer, 0, 0);
        var client = await (hasSession ? SignIn(limits) : Open(limits));
        await client.AskAsync(new FindServersRequest { EndpointUrl = new('x', hasSession ? 70_000 : 60_000) });
        Assert.Equal(StatusCode.BadRequestTooLarge, await RefusalOf(client.AskAsync(new FindServersRequest { EndpointUrl = new('x', size) })));
    }

    [Fact]
    public async Task Unfinished_messages_share_one_budget_which_a_closed_connection_gives_back()
    {
        Start(new ServerLimits { ReassemblyBytes = 150_000 });
        var (hoarder, second, third) = (await SignIn(), await SignIn(), await SignIn());
        FindServersRequest Large() => new() { EndpointUrl = new('x', 100_000) };
        hoarder.Write(hoarder.Seal(new byte[100_000], 1000, ChunkKind.Intermediate));
        await Settle(hoarder);
        Assert.Equal(StatusCode.BadTcpNotEnoughResources, await RefusalOf(second.AskAsync(Large())));
        Assert.Equal(StatusCode.BadRequestTypeInvalid, await RefusalOf(hoarder.OpenAsync()));
        await third.AskAsync(Large());
    }

    [Fact]
    public async Task A_message_left_unfinished_ends_its_channel_by_the_servers_clock()
    {
        Start(new ServerLimits());
        var client = await SignIn();
        client.Write(client.Seal(new byte[1000], 1000, ChunkKind.Intermediate));
        await Settle(client);
        Pass(59);
        await Settle(client);
        Pass(2);
        await Wait.Until(() => Log.Count("left unfinished") == 1);
    }

    [Theory]
    [InlineData(256, true)]
    [InlineData(2, false)]
    public async Task A_client_that_stops_reading_is_dropped_and_delays_nobody(int responses, bool waitsForTimeout)
    {
        Start(new ServerLimits { ResponsesWaitingPerConnection = responses, Write = TimeSpan.FromSeconds(waitsForTimeout ? 5 : 3000) });
        var (deaf, other) = (await SignIn(), await SignIn());
        await Watch(deaf, Item(Plant.Label.Id));
        for (var count = 0; count < 30; count++)
            _ = deaf.Post(new PublishRequest());
        await Settle(deaf);
        deaf.IsDeaf = true;

        // More than the sockets' buffers hold.
        for (var count = 0; count < 30; count++)
        {
            Plant.Label.Set(new string((char)('A' + count), 900_000));
            Pass(0.1);
            Assert.Equal(StatusCode.Good, await other.StatusOfAsync(Read(_state)));
        }

        await Wait.Until(() =>
        {
            Pass(0.5);
            return Log.Count("The client has stopped reading") == 1;
        });
        await Settle(other);
    }

    [Fact]
    public async Task At_the_session_limit_one_never_activated_gives_way_then_an_abandoned_one()
    {
        Start(new ServerLimits { Sessions = 2 });
        var (active, unused) = (await SignIn(), await Open());
        await unused.CreateSessionAsync();
        var leaving = await SignIn();
        Assert.Equal(StatusCode.BadSessionIdInvalid, await RefusalOf(unused.ActivateAsync()));
        Assert.Equal(StatusCode.BadTooManySessions, await RefusalOf(unused.CreateSessionAsync()));
        leaving.Dispose();
        await Wait.Until(async () => await unused.StatusOfAsync(new CreateSessionRequest()) == StatusCode.Good);
        Assert.Equal(StatusCode.Good, await active.StatusOfAsync(Read(_state)));
    }

    [Fact]
    public async Task Each_stated_operation_limit_is_the_one_enforced()
    {
        Start(new ServerLimits { OperationsPerCall = 3, NodesPerBrowse = 4, ActionsPerCall = 5, NodesPerHistoryRead = 6 });
        var client = await SignIn();
        var (id, _) = await Watch(client);
        static T[] Many<T>(T one, int count) => [.. Enumerable.Repeat(one, count)];
        (string Name, Func<int, IServiceRequest> Make)[] services =
        [
            ("MaxNodesPerRead", count => Read(Many(_state, count))),
            ("MaxNodesPerRegisterNodes", count => new RegisterNodesRequest { NodesToRegister = Many(_state, count) }),
            ("MaxMonitoredItemsPerCall", count => Monitor(id, Many(Item(_state), count))),
            ("MaxNodesPerBrowse", count => Browse(0, Many(_state, count))),
            ("MaxNodesPerTranslateBrowsePathsToNodeIds", count => new TranslateBrowsePathsToNodeIdsRequest { BrowsePaths = Many(new BrowsePath(), count) }),
            ("MaxNodesPerWrite", count => new WriteRequest { NodesToWrite = Many(new WriteValue(), count) }),
            ("MaxNodesPerMethodCall", count => new CallRequest { MethodsToCall = Many(new CallMethodRequest(), count) }),
            ("MaxNodesPerHistoryReadData", count => HistoryRead(new ReadRawModifiedDetails(), Many(_state, count))),
            ("MaxNodesPerHistoryReadEvents", count => HistoryRead(new ReadEventDetails(), Many(_state, count))),
        ];
        foreach (var (name, make) in services)
        {
            var limit = (int)(uint)Plant.Space[new(11704)].Variable(name).Value.Value.Value!;
            Assert.Equal(
                (name, StatusCode.BadNothingToDo, StatusCode.Good, StatusCode.BadTooManyOperations),
                (name, await client.StatusOfAsync(make(0)), await client.StatusOfAsync(make(limit)), await client.StatusOfAsync(make(limit + 1))));
        }
    }

    [Fact]
    public async Task Browsing_is_paged_and_bounded()
    {
        Start(new ServerLimits { ReferencesPerNode = 4, ReferencesPerResponse = 6, BrowseContinuationPoints = 3, BrowsePathLength = 2 });
        var client = await SignIn();
        var results = (await client.AskAsync(Browse(0, [.. Enumerable.Repeat(ObjectIds.Server, 4)]))).Results;
        Assert.Equal("4 Good, 2 Good, 1 Good, 0 BadNoContinuationPoints", string.Join(", ", results.Select(result => $"{result.References.Length} {result.StatusCode}")));
        Assert.NotNull((await client.AskAsync(Browse(0, ObjectIds.Server))).Results[0].ContinuationPoint);
        Assert.Equal(StatusCode.BadQueryTooComplex, (await client.AskAsync(Translate(new("A"), new("B"), new("C")))).Results[0].StatusCode);
    }

    [Fact]
    public async Task History_reads_are_bounded_and_a_slow_one_holds_up_nothing_else()
    {
        Start(new ServerLimits { HistoryValuesPerResponse = 2, HistoryTimesPerRead = 3, HistoryReadsPerConnection = 2 });
        var client = await SignIn();
        HistoryReadRequest AtTimes(int count) => HistoryRead(new ReadAtTimeDetails { ReqTimes = [.. Enumerable.Repeat(DateTime.UnixEpoch, count)] }, Plant.Power.Id);
        Assert.Equal(StatusCode.BadTooManyOperations, await client.StatusOfAsync(AtTimes(4)));
        using var disk = new ManualResetEventSlim();
        Plant.History.OnRead = disk.Wait;
        var stalled = Task.WhenAll(client.AskAsync(AtTimes(3)), client.AskAsync(AtTimes(3)));
        var (third, state) = (await client.StatusOfAsync(AtTimes(3)), await client.StatusOfAsync(Read(_state)));
        disk.Set();
        Assert.Equal((StatusCode.BadTooManyOperations, StatusCode.Good), (third, state));
        Assert.All(await stalled, response => Assert.True(response.Results[0] is { HistoryData: HistoryData { DataValues.Length: 2 }, ContinuationPoint: not null }));
    }

    [Fact]
    public async Task An_action_that_waits_for_the_disk_holds_up_no_read_and_later_ones_keep_their_order()
    {
        Start(new ServerLimits { ActionRequestsPerConnection = 2 });
        var (client, disk, written) = (await SignIn(), new TaskCompletionSource<StatusCode>(), new List<Variant>());
        Plant.Label.Writer = (_, value) =>
        {
            written.Add(value);
            return new(disk.Task);
        };
        List<Task> writes = [client.AskAsync(Write(Plant.Label.Id, "0"))];
        Assert.Equal(StatusCode.Good, await client.StatusOfAsync(Read(_state)));
        writes.AddRange(Enumerable.Range(1, 5).Select(index => client.AskAsync(Write(Plant.Label.Id, $"{index}"))));
        Assert.DoesNotContain(writes, write => write.IsCompleted);
        disk.SetResult(StatusCode.Good);
        await Task.WhenAll(writes);
        Assert.Equal("012345", string.Concat(written));
    }

    [Fact]
    public async Task Subscriptions_are_counted_with_their_orphans_which_give_way()
    {
        Start(new ServerLimits { Subscriptions = 3, SubscriptionsPerSession = 2 });
        var (first, second) = (await SignIn(), await SignIn());
        await Task.WhenAll(Watch(first), Watch(first), Watch(second));
        Assert.Equal((StatusCode.BadTooManySubscriptions, StatusCode.BadTooManySubscriptions), (await first.StatusOfAsync(Subscribe()), await second.StatusOfAsync(Subscribe())));
        await first.AskAsync(new CloseSessionRequest());
        await Watch(second);
        Assert.Equal(3u, (await ValueOf(second, VariableIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSubscriptionCount)).Value.Value);
    }

    [Fact]
    public async Task Past_the_limit_the_oldest_Publish_is_refused()
    {
        var client = await SignIn();
        await Watch(client);
        var waiting = Enumerable.Range(0, new ServerLimits().PublishRequests + 1).Select(_ => client.Post(new PublishRequest())).ToArray();
        await Settle(client);
        Assert.Equal(StatusCode.BadTooManyPublishRequests, (await waiting.Single(request => request.IsCompleted)).ResponseHeader.ServiceResult);
        Assert.True(waiting[0].IsCompleted);
    }

    [Fact]
    public async Task Items_their_queues_and_their_links_are_capped()
    {
        Start(new ServerLimits { MonitoredItems = 5, MonitoredItemsPerSubscription = 4, ItemsPerVariable = 2, EventItems = 1, QueueSize = 7, TriggeringLinksPerSubscription = 1 });
        var client = await SignIn();
        var (power, label, events) = (Item(Plant.Power.Id), Item(Plant.Label.Id), Item(ObjectIds.Server, filter: Select("Time")));
        var (id, first) = await Watch(client, power, power, power, events, events, label, label);
        var (_, second) = await Watch(client, label, Item(_state));
        Assert.Equal("77!7!7!7!", string.Concat(first.Concat(second).Select(item => item.StatusCode == StatusCode.BadTooManyMonitoredItems ? "!" : $"{item.RevisedQueueSize}")));
        var links = new SetTriggeringRequest { SubscriptionId = id, TriggeringItemId = first[0].MonitoredItemId, LinksToAdd = [first[1].MonitoredItemId, first[3].MonitoredItemId] };
        Assert.Equal([StatusCode.Good, StatusCode.BadTooManyOperations], (await client.AskAsync(links)).AddResults);
        await client.AskAsync(new DeleteSubscriptionsRequest { SubscriptionIds = [id] });
        Assert.All((await Watch(client, power, power, events)).Items, item => Assert.Equal(StatusCode.Good, item.StatusCode));
    }

    [Fact]
    public async Task What_waits_for_a_client_is_capped_and_the_loss_is_flagged()
    {
        Start(new ServerLimits { QueuedNotifications = 12, RepublishBytes = 8 * 30 });
        var client = await SignIn();
        await Watch(client, Item(Plant.Power.Id, 1000));
        Array.ForEach([1d, 2, 3, 4, 5], value => Plant.Power.Set(value));
        Assert.Equal("3! 4 5", Values(await Publish(client)));
        Plant.Power.Set(6d);
        Assert.Equal(2u, (await Publish(client)).AvailableSequenceNumbers.Single());
    }

    [Fact]
    public async Task Oversized_event_filters_are_refused()
    {
        Start(new ServerLimits { SelectClauses = 2, WhereOperands = 3, FilterBytes = 500 });
        ContentFilterElement List(int operands) => Where(FilterOperator.InList, [.. Enumerable.Repeat(Literal(1), operands)]);
        EventFilter[] filters = [Select("Time Time", List(3)), Select("Time Time Time"), Select("Time", List(4)), Select(new('x', 500))];
        var (_, items) = await Watch(await SignIn(), [.. filters.Select(filter => Item(ObjectIds.Server, filter: filter))]);
        Assert.Equal([StatusCode.Good, .. Enumerable.Repeat(StatusCode.BadEventFilterInvalid, 3)], items.Select(item => item.StatusCode));
    }
}
