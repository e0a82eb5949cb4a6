namespace OpcSyncIndex.Detection.Tests;

/// <summary>Episodes on the other rungs of the ladder. Each physical event is one episode.</summary>
public sealed class SlowEpisodeTests
{
    private static readonly int[] Members = [0, 2];

    [Theory]
    [InlineData(30, 25, 1)]
    [InlineData(120, -30, 1)]
    [InlineData(280, 25, 1)]
    [InlineData(120, 30, 4)]
    [InlineData(60, -30, 0.25)]
    public void A_common_ramp_is_one_episode_of_its_size(double seconds, double megawatts, double scanSeconds)
    {
        var plant = new Plant(4).Busy(5).With(Plant.Ramp(2400, seconds), megawatts, Members);

        var episode = Assert.Single(plant.Run(3400, new() { ScanSeconds = scanSeconds }).Episodes);

        Assert.Equal((EpisodeKind.Ramp, "Site1;Site3"), (episode.Kind, episode.SubstationNames));
        Assert.InRange(Plant.SecondsOf(episode.Start), 2400, 2400 + seconds + 30);
        Assert.Equal(2400, Plant.SecondsOf(episode.Onset), tolerance: 20);
        Assert.Equal(2400 + seconds, Plant.SecondsOf(episode.Finish), tolerance: 20);
        Assert.Equal(2 * Math.Abs(megawatts), episode.SwingMw, tolerance: 4);
        Assert.NotNull(episode.End);
    }

    [Fact]
    public void A_ramp_is_found_as_soon_as_the_alarm_is_armed() =>
        Assert.Equal(EpisodeKind.Ramp, Assert.Single(new Plant(3).Busy(2).With(Plant.Ramp(110, 90), 30, Members).Run(300).Episodes).Kind);

    [Fact]
    public void A_morning_pickup_of_every_load_raises_nothing()
    {
        var plant = new Plant(3).With(seconds => Math.Pow(Math.Sin(Math.PI * seconds / 400), 2), 12, [0, 1, 2], 2400, 2800);

        Assert.Empty(plant.Run(3400).Episodes);
    }

    [Theory]
    [InlineData(120)]
    [InlineData(350)]
    [InlineData(600)]
    public void A_slow_swell_is_one_cycle(double period)
    {
        var plant = new Plant(4).Busy(4).With(seconds => Plant.Wave(period)(seconds - 2400), 36, Members, 2400, 2400 + 5 * period);

        var episode = Assert.Single(plant.Run(3400 + 6 * period).Episodes);

        Assert.Equal((EpisodeKind.Cycle, "Site1;Site3"), (episode.Kind, episode.SubstationNames));
        Assert.Equal(period, episode.PeriodSeconds!.Value, tolerance: 0.05 * period);
        Assert.Equal(72, episode.SwingMw, tolerance: 8);
        Assert.NotNull(episode.End);
    }

    [Fact]
    public void Dips_that_recur_are_a_cycle_from_the_second_on()
    {
        var plant = new Plant(4).Busy(4).With(seconds => seconds % 300 < 12 ? 1 : 0, -30, Members, 1200, 2800);

        var episodes = plant.Run(3400).Episodes;

        Assert.Equal([EpisodeKind.Dip, EpisodeKind.Cycle], episodes.Select(episode => episode.Kind));
        Assert.Equal(300, episodes[1].PeriodSeconds!.Value, tolerance: 2);
        Assert.Equal(2712, Plant.SecondsOf(episodes[1].Finish), tolerance: 3);
    }

    [Theory]
    [InlineData(400, 1440)]
    [InlineData(5000, 2800)]
    public void A_loss_lasts_until_the_load_is_back_or_for_half_an_hour(double offSeconds, double end)
    {
        var episode = Assert.Single(new Plant(4).Busy(4).With(_ => 1, -60, Members, 1000, 1000 + offSeconds).Run(3400).Episodes);

        Assert.Equal((EpisodeKind.Loss, "Site1;Site3"), (episode.Kind, episode.SubstationNames));
        Assert.Equal(120, episode.SwingMw, tolerance: 3);
        Assert.Equal(end, Plant.SecondsOf(episode.End), tolerance: 15);
    }

    [Fact]
    public void A_lasting_dip_of_less_than_a_third_is_the_new_level()
    {
        var episode = Assert.Single(new Plant(4).Busy(4).With(_ => 1, -25, Members, 1000).Run(2000).Episodes);

        Assert.Equal(EpisodeKind.Dip, episode.Kind);
        Assert.Equal(1090, Plant.SecondsOf(episode.End), tolerance: 5);
    }

    [Fact]
    public void A_loss_at_the_members_of_a_job_is_told()
    {
        var plant = new Plant(3).With(Plant.Job(7, 9), 10, Members, 300, 1000).With(_ => 1, -70, Members, 1000, 1400);

        Assert.Equal(EpisodeKind.Loss, Assert.Single(plant.Run(1600).Episodes).Kind);
    }

    [Fact]
    public void A_job_that_came_back_is_not_waited_for_once_its_members_plainly_go_their_own_ways()
    {
        var plant = new Plant(3).With(Plant.Irregular(9), 12, Members, 600, 700).With(Plant.Irregular(9), 12, Members, 800, 900);
        foreach (var tag in Members)
        {
            var own = Plant.Irregular(tag);
            plant.With(own, 12, [tag], to: 600).With(own, 12, [tag], 700, 800).With(own, 12, [tag], from: 900);
        }

        var episodes = plant.Run(1200).Episodes;

        Assert.Equal(2, episodes.Count);
        Assert.InRange(Plant.SecondsOf(episodes[1].End), 900, 900 + 0.8 * Recurrence.LongestPauseSeconds);
    }

    [Fact]
    public void One_deep_pause_does_not_hide_a_job_that_was_there_from_the_start()
    {
        var job = Plant.Job(7, 5);
        double Pausing(double seconds) => seconds is >= 66 and < 69 ? -6 : job(seconds);
        var plant = new Plant(2).With(Pausing, 3, [0]).With(seconds => Pausing(Math.Max(0, seconds - 2)), 3, [1]);

        var episode = Assert.Single(plant.Run(400).Episodes);

        Assert.Equal(EpisodeKind.Cycle, episode.Kind);
        Assert.InRange(Plant.SecondsOf(episode.Start), 99, 101);
    }

    [Fact]
    public void A_job_stays_one_episode_through_its_checkpoints()
    {
        var job = Plant.Job(7, 9);
        double Pausing(double seconds) => seconds % 300 < 220 ? job(seconds) : -0.7;
        var plant = new Plant(3).With(Pausing, 12, Members, 1200, 2500);
        foreach (var tag in Members)
            plant.With(Plant.Job(tag, 6 + tag), 12, [tag], to: 1200).With(Plant.Job(tag, 6 + tag), 12, [tag], from: 2500);

        var episode = Assert.Single(plant.Run(2900).Episodes);

        Assert.InRange(Plant.SecondsOf(episode.End), 2500, 2620);
    }

    [Theory]
    [InlineData(0, 1040)]
    [InlineData(-20, 1090)]
    public void A_cycle_that_stops_where_it_began_has_ended_and_one_that_stops_lower_may_only_pause(double restMw, double end)
    {
        var plant = new Plant(3).With(Plant.Square(6), 30, Members, 600, 1000).With(_ => 1, restMw, Members, from: 1000);

        Assert.Equal(end, Plant.SecondsOf(Assert.Single(plant.Run(1300).Episodes).End), tolerance: 20);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void A_square_wave_of_a_second_is_found_at_a_fast_scan(double from)
    {
        var plant = new Plant(2).With(Plant.Square(1), 25, [0], from).With(Plant.Square(1), 15, [1], from);

        var episode = Assert.Single(plant.Run(300, new() { ScanSeconds = 0.1 }).Episodes);

        Assert.InRange(Plant.SecondsOf(episode.Start), from, from + 12);
        Assert.Equal((EpisodeKind.Cycle, null), (episode.Kind, episode.End));
        Assert.Equal(1, episode.PeriodSeconds!.Value, tolerance: 0.05);
        Assert.Equal(40, episode.SwingMw, tolerance: 2);
    }
}
