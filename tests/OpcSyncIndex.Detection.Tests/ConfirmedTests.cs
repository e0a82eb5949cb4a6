namespace OpcSyncIndex.Detection.Tests;

public sealed class ConfirmedTests
{
    public static TheoryData<string> LookAlikeNames => [.. LookAlikes.Keys];

    private static Dictionary<string, Action<int, double[]>> LookAlikes => new()
    {
        ["one loud substation"] = (scan, row) => row[0] += scan > 1000 ? 50 * (row[0] - 100) : 0,
        ["a transfer"] = (scan, row) => (row[0], row[1]) = scan > 1000 ? (row[0] + 50, row[1] - 50) : (row[0], row[1]),
        ["opposite swings"] = (scan, row) => row[1] -= 5 * row[0],
        ["a spike on all"] = (scan, row) => Shift(row, scan == 1000 ? 500 : 0),
        ["a frozen tag"] = (scan, row) => row[0] = scan is > 1000 and < 1200 ? 100 : row[0],
        ["a gap on all, back at another level"] = (scan, row) => Shift(row, scan < 1000 ? 0 : scan < 1030 ? double.NaN : 40),
        ["a morning pickup"] = (scan, row) => Shift(row, 0.04 * Math.Clamp(scan - 1000, 0, 300)),
        ["a shared cooling cycle"] = (scan, row) => Shift(row, 1.5 * Math.Sin(scan / 4.0)),
        ["heavy tails"] = (scan, row) => Each(row, value => 1 / (value - 100)),
        ["coarse values"] = (scan, row) => Each(row, value => Math.Round(value / 4)),
    };

    [Theory]
    [MemberData(nameof(LookAlikeNames))]
    public void A_look_alike_raises_nothing(string name) => Assert.Empty(new Feed(4).Add(Feed.Noise(1, 1500, 4, LookAlikes[name])).Raised);

    [Fact]
    public void Tags_that_report_together_every_few_scans_raise_nothing() =>
        Assert.Empty(new Feed(6).Add(Feed.Noise(1, 1500, 6).SelectMany(row => Enumerable.Repeat(row, 4))).Raised);

    [Theory]
    [InlineData(2, 2, 1)]
    [InlineData(5, 3, 0.1)]
    [InlineData(5, 3, 4)]
    [InlineData(100, 4, 1)]
    public void A_shared_clock_raises_one_alarm_that_names_its_members(int tags, int members, double scanSeconds)
    {
        var rows = Feed.SharedClock(1, 500, tags, members, 300..350);
        var feed = new Feed(tags, new() { ScanSeconds = scanSeconds }).Add(rows[..350]);
        var episode = feed.Last.Episode!;

        Assert.InRange(Assert.Single(feed.Raised), 300, 325);
        Assert.Equal(feed.Detector.Substations.Take(members), episode.Substations.Select(substation => substation.Name));
        Assert.Equal(1, episode.Substations.Sum(substation => substation.Share), 1e-9);
        Assert.InRange(episode.SwingMw, 10 * members, 16 * members);
        Assert.Matches(@"^[\d.]+ MW cycle.* at Site\d \([\d.]+ MW\), Site\d .*; extra reserve [\d.]+ MW$", episode.Summary);
        Assert.InRange(Assert.Single(feed.Add(rows[350..]).Cleared), 350, 350 + 35 / Math.Min(1, scanSeconds));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(-12)]
    public void A_common_dip_or_rise_is_one_episode_from_edge_to_edge(double megawatts)
    {
        var rows = Feed.Noise(1, 700, 4, (scan, row) => Shift(row.AsSpan(1, 2), scan is >= 600 and < 640 ? megawatts : 0));

        var feed = new Feed(4).Add(rows[..630]);
        Assert.Equal("Site2;Site3", feed.Last.LeadingSubstations);
        feed.Add(rows[630..]);

        Assert.InRange(Assert.Single(feed.Raised), 600, 606);
        Assert.InRange(Assert.Single(feed.Cleared), 640, 680);
    }

    [Fact]
    public void An_episode_that_was_there_from_the_start_is_raised_on_arming_and_never_learned()
    {
        var feed = new Feed(4).Add(Feed.SharedClock(1, 8000, 4, members: 3, ..));

        Assert.Equal([feed.Detector.ScansToArm - 1], feed.Raised);
        Assert.Equal("Site1;Site2;Site3", feed.Last.LeadingSubstations);
    }

    [Theory]
    [InlineData(3.33)]
    [InlineData(4)]
    [InlineData(7)]
    public void A_strictly_periodic_episode_is_not_learned_either(double period)
    {
        var feed = new Feed(3).Add(Feed.Noise(1, 3000, 3, (scan, row) => Shift(row, 7 * Math.Sin(2 * Math.PI * scan / period))));

        Assert.Single(feed.Raised);
        Assert.Empty(feed.Cleared);
    }

    [Theory]
    [InlineData(15, 1)]
    [InlineData(40, 0)]
    public void A_least_swing_drops_smaller_episodes(double leastMw, int alarms) =>
        Assert.Equal(alarms, new Feed(3, new() { MinimumSwingMw = leastMw }).Add(Feed.SharedClock(1, 400, 3, members: 2, 300..350)).Raised.Count);

    [Theory]
    [InlineData(DetectionMethod.Confirmed)]
    [InlineData(DetectionMethod.Paper)]
    public void A_gap_in_time_neither_raises_nor_clears(DetectionMethod method)
    {
        var rows = Feed.SharedClock(1, 900, 3, members: 2, 500..);
        var feed = new Feed(3, new() { Method = method, CalibrationScans = 300, CusumThreshold = 4 }).Add(rows[..400]);
        feed.Scan += 1000;
        Assert.Empty(feed.Add(rows[400..500].Select(row => Array.ConvertAll(row, value => value + 80))).Raised);

        feed.Scan += 1000;
        feed.Add(rows[500..700]).Add(Enumerable.Repeat<double[]>([double.NaN, double.NaN, 1], 500)).Add(rows[700..]);

        Assert.Single(feed.Raised);
        Assert.Empty(feed.Cleared);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 1)]
    public void Recalibrating_forgets_the_steps_that_used_to_be_usual(bool recalibrates, int alarms)
    {
        // Until the plant changes, the two step often, each at moments of its own.
        var rows = Feed.Noise(1, 4000, 2, (scan, row) =>
        {
            row[0] += scan < 3000 && scan % 90 < 10 ? 30 : 0;
            row[1] += scan < 3000 && scan % 90 is >= 40 and < 50 ? 30 : 0;
            Shift(row, scan >= 3900 ? 6 : 0);
        });
        var feed = new Feed(2).Add(rows[..3000]);

        if (recalibrates)
            feed.Detector.Recalibrate();

        Assert.Equal(alarms, feed.Add(rows[3000..]).Raised.Count);
        Assert.Equal(DetectorState.Monitoring, feed.Last.State);
    }

    private static void Shift(Span<double> row, double megawatts) => Each(row, value => value + megawatts);

    private static void Each(Span<double> row, Func<double, double> change)
    {
        foreach (ref var value in row)
            value = change(value);
    }
}
