using OpcSyncIndex.Tests.Service;
using static OpcSyncIndex.Tests.Sources.Bench;

namespace OpcSyncIndex.Tests.Sources;

/// <summary>Sources that call values Good which are not, and sets of servers of which one is the better.</summary>
public sealed class TrustworthyValueTests(ScadaHost host) : IClassFixture<ScadaHost>
{
    [NeedsFact("node", "npm")]
    public async Task Steady_values_stay_good_and_a_subscription_that_misses_a_change_is_made_anew()
    {
        const string Rebuilt = "has not reported a change of nsu=urn:ems;s=B";
        object[] tags =
        [
            new { name = "A", type = "Measured", value = 10 },
            new { name = "B", value = 20 },
            new { name = "C", type = "Triple", value = 30 },
        ];
        await using var scada = await host.StartAsync(new { tags });
        await using var bench = new Bench(scada);
        var plain = Group().Substations;
        var group = Group() with
        {
            MaxDelaySeconds = 0.2,
            Substations = [plain[0] with { Field = "mag.f" }, plain[1], plain[2] with { Field = "[1]" }],
        };
        await bench.ApplyAsync(SourceAt(scada.Url) with { KeepAliveSeconds = 0.3 }, group);
        await bench.FlowingAsync(scans: 50);
        Assert.Equal(0, bench.Log.Count("has not reported a change"));

        await scada.CallAsync("deafenItems");
        await scada.CallAsync("set", new { name = "B", value = 25 });
        await bench.UntilAsync(() => bench.North.Latest?.PowerMw is [10, 25, 30]);
        Assert.Equal((1, 1), (bench.Log.Count(Rebuilt), await scada.CountAsync("subscriptions")));
    }

    [NeedsFact("node", "npm")]
    public async Task A_placeholder_in_any_unit_and_a_value_out_of_range_are_bad()
    {
        await using var scada = await host.StartAsync(new { tags = Names.Select(name => new { name, value = 8 }) });
        await using var bench = new Bench(scada);
        var plain = Group().Substations;
        var group = Group() with
        {
            MaxDelaySeconds = 0.2,
            Substations = [plain[0] with { Scale = 0.125 }, plain[1] with { MaxMw = 500 }, plain[2] with { MinMw = 0 }],
        };
        await bench.ApplyAsync(SourceAt(scada.Url), group);
        await bench.FlowingAsync();
        foreach (var (name, value) in Names.Zip([-9999, 65531, -1]))
            await scada.CallAsync("set", new { name, value });
        await bench.UntilAsync(() => bench.North.Latest?.PowerMw is [double.NaN, double.NaN, double.NaN]);
        Assert.All(bench.Engine.TagsOf("North"), tag => Assert.Contains("out of range", tag.Problem));
        Assert.All(bench.North.Live.SelectMany(scan => scan.PowerMw), mw => Assert.True(mw is 1 or 8 or double.NaN));
    }

    [NeedsFact("node", "npm")]
    public async Task The_highest_server_comes_first_and_is_left_when_all_its_tags_are_bad()
    {
        await using var standby = await host.StartAsync(new { tags = Tags(), serviceLevel = 210 });
        await using var primary = await host.StartAsync(new { tags = Tags() });
        await Task.WhenAll(RampAsync(standby), RampAsync(primary));
        await using var bench = new Bench(standby, primary);
        await bench.ApplyAsync(SourceAt(standby.Url, primary.Url));
        await bench.FlowingAsync();
        Assert.Equal(primary.Url, bench.Status.Endpoint);

        await primary.CallAsync("stopRamp");
        foreach (var name in Names)
            await primary.CallAsync("set", new { name, value = 0, status = "BadNoCommunication" });
        await bench.UntilAsync(() => bench.Status.Endpoint == standby.Url);
        await bench.FlowingAsync();
    }

    [NeedsFact("node", "npm")]
    public async Task A_queue_that_is_too_short_fails_the_check_and_is_logged_with_its_remedy()
    {
        const string Told = "publishes every 1 s and queues 4 values";
        var grant = new { interval = 1000, queue = 4 };
        await using var scada = await host.StartAsync(new { tags = Tags(), grant });
        await RampAsync(scada);
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(scada.Url));

        using var site = new Installation(scada.Url, Names, NodeScada.NodeOf, scanSeconds: 0.5);
        var (status, report, _) = await site.CommandAsync("check", "--seconds", "2");
        Assert.Equal(1, status);
        Assert.Matches($"failure: North/A: .*{Told}.*SamplingSeconds to 0.3,", report);
        await bench.UntilAsync(() => bench.Log.Count(Told) == 1);
    }
}
