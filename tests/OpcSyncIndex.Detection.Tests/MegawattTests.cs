namespace OpcSyncIndex.Detection.Tests;

/// <summary>An episode's MW are true at every scan, also while it is open.</summary>
public sealed class MegawattTests
{
    private static readonly double[] Swings = [80, 40, 20, 10];

    [Theory]
    [InlineData(12)]
    [InlineData(7)]
    [InlineData(40)]
    public void From_two_periods_after_the_alarm_each_member_shows_its_swing_and_they_add_up(int period)
    {
        var feed = new Feed(12);
        foreach (var row in SquareWave(period, scans: 900))
        {
            if (feed.Add(row).Raised is not [var raised] || feed.Scan <= raised + 2 * period)
                continue;
            var episode = Assert.Single(feed.Last.OpenEpisodes);
            Assert.Equal(Swings.Length, episode.Substations.Count);
            Assert.All(episode.Substations.Zip(Swings), pair => Assert.Equal(pair.Second, pair.First.PresentSwingMw!.Value, 0.15 * pair.Second));
            Assert.Equal(episode.Substations.Sum(member => member.PresentSwingMw!.Value), episode.PresentSwingMw, 1e-9);
            Assert.Equal(episode.Substations.Sum(member => member.SwingMw!.Value), episode.SwingMw, 1e-9);
        }
        Assert.InRange(Assert.Single(feed.Raised), 300, 300 + 3 * period);
    }

    [Fact]
    public void An_episode_never_has_more_MW_than_its_members_loads_span()
    {
        var episodes = 0;
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var period = 4 + 200 * Math.Pow(random.NextDouble(), 3);
            Func<double, double>[] shapes = [Plant.Square(period), Plant.Wave(period), Plant.Job(seed, period), Plant.Ramp(400, period), _ => -1];
            var rows = new Plant(4, seed).Busy(random.Next(6)).With(shapes[seed % shapes.Length], 30, [0, 1, 2], 400, 900, random.Next(3)).Rows(1100);
            var badShare = random.Next(3) * 0.05;
            var seen = rows.Select(row => random.NextDouble() < badShare ? Array.ConvertAll(row, _ => double.NaN) : row);

            foreach (var episode in new Feed(4).Add(seen).Episodes)
            {
                episodes++;
                foreach (var member in episode.Substations)
                {
                    var tag = member.Name[^1] - '1';
                    Assert.InRange(member.SwingMw!.Value, 0, rows.Max(row => row[tag]) - rows.Min(row => row[tag]) + 1e-4);
                }
                Assert.Equal(episode.Substations.Sum(member => member.SwingMw!.Value), episode.SwingMw, 1e-9);
            }
        }
        Assert.InRange(episodes, 40, 80);
    }

    [Fact]
    public void With_every_tenth_row_bad_the_MW_are_right_and_the_episode_ends()
    {
        var rows = SquareWave(12, scans: 900, until: 600).Select((row, scan) => scan % 10 == 6 ? Array.ConvertAll(row, _ => double.NaN) : row);

        var episode = Assert.Single(new Feed(12).Add(rows).Episodes);

        Assert.Equal(150, episode.SwingMw, tolerance: 8);
        Assert.InRange(Plant.SecondsOf(episode.End), 600, 680);
    }

    [Fact]
    public void After_a_restart_an_episode_keeps_its_figures_until_it_has_new_ones()
    {
        var rows = SquareWave(12, scans: 700);
        var restarted = new Feed(12) { Scan = 520 };
        Assert.True(restarted.Detector.TryRestoreState(new Feed(12).Add(rows[..500]).Detector.SaveState()));

        foreach (var row in rows[520..])
        {
            var episode = Assert.Single(restarted.Add(row).Last.OpenEpisodes);
            Assert.Equal(150, episode.PresentSwingMw, tolerance: 8);
            Assert.Equal(Swings.Length, episode.Substations.Count);
        }
    }

    [Theory]
    [InlineData(20)]
    [InlineData(200)]
    [InlineData(700)]
    public void A_dip_that_a_lost_source_interrupts_stays_a_dip(int lostScans)
    {
        var rows = new Plant(3).Busy(2).With(_ => 1, -20, [0, 1], 600, 640).Rows(1600);
        var feed = new Feed(3).Add(rows[..625]);
        feed.Scan += lostScans;

        var episode = Assert.Single(feed.Add(rows[feed.Scan..]).Episodes);

        Assert.Equal((EpisodeKind.Dip, 600), (episode.Kind, Plant.SecondsOf(episode.Onset)));
        Assert.Equal(40, episode.SwingMw, tolerance: 3);
        Assert.NotNull(episode.End);
    }

    private static double[][] SquareWave(int period, int scans, int until = int.MaxValue) => Feed.Noise(1, scans, 12, (scan, row) =>
    {
        var isHigh = scan >= 300 && scan < until && (scan - 300) % period < period / 2;
        for (var tag = 0; tag < row.Length; tag++)
            row[tag] = 300 + (row[tag] - 100) / 2 + (isHigh ? Swings.ElementAtOrDefault(tag) : 0);
    });
}
