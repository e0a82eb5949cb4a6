using System.Text.RegularExpressions;
using OpcSyncIndex.Scada;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Security;
using static OpcSyncIndex.Tests.Cli;

namespace OpcSyncIndex.Tests.Commissioning;

/// <summary>Servers that cannot be reached in the usual way. Each failure must lead to the option that works.</summary>
public sealed class ConnectionTests(ScadaHost host) : IClassFixture<ScadaHost>, IDisposable
{
    private const int MessageHeaders = 24;

    private static readonly object[] Tags = [new { name = "A.MW", unit = "MW", value = 61.25 }, new { name = "B.MW", unit = "MW", value = 48 }];

    private readonly TempFolder _folder = new();

    private string Config => _folder["opcsyncindex.json"];

    private string[] Certs => ["--certs", _folder["certs"]];

    private string[] User => ["--user", "ems", "--password-file", _folder.Write("password", "right")];

    public void Dispose() => _folder.Dispose();

    [NeedsTheory("node", "npm")]
    [InlineData("Basic256", 1024)]
    [InlineData("Basic128Rsa15", 1024)]
    [InlineData("Basic128Rsa15", 2048)]
    public async Task An_old_policy_is_used_only_when_it_is_named(string policy, int keySize)
    {
        await using var scada = await StartAsync(new { tags = Tags, keySize, policies = new[] { policy }, users = new { ems = "right" } });
        Assert.Contains($"set SecurityPolicy (--policy) to {policy}, with Security (--security) SignAndEncrypt", await RunAsync(1, ["browse", scada.Url, .. Certs]));
        Assert.Contains("61.25", await RunAsync(0, ["browse", scada.Url, "--policy", policy, "--security", "sign", .. Certs]));

        await RunAsync(0, ["init", scada.Url, "--policy", policy.ToLowerInvariant(), "--config", Config, .. User]);
        var report = await CheckAsync();
        Assert.Contains($"connected with SignAndEncrypt/{policy}", report);
        Assert.Contains($"warning: SecurityPolicy {policy} is deprecated", report);
    }

    [NeedsFact("node", "npm")]
    public async Task A_short_key_under_a_current_policy_needs_a_waiver()
    {
        await using var scada = await StartAsync(new { tags = Tags, keySize = 1024 });
        var thumbprint = Regex.Match(await RunAsync(1, ["browse", scada.Url, .. Certs]), @"certs trust (\w{40}) .*--waive KeyLength").Groups[1].Value;
        await RunAsync(0, ["certs", "trust", thumbprint, "--waive", "KeyLength", .. Certs]);
        var listing = await RunAsync(0, ["browse", scada.Url, .. Certs]);
        Assert.All(["warning: The KeyLength check is waived", "61.25"], told => Assert.Contains(told, listing));
    }

    [NeedsFact("node", "npm")]
    public async Task A_server_that_dials_us_is_browsed_and_checked()
    {
        var listening = $"opc.tcp://127.0.0.1:{Loopback.FreePort()}";
        await using var scada = await StartAsync(new { tags = Tags, dials = listening });

        await RunAsync(0, ["init", scada.Url, "--reverse-connect", listening, "--config", Config]);
        Assert.Equal(listening, ScadaSettings.File.Load(Config).Sources[0].ReverseConnect);
        Assert.Contains("connected with SignAndEncrypt", await CheckAsync());
        Assert.Contains("We cannot listen on", await RunAsync(1, ["browse", scada.Url, "--reverse-connect", scada.Url, .. Certs]));
    }

    [NeedsFact("node", "npm")]
    public async Task A_server_that_refuses_unsecured_discovery_is_reached_with_its_certificate()
    {
        await using var scada = await StartAsync(new { tags = Tags, policies = new[] { "Basic256Sha256" } });
        var refuses = false;
        using var relay = new Relay(scada.Port);
        relay.ToServer = chunk =>
        {
            refuses = chunk.AsSpan().StartsWith("OPN"u8) && chunk.AsSpan().IndexOf("SecurityPolicy#None"u8) > 0;
            return chunk;
        };
        relay.ToClient = chunk => refuses ? [.. "ERRF"u8, 16, 0, 0, 0, .. BitConverter.GetBytes((uint)StatusCode.BadSecurityPolicyRejected), 0, 0, 0, 0] : chunk;

        Assert.Matches("only over a secure channel.*--server-certificate", await RunAsync(1, ["browse", relay.Url, .. Certs]));
        await RunAsync(0, ["init", relay.Url, "--server-certificate", scada.CertificateFile, "--config", Config]);
        Assert.Contains("connected with SignAndEncrypt/Basic256Sha256", await CheckAsync());
    }

    [NeedsFact("node", "npm")]
    public async Task A_password_refused_under_the_newest_policy_names_the_option_that_avoids_it()
    {
        await using var scada = await StartAsync(new { tags = Tags, users = new { ems = "another" } });
        Assert.Contains("(--policy) to Basic256Sha256", await RunAsync(1, ["browse", scada.Url, .. Certs, .. User]));
        Assert.DoesNotContain("--policy", await RunAsync(1, ["browse", scada.Url, "--policy", "Basic256Sha256", .. Certs, .. User]));
    }

    [NeedsFact("node", "npm")]
    public async Task Certificate_users_without_a_policy_to_sign_under_are_named_as_the_cause()
    {
        await using var scada = await StartAsync(new { tags = Tags });
        using var relay = new Relay(scada.Port) { ToClient = WithoutTokenPolicies };
        await RunAsync(0, ["certs", "list", .. Certs]);
        string[] user = ["--user-certificate", _folder["certs/own/certs/opcsyncindex.der"], "--user-key", _folder["certs/own/private/opcsyncindex.pem"]];

        var refusal = await RunAsync(1, ["browse", relay.Url, "--security", "none", .. Certs, .. user]);
        Assert.Matches("kind Certificate only under the policy None.*Sign or SignAndEncrypt", refusal);
    }

    private static byte[] WithoutTokenPolicies(byte[] chunk)
    {
        if (chunk is not [(byte)'M', ..] || UaReader.ReadResponse(chunk.AsSpan(MessageHeaders)) is not GetEndpointsResponse response)
            return chunk;
        foreach (var endpoint in response.Endpoints.Where(endpoint => endpoint.SecurityPolicyUri == SecurityPolicy.None.Uri))
            endpoint.UserIdentityTokens = [new() { TokenType = UserTokenType.Anonymous }, new() { TokenType = UserTokenType.Certificate }];

        using var changed = new UaWriter();
        changed.WriteRaw(chunk.AsSpan(0, MessageHeaders));
        changed.WriteMessage(response);
        changed.PatchInt32(4, changed.Length);
        return changed.Written.ToArray();
    }

    private Task<string> CheckAsync() => RunAsync(0, "check", "--config", Config, "--seconds", "0.1");

    private async Task<NodeScada> StartAsync(object options)
    {
        var scada = await host.StartAsync(options);
        scada.TrustIn(_folder["certs"]);
        return scada;
    }
}
