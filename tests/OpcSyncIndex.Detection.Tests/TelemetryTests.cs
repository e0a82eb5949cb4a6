using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Detection.Tests;

public sealed class TelemetryTests
{
    [Theory]
    [InlineData(4, 1, 0)]
    [InlineData(4, 1000, 0)]
    [InlineData(4, 1, 500)]
    [InlineData(4, 0.37, 500)]
    [InlineData(40, 1, 0)]
    public void A_copy_is_reported_once_and_raises_no_episode(int tags, double scale, int from)
    {
        var rows = Feed.Noise(1, 1200, tags, (scan, row) =>
        {
            row[1] = Math.Round(5 * row[1] + (scan is > 800 and < 830 ? 200 : 0), 2);
            row[3] = scan >= from && scan < 1000 ? Math.Round(scale * row[1] + 7, 2) : row[3];
        });

        var feed = new Feed(tags).Add(rows);

        Assert.Empty(feed.Raised);
        Assert.Equal([[new(TelemetryFaultKind.Copy, "Site4", "Site2")], []], feed.FaultLists);
    }

    [Fact]
    public void A_copy_is_not_named_in_the_episode_of_its_original()
    {
        var feed = new Feed(3).Add(Feed.SharedClock(1, 350, 2, members: 2, 300..).Select(row => (double[])[.. row, row[0]]));

        Assert.Equal("Site1;Site2", feed.Last.LeadingSubstations);
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(4, 8)]
    [InlineData(4, -5)]
    [InlineData(4, 1)]
    [InlineData(30, 16)]
    public void A_lag_is_reported_with_its_correction_until_it_is_corrected(int tags, int lagScans)
    {
        var rows = Feed.SharedClock(1, 1500, tags, tags, ..);
        var feed = new Feed(tags, new() { ScanSeconds = 2 });

        feed.Add(Enumerable.Range(20, 700).Select(scan => (double[])[rows[scan - lagScans][0], .. rows[scan][1..]]));
        var fault = Assert.Single(Assert.Single(feed.FaultLists));
        Assert.Equal((TelemetryFaultKind.Lag, "Site1", -2 * lagScans), (fault.Kind, fault.Substation, fault.CorrectionSeconds));
        Assert.EndsWith($"add {-2 * lagScans} s to its time offset", fault.Summary);

        Assert.Empty(feed.Add(rows[720..]).Last.Faults);
        Assert.Equal(2, feed.FaultLists.Count);
    }

    [Fact]
    public void A_lag_that_hides_short_episodes_is_found_from_them()
    {
        var model = new LoadModel(new() { FirstEventSeconds = 300, SpacingSeconds = 300, Participants = (3, 3) });
        var rows = Feed.Noise(1, 7200, 3, (_, row) => model.Next(row));

        var feed = new Feed(3).Add(Enumerable.Range(6, 7194).Select(scan => (double[])[rows[scan][0], rows[scan - 6][1], rows[scan][2]]));

        var fault = Assert.Single(Assert.Single(feed.FaultLists));
        Assert.Equal((TelemetryFaultKind.Lag, "Site2", 6), (fault.Kind, fault.Substation, fault.LagSeconds));
    }

    [Fact]
    public void A_tag_that_comes_and_goes_is_one_fault()
    {
        var feed = new Feed(3).Add(Feed.Noise(1, 600, 3, (scan, row) => row[2] = scan is > 200 and < 400 && scan % 10 < 4 ? double.NaN : row[2]));

        Assert.Equal([[new(TelemetryFaultKind.Bad, "Site3")], []], feed.FaultLists);
    }

    [Fact]
    public void Only_a_tag_with_a_limit_is_ever_frozen()
    {
        var feed = new Feed(4, frozenSeconds: [20, 0, 20, 20]).Add(Feed.Noise(1, 300, 4, (scan, row) => row.AsSpan(0, scan > 200 ? 2 : 0).Fill(5)));

        Assert.Equal([new TelemetryFault(TelemetryFaultKind.Frozen, "Site1")], feed.Last.Faults);
        Assert.Equal((double.NaN, 5), (feed.Last.ActivePower[0], feed.Last.ActivePower[1]));
    }
}
