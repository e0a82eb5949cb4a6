using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;

namespace OpcSyncIndex.Engine.Tests.Alarms;

public sealed class OutOfServiceTests
{
    private const string Minutes = "OutOfServiceMinutes";

    [Theory]
    [InlineData(0)]
    [InlineData(7200)]
    public void Sites_on_test_raise_nothing_and_return_with_a_step(int sourceIsBehind)
    {
        var world = Limited();
        world.Ems.Clock = TimeSpan.FromSeconds(-sourceIsBehind);
        world.Started(300);
        Assert.Equal(ActionOutcome.Saved, world.One.TakeOut("C", 3));
        world.One.TakeOut("D", 3);
        world.Run(2);
        var seen = world.One.North.Live.Count;
        world["C"].Swing = world["D"].Swing = Job;
        world.Run(100);
        Assert.Equal(2, world.One.North.Point(Minutes, "C"));
        Assert.True(world.One.North.Latest!["Substations.C.Swing"].Number > 50);
        world["D"].IsBad = true;
        world.Run(70);
        Assert.Equal(255, world.One.Engine.ServiceLevel);
        Assert.Equal("ada", world.One.Engine.ReadStatus().Groups[0].OutOfService[0].User);

        world["D"].IsBad = false;
        world["C"].Swing = world["D"].Swing = _ => 200;
        world.Run(200);
        Assert.Equal(0, world.One.North.Point(Minutes, "C"));
        AssertCalm(world);
        Assert.All(world.One.North.Live.Skip(seen), scan =>
        {
            Assert.Equal((int)DetectorState.Monitoring, scan["State"].Number);
            Assert.True(scan["Substations.C.ActivePower"].HasValue);
        });
        Assert.True(world.HighestStored("Substations.C.Swing") > 50);

        world["C"].Swing = Job;
        world.RunUntil(() => world.One.North.Point("InViolation", "C") == 1, seconds: 5);
    }

    [Fact]
    public void It_ends_what_the_sites_had_raised()
    {
        var world = Limited().Started(300);
        world["C"].Swing = world["D"].Swing = Job;
        world.RunUntil(() => world.One.Episode.Active, seconds: 60);
        Assert.Equal((1, 0), (world.One.North.Point("InEpisode", "C"), world.One.North.Point("InEpisode", "A")));
        Assert.InRange(world.One.North.Point("EpisodeSwing", "C"), 50, 70);
        Assert.InRange(world.One.North.Latest!["EpisodeSwing"].Number, 100, 140);

        world.One.TakeOut("C", 60);
        world.One.TakeOut("D", 60);
        world.RunUntil(() => !world.One.North.Alarms["LimitAlarm"].State.Active, seconds: 3);
        Assert.Equal(0, world.One.North.Point("InEpisode", "C"));
        Assert.False(world.One.Episode.Active);
        world.Run(300);
        Assert.Single(world.Episodes());
    }

    [Fact]
    public void An_episode_goes_on_without_the_member_that_is_taken_out()
    {
        var world = Limited().Started(300);
        world["B"].Swing = world["C"].Swing = world["D"].Swing = Job;
        world.Run(120);
        Assert.InRange(world.One.North.Latest!["EpisodeSwing"].Number, 160, 200);
        world.One.TakeOut("D", 60);
        world.Run(120);
        Assert.InRange(world.One.North.Latest!["EpisodeSwing"].Number, 100, 140);
        Assert.Null(Assert.Single(world.Episodes()).Episode.End);
    }

    [Fact]
    public void It_survives_a_crash_and_covers_the_gap_that_is_filled()
    {
        var world = Limited().Started(300);
        world.One.TakeOut("C", 10);
        world.One.TakeOut("D", 10);
        world.Run(2);
        world["C"].Swing = world["D"].Swing = Job;
        world.Run(50);
        world.One.Kill();
        world.Run(100);
        world.One.Start();
        Assert.Equal(8, world.One.North.Point(Minutes, "C"));
        world.Run(60);
        world.AssertStoredWhole(World.Start.AddSeconds(300));
        AssertCalm(world);
    }

    [Fact]
    public void A_pair_shares_it_and_the_later_order_wins()
    {
        var world = new World(isPair: true).Started();
        world.Two.Clock = TimeSpan.FromSeconds(-1);
        world.One.TakeOut("C", 30);
        world.RunUntil(() => world.Two.North.Point(Minutes, "C") >= 30, seconds: 1);
        world.One.Kill();
        world.Two.TakeOut("C", 0);
        world.Two.TakeOut("B", 5);
        world.One.Start();
        Assert.Equal((5, 0), (world.One.North.Point(Minutes, "B"), world.One.North.Point(Minutes, "C")));
    }

    [Fact]
    public void More_than_thirty_days_is_refused_and_a_group_left_with_one_site_says_that_it_is_blind()
    {
        var world = new World().Started();
        Assert.Equal(ActionOutcome.OutOfRange, world.One.TakeOut("C", 43_201));
        Assert.Equal(0, world.One.North.Point(Minutes, "C"));
        world.One.TakeOut("C", 43_200);
        world.One.TakeOut("B", 1);
        world.RunUntil(() => world.One.Telemetry.Active, seconds: 10);
        Assert.Equal("North: No detection: fewer than two substations are in service", world.One.Telemetry.Message);
    }

    [Fact]
    public void A_lost_source_of_only_such_sites_is_no_fault_of_the_group()
    {
        var world = new World(hasSecondSource: true).Started();
        world.One.TakeOut("C", 30);
        world.One.LinkTo("rtu").IsCut = true;
        world.Run(60);
        Assert.Empty(world.One.North.Events);
    }

    private static double Job(DateTime time) => 60 * new Random((int)(time - World.Start).TotalSeconds / 2 * 7919).Next(2);

    private static World Limited()
    {
        var world = new World();
        var group = world.GroupOf("North", "A", "B", "C", "D");
        world.North = group with
        {
            SwingLimitMw = 30,
            Detector = group.Detector with { Method = DetectionMethod.Confirmed, SubstationSwingLimitMw = 20, SubstationRampLimitMw = 20 },
        };
        return world;
    }

    private static void AssertCalm(World world)
    {
        Assert.Empty(world.One.North.Events);
        Assert.Empty(world.Episodes());
        Assert.Empty(world.Violations());
    }
}
