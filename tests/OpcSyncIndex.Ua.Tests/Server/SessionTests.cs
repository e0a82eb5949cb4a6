using System.Net;
using System.Text;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class SessionTests : ServerTest
{
    private static ReadRequest AnyRead => Read(VariableIds.Server_ServerStatus_State);

    [Fact]
    public async Task An_unsecured_channel_is_for_discovery_alone_and_shows_only_current_policies()
    {
        StartSecure();
        var client = await Open();
        Assert.Equal(Plant.Uri, (await client.AskAsync(new FindServersRequest())).Servers.Single().ApplicationUri);
        var endpoints = (await client.AskAsync(new GetEndpointsRequest())).Endpoints;
        Assert.Equal(6, endpoints.Length);
        Assert.Equal(["Aes256_Sha256_RsaPss", "Basic256Sha256", "Aes128_Sha256_RsaOaep"], endpoints.Select(endpoint => endpoint.SecurityPolicyUri!.Split('#')[1]).Distinct());
        Assert.Equal(StatusCode.BadSecurityPolicyRejected, await RefusalOf(client.CreateSessionAsync()));
    }

    [Theory]
    [InlineData("opc.tcp://ALIAS:14840/", "opc.tcp://alias:14840")]
    [InlineData("opc.tcp://localhost:1", "opc.tcp://localhost:1")]
    [InlineData("opc.tcp://stranger:1", null)]
    [InlineData("opc.tcp://0.0.0.0:1", null)]
    public async Task A_client_gets_back_the_address_it_dialled_if_that_is_ours(string asked, string? expected)
    {
        Start(options => options with { HostNames = ["alias"] });
        var endpoint = (await (await Open()).AskAsync(new GetEndpointsRequest { EndpointUrl = asked })).Endpoints.Single();
        Assert.Equal(expected ?? $"opc.tcp://127.0.0.1:{Plant.Port}", endpoint.EndpointUrl);
        Assert.Equal(endpoint.EndpointUrl, endpoint.Server.DiscoveryUrls.Single());
    }

    [Fact]
    public async Task A_server_on_every_interface_announces_a_name()
    {
        await using var server = new UaServer(new() { Endpoint = new("0.0.0.0", 4840), HostNames = ["ems"], ApplicationUri = "urn:a", ProductName = "A", ProductUri = "urn:a" }, Clock, Log);
        Assert.Equal("opc.tcp://ems:4840", server.Url.ToString());
    }

    [Fact]
    public async Task CreateSession_repeats_the_endpoints_of_discovery_byte_for_byte()
    {
        StartSecure(allowInsecure: true);
        var discovered = (await (await Open()).AskAsync(new GetEndpointsRequest())).Endpoints;
        var client = await SignIn(identity: Pki.Trust(Pki.Make("client")));
        Assert.Equal(discovered.Select(WireClient.Encode), client.Session.ServerEndpoints.Select(WireClient.Encode));
    }

    [Fact]
    public async Task Each_activation_needs_a_signature_over_a_fresh_nonce()
    {
        StartSecure();
        var identity = Pki.Trust(Pki.Make("client"));
        var client = await Open(identity: identity);
        Assert.Equal(StatusCode.BadNonceInvalid, await RefusalOf(client.CreateSessionAsync(request => request.ClientNonce = new byte[31])));
        Assert.Equal(StatusCode.BadSecurityChecksFailed, await RefusalOf(client.CreateSessionAsync(request => request.ClientCertificate = ServerIdentity.Chain)));
        var first = (await client.CreateSessionAsync()).ServerNonce!;
        Assert.Equal(StatusCode.BadSessionNotActivated, await client.StatusOfAsync(AnyRead));
        var proof = SessionProofs.Sign(SecurityPolicy.Basic256Sha256, identity, ServerIdentity.Chain, first);
        await client.ActivateAsync(proof: proof);
        Assert.Equal((32, 32), (first.Length, client.Session.ServerNonce!.Length));
        Assert.Equal(StatusCode.BadApplicationSignatureInvalid, await RefusalOf(client.ActivateAsync(proof: proof)));
    }

    [Fact]
    public async Task A_client_may_send_a_chain_and_sign_ours_whole()
    {
        var authority = Pki.Trust(Pki.Make("authority", uri: null));
        var (server, identity) = (Pki.Make("server", Plant.Uri, issuer: authority), Pki.Make("client", issuer: authority));
        Start(options => options with { Security = Pki.Secure(server) });
        using var client = await WireClient.DialAsync(Plant.Port, null, new(SecurityPolicy.Basic256Sha256, identity, server.Certificate), MessageSecurityMode.Sign);
        await client.HelloAsync();
        await client.OpenAsync();
        var nonce = SecurityPolicy.NewNonce();
        var created = await client.CreateSessionAsync(request => request.ClientNonce = nonce);
        Assert.Equal(server.Chain, created.ServerCertificate);
        Assert.True(SecurityPolicy.Basic256Sha256.Verify(server.OpenKey(), [.. identity.Certificate.RawData, .. nonce], created.ServerSignature.Signature));
        await client.ActivateAsync();
        await client.ActivateAsync(proof: new() { Signature = SecurityPolicy.Basic256Sha256.Sign(identity.OpenKey(), [.. server.Chain, .. created.ServerNonce!]) });
    }

    [Fact]
    public async Task A_password_must_be_encrypted_and_fresh_and_is_never_logged()
    {
        StartSecure(allowInsecure: true);
        var client = await Open();
        await client.CreateSessionAsync();
        Assert.Equal(StatusCode.BadIdentityTokenInvalid, await RefusalOf(client.ActivateAsync(new UserNameIdentityToken { UserName = "operator", Password = Encoding.UTF8.GetBytes(Pki.Password) })));
        var token = client.Password("operator", Pki.Password);
        await client.ActivateAsync(token);
        Assert.Equal(StatusCode.BadUserAccessDenied, await PassUntil(RefusalOf(client.ActivateAsync(token))));
        Assert.Equal(0, Log.Count(Pki.Password));
    }

    [Fact]
    public async Task Anonymous_users_can_be_shut_out()
    {
        Start(options => options with { AnonymousRights = Rights.None });
        var client = await Open();
        Assert.Empty((await client.CreateSessionAsync()).ServerEndpoints.Single().UserIdentityTokens);
        Assert.Equal(StatusCode.BadIdentityTokenRejected, await RefusalOf(client.ActivateAsync()));
    }

    [Fact]
    public async Task Taking_a_role_away_does_not_wait_for_the_session_to_end()
    {
        StartSecure(allowInsecure: true);
        var client = await SignIn(user: "operator");
        Assert.Equal([StatusCode.Good], (await client.AskAsync(Write(Plant.Breaker.Id, false))).Results);
        Pki.OperatorRights = Rights.Read;
        Assert.Equal([StatusCode.BadUserAccessDenied], (await client.AskAsync(Write(Plant.Breaker.Id, true))).Results);
        Assert.Equal(false, Plant.Breaker.Value.Value.Value);
    }

    [Fact]
    public async Task A_session_moves_to_a_new_channel_only_with_its_certificate_and_user()
    {
        StartSecure(allowInsecure: true);
        var identity = Pki.Trust(Pki.Make("client"));
        var first = await SignIn(identity: identity, user: "operator");
        var (same, other, unsecured) = (await Open(identity: identity), await Open(identity: Pki.Trust(Pki.Make("other"))), await Open());
        same.Session = other.Session = unsecured.Session = first.Session;
        Assert.Equal(StatusCode.BadSecureChannelIdInvalid, await same.StatusOfAsync(AnyRead));
        first.Dispose();

        Assert.Equal(StatusCode.BadSecurityChecksFailed, await RefusalOf(other.ActivateAsync(other.Password("operator", Pki.Password))));
        Assert.Equal(StatusCode.BadSecurityChecksFailed, await RefusalOf(unsecured.ActivateAsync(other.Password("operator", Pki.Password))));
        Assert.Equal(StatusCode.BadIdentityTokenRejected, await RefusalOf(same.ActivateAsync(same.Password("viewer", Pki.Password))));
        await same.ActivateAsync(same.Password("operator", Pki.Password));
        Assert.Equal(StatusCode.Good, await same.StatusOfAsync(AnyRead));
    }

    [Fact]
    public async Task A_session_ends_after_its_timeout_of_silence()
    {
        var client = await SignIn(change: request => request.RequestedSessionTimeout = 10_000);
        for (var round = 0; round < 3; round++)
        {
            Pass(9);
            Assert.Equal(StatusCode.Good, await client.StatusOfAsync(AnyRead));
        }

        Pass(11);
        Assert.Equal(StatusCode.BadSessionIdInvalid, await client.StatusOfAsync(AnyRead));
    }

    [Fact]
    public async Task Refusals_and_actions_are_audited_and_a_flood_of_refusals_is_cut_short()
    {
        StartSecure();
        var watcher = await SignIn(identity: Pki.Trust(Pki.Make("client")), user: "operator");
        await Watch(watcher, Item(ObjectIds.Server, 0, filter: Select("EventType Status ClientUserId")));
        await watcher.AskAsync(Write(Plant.Breaker.Id, false));
        var stranger = await Open();
        for (var attempt = 0; attempt < 80; attempt++)
            await RefusalOf(stranger.CreateSessionAsync());

        var events = Events(await Publish(watcher));
        Assert.Equal([ObjectTypeIds.AuditWriteUpdateEventType, true, "operator"], events[0]);
        Assert.Equal([ObjectTypeIds.AuditCreateSessionEventType, false, ""], events[1]);
        Assert.Equal((51, 50), (events.Length, Log.Count("Refused 127.0.0.1")));
    }
}
