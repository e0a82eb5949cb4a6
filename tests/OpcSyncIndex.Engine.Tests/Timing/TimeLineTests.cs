using System.Globalization;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Timing;

public sealed class TimeLineTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Theory]
    [InlineData(nameof(StampFault.Missing), "C")]
    [InlineData(nameof(StampFault.Frozen), "C")]
    [InlineData(nameof(StampFault.Missing), "ABC")]
    [InlineData(nameof(StampFault.Frozen), "ABC")]
    [InlineData(nameof(StampFault.Year1899), "ABC")]
    public void Unusable_stamps_give_way_to_the_servers_and_are_counted(string fault, string tags)
    {
        var world = new World(new() { Phase = World.Step }).Started();
        foreach (var tag in tags)
            world[tag.ToString()].Stamps = Enum.Parse<StampFault>(fault);
        world.Run(100);

        AssertEachScanOnceAndTrue(world);
        Assert.Equal(100 * tags.Length, world.One.Engine.Sources[0].TimeFallbacks);
    }

    [Theory]
    [InlineData(nameof(StampFault.LocalTimeEast), "C")]
    [InlineData(nameof(StampFault.LocalTimeWest), "ABC")]
    [InlineData(nameof(StampFault.Mixed), "ABC")]
    public void Stamps_in_local_time_are_brought_onto_the_time_line(string fault, string tags)
    {
        var world = new World().Started();
        foreach (var tag in tags)
            world[tag.ToString()].Stamps = Enum.Parse<StampFault>(fault);
        world.Run(100);

        AssertEachScanOnceAndTrue(world);
    }

    [Theory]
    [InlineData(nameof(StampFault.None), "1899-12-30")]
    [InlineData(nameof(StampFault.Year1899), "1899-12-30")]
    [InlineData(nameof(StampFault.Frozen), "2026-01-15T12:01:00")]
    [InlineData(nameof(StampFault.Frozen), "2020-01-01")]
    public void No_result_gets_the_time_of_a_server_whose_clock_is_stuck(string fault, string stuck)
    {
        var world = new World(new() { CopiesStamps = true }).Started();
        world.Ems.StuckTime = DateTime.Parse(stuck, CultureInfo.InvariantCulture);
        foreach (var tag in world.Ems.Tags.Values)
            tag.Stamps = Enum.Parse<StampFault>(fault);
        world.Run(60);

        AssertInOrder(world);
        var latest = world.One.North.Latest!;
        Assert.InRange(world.Now - latest.Time, TimeSpan.Zero, 3 * Second);
        Assert.Equal(world.TruthAt(latest.Time), latest.PowerMw);
    }

    [Fact]
    public void Steady_values_that_come_again_with_their_old_stamps_move_nothing()
    {
        var world = new World(periods: [1, 0, 0, 0]).Started(seconds: 600);
        world.One.LinkTo().Recovery = Recovery.Resend;
        world.One.LinkTo().IsStalled = true;
        world.Run(1);
        world.One.LinkTo().IsStalled = false;
        world.One.LinkTo().IsCut = true;
        world.Run(0.25);
        world.One.LinkTo().IsCut = false;
        world.Run(30);

        AssertInOrder(world);
        Assert.InRange(world.Now - world.One.North.Latest!.Time, TimeSpan.Zero, 3 * Second);
        world.AssertStoredWhole(World.Start.AddSeconds(590));
    }

    [Fact]
    public void An_unchanged_value_stands_while_the_source_is_heard_and_no_longer()
    {
        var world = new World(periods: [0, 0, 0, 0]).Started(seconds: 100);
        Assert.True(world.One.North.Latest!.IsWhole);

        var stalled = world.Now;
        world.One.LinkTo().IsStalled = true;
        world.Run(3);
        Assert.Equal(TagQuality.Lost, world.One.North.Latest.Quality);
        world.Run(10);
        Assert.DoesNotContain(world.One.North.Live, scan => scan.Time > stalled && scan.Quality != TagQuality.Lost);
        AssertInOrder(world);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(300)]
    public void A_pause_of_our_own_loses_nothing_and_blames_nobody(double seconds)
    {
        var world = new World().Started();
        world.One.TimersFirst = true;
        world.One.IsPaused = true;
        world.Run(seconds);
        world.One.IsPaused = false;
        world.Run(30);

        AssertEachScanOnceAndTrue(world);
    }

    [Fact]
    public void A_session_that_expired_during_our_pause_is_no_fault_of_the_source()
    {
        var world = new World().Started();
        world.One.IsPaused = true;
        world.Run(120);
        world.One.ExpireSessions();
        world.One.IsPaused = false;
        world.Run(30);

        AssertInOrder(world);
        Assert.Empty(world.One.North.EventsOf("TelemetryAlarm"));
        world.AssertStoredWhole(World.Start.AddSeconds(50));
    }

    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    public void The_scans_follow_a_lasting_step_of_the_sources_clock_and_lose_no_value(int seconds)
    {
        var world = new World().Started();
        var step = TimeSpan.FromSeconds(seconds);
        world.Ems.Clock = step;
        world.Run(30);

        var scans = world.One.North.Live.Where(scan => scan.IsWhole).TakeLast(30).ToList();
        var expected = Enumerable.Range(-29, 30).Select(late => world.Now + step + (late * Second));
        Assert.Equal(expected, scans.Select(scan => scan.Time));
        Assert.All(scans, scan => Assert.Equal(world.TruthAt(scan.Time - step), scan.PowerMw));
    }

    [Fact]
    public void A_short_step_back_is_waited_out_so_that_no_scan_comes_twice()
    {
        var world = new World().Started();
        world.Ems.Clock = -20 * Second;
        world.Run(60);

        AssertInOrder(world);
        Assert.Equal(world.Now + world.Ems.Clock, world.One.North.Latest!.Time);
    }

    [Fact]
    public void A_step_that_is_undone_and_a_step_of_our_own_clock_move_nothing()
    {
        var world = new World(new() { Phase = World.Step }).Started();
        world.Ems.Clock = TimeSpan.FromDays(-1);
        world.Run(4);
        world.Ems.Clock = TimeSpan.Zero;
        world.One.Clock = TimeSpan.FromHours(-1);
        world.Run(30);

        AssertEachScanOnceAndTrue(world);
    }

    [Fact]
    public void Hours_of_service_give_each_scan_once()
    {
        var world = new World(periods: [1, 4, 0, 0]).Started(seconds: 2 * 3600);
        AssertEachScanOnceAndTrue(world);
    }

    private static void AssertInOrder(World world)
    {
        var times = world.One.North.Live.Select(scan => scan.Time).ToList();
        Assert.Equal(times.Distinct().Order(), times);
    }

    private static void AssertEachScanOnceAndTrue(World world)
    {
        var scans = world.One.North.Live.ToList();
        Assert.Equal(scans.Select((_, step) => scans[0].Time + (step * Second)), scans.Select(scan => scan.Time));
        Assert.InRange(world.Now - scans[^1].Time, TimeSpan.Zero, 3 * Second);
        Assert.All(scans, scan => Assert.Equal(world.TruthAt(scan.Time), scan.PowerMw));
        Assert.Empty(world.One.North.EventsOf("TelemetryAlarm"));
    }
}
