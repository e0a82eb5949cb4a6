using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Web.Page;

namespace OpcSyncIndex.Tests.Web;

public sealed class StoredPlotsTests
{
    [Fact]
    public async Task A_long_range_comes_in_thinned_parts_with_its_peaks_and_gaps()
    {
        const int Scans = 20_000, LastOfFirstPart = 2047;
        using var folder = new TempFolder();
        using var archive = Archive.Open(new(folder.Path), TimeProvider.System, NullLogger.Instance);
        var (log, from) = (archive.OpenLog("North", ["AggregatePower"]), DateTime.UtcNow.AddDays(-1));
        for (var scan = 0; scan < Scans; scan++)
            log.Append(from.AddSeconds(scan > LastOfFirstPart ? scan + 3600 : scan), [new(TagQuality.Good, scan switch { 5_555 => 9, 17_777 => -9, _ => scan % 2 })]);
        Assert.True(await archive.FlushAsync());

        var (plots, parts) = (new StoredPlots(new() { Name = "North" }, [], from, from.AddSeconds(Scans + 3600)), new List<PlotPart>());
        for (DateTime? next = from; next is { } begin; next = parts[^1].Resume)
            parts.Add(plots.Read(archive.Reader, begin, () => true));

        var sum = parts.SelectMany(part => part.Panels[0].Series[0].Y).ToList();
        Assert.Equal(10, parts.Count);
        Assert.InRange(sum.Count, 1000, 2000);
        Assert.Equal((-9, 9), (sum.Where(double.IsFinite).Min(), sum.Max()));
        Assert.Single(sum, double.IsNaN);
    }

    [Fact]
    public async Task Summaries_keep_the_peaks_of_power_and_swing_and_the_gaps()
    {
        const int Scans = 9000;
        const int FirstAfterGap = 4500;
        var start = new DateTime(2026, 3, 1, 12, 7, 0, DateTimeKind.Utc);
        using var folder = new TempFolder();
        var options = new HistoryOptions(folder.Path) { AwaitsPresent = true, Summarized = ResultHistory.Summarized };
        using var archive = Archive.Open(options, TimeProvider.System, NullLogger.Instance);
        var log = archive.OpenLog("North", ["Spans 4 8 60", "AggregatePower", "Substations.A.ActivePower"]);
        for (var scan = 0; scan < Scans; scan++)
        {
            // In the first and last quarter-hour, which have no summary, and on both sides of the end of one.
            var number = scan switch { 3 => 20, 1019 => 9, 1020 => -30, Scans - 2 => -7, _ => scan % 2 };
            var power = new TagValue(TagQuality.Good, number);
            var sum = scan == 6000 ? new TagValue(TagQuality.Uncertain, 50) : power;
            log.Append(start.AddSeconds(4 * scan).AddHours(scan < FirstAfterGap ? 0 : 2), [default, sum, power]);
        }

        Assert.True(await archive.FlushAsync());
        Assert.True(await archive.SummarizeAsync());
        var group = new GroupSettings { Name = "North", Substations = [new() { Name = "A", SwingLimitMw = 10 }] };
        var from = start.AddDays(-2);
        var part = new StoredPlots(group, ["A"], from, from.AddDays(5)).Read(archive.Reader, from, () => true);

        // A read of all scans would have come in parts.
        Assert.Null(part.Resume);
        var powers = part.Panels[0].Series[0];
        Assert.Equal([-30, -7, 0, 1, 20], powers.Y.Where(value => double.IsFinite(value) && value != 9).Distinct().Order());
        Assert.Contains((Envelope.Milliseconds(start.AddSeconds(4 * 1020)), -30), powers.X.Zip(powers.Y));
        Assert.Equal(powers.X.Order(), powers.X);
        Assert.Single(powers.Y, double.IsNaN);
        Assert.Equal(50, part.Panels[1].Series[0].Y.Max());
        Assert.Equal(39, part.Swings[1].Series[0].Y.Max());
    }
}
