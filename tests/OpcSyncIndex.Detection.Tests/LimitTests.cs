namespace OpcSyncIndex.Detection.Tests;

public sealed class LimitTests
{
    [Theory]
    [InlineData(1, 5, 60)]
    [InlineData(2, 2, 30)]
    [InlineData(0.1, 50, 600)]
    [InlineData(1 / 30.0, 150, 1800)]
    public void Swing_and_ramp_are_what_their_definitions_say(double scanSeconds, int swingScans, int rampScans)
    {
        var rows = Feed.Noise(1, 2200, 2, (scan, row) => row[0] = scan % 97 < 3 ? double.NaN : row[0]);
        var feed = new Feed(2, new() { ScanSeconds = scanSeconds });
        foreach (var (scan, row) in rows.Index())
        {
            var good = rows[Math.Max(0, scan - swingScans)..(scan + 1)].Select(one => one[0]).Where(double.IsFinite).ToList();
            var result = feed.Add(row).Last;

            Assert.Equal(good.Count > 0 ? good.Max() - good.Min() : double.NaN, result.Swing[0]);
            Assert.Equal(scan >= rampScans ? Math.Abs(row[0] - rows[scan - rampScans][0]) : double.NaN, result.Ramp[0]);
        }
    }

    [Theory]
    [InlineData(165, 1)]
    [InlineData(166, 2)]
    public void A_violation_runs_to_the_last_scan_that_no_other_follows_within_a_minute(int secondSpike, int violations)
    {
        var rows = Enumerable.Range(0, 400).Select(scan => (double[])[scan == 100 ? 112 : scan == secondSpike ? 115 : 100, 50]);

        var found = new Feed(2, new() { SubstationSwingLimitMw = 10 }).Add(rows).Violations;

        Assert.Equal(violations, found.Count);
        Assert.Equal((At(100), "Site1", LimitRule.Swing), (found[0].Start, found[0].Substation, found[0].Rule));
        Assert.Equal((At(secondSpike + 5), 15, 10), (found[^1].End, found[^1].PeakMw, found[^1].LimitMw));
    }

    [Fact]
    public void A_substations_own_limit_replaces_the_groups()
    {
        var feed = new Feed(2, new() { SubstationRampLimitMw = 20 });
        feed.Detector.SetLimits(1, swingMw: null, rampMw: 40);

        feed.Add(Enumerable.Range(0, 100).Select(scan => (double[])[scan / 2.0, scan / 2.0]));

        Assert.Equal([new Violation(At(60), At(99), "Site1", LimitRule.Ramp, 30, 20) { PeakAt = At(60) }], feed.Violations);
    }

    [Theory]
    [InlineData(48401.2, "48401")]
    [InlineData(197.4, "197")]
    [InlineData(23.64, "23.6")]
    [InlineData(0.004123, "0.00412")]
    [InlineData(0, "0")]
    public void Megawatts_keep_their_digits(double megawatts, string text) => Assert.Equal(text, Megawatts.Text(megawatts));

    private static DateTime At(int seconds) => DateTime.UnixEpoch.AddSeconds(seconds);
}
