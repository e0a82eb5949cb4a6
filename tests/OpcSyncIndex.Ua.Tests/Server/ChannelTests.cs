using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class ChannelTests : ServerTest
{
    private static readonly NodeId _state = VariableIds.Server_ServerStatus_State;

    [Fact]
    public async Task Buffers_are_fitted_to_the_client_and_large_messages_are_cut_to_them()
    {
        StartSecure();
        var client = await SignIn(new(8192, 9000, 0, 0), Pki.Trust(Pki.Make("client")));
        Assert.Equal((9000u, 8192u), (client.Transport.Remote.ReceiveBufferSize, client.Transport.Remote.SendBufferSize));

        // The client refuses any chunk that is larger than its buffer.
        var results = (await client.AskAsync(Read([.. Enumerable.Repeat(Plant.Label.Id, 5000)]))).Results;
        Assert.Equal(Enumerable.Repeat((Variant)"North yard", 5000), results.Select(result => result.Value));
    }

    [Theory]
    [InlineData(20_000, 0, 0)]
    [InlineData(0, 2, 0)]
    [InlineData(0, 0, 20_000)]
    public async Task A_response_over_a_limit_of_the_client_becomes_a_fault(uint size, uint chunks, uint sessionSize)
    {
        var client = await SignIn(new(8192, 8192, size, chunks), change: request => request.MaxResponseMessageSize = sessionSize);
        Assert.Equal(StatusCode.BadResponseTooLarge, await client.StatusOfAsync(Read([.. Enumerable.Repeat(Plant.Label.Id, 1000)])));
        Assert.Equal(StatusCode.Good, await client.StatusOfAsync(Read(_state)));
    }

    [Fact]
    public async Task Framing_does_not_depend_on_how_bytes_arrive()
    {
        var client = await SignIn();
        var (slow, answer) = client.Prepare(Read(_state));
        foreach (var single in slow)
        {
            client.Write([single]);
            await Task.Delay(1);
        }

        Assert.IsType<ReadResponse>(await answer);
        var several = Enumerable.Range(0, 5).Select(_ => client.Prepare(Read(_state))).ToArray();
        client.Write([.. several.SelectMany(message => message.Chunks)]);
        Assert.All(await Task.WhenAll(several.Select(message => message.Answer)), response => Assert.IsType<ReadResponse>(response));
    }

    [Fact]
    public async Task An_abort_drops_its_request_alone()
    {
        var client = await SignIn();
        client.Write(client.Seal([1, 2, 3], 1000, ChunkKind.Intermediate));
        client.Write(client.Seal([0, 0, 0xB8, 0x80, 0, 0, 0, 0], 1000, ChunkKind.Abort));
        await Settle(client);
        Pass(2 * SecureChannel.ReassemblyTimeout.TotalSeconds);
        Assert.Equal(StatusCode.Good, await client.StatusOfAsync(Read(_state)));
    }

    [Fact]
    public async Task A_message_that_is_never_finished_ends_the_channel()
    {
        var client = await SignIn();
        client.Write(client.Seal([1, 2, 3], 1000, ChunkKind.Intermediate));
        await Settle(client);
        Pass(SecureChannel.ReassemblyTimeout.TotalSeconds);
        Assert.Equal(StatusCode.BadTimeout, await client.Ended);
    }

    [Theory]
    [InlineData("474554202F20485454502F312E310D0A", StatusCode.BadTcpMessageTypeInvalid)]
    [InlineData("48454C46FFFFFF7F", StatusCode.BadTcpMessageTooLarge)]
    [InlineData("48454C4604000000", StatusCode.BadTcpMessageTypeInvalid)]
    [InlineData("4D53474608000000", StatusCode.BadTcpMessageTypeInvalid)]
    [InlineData("48454C4620000000" + "00000000" + "00040000" + "00040000" + "00000000" + "00000000" + "FFFFFFFF", StatusCode.BadTcpNotEnoughResources)]
    public async Task What_is_not_a_fit_Hello_is_answered_with_an_Error(string bytes, StatusCode expected)
    {
        var client = await Dial();
        client.Listen();
        client.Write(Convert.FromHexString(bytes));
        Assert.Equal(expected, await client.Ended);
    }

    [Fact]
    public async Task Sequence_numbers_wrap_at_the_top()
    {
        var client = await Dial();
        client.Conversation.LastSent = uint.MaxValue - 1030;
        await client.HelloAsync();
        await client.OpenAsync();
        for (var count = 0; count < 10; count++)
            await Settle(client);
        Assert.InRange(client.Conversation.LastSent, 1u, 10u);
    }

    [Theory]
    [InlineData(5001u)]
    [InlineData(4999u)]
    [InlineData(0u)]
    public async Task A_gap_a_repeat_or_an_early_wrap_ends_the_channel(uint last)
    {
        var client = await Dial();
        client.Conversation.LastSent = 4999;
        await client.HelloAsync();
        await client.OpenAsync();
        client.Conversation.LastSent = last;
        Assert.Equal(StatusCode.BadSequenceNumberInvalid, await RefusalOf(Settle(client)));
    }

    [Theory]
    [InlineData(MessageSecurityMode.Sign)]
    [InlineData(MessageSecurityMode.SignAndEncrypt)]
    public async Task A_changed_or_replayed_chunk_ends_the_channel(MessageSecurityMode mode)
    {
        StartSecure();
        var identity = Pki.Trust(Pki.Make("client"));
        var (tampering, replaying) = (await SignIn(null, identity, mode), await SignIn(null, identity, mode));
        var (changed, _) = tampering.Prepare(Read(_state));
        changed[40] ^= 1;
        tampering.Write(changed);
        Assert.Equal(StatusCode.BadSecurityChecksFailed, await tampering.Ended);

        var (chunk, answer) = replaying.Prepare(Read(_state));
        replaying.Write(chunk);
        Assert.IsType<ReadResponse>(await answer);
        replaying.Write(chunk);
        Assert.Equal(StatusCode.BadSequenceNumberInvalid, await replaying.Ended);
    }

    [Fact]
    public async Task The_old_token_serves_until_the_client_uses_the_new_one()
    {
        using var relay = new Relay(Plant.Port);
        var tokens = new List<uint>();
        relay.ToClient = chunk =>
        {
            if (chunk is [(byte)'M', ..])
                tokens.Add(BitConverter.ToUInt32(chunk, 12));
            return chunk;
        };
        using var watched = await WireClient.DialAsync(relay.Port);
        await watched.HelloAsync();
        await watched.OpenAsync();
        await watched.OpenAsync(SecurityTokenRequestType.Renew);
        await SendUnder(1);
        await SendUnder(2);
        Assert.Equal([1u, 2u], tokens);
        Assert.Equal(StatusCode.BadSecureChannelTokenUnknown, await RefusalOf(SendUnder(1)));

        Task SendUnder(byte token)
        {
            var (chunk, answer) = watched.Prepare(new FindServersRequest());
            chunk[12] = token;
            watched.Write(chunk);
            return answer;
        }
    }

    [Fact]
    public async Task A_token_lasts_a_quarter_longer_than_its_lifetime()
    {
        var client = await Open(lifetime: 10_000);
        Pass(12);
        await Settle(client);
        Pass(1);
        Assert.Equal(StatusCode.BadSecureChannelClosed, await client.Ended);
    }

    [Fact]
    public async Task A_channel_cannot_be_resumed_on_a_new_socket_or_issued_twice()
    {
        var resuming = await Dial();
        await resuming.HelloAsync();
        Assert.Equal(StatusCode.BadTcpSecureChannelUnknown, await RefusalOf(resuming.OpenAsync(SecurityTokenRequestType.Renew)));
        Assert.Equal(StatusCode.BadRequestTypeInvalid, await RefusalOf((await Open()).OpenAsync()));
    }

    [Fact]
    public async Task Neither_a_wrong_client_clock_nor_a_step_of_ours_drops_anything()
    {
        var stepping = new SteppingClock(Clock);
        Start(options => options, stepping);
        var client = await SignIn();
        await Watch(client, Item(Plant.Power.Id));
        foreach (var hours in new[] { 2, -2 })
        {
            stepping.Offset = TimeSpan.FromHours(hours);
            Plant.Power.Set((double)hours);
            Assert.EndsWith($"{hours}", Values(await Publish(client)));
            Pass(1);
            var request = Read(_state);
            (request.RequestHeader.Timestamp, request.RequestHeader.TimeoutHint) = (Clock.GetUtcNow().UtcDateTime.AddHours(-hours), 1000);
            Assert.Equal(StatusCode.Good, await client.StatusOfAsync(request));
        }
    }

    [Fact]
    public async Task An_unknown_or_broken_request_fails_alone()
    {
        var client = await SignIn();
        var fault = await client.Post(new UnknownRequest(new(615), new() { RequestHandle = 77 }));
        Assert.Equal((StatusCode.BadServiceUnsupported, 77u), (fault.ResponseHeader.ServiceResult, fault.ResponseHeader.RequestHandle));
        var (chunks, answer) = client.Prepare(WireClient.Encode(Read(_state))[..^3]);
        client.Write(chunks);
        Assert.Equal(StatusCode.BadDecodingError, (await answer).ResponseHeader.ServiceResult);
        Assert.Equal(StatusCode.Good, await client.StatusOfAsync(Read(_state)));
    }

    private sealed class SteppingClock(TimeProvider steady) : TimeProvider
    {
        public TimeSpan Offset { get; set; }

        public override long TimestampFrequency => steady.TimestampFrequency;

        public override DateTimeOffset GetUtcNow() => steady.GetUtcNow() + Offset;

        public override long GetTimestamp() => steady.GetTimestamp();

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) => steady.CreateTimer(callback, state, dueTime, period);
    }
}
