using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests.Interop;

[Collection(nameof(NodeClients))]
public sealed class SecurityInteropTests(NodeClients node) : ServerTest
{
    private const string Breaker = "ns=2;s=Breaker";

    [NeedsTheory("node", "npm")]
    [InlineData(2048, 2048)]
    [InlineData(2048, 4096)]
    [InlineData(4096, 2048)]
    [InlineData(4096, 4096)]
    public async Task Every_policy_mode_and_kind_of_user_works(int serverKeySize, int clientKeySize)
    {
        Serve(Pki.Make("server", Plant.Uri, serverKeySize));
        var (files, userFiles) = (Pki.Export(Pki.Trust(Pki.Make("client", keySize: clientKeySize))), Pki.Export(Pki.Make("operator", keySize: clientKeySize)));
        foreach (var (policy, mode) in SecurityPolicy.Secure.SelectMany(policy => new[] { (policy.Name, "Sign"), (policy.Name, "SignAndEncrypt") }).Append(("None", "None")))
        {
            await using var anonymous = await node.ConnectAsync(Plant.Port, new { policy, mode, files });
            await using var named = await node.ConnectAsync(Plant.Port, new { policy, mode, files, user = "operator", password = Pki.Password });
            await using var certified = await node.ConnectAsync(Plant.Port, new { policy, mode, files, userFiles });
            var written = await Task.WhenAll(new[] { anonymous, named, certified }.Select(client => client.TextAsync("write", new { node = Breaker, value = true })));
            Assert.Equal(["BadUserAccessDenied", "Good", "Good"], written);
            Assert.Equal(2, Log.Count($"operator with rights Operate, {policy}, {mode} "));
        }
    }

    [NeedsFact("node", "npm")]
    public async Task Bad_certificates_and_users_are_refused_with_their_status()
    {
        Serve(ServerIdentity);
        var authority = Pki.Trust(Pki.Make("authority", uri: null));
        var good = Pki.Make("good", issuer: authority);
        await Refused("BadSecurityChecksFailed", "Trust check", Pki.Make("untrusted"));
        await Refused("BadCertificateTimeInvalid", "Dates check", Pki.Make("expired", issuer: authority, daysLeft: -1));
        await Refused("BadSecurityChecksFailed", "Revocation check", Pki.Revoke(Pki.Make("revoked", issuer: authority), authority));
        await Refused("BadUserAccessDenied", "wrong password", good, password: "guess");
        await Refused("BadIdentityTokenRejected", "No user has certificate", good, user: Pki.Make("nobody"));
        await Refused("BadIdentityTokenRejected", "'operator' (", good, user: Pki.Make("operator", daysLeft: -1));
        await Refused("BadCertificateUriInvalid", "Uri check", good, applicationUri: "urn:test:impostor");

        async Task Refused(string status, string logged, Identity identity, string? password = null, Identity? user = null, string? applicationUri = null)
        {
            var options = new { policy = "Basic256Sha256", mode = "SignAndEncrypt", files = Pki.Export(identity), user = password is null ? null : "operator", password, userFiles = user is null ? null : Pki.Export(user), applicationUri };

            // node-opcua does not pass on the status of an Error message, so that is read from the wire.
            var error = "";
            using var relay = new Relay(Plant.Port);
            relay.ToClient = chunk =>
            {
                error += chunk.AsSpan().StartsWith("ERR"u8) ? ((StatusCode)BitConverter.ToUInt32(chunk, 8)).Name : "";
                return chunk;
            };
            var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => node.ConnectAsync(relay.Port, options));
            Assert.True((error + refusal.Message).Contains(status), $"{error} {refusal.Message}\n{Log}");
            Assert.True(Log.Count(logged) > 0, Log.ToString());
        }
    }

    [NeedsFact("node", "npm")]
    public async Task A_viewer_sees_an_alarm_and_only_an_operator_acts_on_it()
    {
        Serve(ServerIdentity);
        await using var viewer = await node.ConnectAsync(Plant.Port, new { user = "viewer", password = Pki.Password });
        await using var operating = await node.ConnectAsync(Plant.Port, new { user = "operator", password = Pki.Password });
        await viewer.CallAsync("watch", new { node = "i=2253", fields = new[] { "EventId", "ClientUserId" }, ofType = "ConditionType" });
        Plant.Trip.Report(true);
        var acknowledge = new { condition = "ns=2;s=Trip", eventId = (await viewer.TakeAsync(1))[0].GetProperty("EventId"), comment = "" };
        Assert.Equal("BadUserAccessDenied", await viewer.TextAsync("acknowledge", acknowledge));
        foreach (var method in new[] { "i=2948", "i=9028" })
            Assert.Equal("BadUserAccessDenied", await viewer.TextAsync("call", new { @object = acknowledge.condition, method }));
        Assert.Equal("Good", await operating.TextAsync("acknowledge", acknowledge));
        Assert.Equal("operator", (await viewer.TakeAsync(1))[0].GetProperty("ClientUserId").GetString());
        Assert.Equal((1, 1), (Log.Count("viewer at 127.0.0.1: Acknowledge on Trip: BadUserAccessDenied"), Log.Count("operator at 127.0.0.1: Acknowledge on Trip: Good")));
    }

    [NeedsFact("node", "npm")]
    public async Task A_hundred_renewals_under_load_lose_nothing()
    {
        Serve(ServerIdentity);
        await using var client = await node.ConnectAsync(Plant.Port, new { policy = "Aes256_Sha256_RsaPss", mode = "SignAndEncrypt", files = Pki.Export(Pki.Trust(Pki.Make("client"))), tokenLifetime = 60_000, bufferSize = 8192 });
        await client.CallAsync("watch", new { node = "ns=2;s=Power" });
        var last = 100;
        await Wait.Until(async () =>
        {
            for (var count = 0; count < 100; count++)
                Plant.Power.Set((double)++last);
            return (await client.CallAsync("countRenewals")).GetInt32() >= 100;
        });
        Assert.Equal(Enumerable.Range(100, last - 99), (await client.TakeAsync(last - 99)).EnumerateArray().Select(value => value.GetInt32()));
        Assert.Equal((1, 0), (Log.Count("is active"), Log.Count("Refused")));
    }

    private void Serve(Identity identity) => Start(options => options with { Security = Pki.Secure(identity), AnonymousRights = Rights.Read }, TimeProvider.System);
}
