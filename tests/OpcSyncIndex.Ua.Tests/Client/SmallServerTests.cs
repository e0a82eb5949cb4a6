using System.Collections.Concurrent;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests.Client;

/// <summary>Our client against our own server, made to behave as others do.</summary>
public sealed class SmallServerTests : ServerTest
{
    [Theory]
    [InlineData(1000, 100, 25, 3)]
    [InlineData(20, 100, 20, 2)]
    [InlineData(1000, 2, 20, 2)]
    public async Task An_unstated_limit_on_a_subscriptions_items_leads_to_more_subscriptions(
        int itemsInServer, int subscriptionsAllowed, int served, int subscriptions)
    {
        Serve(new() { MonitoredItemsPerSubscription = 10, MonitoredItems = itemsInServer, SubscriptionsPerSession = subscriptionsAllowed });
        ((Variable)Plant.Space[VariableIds.Server_ServerCapabilities_MaxMonitoredItemsPerSubscription]).Set(0u);
        using var client = new TestClient();
        var sink = new LatestValues();
        await using var feed = FeedOf(Plant.AddTags(25), client, sink, new());

        await Wait.Until(() => sink.Count(StatusCode.Good) == served && sink.Count(StatusCode.BadTooManyMonitoredItems) == 25 - served);
        var count = (Variable)Plant.Space[VariableIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSubscriptionCount];
        Assert.Equal((uint)subscriptions, count.Value.Value);
        Assert.Equal(1, client.Log.Count("Opened a session"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_value_past_the_decoders_limits_is_bad_alone(bool polls)
    {
        Serve(new());
        Variable[] tags =
        [
            Plant.AddTag("Waveform", DataTypeIds.Byte, Variant.ArrayOf(BuiltInType.Byte, Enumerable.Repeat((Variant)(byte)1, 150_000))),
            Plant.AddTag("Log", DataTypeIds.String, new string('x', DecodingLimits.MaxStringLength + 1)),
            Plant.Power,
        ];
        using var client = new TestClient();
        var sink = new LatestValues();
        await using var feed = FeedOf(tags, client, sink, new() { Polls = polls });
        await Wait.Until(() => sink.Count(StatusCode.Good) == 1 && sink.Count(StatusCode.BadEncodingLimitsExceeded) == 2);
    }

    [Fact]
    public async Task A_value_that_fits_no_message_is_bad_alone_and_later_reads_stay_large()
    {
        Serve(new());
        var large = Plant.AddTag("Picture", DataTypeIds.ByteString, new byte[200_000]);
        using var client = new TestClient();
        var options = client.Unsecured with { Limits = TransportLimits.Default with { MaxMessageSize = 100_000 } };
        await using var session = await ClientSession.ConnectAsync(Plant.Server.Url, options);

        var values = await session.ReadValuesAsync([Plant.Power.Id, large.Id, Plant.Power.Id, Plant.Power.Id]);
        Assert.Equal([StatusCode.Good, StatusCode.BadResponseTooLarge, StatusCode.Good, StatusCode.Good], values.Select(value => value.Status));
        Assert.Equal(2000, session.Limits.Read.Size);
    }

    [Fact]
    public void A_keep_alive_that_is_two_cycles_late_is_no_silence()
    {
        var second = TimeSpan.FromSeconds(1);
        Assert.True(Silence.Of(new Ua.Client.Subscription(1) { KeepAlive = second, RevisedInterval = second }) > 3.25 * second);
    }

    private void Serve(ServerLimits limits) => Start(options => options with { Limits = limits }, TimeProvider.System);

    private DataFeed FeedOf(Variable[] tags, TestClient client, LatestValues sink, FeedOptions options)
    {
        var plan = new FeedPlan([.. tags.Select(tag => new FeedTag(tag.Id))], TimeSpan.FromMilliseconds(50));
        return new([Plant.Server.Url], client.Unsecured, options, plan, sink, client.Log);
    }

    private sealed class LatestValues : IFeedSink
    {
        private readonly ConcurrentDictionary<FeedTag, StatusCode> _statuses = [];

        public int Count(StatusCode status) => _statuses.Values.Count(latest => latest == status);

        public void Deliver(ReadOnlySpan<TagValue> values, DateTime publishTime, DateTime completeThrough)
        {
            foreach (var value in values)
                _statuses[value.Tag] = value.Value.Status;
        }

        public void Interrupted(Exception cause, EndpointUrl endpoint) => _statuses.Clear();

        public void MessagesLost(long count) => _statuses.Clear();
    }
}
