using static OpcSyncIndex.Detection.Tests.Plant;

namespace OpcSyncIndex.Detection.Tests;

/// <summary>The confirmed alarm on telemetry as an EMS receives it, and what it says of an episode.</summary>
public sealed class FieldTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void A_shared_job_is_described_whatever_its_members_delays(double delay)
    {
        var episode = Assert.Single(new Plant(4).Busy(3).With(Job(7, 11), 20, [0, 1, 3], 600, 900, delay).Run(1100).Episodes);

        Assert.Equal(("Site1;Site2;Site4", EpisodeKind.Cycle), (episode.SubstationNames, episode.Kind));
        Assert.Equal([0, delay, 2 * delay], episode.Substations.Select(member => member.DelaySeconds));
        Assert.Equal(600, SecondsOf(episode.Onset), tolerance: 5);
        Assert.Equal(900, SecondsOf(episode.Finish), tolerance: 8);
        Assert.Equal(11, episode.PeriodSeconds!.Value, tolerance: 0.5);
        Assert.All(episode.Substations, member => Assert.Equal(20, member.SwingMw!.Value, tolerance: 4));
    }

    [Fact]
    public void The_reserve_is_that_of_the_members_even_when_an_outsider_cancels_them()
    {
        var job = Job(7, 9);
        var episode = Assert.Single(new Plant(3).With(job, 20, [0, 1], 300).With(job, -40, [2], 300).Run(500).Episodes);

        // Two loads of deviation σ in step: k (2σ − √2 σ), with σ = 20 √(0.3 × 0.7).
        Assert.Equal("Site1;Site2", episode.SubstationNames);
        Assert.Equal(16.1, episode.ReserveImpactMw, tolerance: 2);
        Assert.Equal(Math.Sqrt(2), episode.CoincidenceFactor, tolerance: 0.01);
    }

    [Theory]
    [InlineData(-15, EpisodeKind.Dip)]
    [InlineData(15, EpisodeKind.Rise)]
    public void A_dip_or_rise_with_delays_is_described_from_edge_to_edge(double megawatts, EpisodeKind kind)
    {
        var episode = Assert.Single(new Plant(4).Busy(2).With(_ => 1, megawatts, [1, 2, 3], 1500, 1540, delay: 2).Run(1700).Episodes);

        Assert.Equal((kind, "Site2;Site3;Site4", "0;2;4"), (episode.Kind, episode.SubstationNames, episode.SubstationDelays));
        Assert.Equal((1500, 1540, null), (SecondsOf(episode.Onset), SecondsOf(episode.Finish), episode.PeriodSeconds));
        Assert.All(episode.Substations, member => Assert.Equal(15, member.SwingMw!.Value, tolerance: 1));
    }

    [Fact]
    public void A_delay_that_changes_leaves_one_episode()
    {
        var job = Job(7, 6);
        var plant = new Plant(3).With(job, 15, [0, 1], 300, 700, delay: 1).With(job, 15, [0], 700).With(s => job(s - 5), 15, [1], 701);

        var episode = Assert.Single(plant.Run(1200).Episodes);

        Assert.Equal(("0;5", null), (episode.SubstationDelays, episode.End));
    }

    [Fact]
    public void A_delay_beyond_the_setting_is_learned_and_then_allowed_for()
    {
        var feed = new Plant(2).With(Irregular(3), 10, [0, 1], 300, delay: 15).Run(1200);

        Assert.Equal("0;15", Assert.Single(feed.Episodes).SubstationDelays);
        Assert.Equal([new TelemetryFault(TelemetryFaultKind.Lag, "Site2", "Site1", 15)], feed.Last.Faults);
    }

    [Fact]
    public void Many_independent_loads_of_two_levels_are_not_taken_for_one_job()
    {
        var plant = new Plant(100);
        for (var tag = 0; tag < 100; tag++)
            plant.With(Job(tag, 3.3, jitter: 1.6), 10, [tag]);

        Assert.InRange(plant.Run(2400).Episodes.Count, 0, 2);
    }

    [Fact]
    public void A_faint_job_is_found_by_waiting()
    {
        var episode = Assert.Single(new Plant(3).Busy(10).With(Job(7, 7.3), 7, [0, 2], 1000).Run(1600).Episodes);

        Assert.Equal("Site1;Site3", episode.SubstationNames);
        Assert.InRange(SecondsOf(episode.Start), 1020, 1500);
    }

    [Theory]
    [InlineData(15)]
    [InlineData(60)]
    public void A_smooth_cycle_that_stands_out_is_found(double period)
    {
        var episode = Assert.Single(new Plant(3).Busy(6).With(Wave(period), 25, [0, 1], 2400, 3000).Run(3300).Episodes);

        Assert.Equal(("Site1;Site2", EpisodeKind.Cycle), (episode.SubstationNames, episode.Kind));
        Assert.Equal(period, episode.PeriodSeconds!.Value, tolerance: 0.05 * period);
    }

    [Fact]
    public void A_standing_job_is_one_episode_and_hides_no_other()
    {
        var plant = new Plant(5).With(Job(7, 6), 10, [0, 1]).With(Job(8, 13), 14, [2, 3], 4000, 4300);

        var feed = plant.With(_ => 1, -40, [1, 4], 6000, 6030).Run(20_000);

        Assert.Equal(["Site3;Site4", "Site2;Site5", "Site1;Site2"], feed.Episodes.Select(episode => episode.SubstationNames));
        Assert.Single(feed.Raised);
        Assert.Empty(feed.Cleared);
    }

    [Theory]
    [InlineData(1.5, 0)]
    [InlineData(0, 2)]
    public void A_common_move_that_voltage_explains_is_ignored(double percent, int episodes)
    {
        var plant = new Plant(5).With(_ => 1, 1.1, [0, 1, 2, 3, 4], 2000).With(Job(7, 5), 1, [0, 1, 2, 3, 4], 3000, 3300);

        Assert.Equal(episodes, plant.Run(3500, new() { VoltageEffectPercent = percent }).Episodes.Count);
    }

    [Fact]
    public void Thirty_frames_a_second_find_what_one_does_and_clear_as_soon()
    {
        Episode At(double scanSeconds) => Assert.Single(
            new Plant(3).Busy(4).With(Job(7, 14), 16, [0, 1], 300, 500, delay: 3).Run(650, new() { ScanSeconds = scanSeconds }).Episodes);

        var slow = At(1);
        var fast = At(1 / 30.0);

        Assert.Equal(slow.SubstationNames, fast.SubstationNames);
        Assert.Equal(slow.PeriodSeconds!.Value, fast.PeriodSeconds!.Value, tolerance: 0.5);
        Assert.InRange(SecondsOf(fast.Start), 300, SecondsOf(slow.Start) + 15);
        Assert.InRange(SecondsOf(fast.End), 500, SecondsOf(slow.End) + 15);
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(0.9)]
    public void A_job_that_is_too_fast_for_the_slow_timescale_keeps_its_period_and_clears_at_once(double periodSeconds)
    {
        var plant = new Plant(3).Busy(2).With(Job(7, periodSeconds), 3, [0, 1], 200, 600);

        var episode = Assert.Single(plant.Run(700, new() { ScanSeconds = 0.1 }).Episodes);

        Assert.InRange(SecondsOf(episode.Start), 200, 215);
        Assert.InRange(SecondsOf(episode.End), 600, 630);
        Assert.Equal(periodSeconds, episode.PeriodSeconds!.Value, tolerance: 0.05);
    }
}
