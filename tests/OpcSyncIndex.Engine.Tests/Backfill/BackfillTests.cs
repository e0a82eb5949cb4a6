using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Backfill;

public sealed class BackfillTests
{
    private static readonly DateTime BeforeGap = World.Start.AddSeconds(50);

    [Theory]
    [InlineData(nameof(HistoryOrder.OldestFirst), 50, true)]
    [InlineData(nameof(HistoryOrder.NewestFirst), 50, false)]
    [InlineData(nameof(HistoryOrder.Wrapped), int.MaxValue, true)]
    [InlineData(nameof(HistoryOrder.Wrapped), 5, false)]
    public void A_gap_is_filled_whatever_the_order_size_and_rates_of_the_answers(string order, int most, bool bounds)
    {
        var traits =
            new SourceTraits { Order = Enum.Parse<HistoryOrder>(order), MostInAnswer = most, GivesBounds = bounds };
        var world = new World(traits, periods: [0.25, 7, 0, 1]).Started();
        world.Cut(seconds: 400);
        world.Run(10);

        world.AssertStoredWhole(BeforeGap);
    }

    [Fact]
    public void After_a_gap_the_detector_goes_on_as_if_it_had_missed_nothing()
    {
        var world = new World().Started();
        world.Cut(seconds: 30);
        world.Run(5);

        var stored = world.Stored(World.Start.AddHours(-1), world.Now);
        var detector = GroupParts.NewDetector(world.North);
        var expected = stored.Select(scan => detector.Process(scan.Time, scan.PowerMw).SynchronizationIndex).ToList();
        Assert.Equal(expected[^50..], stored[^50..].Select(scan => scan.Index));
        Assert.Equal(expected[^1], world.One.North.Latest!.Index);
        Assert.Equal(TagQuality.Good, world.One.North.Latest.Quality);
    }

    [Fact]
    public void Messages_that_are_sent_again_fill_a_gap_with_no_history()
    {
        var world = new World(new() { KeepsHistory = false }, periods: [1, 3, 0, 0]).Started();
        world.Cut(seconds: 8, Recovery.Republish);
        world.Run(10);

        world.AssertStoredWhole(BeforeGap);
    }

    [Fact]
    public void A_failed_read_is_tried_again_and_holds_up_no_other_tag()
    {
        var world = new World().Started();
        world.Ems.HistoryFailsFor = "C";
        world.Cut(seconds: 20);
        world.Run(100);
        var inGap = world.Stored(World.Start.AddSeconds(70), World.Start.AddSeconds(70)).Single();
        Assert.Equal([.. world.TruthAt(inGap.Time)[..2], double.NaN], inGap.PowerMw);

        world.Ems.HistoryFailsFor = null;
        world.Run(40);
        world.AssertStoredWhole(BeforeGap);
    }

    [Fact]
    public void A_history_that_is_stored_late_is_asked_again()
    {
        var world = new World().Started();
        world.Ems.HistoryLag = TimeSpan.FromSeconds(40);
        world.Cut(seconds: 60);
        world.Run(60);

        world.AssertStoredWhole(BeforeGap);
    }

    [Fact]
    public void A_hole_in_one_tags_history_stays_a_hole()
    {
        var world = new World().Started();
        world.Cut(seconds: 60);
        var hole = (First: World.Start.AddSeconds(80), Last: World.Start.AddSeconds(81));
        world["C"].Changes.RemoveAll(change => change.At >= hole.First && change.At <= hole.Last);
        world.Run(10);

        var lacking = world.Stored(BeforeGap, world.Now).Where(scan => !scan.IsWhole).ToList();
        Assert.Equal([hole.First, hole.Last], lacking.Select(scan => scan.Time));
        Assert.All(lacking, scan => Assert.Equal(world.TruthAt(scan.Time)[..2], scan.PowerMw[..2]));
    }

    [Fact]
    public void A_history_that_keeps_only_some_of_the_values_is_not_taken_for_a_steady_load()
    {
        var world = new World().Started();
        world.Cut(seconds: 60);
        world["C"].Changes.RemoveAll(change => change.At.Second % 5 != 0);
        world.Run(10);

        var inGap = world.Stored(World.Start.AddSeconds(62), World.Start.AddSeconds(118));
        Assert.All(inGap, scan => Assert.Equal(scan.Time.Second % 5 == 0, scan.IsWhole));
    }

    [Fact]
    public void A_gap_is_still_filled_after_a_restart_in_the_middle_of_it()
    {
        var world = new World().Started();
        world.One.LinkTo().IsCut = true;
        world.Run(200);
        world.One.Kill();
        world.Run(100);
        world.One.Start();
        world.Cut(seconds: 20);
        world.Run(10);

        world.AssertStoredWhole(BeforeGap);
    }

    [Fact]
    public void One_sources_gap_is_filled_while_another_is_still_lost()
    {
        var world = new World(hasSecondSource: true).Started();
        world.One.LinkTo("rtu").IsCut = true;
        world.One.LinkTo("rtu").Recovery = Recovery.Fresh;
        world.Cut(seconds: 20);
        world.Run(10);
        Assert.All(
            world.Stored(BeforeGap, world.Now), scan => Assert.Equal(world.TruthAt(scan.Time)[0], scan.PowerMw[0]));

        world.One.LinkTo("rtu").IsCut = false;
        world.Run(10);
        world.AssertStoredWhole(BeforeGap);
    }

    [Fact]
    public void A_first_start_arms_at_once_from_the_sources_history()
    {
        var world = new World().Started(seconds: 6);
        Assert.Equal((int)DetectorState.Monitoring, world.One.North.Latest!["State"].Number);
    }
}
