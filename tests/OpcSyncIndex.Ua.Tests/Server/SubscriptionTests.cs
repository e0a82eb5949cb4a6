namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class SubscriptionTests : ServerTest
{
    [Theory]
    [InlineData(0, 0, 0, 20, 10, 30)]
    [InlineData(-5, 5, 1, 20, 5, 15)]
    [InlineData(double.NaN, 1, 100, 20, 1, 100)]
    [InlineData(double.PositiveInfinity, uint.MaxValue, uint.MaxValue, 1_200_000, 1, 3)]
    public async Task Any_request_is_revised_and_none_refused(double interval, uint keepAlive, uint lifetime, double revisedInterval, uint revisedKeepAlive, uint revisedLifetime)
    {
        var created = await (await SignIn()).AskAsync(Subscribe(interval, keepAlive, lifetime));
        Assert.Equal((revisedInterval, revisedKeepAlive, revisedLifetime), (created.RevisedPublishingInterval, created.RevisedMaxKeepAliveCount, created.RevisedLifetimeCount));
    }

    [Fact]
    public async Task The_first_cycle_speaks_and_a_keep_alive_does_not_use_up_its_number()
    {
        var client = await SignIn();
        var (id, _) = await Watch(client);
        var started = Clock.GetTimestamp();
        Assert.Equal((1u, "", 100d), await Next());
        Assert.Equal((1u, "", 400d), await Next());
        await client.AskAsync(Monitor(id, Item(Plant.Power.Id)));
        Assert.Equal((1u, "100", 500d), await Next());
        Assert.Equal((2u, "", 800d), await Next());

        async Task<(uint, string, double)> Next() =>
            await Publish(client) is var response ? (response.NotificationMessage.SequenceNumber, Values(response), Clock.GetElapsedTime(started).TotalMilliseconds) : default;
    }

    [Fact]
    public async Task A_change_during_a_rest_goes_out_at_the_next_cycle_and_the_keep_alive_keeps_its_time()
    {
        var client = await SignIn();
        await Watch(client, Item(Plant.Power.Id));
        var started = Clock.GetUtcNow().UtcDateTime;
        var answers = Enumerable.Range(0, 5).Select(_ => client.AskAsync(new PublishRequest())).ToArray();
        await Settle(client);
        for (var step = 1; step <= 20; step++)
        {
            Pass(0.05);
            if (step == 5)
                Plant.Power.Set(7.0);

            // A response that is being written sets a timer, and the fake clock fires none while it does.
            await Settle(client);
        }

        var responses = await Task.WhenAll(answers[..4]);
        Assert.Equal(
            [("100", 100d), ("7", 300d), ("", 600d), ("", 900d)],
            responses.Select(one => (Values(one), (one.NotificationMessage.PublishTime - started).TotalMilliseconds)));
    }

    [Fact]
    public void Sequence_numbers_wrap_to_one()
    {
        var sent = new Ua.Server.SentMessages(new(Plant.Space, Plant.Server.Events, new())) { NextSequenceNumber = uint.MaxValue };
        Assert.Equal([uint.MaxValue, 1u], [sent.Add([], default).SequenceNumber, sent.Add([], default).SequenceNumber]);
    }

    [Fact]
    public async Task A_late_subscription_answers_at_once_and_waiting_requests_end_with_the_last_subscription()
    {
        var client = await SignIn();
        Assert.Equal(StatusCode.BadNoSubscription, await client.StatusOfAsync(new PublishRequest()));
        var (id, _) = await Watch(client, Item(Plant.Power.Id));
        Pass(0.1);
        Assert.Equal("100", Values(await client.AskAsync(new PublishRequest())));
        var waiting = Enumerable.Range(0, 10).Select(_ => client.StatusOfAsync(new PublishRequest())).ToArray();
        await ValueOf(client, Plant.Power.Id);
        Assert.DoesNotContain(waiting, request => request.IsCompleted);
        Assert.Equal([StatusCode.Good, StatusCode.BadSubscriptionIdInvalid], (await client.AskAsync(new DeleteSubscriptionsRequest { SubscriptionIds = [id, id] })).Results);
        Assert.All(await Task.WhenAll(waiting), status => Assert.Equal(StatusCode.BadNoSubscription, status));
    }

    [Fact]
    public async Task A_waiting_Publish_can_time_out_or_be_cancelled()
    {
        var client = await SignIn();
        await client.AskAsync(Subscribe(60_000));
        var (timed, cancelled) = (client.StatusOfAsync(new PublishRequest { RequestHeader = { TimeoutHint = 1000 } }), client.StatusOfAsync(new PublishRequest { RequestHeader = { RequestHandle = 9 } }));
        Assert.Equal(1u, (await client.AskAsync(new CancelRequest { RequestHandle = 9 })).CancelCount);
        Pass(2);
        Assert.Equal((StatusCode.BadTimeout, StatusCode.BadRequestCancelledByClient), (await timed, await cancelled));
    }

    [Fact]
    public async Task A_message_can_be_republished_until_it_is_acknowledged()
    {
        var client = await SignIn();
        var (id, _) = await Watch(client, Item(Plant.Power.Id));
        var first = await Publish(client);
        Plant.Power.Set(1d);
        Assert.Equal("1 2", string.Join(" ", (await Publish(client)).AvailableSequenceNumbers));
        var republish = new RepublishRequest { SubscriptionId = id, RetransmitSequenceNumber = 1 };
        Assert.Equal(WireClient.Encode(first.NotificationMessage), WireClient.Encode((await client.AskAsync(republish)).NotificationMessage));

        var next = await Publish(client, new() { SubscriptionId = id, SequenceNumber = 1 }, new() { SubscriptionId = id, SequenceNumber = 7 }, new() { SubscriptionId = 0, SequenceNumber = 2 });
        Assert.Equal([StatusCode.Good, StatusCode.BadSequenceNumberUnknown, StatusCode.BadSubscriptionIdInvalid], next.Results);
        Assert.Equal([2u], next.AvailableSequenceNumbers);
        Assert.Equal(StatusCode.BadMessageNotAvailable, await client.StatusOfAsync(republish));
    }

    [Theory]
    [InlineData(400, 0)]
    [InlineData(0, 8192)]
    public async Task A_backlog_is_split_by_count_and_by_size(uint count, uint size)
    {
        var client = await SignIn(change: request => request.MaxResponseMessageSize = size);
        var subscribe = Subscribe();
        subscribe.MaxNotificationsPerPublish = count;
        await client.AskAsync(Monitor((await client.AskAsync(subscribe)).SubscriptionId, Item(Plant.Power.Id, 1000)));
        for (var value = 101; value < 1100; value++)
            Plant.Power.Set((double)value);
        List<PublishResponse> parts = [await Publish(client)];
        while (parts[^1].MoreNotifications)
            parts.Add(await client.AskAsync(new PublishRequest()));
        Assert.InRange(parts.Count, 3, 4);
        Assert.Equal(string.Join(' ', Enumerable.Range(100, 1000)), string.Join(' ', parts.Select(Values)));
    }

    [Fact]
    public async Task A_subscription_can_be_paused_and_modified()
    {
        var client = await SignIn();
        var (id, _) = await Watch(client, Item(Plant.Power.Id));
        await client.AskAsync(new SetPublishingModeRequest { SubscriptionIds = [id] });
        Assert.Equal("", Values(await Publish(client)));
        await client.AskAsync(new ModifySubscriptionRequest { SubscriptionId = id, RequestedPublishingInterval = 2000 });
        await client.AskAsync(new SetPublishingModeRequest { SubscriptionIds = [id], PublishingEnabled = true });
        var modified = Clock.GetTimestamp();
        Assert.Equal(("100", 2d), (Values(await Publish(client)), Clock.GetElapsedTime(modified).TotalSeconds));
    }

    [Fact]
    public async Task A_subscription_that_nobody_serves_ends_and_says_so()
    {
        var client = await SignIn();
        await client.AskAsync(Subscribe(lifetime: 10));
        Pass(1);
        Assert.Equal(StatusCode.BadTimeout, Assert.IsType<StatusChangeNotification>((await Publish(client)).NotificationMessage.NotificationData.Single()).Status);
        Assert.Equal(StatusCode.BadNoSubscription, await RefusalOf(Publish(client)));
    }

    [Fact]
    public async Task A_subscription_outlives_its_session_and_only_the_same_user_can_take_it_over()
    {
        StartSecure(allowInsecure: true);
        var (id, _) = await Watch(await SignIn(user: "operator", change: request => request.RequestedSessionTimeout = 1000), Item(Plant.Power.Id));
        Pass(5);
        Assert.Equal(0, Plant.Server.SessionCount);
        Plant.Power.Set(1d);
        Assert.Equal(StatusCode.BadUserAccessDenied, await Transfer(await SignIn(user: "viewer"), id));
        var heir = await SignIn(user: "operator");
        Assert.Equal(StatusCode.Good, await Transfer(heir, id));
        Assert.Equal("100 1", Values(await Publish(heir)));
    }

    [Theory]
    [InlineData(true, "100")]
    [InlineData(false, "")]
    public async Task An_anonymous_transfer_needs_the_same_signed_application_and_tells_the_old_session(bool sendInitialValues, string expected)
    {
        StartSecure(allowInsecure: true);
        var identity = Pki.Trust(Pki.Make("client"));
        var (old, heir) = (await SignIn(identity: identity), await SignIn(identity: identity));
        var (id, _) = await Watch(old, Item(Plant.Power.Id));
        await Publish(old);
        Assert.Equal(StatusCode.BadUserAccessDenied, await Transfer(await SignIn(), id));
        Assert.Equal(StatusCode.BadUserAccessDenied, await Transfer(await SignIn(identity: Pki.Trust(Pki.Make("other", "urn:other")), change: request => request.ClientDescription.ApplicationUri = "urn:other"), id));
        Assert.Equal(StatusCode.Good, await Transfer(heir, id, sendInitialValues));
        Assert.Equal(StatusCode.GoodSubscriptionTransferred, Assert.IsType<StatusChangeNotification>((await Publish(old)).NotificationMessage.NotificationData.Single()).Status);
        Assert.Equal(expected, Values(await Publish(heir)));
    }

    private static async Task<StatusCode> Transfer(WireClient client, uint id, bool sendInitialValues = false) =>
        (await client.AskAsync(new TransferSubscriptionsRequest { SubscriptionIds = [id], SendInitialValues = sendInitialValues })).Results[0].StatusCode;
}
