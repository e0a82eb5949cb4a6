using System.Collections.Concurrent;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;
using static OpcSyncIndex.Ua.Tests.Client.TestClient;

namespace OpcSyncIndex.Ua.Tests.Client;

public sealed class ClientServiceTests(ScadaHost host) : IClassFixture<ScadaHost>
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(20);

    [NeedsFact("node", "npm")]
    public async Task Large_calls_are_split_and_continued_within_the_smallest_buffers()
    {
        var names = Enumerable.Range(0, 1200).Select(number => $"T{number}").ToArray();
        await using var scada = await host.StartAsync(new
        {
            tags = names.Select((name, value) => new { name, value, history = value == 0 }),
            limits = new { operationLimits = new { maxNodesPerRead = 500 } },
        });
        using var client = new TestClient().Trusting(scada);
        await using var session = await ConnectAsync(scada.Url, client.Options with { Limits = new(8192, 8192, 0, 0) });
        Assert.Equal(500, session.Limits.Read.Size);

        var references = (await session.BrowseAsync([NodeOf(session, "Grid")], ReferenceTypeIds.HierarchicalReferences))[0];
        Assert.Equal(names.Order(), references.Select(reference => reference.BrowseName.Name).Order());

        // As if the server had not told its limit.
        session.Limits.Read.Size = 2000;
        var values = await session.ReadValuesAsync(names.Select(name => NodeOf(session, name)));
        Assert.Equal(Enumerable.Range(0, names.Length).Select(number => (Variant)(double)number), values.Select(value => value.Value));
        Assert.Equal(300, session.Limits.Read.Size);

        var start = new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        await scada.CallAsync("replay", new { names = names[..1], rows = Enumerable.Range(0, 4500).Select(row => new[] { row }), period = 100, pace = 0, start = (start - DateTime.UnixEpoch).TotalMilliseconds });
        var histories = await session.ReadHistoryAsync([NodeOf(session, "T0"), NodeOf(session, "T1")], start, start.AddHours(1), withBounds: false);
        Assert.Equal(Enumerable.Range(0, 4500).Select(row => start.AddMilliseconds(100 * row)), histories[0].Values.Select(value => value.SourceTimestamp));
        Assert.True(histories[1].Status.IsBad);
    }

    [NeedsFact("node", "npm")]
    public async Task A_hundred_renewals_under_load_lose_nothing()
    {
        await using var scada = await host.StartAsync(new { tags = new[] { new { name = "A" } } });
        await scada.CallAsync("ramp", new { names = new[] { "A" }, period = Period.TotalMilliseconds });
        using var client = new TestClient().Trusting(scada);
        var sink = new Sink();
        await using var feed = FeedOf(scada.Url, client.Options, sink, client.Log);
        await Wait.Until(() => sink.Values.Count > 1);

        var (session, reads) = (feed.Session!, 0);
        while (session.Channel.Renewals < 100)
        {
            var reading = Task.WhenAll(Enumerable.Range(0, 5).Select(_ => Task.Run(() => session.ReadValuesAsync([NodeOf(session, "A")]))));
            await session.Channel.RenewAsync(CancellationToken.None);
            reads += (await reading).Count(values => values[0].Status.IsGood);
        }

        Assert.Equal(500, reads);
        Assert.Empty(sink.Interruptions);
        AssertUnbroken(sink);
    }

    [NeedsFact("node", "npm")]
    public async Task The_token_is_renewed_before_it_expires()
    {
        await using var scada = await host.StartAsync(new { });
        using var client = new TestClient().Trusting(scada);
        await using var session = await ConnectAsync(scada.Url, client.Options with { TokenLifetime = TimeSpan.FromSeconds(4) });

        await Wait.Until(() => session.Channel.Renewals == 2 || session.Channel.Failure.IsCompleted);

        Assert.True((await session.ReadValuesAsync([VariableIds.Server_ServerStatus_State]))[0].Status.IsGood);
    }

    [NeedsFact("node", "npm")]
    public async Task Recovery_resumes_then_transfers_then_rebuilds()
    {
        await using var scada = await host.StartAsync(new { tags = new[] { new { name = "A" } }, users = new { ems = "secret" } });
        await scada.CallAsync("ramp", new { names = new[] { "A" }, period = Period.TotalMilliseconds });
        using var client = new TestClient().Trusting(scada);
        using var relay = new Relay(scada.Port);
        var (sink, log) = (new Sink(), client.Log);
        await using var feed = FeedOf(relay.Url, client.Options with { User = () => UserCredentials.Of("ems", "secret") }, sink, log);
        await FlowingAsync();

        var swallowed = 0;
        relay.ToClient = _ =>
        {
            swallowed++;
            return [];
        };
        await Wait.Until(() => swallowed >= 3);
        relay.Cut();
        relay.ToClient = null;
        await Wait.Until(() => log.Count("Republish") > 0);
        await FlowingAsync();
        Assert.Equal(1, log.Count("Opened a session"));

        // As when the session times out in a long outage.
        relay.Refuses = true;
        relay.Cut();
        await scada.CallAsync("dropSessions", new { keepSubscriptions = true });
        relay.Refuses = false;
        await Wait.Until(() => log.Count("Transferred") == 1);
        await FlowingAsync();
        Assert.Equal(1, log.Count("Created subscription"));
        AssertUnbroken(sink);

        foreach (var (made, (command, request)) in new (string, object)[] { ("dropSessions", new { }), ("dropSubscriptions", new { }), ("dropSubscriptions", new { quietly = true }) }.Index())
        {
            await scada.CallAsync(command, request);
            await Wait.Until(() => log.Count("Created subscription") == made + 2);
            await FlowingAsync();
        }

        Assert.Equal((1, 1), (await scada.CountAsync("sessions"), await scada.CountAsync("subscriptions")));

        Task FlowingAsync()
        {
            var before = sink.Deliveries;
            return Wait.Until(() => sink.Deliveries > before + 5);
        }
    }

    [NeedsFact("node", "npm")]
    public async Task A_message_that_is_gone_for_good_is_reported_and_the_current_value_fetched()
    {
        await using var scada = await host.StartAsync(new { tags = new[] { new { name = "A", value = 1 } } });
        using var client = new TestClient();
        using var relay = new Relay(scada.Port);
        var sink = new Sink();
        await using var feed = FeedOf(relay.Url, client.Unsecured, sink, client.Log);
        await Wait.Until(() => !sink.Values.IsEmpty);

        var swallowed = false;
        relay.Refuses = true;
        relay.ToClient = chunk =>
        {
            swallowed |= chunk.AsSpan().IndexOf(BitConverter.GetBytes(2.125)) >= 0;
            return [];
        };
        await scada.CallAsync("set", new { name = "A", value = 2.125 });
        await Wait.Until(() => swallowed);
        relay.Cut();
        await scada.CallAsync("forgetSentMessages");
        (relay.ToClient, relay.Refuses) = (null, false);

        await Wait.Until(() => sink.Values.Last().Value == 2.125);
        Assert.Contains(sink.Interruptions, cause => cause.Message == "1 messages were lost");
    }

    [NeedsFact("node", "npm")]
    public async Task Keep_alives_that_use_up_sequence_numbers_are_no_lost_messages()
    {
        await using var scada = await host.StartAsync(new { tags = new[] { new { name = "A", value = 0 } } });
        await scada.CallAsync("misbehave", new { quirk = "numberedKeepAlives" });
        using var client = new TestClient();
        var sink = new Sink();
        await using var feed = FeedOf(scada.Url, client.Unsecured, sink, client.Log);
        await Wait.Until(() => !sink.Values.IsEmpty);

        var keepAlives = sink.Deliveries + 2;
        await Wait.Until(() => sink.Deliveries >= keepAlives);
        await scada.CallAsync("set", new { name = "A", value = 1.5 });
        await Wait.Until(() => sink.Values.Last().Value == 1.5);
        Assert.DoesNotContain(sink.Interruptions, cause => cause is InvalidDataException);
    }

    [Theory]
    [InlineData(1, 0.25, 2.5)]
    [InlineData(1, 1, 3.5)]
    public void A_keep_alive_may_be_two_cycles_late(double keepAlive, double interval, double silence)
    {
        var subscription = new Ua.Client.Subscription(1)
        {
            KeepAlive = TimeSpan.FromSeconds(keepAlive),
            RevisedInterval = TimeSpan.FromSeconds(interval),
        };
        Assert.Equal(silence, Silence.Of(subscription).TotalSeconds);
    }

    [NeedsFact("node", "npm")]
    public async Task A_server_with_small_messages_one_publish_request_and_no_filters_is_served_too()
    {
        await using var scada = await host.StartAsync(new { tags = new[] { new { name = "A" } }, frugal = true });
        await scada.CallAsync("ramp", new { names = new[] { "A" }, period = 5 });
        using var client = new TestClient();
        var sink = new Sink();

        // node-opcua takes the client's limit for its own.
        await using var feed = FeedOf(scada.Url, client.Unsecured with { Limits = TransportLimits.Default with { MaxMessageSize = 200_000 } }, sink, client.Log);

        await Wait.Until(() => sink.Values.Count(value => value.Status is { IsGood: true, HasOverflow: true }) > 5);

        var nodes = Enumerable.Repeat(new NodeId(new string('x', 500), 1), 1000).ToArray();
        Assert.Equal(StatusCode.BadRequestTooLarge, (await Assert.ThrowsAsync<MessageTooLargeException>(() => feed.Session!.SendAsync(SessionReads.ReadRequestFor(nodes)))).Status);
        Assert.Equal(nodes.Length, (await feed.Session!.ReadValuesAsync(nodes)).Count(value => value.Status == StatusCode.BadNodeIdUnknown));
        Assert.Equal(1, client.Log.Count("Created subscription"));
    }

    [NeedsFact("node", "npm")]
    public async Task A_backlog_that_does_not_end_is_an_interruption()
    {
        await using var scada = await host.StartAsync(new { tags = new[] { new { name = "A" } } });
        await scada.CallAsync("ramp", new { names = new[] { "A" }, period = Period.TotalMilliseconds });
        using var client = new TestClient();
        using var relay = new Relay(scada.Port);
        var sink = new Sink();
        await using var feed = FeedOf(relay.Url, client.Unsecured, sink, client.Log);
        await Wait.Until(() => sink.Values.Count > 1);

        relay.ToClient = chunk =>
        {
            const int Headers = 24;
            if (chunk is not [(byte)'M', ..] || UaReader.ReadResponse(chunk.AsSpan(Headers)) is not PublishResponse response)
                return chunk;
            response.MoreNotifications = true;
            using var changed = new UaWriter();
            changed.WriteRaw(chunk.AsSpan(0, Headers));
            changed.WriteMessage(response);
            changed.PatchInt32(4, changed.Length);
            return changed.Written.ToArray();
        };
        await Wait.Until(() => sink.Interruptions.Any(cause => cause.Message.Contains("backlog", StringComparison.Ordinal)));

        var before = sink.Deliveries;
        relay.ToClient = null;
        await Wait.Until(() => sink.Deliveries > before);
        AssertUnbroken(sink);
    }

    [Theory]
    [InlineData(5u, 5u, 0)]
    [InlineData(5u, 8u, 3)]
    [InlineData(5u, 4u, -1)]
    [InlineData(uint.MaxValue, 2u, 2)]
    public void Missing_messages_are_counted_across_the_wrap(uint due, uint arrived, int missing) =>
        Assert.Equal(missing, new Subscription(1) { NextNumber = due }.MissingBefore(arrived));

    private static DataFeed FeedOf(string url, ClientOptions options, Sink sink, LogBook log) =>
        new([EndpointUrl.Parse(url)], options, new(), new([new(new(new("A", 0), "urn:ems"))], TimeSpan.FromMilliseconds(50)), sink, log);

    private static void AssertUnbroken(Sink sink)
    {
        var times = sink.Values.Select(value => value.SourceTimestamp).ToArray();
        Assert.Equal(Enumerable.Range(0, times.Length).Select(step => times[0] + (step * Period)), times);
    }

    private sealed class Sink : IFeedSink
    {
        public ConcurrentQueue<DataValue> Values { get; } = [];

        public ConcurrentQueue<Exception> Interruptions { get; } = [];

        public int Deliveries { get; private set; }

        public void Deliver(ReadOnlySpan<TagValue> values, DateTime publishTime, DateTime completeThrough)
        {
            foreach (var value in values)
                Values.Enqueue(value.Value);
            Deliveries++;
        }

        public void Interrupted(Exception cause, EndpointUrl endpoint) => Interruptions.Enqueue(cause);

        public void MessagesLost(long count) => Interruptions.Enqueue(new InvalidDataException($"{count} messages were lost"));
    }
}
