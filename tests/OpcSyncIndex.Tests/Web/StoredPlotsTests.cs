using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.History;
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
}
