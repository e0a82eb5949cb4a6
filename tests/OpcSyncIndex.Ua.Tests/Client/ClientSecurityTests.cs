using Microsoft.Extensions.Time.Testing;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Security;
using static OpcSyncIndex.Ua.Tests.Client.TestClient;

namespace OpcSyncIndex.Ua.Tests.Client;

public sealed class ClientSecurityTests(ScadaHost host) : IClassFixture<ScadaHost>
{
    private static readonly object[] Tags = [new { name = "A", value = 42.5 }];
    private static readonly Dictionary<string, string> Users = new() { ["ems"] = "pässword" };

    [NeedsTheory("node", "npm")]
    [InlineData(2048)]
    [InlineData(4096)]
    public async Task Every_policy_mode_and_user_works_with_either_key_size(int serverKeySize)
    {
        await using var scada = await host.StartAsync(new { keySize = serverKeySize, tags = Tags, users = Users, policies = SecurityPolicy.Secure.Select(policy => policy.Name) });
        foreach (var keySize in (int[])[2048, 4096])
        {
            using var client = new TestClient(keySize).Trusting(scada);
            await scada.CallAsync("trustUser", new { certificate = client.Own.Current.Certificate.RawData });
            UserCredentials[] users = [UserCredentials.Anonymous, UserCredentials.Of("ems", Users["ems"]), UserCredentials.Of(client.Own.Current)];
            var cases = from policy in SecurityPolicy.Secure
                        from mode in (MessageSecurityMode[])[MessageSecurityMode.Sign, MessageSecurityMode.SignAndEncrypt]
                        from user in users
                        select client.Options with { Policy = policy, Mode = mode, User = () => user };
            foreach (var options in cases)
            {
                await using var session = await ConnectAsync(scada.Url, options);
                Assert.Equal((options.Policy, options.Mode), (session.Channel.Security.Policy, session.Channel.Mode));
                Assert.Equal(serverKeySize, session.Channel.Security.Remote!.PublicKey.GetRSAPublicKey()!.KeySize);

                Assert.All(await session.ReadValuesAsync(Enumerable.Repeat(NodeOf(session, "A"), 100)), value => Assert.Equal(42.5, value.Value));
            }
        }

        Assert.Equal(0, await scada.CountAsync("sessions"));
    }

    [NeedsFact("node", "npm")]
    public async Task Each_side_must_trust_the_other_and_needs_no_restart_for_it()
    {
        await using var scada = await host.StartAsync(new { trustAll = false });
        using var client = new TestClient();

        var theirs = await Assert.ThrowsAsync<CertificateException>(() => ConnectAsync(scada.Url, client.Options));
        Assert.Equal(StatusCode.BadCertificateUntrusted, theirs.Status);
        Assert.Contains($"trust {theirs.Certificate.Thumbprint}", theirs.Message);
        client.Store.Move([Assert.Single(client.Store.List(TrustFolder.Rejected)).Certificate], TrustFolder.Trusted);

        var ours = await Assert.ThrowsAsync<ConnectException>(() => ConnectAsync(scada.Url, client.Options));
        Assert.Equal(ConnectStep.OpenSecureChannel, ours.Step);
        await scada.CallAsync("trustRejected");

        await using var session = await ConnectAsync(scada.Url, client.Options with { Mode = MessageSecurityMode.Sign });
        Assert.Equal((SecurityPolicy.Aes256Sha256RsaPss, MessageSecurityMode.SignAndEncrypt), (session.Channel.Security.Policy, session.Channel.Mode));
    }

    [NeedsFact("node", "npm")]
    public async Task Refusals_name_their_step_and_leave_no_session_behind()
    {
        await using var scada = await host.StartAsync(new { anonymous = false, users = Users, modes = new[] { "None", "Sign" } });
        using var client = new TestClient().Trusting(scada);
        using var stranger = new TestClient();
        using var muchLater = new TestClient(validatedAt: new FakeTimeProvider(DateTimeOffset.UtcNow.AddYears(50))).Trusting(scada);
        var signed = client.Options with { Mode = MessageSecurityMode.Sign, User = () => UserCredentials.Of("ems", Users["ems"]) };

        await RefusedAsync(client.Options, ConnectStep.ChooseEndpoint, StatusCode.BadSecurityPolicyRejected);
        await RefusedAsync(signed with { User = null }, ConnectStep.SignIn, StatusCode.BadIdentityTokenRejected);
        await RefusedAsync(signed with { User = () => UserCredentials.Of("ems", "wrong") }, ConnectStep.SignIn, StatusCode.BadUserAccessDenied);
        await RefusedAsync(signed with { User = () => UserCredentials.Of(stranger.Own.Current) }, ConnectStep.SignIn, StatusCode.BadIdentityTokenRejected);
        await RefusedAsync(signed with { ApplicationUri = "urn:another" }, ConnectStep.CreateSession, StatusCode.BadCertificateUriInvalid);
        Assert.Equal(StatusCode.BadCertificateTimeInvalid, (await Assert.ThrowsAsync<CertificateException>(() => ConnectAsync(scada.Url, signed with { Validator = muchLater.Options.Validator }))).Status);

        // On an unsecured channel the password goes encrypted, and only to a server that we trust.
        await Assert.ThrowsAsync<CertificateException>(() => ConnectAsync(scada.Url, stranger.Unsecured with { User = signed.User }));
        await (await ConnectAsync(scada.Url, signed with { Mode = MessageSecurityMode.None })).DisposeAsync();
        Assert.Equal(0, await scada.CountAsync("sessions"));

        async Task RefusedAsync(ClientOptions options, ConnectStep step, StatusCode status)
        {
            var refusal = await Assert.ThrowsAsync<ConnectException>(() => ConnectAsync(scada.Url, options));
            Assert.Equal((step, status), (refusal.Step, refusal.Status));
        }
    }

    [NeedsFact("node", "npm")]
    public async Task A_changed_or_repeated_chunk_ends_the_channel_and_the_session_moves_to_a_new_one()
    {
        await using var scada = await host.StartAsync(new { tags = Tags });
        using var client = new TestClient().Trusting(scada);
        using var relay = new Relay(scada.Port);
        await using var session = await ConnectAsync(relay.Url, client.Options);
        (Func<byte[], byte[]> Change, StatusCode Status)[] faults =
        [
            (chunk => [.. chunk[..^1], (byte)~chunk[^1]], StatusCode.BadSecurityChecksFailed),
            (chunk => [.. chunk, .. chunk], StatusCode.BadSequenceNumberInvalid),
        ];
        foreach (var (change, status) in faults)
        {
            relay.ToClient = change;
            await Record.ExceptionAsync(() => session.ReadValuesAsync([NodeOf(session, "A")]));
            Assert.Equal(status, (await session.Channel.Failure.WaitAsync(Wait.Patience)).Status);

            relay.ToClient = null;
            await session.ReconnectAsync();
            Assert.Equal(42.5, (await session.ReadValuesAsync([NodeOf(session, "A")]))[0].Value);
        }
    }

    [Fact]
    public void A_password_goes_in_plain_text_only_when_that_is_allowed()
    {
        var endpoint = new EndpointDescription
        {
            SecurityMode = MessageSecurityMode.None,
            SecurityPolicyUri = SecurityPolicy.None.Uri,
            UserIdentityTokens = [new() { PolicyId = "plain", TokenType = UserTokenType.UserName }],
        };
        var (user, request) = (UserCredentials.Of("ems", "secret"), new ActivateSessionRequest());

        Assert.Equal(StatusCode.BadSecurityModeInsufficient, Assert.Throws<ConnectException>(() => user.AddTo(request, endpoint, null, null, new())).Status);
        user.AddTo(request, endpoint, null, null, new() { AllowPlainTextPassword = true });
        Assert.Equal("plain", Assert.IsType<UserNameIdentityToken>(request.UserIdentityToken).PolicyId);
    }
}
