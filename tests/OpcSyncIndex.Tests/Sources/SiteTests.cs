using OpcSyncIndex.Engine.Settings;
using static OpcSyncIndex.Tests.Sources.Bench;

namespace OpcSyncIndex.Tests.Sources;

/// <summary>The running engine on sources that are not of the usual kind.</summary>
public sealed class SiteTests(ScadaHost host) : IClassFixture<ScadaHost>
{
    [NeedsFact("node", "npm")]
    public async Task A_source_that_dials_us_flows_again_after_its_restart_and_a_stranger_is_named()
    {
        var listening = $"opc.tcp://127.0.0.1:{Loopback.FreePort()}";
        var options = new { tags = Tags(), dials = listening, policies = new[] { "Basic256" } };
        await using var scada = await host.StartAsync(options);
        await using var stranger = await host.StartAsync(new { dials = listening });
        await RampAsync(scada);
        await using var bench = new Bench(scada, stranger);
        await bench.ApplyAsync(SourceAt(scada.Url) with { ReverseConnect = listening, SecurityPolicy = "Basic256", TimeoutSeconds = 2 });
        await bench.FlowingAsync();
        Assert.Equal(1, bench.Log.Count("SecurityPolicy Basic256 is deprecated"));

        await scada.StopAsync();
        await bench.UntilAsync(() => bench.Status.LastError?.Contains($"did, as {stranger.Url}", StringComparison.Ordinal) == true);
        await scada.RestartAsync(options);
        await RampAsync(scada);
        await bench.FlowingAsync();
        AssertNothingWrong(bench.North.Live);
        Assert.Equal(0, await stranger.CountAsync("sessions"));
    }

    [NeedsFact("node", "npm")]
    public async Task Structures_arrays_and_text_flow_and_fill_a_gap_through_subscriptions_of_two_items()
    {
        object[] tags =
        [
            new { name = "A", type = "Measured", history = true },
            new { name = "B", type = "Triple", history = true },
            new { name = "C", type = "CommaText", history = true },
        ];
        await using var scada = await host.StartAsync(new { tags, hiddenItemLimit = 2 });
        await RampAsync(scada);
        using var relay = new Relay(scada.Port);
        await using var bench = new Bench(scada);
        var plain = Group().Substations;
        var group = Group() with
        {
            Substations = [plain[0] with { Field = "mag.f" }, plain[1] with { Field = "[1]" }, plain[2] with { NumberAsText = NumberAsText.DecimalComma }],
        };
        await bench.ApplyAsync(SourceAt(relay.Url), group);
        await bench.FlowingAsync(scans: 10);
        Assert.Equal(2, await scada.CountAsync("subscriptions"));

        var before = bench.North.Latest!.Time;
        relay.Refuses = true;
        relay.Cut();
        await scada.CallAsync("dropSessions");
        await bench.BadAsync();
        relay.Refuses = false;
        await bench.FlowingAsync();
        await bench.AssertFilledAsync(before, bench.North.Latest!.Time);
    }

    [NeedsFact("node", "npm")]
    public async Task A_substation_is_the_sum_of_its_feeds_and_is_bad_while_one_is()
    {
        object[] tags = [new { name = "T1", value = 30 }, new { name = "T2", value = 12_000 }, new { name = "P", value = 5 }];
        await using var scada = await host.StartAsync(new { tags });
        await using var bench = new Bench(scada);
        ValueList<FeedSettings> feeds = [new() { Node = NodeScada.NodeOf("T1") }, new() { Node = NodeScada.NodeOf("T2"), Scale = 0.001 }];
        var group = Group() with
        {
            MaxDelaySeconds = 0.2,
            Substations = [new() { Name = "A", Source = "ems", Feeds = feeds }, new() { Name = "B", Source = "ems", Node = NodeScada.NodeOf("P") }],
        };
        await bench.ApplyAsync(SourceAt(scada.Url), group);
        await bench.UntilAsync(() => bench.North.Latest?.PowerMw is [42, 5]);
        Assert.Equal([42, 5], bench.Engine.TagsOf("North").Select(tag => tag.PowerMw));

        await scada.CallAsync("set", new { name = "T2", value = 12_000, status = "BadSensorFailure" });
        await bench.UntilAsync(() => bench.North.Latest?.PowerMw is [double.NaN, 5]);
        Assert.StartsWith("Feed nsu=urn:ems;s=T2: Its quality is BadSensorFailure", bench.Engine.TagsOf("North")[0].Problem);

        await scada.CallAsync("set", new { name = "T2", value = 13_000 });
        await bench.UntilAsync(() => bench.North.Latest?.PowerMw is [43, 5]);
    }
}
