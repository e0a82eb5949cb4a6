using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Tests.Rig;
using OpcSyncIndex.History;
using static OpcSyncIndex.Tests.Sources.Bench;

namespace OpcSyncIndex.Tests.Sources;

public sealed class AcquisitionTests(ScadaHost host) : IClassFixture<ScadaHost>
{
    [NeedsTheory("node", "npm")]
    [InlineData(100, null, 40)]
    [InlineData(110, 1_600_000_000_000, 40)]
    [InlineData(2, null, 600)]
    [InlineData(0, 1_600_000_000_000, 600)]
    public async Task A_replay_gives_the_index_of_its_rows_whatever_its_pace_and_date(int pace, long? start, int count)
    {
        var random = new Random(7);
        var rows = Enumerable.Range(0, count).Select(row => new[] { random.NextDouble(), row / 4, random.Next(3) }).ToArray();
        await using var scada = await host.StartAsync(new { tags = Names.Select(name => new { name, value = -1 }) });
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(scada.Url));

        // The placeholders stand long enough to be published, and must not be learned.
        await bench.FlowingAsync();
        var first = DateTime.UnixEpoch.AddMilliseconds((await scada.CallAsync("replay", new { names = Names, rows, period = 100, pace, start })).GetInt64());
        await bench.UntilAsync(() => Replayed().Length == count);

        var detector = new Detector(Names, Group().Detector);
        Assert.Equal(rows, Replayed().Select(scan => scan.PowerMw));
        Assert.Equal(rows.Select((row, step) => detector.Process(first + (step * Period), row).SynchronizationIndex), Replayed().Select(scan => scan.Index));
        Assert.Equal((0, 0, 0), (bench.Status.LateSamples, bench.Status.LostSamples, bench.Status.TimeFallbacks));
        Assert.DoesNotContain((await scada.CallAsync("count")).GetProperty("services").EnumerateArray(), name => name.GetString() is "WriteRequest" or "CallRequest");

        SeenScan[] Replayed() => [.. bench.North.Live.Where(scan => scan.Time >= first && scan.Time < first + (count * Period) && scan.PowerMw[0] >= 0)];
    }

    [NeedsFact("node", "npm")]
    public async Task A_server_that_samples_no_faster_than_the_scan_is_asked_for_more()
    {
        await using var scada = await host.StartAsync(new { tags = Tags(), limits = new { minSupportedSampleRate = 100 } });
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(scada.Url));
        await bench.UntilAsync(() => bench.Log.Count("Monitoring 3") == 1);

        Assert.Equal(1, bench.Log.Count("sampled every 50 ms"));
    }

    [NeedsFact("node", "npm")]
    public async Task One_bad_tag_holds_up_no_other_and_is_taken_in_when_it_appears()
    {
        await using var scada = await host.StartAsync(new
        {
            tags = new object[] { new { name = "A", type = "Int16", value = 1500, status = "GoodLocalOverride" }, new { name = "B", type = "String", value = "7" }, new { name = "D", value = 1, status = "UncertainLastUsableValue" } },
            limits = new { maxMonitoredItemsPerSubscription = 2 },
        });
        await using var bench = new Bench(scada);
        var group = Group() with
        {
            Substations =
            [
                Group().Substations[0] with { Scale = -0.001 }, .. Group().Substations.Skip(1),
                new() { Name = "D", Source = "ems", Node = NodeScada.NodeOf("D") }, new() { Name = "E", Source = "ems", Node = "nsu=urn:other;s=A" },
            ],
        };
        await bench.ApplyAsync(SourceAt(scada.Url), group);
        await bench.UntilAsync(() => bench.North.Latest?.PowerMw[0] == -1.5 && Tags().All(tag => tag.Status != "BadWaitingForInitialData"));

        Assert.Equal(["GoodLocalOverride", "BadTypeMismatch", "BadNodeIdUnknown", "UncertainLastUsableValue", "BadNodeIdUnknown"], Tags().Select(tag => tag.Status));
        Assert.Contains("Unknown namespace 'urn:other'", Tags()[4].Problem);
        Assert.False(bench.North.Latest!["AggregatePower"].HasValue);

        await scada.CallAsync("removeTag", new { name = "A" });
        await bench.UntilAsync(() => double.IsNaN(bench.North.Latest.PowerMw[0]));
        await scada.CallAsync("addTag", new { name = "A", value = 2000 });
        await scada.CallAsync("addTag", new { name = "C", value = 3 });
        await bench.UntilAsync(() => bench.North.Latest is { PowerMw: [-2, _, 3, ..], Quality: TagQuality.Uncertain });

        IReadOnlyList<TagStatus> Tags() => bench.Engine.TagsOf("North");
    }

    [NeedsFact("node", "npm")]
    public async Task A_reload_leaves_untouched_groups_and_sources_running()
    {
        await using var scada = await host.StartAsync(new { tags = Tags() });
        await RampAsync(scada);
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(scada.Url), Group(), Group("Old"));
        await bench.FlowingAsync("Old");

        await bench.ApplyAsync(SourceAt(scada.Url), Group("New"), Group());
        await bench.FlowingAsync("New");
        await Wait.Until(async () => await scada.CountAsync("items") == 6);
        Assert.Equal(1, bench.Log.Count("Opened a session"));
        AssertUnbroken([.. bench.North.Live.Where(scan => scan.IsWhole)]);

        await bench.ApplyAsync(SourceAt(scada.Url) with { Mode = SourceMode.Poll, PublishingSeconds = 0.02 }, Group());
        await bench.FlowingAsync(scans: 10);
        Assert.Equal((1, 0), (await scada.CountAsync("sessions"), await scada.CountAsync("subscriptions")));
        Assert.Null(bench.Engine.Problem);
    }

    [NeedsFact("node", "npm")]
    public async Task Sources_whose_clocks_are_hours_apart_share_a_group()
    {
        await using var near = await host.StartAsync(new { tags = Tags() });
        await using var far = await host.StartAsync(new { tags = Tags() });
        await RampAsync(near);
        await RampAsync(far, clockOffset: -7_200_000);
        await using var bench = new Bench(near, far);
        var group = Group() with { Substations = [.. Group().Substations.Select(tag => tag.Name == "C" ? tag with { Source = "far" } : tag)] };

        await bench.ApplyAsync(new ServiceSettings { Sources = [SourceAt(near.Url), SourceAt(far.Url) with { Name = "far" }], Groups = [group] });
        await bench.FlowingAsync(scans: 20);

        var scan = bench.North.Latest!;
        Assert.Equal(NodeScada.RampAt(scan.Time, Period, 0), scan.PowerMw[0]);
        Assert.Equal(NodeScada.RampAt(scan.Time.AddHours(-2), Period, 2), scan.PowerMw[2], tolerance: 100);
        Assert.Equal(-2, bench.Engine.Sources[1].ClockOffset!.Value.TotalHours, tolerance: 0.01);
    }
}
