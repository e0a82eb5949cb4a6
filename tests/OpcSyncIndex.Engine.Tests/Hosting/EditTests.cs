using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Tests.Hosting;

/// <summary>An edit is no event on the grid, and takes none back.</summary>
public sealed class EditTests
{
    private const double LimitMw = 20;

    [Theory]
    [InlineData("Scale", false)]
    [InlineData("Scale", true)]
    [InlineData("Node", false)]
    [InlineData("Node", true)]
    public void A_change_in_what_inputs_mean_is_no_change_in_load(string key, bool whileStopped)
    {
        var world = Confirming().Started(seconds: 150);
        world.Edit("A", one => key == "Scale" ? one with { Scale = 0.25 } : one with { Node = "D" });
        world.Edit("B", one => key == "Scale" ? one with { Scale = 0.25 } : one with { Node = "A" });
        Apply(world, whileStopped);

        // The source's history arms it again, and a crash then finds scans of both meanings.
        world.RunUntil(() => world.One.North.Latest!["State"].Number == (int)DetectorState.Monitoring, seconds: 10);
        world.Run(20);
        world.One.Kill();
        world.One.Start();
        world.Run(100);

        Assert.Empty(world.Episodes());
        Assert.Empty(world.Violations());
        Assert.Empty(world.One.North.EventsOf("LimitAlarm"));
        Assert.InRange(world.HighestStored(ScanTags.Swing("A")), 1, 2);
        Assert.InRange(world.HighestStored(ScanTags.Ramp("B")), 1, 2);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stored_episode_keeps_its_peak_and_a_member_that_is_taken_out(bool whileStopped)
    {
        var world = Swinging();
        var before = Assert.Single(world.Episodes()).Episode;
        world.North = world.North with { Substations = [.. world.North.Substations.Skip(1)] };
        Apply(world, whileStopped);
        world.Run(20);
        world.SwingBy(0);
        world.Run(200);

        var after = Assert.Single(world.Episodes()).Episode;
        Assert.Equal(("A;B;C", before.SwingMw), (after.SubstationNames, after.SwingMw));
        Assert.True(after.End > before.Start.AddSeconds(40));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_episode_of_a_removed_group_ends_where_it_was_last_seen(bool whileStopped)
    {
        var world = Swinging();
        var removed = world.Now;
        world.North = world.North with { Name = "South" };
        Apply(world, whileStopped);
        world.Run(5);
        Assert.InRange(Assert.Single(world.Episodes()).Episode.End!.Value, removed.AddSeconds(-2), removed);
    }

    [Fact]
    public void Adding_a_quiet_substation_clears_no_alarm()
    {
        var world = Swinging();
        string[] alarms = ["EpisodeAlarm", "LimitAlarm", "SwingAlarm"];
        foreach (var name in alarms)
            world.One.Operate(name, alarm => alarm.AcknowledgeAsync("ada"));
        world.One.North.Events.Clear();

        world.North = world.North with { Substations = world.GroupOf("North", "A", "B", "C", "D").Substations };
        world.One.Reload();
        world.Run(90);
        Assert.All(alarms, name => Assert.True(world.One.North.Alarms[name].State is { Active: true, Acked: true }));
        Assert.All(world.One.North.Events, told => Assert.True(told.State.Active));
        Assert.Single(world.Episodes());
    }

    [Fact]
    public void Feeds_that_add_up_to_more_than_MaxMw_are_bad_and_named()
    {
        var world = new World();
        ValueList<FeedSettings> feeds = [new() { Node = "A" }, new() { Node = "D" }];
        world.Edit("A", one => one with { Node = null, Feeds = feeds, MaxMw = 600 });
        world.Started();
        Assert.True(world.One.North.Latest!.IsWhole);

        world["A"].Swing = _ => 150;
        world.RunUntil(() => world.One.Telemetry.Active, seconds: 15);
        Assert.Equal("North: Degraded: A is bad or missing", world.One.Telemetry.Message);
        Assert.Contains("beyond MinMw or MaxMw", world.One.Engine.TagsOf("North")[0].Problem);
        Assert.InRange(world.HighestStored(ScanTags.ActivePower("A")), 500, 600);
    }

    private static World Confirming()
    {
        var world = new World();
        var options = new DetectorOptions
        {
            CalibrationScans = 100,
            FalseAlarmsPerDay = 0.01,
            SubstationSwingLimitMw = LimitMw,
            SubstationRampLimitMw = 3 * LimitMw,
        };
        world.North = world.North with { Detector = options, SwingLimitMw = LimitMw };
        return world;
    }

    private static World Swinging()
    {
        var world = Confirming().Started(seconds: 300);
        world.SwingBy(2 * LimitMw);
        world["D"].Swing = null;
        world.Run(40);
        return world;
    }

    private static void Apply(World world, bool whileStopped)
    {
        if (whileStopped)
        {
            world.One.Stop();
            world.One.Start();
        }

        world.One.Reload();
        world.Run(2);
    }
}
