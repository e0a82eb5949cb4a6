using System.Net;
using System.Net.Sockets;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Tests.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests.Interop;

[Collection(nameof(NodeClients))]
public sealed class ReverseConnectTests(NodeClients node) : ServerTest
{
    private const string Power = "ns=2;s=Power";

    private readonly EndpointUrl _listening = new("127.0.0.1", Loopback.FreePort());

    [NeedsFact("node", "npm")]
    public async Task Our_server_dials_until_the_client_listens_and_again_after_it_has_gone()
    {
        StartDialling(_listening);
        await Wait.Until(() => Log.Count("No reverse connection") > 0);
        var files = Pki.Export(Pki.Trust(Pki.Make("client")));
        var secured = new { listens = true, policy = "Basic256Sha256", mode = "SignAndEncrypt", files, serverCertificate = ServerIdentity.Chain };
        for (var round = 0; round < 2; round++)
        {
            await using var client = await node.ConnectAsync(_listening.Port, secured);
            Assert.Equal("100", await client.TextAsync("read", new { node = Power }));
        }

        Assert.Equal(2, Log.Count("Anonymous with rights Read, Basic256Sha256, SignAndEncrypt"));
    }

    [Fact]
    public async Task A_client_that_we_dialled_must_be_trusted_like_any_other()
    {
        StartDialling(_listening);
        using var client = new TestClient();
        client.Store.Move([ServerIdentity.Certificate], TrustFolder.Trusted);
        using var reverse = Expecting(Plant.Server.Url, isSecured: true);
        var options = client.Options with { Reverse = reverse };

        var refusal = await Assert.ThrowsAsync<ConnectException>(() => ClientSession.ConnectAsync(Plant.Server.Url, options));
        Assert.Equal((ConnectStep.OpenSecureChannel, StatusCode.BadSecurityChecksFailed), (refusal.Step, refusal.Status));
        var unsecured = options with { Mode = MessageSecurityMode.None };
        refusal = await Assert.ThrowsAsync<ConnectException>(() => ClientSession.ConnectAsync(Plant.Server.Url, unsecured));
        Assert.Equal(ConnectStep.ChooseEndpoint, refusal.Step);

        // A spare connection is always waiting, so a second session needs no end to the first.
        Pki.Trust(client.Own.Current);
        await using var first = await ClientSession.ConnectAsync(Plant.Server.Url, options);
        await using var second = await ClientSession.ConnectAsync(Plant.Server.Url, options);
        Assert.Equal(2, Plant.Server.SessionCount);
    }

    [NeedsFact("tshark", "text2pcap")]
    public async Task Tshark_finds_no_malformed_packet_in_a_reverse_connection()
    {
        var capture = new Capture();
        using var relay = capture.RelayTo(_listening.Port);
        Start(options => options with { ReverseConnect = [EndpointUrl.Parse(relay.Url)] }, TimeProvider.System);
        using var client = new TestClient();
        using var reverse = Expecting(Plant.Server.Url, isSecured: false);
        await using (var session = await ClientSession.ConnectAsync(Plant.Server.Url, client.Unsecured with { Reverse = reverse }))
            Assert.Equal(100d, (await session.ReadValuesAsync([Plant.Power.Id]))[0].Value);

        var packets = await capture.DissectAsync();
        Assert.DoesNotContain("malformed", packets, StringComparison.OrdinalIgnoreCase);
        Assert.All(["Reverse Hello", "Acknowledge", "GetEndpointsResponse", "ReadResponse"], message => Assert.Contains(message, packets));
    }

    [Theory]
    [InlineData("opc.tcp://127.0.0.2:4840", true, "opc.tcp://127.0.0.2:4840/other/path", true)]
    [InlineData("opc.tcp://127.0.0.2:4840", false, "opc.tcp://127.0.0.2:4840", false)]
    [InlineData("opc.tcp://127.0.0.1:4840", false, "opc.tcp://its-own-name:4840", true)]
    [InlineData("opc.tcp://127.0.0.1:4840", true, "opc.tcp://127.0.0.1:4841", false)]
    [InlineData("opc.tcp://127.0.0.2:4840", true, "opc.tcp://another:4840", false)]
    [InlineData("opc.tcp://127.0.0.1:4840", true, "no address", false)]
    [InlineData("opc.tcp://127.0.0.1:4840/north", true, "opc.tcp://127.0.0.1:4840/south", false)]
    [InlineData("opc.tcp://127.0.0.1:4840/north", false, "opc.tcp://127.0.0.1:4840/North/", true)]
    public async Task Only_the_configured_server_is_taken(string configured, bool isSecured, string announced, bool isTaken)
    {
        var server = EndpointUrl.Parse(configured);
        using var reverse = Expecting(server, isSecured);
        using var stop = new CancellationTokenSource();
        using var client = new TestClient();
        var connecting = new Route(server, client.Options with { Reverse = reverse }).ConnectAsync(stop.Token);

        using var peer = new UaTcpConnection(new NetworkStream(await Sockets.DialAsync(_listening, default), true), TransportLimits.Default);
        await peer.WriteReverseHelloAsync(new("urn:test:scada", announced), default);
        if (isTaken)
        {
            Assert.Equal(announced, await peer.AcknowledgeAsync(default));
            (await connecting).Dispose();
        }
        else
        {
            Assert.Equal(StatusCode.BadTcpEndpointUrlInvalid, await RefusalOf(peer.AcknowledgeAsync(default)));
            await stop.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => connecting);
        }
    }

    [Fact]
    public async Task A_connection_that_waits_at_a_client_is_replaced_after_a_minute_and_is_no_refusal()
    {
        using var listening = new TcpListener(IPAddress.Loopback, _listening.Port);
        listening.Start();
        Start(options => options with { ReverseConnect = [_listening] });
        using var first = new UaTcpConnection(new NetworkStream(await listening.AcceptSocketAsync(), true), TransportLimits.Default);
        Assert.Equal(new(Plant.Uri, Plant.Server.Url.ToString()), await first.ReadReverseHelloAsync(default));

        var began = Clock.GetUtcNow();
        using var second = await PassUntil(listening.AcceptSocketAsync());
        Assert.True(Clock.GetUtcNow() - began >= TimeSpan.FromSeconds(60));
        await Assert.ThrowsAsync<EndOfStreamException>(() => first.ReadChunkAsync(default).AsTask());
        Assert.Equal(0, Log.Count("Refused"));
    }

    [Fact]
    public async Task Servers_behind_one_address_are_told_apart_by_their_path_and_then_by_their_uri()
    {
        EndpointUrl plain = new("127.0.0.1", 4840), south = plain with { Path = "/south" };
        using var reverse = new ReverseConnections(
            _listening, [plain, south], isSecured: false, Wait.Patience, TimeProvider.System);
        var waiting = reverse.TakeAsync(plain, isRedial: false, default);
        using var second = await DialAsync("urn:south", south);
        using var forSouth = (await reverse.TakeAsync(south, isRedial: false, default)).Socket;
        Assert.False(waiting.IsCompleted);

        reverse.Recognize(plain, "urn:north");
        reverse.Recognize(south, "urn:south");
        using var stranger = await DialAsync("urn:east", plain);
        Assert.Equal(StatusCode.BadTcpEndpointUrlInvalid, await RefusalOf(stranger.AcknowledgeAsync(default)));
        using var first = await DialAsync("urn:north", plain);
        using var forPlain = (await waiting).Socket;
        Assert.Equal("urn:north", (await waiting).Hello.ServerUri);

        async Task<UaTcpConnection> DialAsync(string uri, EndpointUrl announced)
        {
            var stream = new NetworkStream(await Sockets.DialAsync(_listening, default), ownsSocket: true);
            var peer = new UaTcpConnection(stream, TransportLimits.Default);
            await peer.WriteReverseHelloAsync(new(uri, announced.ToString()), default);
            return peer;
        }
    }

    private ReverseConnections Expecting(EndpointUrl server, bool isSecured) =>
        new(_listening, [server], isSecured, Wait.Patience, TimeProvider.System);

    private void StartDialling(EndpointUrl client) => Start(
        options => options with
        {
            ReverseConnect = [client],
            Security = Pki.Secure(ServerIdentity),
            AllowInsecure = false,
            AnonymousRights = Rights.Read,
        },
        TimeProvider.System);
}
