using System.Text.Json;
using System.Text.RegularExpressions;
using OpcSyncIndex.Tests.Sources;

namespace OpcSyncIndex.Tests.Service;

/// <summary>A second stack beside node-opcua, in both roles.</summary>
public sealed class AsyncuaTests : IDisposable
{
    private const string User = "ada";
    private const string Password = "a long password";

    private static readonly string[] Policies = ["Aes128_Sha256_RsaOaep", "Basic256Sha256", "Aes256_Sha256_RsaPss"];

    private readonly TempFolder _folder = new();
    private readonly NodePeer _peer = NodePeer.StartAsyncua();

    public void Dispose()
    {
        _peer.Dispose();
        _folder.Dispose();
    }

    [NeedsFact(NodePeer.Asyncua)]
    public async Task Its_server_is_followed_under_each_policy_and_its_history_fills_an_outage()
    {
        var port = Loopback.FreePort();
        var period = Bench.Period.TotalMilliseconds;
        var plant = new { port, folder = _folder.Path, names = Bench.Names, period, user = User, password = Password };
        var certificate = await _peer.CallAsync("serve", plant);
        using var relay = new Relay(port);
        await using var bench = new Bench();
        bench.Trust(certificate.GetString()!);
        var source = Bench.SourceAt(relay.Url) with { UserName = User, PasswordFile = _folder.Write("pw", Password) };
        foreach (var policy in Policies)
        {
            await bench.ApplyAsync(source with { SecurityPolicy = policy });
            await bench.FlowingAsync(scans: 10);
        }

        var before = bench.North.Latest!.Time;
        relay.Refuses = true;
        relay.Cut();
        await bench.UntilAsync(() => bench.North.Live.TakeLast(15).All(scan => !scan.IsWhole));
        relay.Refuses = false;
        await bench.FlowingAsync();
        await bench.AssertFilledAsync(before, bench.North.Latest.Time);
        Bench.AssertNothingWrong(bench.North.Live);
    }

    [NeedsFact(NodePeer.Asyncua)]
    public async Task Its_client_signs_in_under_each_policy_and_gets_values_history_and_alarms()
    {
        const string Power = "North.Substations.Bus4.ActivePower";
        await using var grid = new Grid();
        using var relay = new Relay(grid.Port);
        using var service = grid.Install(relay.Url);
        service.Settings["Server"]!["AllowInsecure"] = false;
        service.Settings["Server"]!["AnonymousRole"] = "None";
        var certificate = (await _peer.CallAsync("identify", new { folder = _folder.Path })).GetString()!;
        await service.CommandAsync("certs", "trust", certificate);
        var passwordFile = _folder.Write("pw", Password);
        await service.CommandAsync("users", "add", User, "--role", "operator", "--password-file", passwordFile);
        await service.StartAsync();

        foreach (var (policy, mode) in Policies.Zip(["Sign", "SignAndEncrypt", "SignAndEncrypt"]))
        {
            var request = new { url = service.Url, policy, mode, user = User, password = Password };
            Assert.InRange((await _peer.CallAsync("connect", request)).GetInt32(), 1, 255);
        }

        await _peer.CallAsync("watch", new { node = Power });
        await service.LoggedAsync("has filled");
        grid.InStep = true;
        await Wait.Until(() => HasAsync("EpisodeAlarm", "active"));
        await _peer.CallAsync("acknowledge", new { owner = "North", name = "EpisodeAlarm" });
        await Wait.Until(() => HasAsync("EpisodeAlarm", "acked"));

        relay.Refuses = true;
        relay.Cut();
        await Wait.Until(() => HasAsync("SourceAlarm", "active"));
        var live = await TextsAsync("seen");
        Assert.True(live.Length > 5);
        Assert.Empty(live.Except(await TextsAsync("history", Power)));
        Assert.StartsWith("Source ems is lost", Assert.Single(await TextsAsync("stored_messages", "Sources")));
        Assert.Contains(await TextsAsync("stored_messages", "North"), message => message.Contains("MW cycle"));
    }

    [NeedsFact(NodePeer.Asyncua)]
    public async Task It_imports_every_node_of_our_node_set()
    {
        var file = Repository.PathOf("nodesets/OpcSyncIndex.NodeSet2.xml");
        var nodes = Regex.Count(await File.ReadAllTextAsync(file), @"<UA\w+ NodeId=");
        Assert.Equal(nodes, (await _peer.CallAsync("import_nodes", new { file })).GetInt32());
    }

    private async Task<bool> HasAsync(string name, string state) =>
        await _peer.CallAsync("alarm", new { name }) is { ValueKind: JsonValueKind.Object } alarm
        && alarm.GetProperty(state).GetBoolean();

    private async Task<string[]> TextsAsync(string command, string? node = null) =>
        [.. (await _peer.CallAsync(command, new { node })).EnumerateArray().Select(entry => entry.ToString())];
}
