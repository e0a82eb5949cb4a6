using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Web.Page;

namespace OpcSyncIndex.Tests.Web;

public sealed class StoredSummaryTests : IDisposable
{
    private static readonly DateTime Midnight = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);
    private static readonly ServiceSettings Settings = new() { Groups = [new() { Name = "North" }] };

    private readonly TempFolder _folder = new();
    private readonly Archive _archive;

    public StoredSummaryTests() => _archive = Archive.Open(
        new(_folder.Path) { AwaitsPresent = true, Summarized = ResultHistory.Summarized },
        TimeProvider.System,
        NullLogger.Instance);

    public void Dispose()
    {
        _archive.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task Overlaps_count_once_and_neighbouring_ranges_add_up()
    {
        AddEpisode(-10, 10, "A", "B");
        AddEpisode(0, 20, "B", "C", "D");
        Assert.True(await _archive.FlushAsync());

        var whole = Summarize(-60, 60);
        Assert.Equal((2, 30 * 60), (whole.Episodes, whole.EpisodeSeconds));
        Assert.Equal([600, 1200], whole.Days.Select(day => day.EpisodeSeconds));
        Assert.Equal(30 * 60, whole.Substations.Single(one => one.Name == "B").EpisodeSeconds);
        Assert.All(whole.WorstEpisodes, one => Assert.Equal(one.Start.AddMinutes(-1), one.Onset));
        Assert.False(whole.HasLimits);
        Assert.Equal((1, 600), (Summarize(-60, 0).Episodes, Summarize(-60, 0).EpisodeSeconds));
        Assert.Equal((1, 1200), (Summarize(0, 60).Episodes, Summarize(0, 60).EpisodeSeconds));
    }

    [Fact]
    public async Task Only_scans_with_evidence_are_watched_and_a_former_group_is_kept()
    {
        const int Scans = 2700;
        const int Learning = 300;
        var log = _archive.OpenLog("Old", ["Spans 2 6 60", "Limits ;=,;A=20,", "AggregatePower", "Evidence"]);
        TagValue waiting = new(TagQuality.Waiting);
        TagValue good = new(TagQuality.Good);
        for (var scan = 0; scan < Scans; scan++)
            log.Append(Midnight.AddSeconds(2 * scan), [waiting, waiting, good, scan < Learning ? waiting : good]);
        AddEpisode(20, 30, "A", "B");
        Assert.True(await _archive.FlushAsync());
        Assert.True(await _archive.SummarizeAsync());

        Assert.Equal(["Old"], GroupPast.FormerGroups(_archive.Reader, Settings, Midnight, Midnight.AddDays(1)));
        Assert.Empty(GroupPast.FormerGroups(_archive.Reader, Settings, Midnight.AddDays(1), Midnight.AddDays(2)));
        var summary = Summarize(-600, 600);
        Assert.Equal(new GroupWatch("Old", 2 * (Scans - Learning), Former: true), Assert.Single(summary.Groups));
        Assert.Equal(["A"], summary.Substations.Where(one => one.HasSwingLimit).Select(one => one.Name));
        Assert.DoesNotContain(summary.Substations, one => one.HasRampLimit);
    }

    [Fact]
    public void Regions_are_totalled_and_one_can_be_kept_to()
    {
        var builder = new SummaryBuilder(Midnight, Midnight.AddDays(1))
        {
            Regions = new Dictionary<string, RegionMap> { ["G"] = new([("A", "East"), ("B", "East"), ("C", "West"), ("D", null)]) },
            Region = "West",
        };
        foreach (var (minute, members) in new[] { (0, "ABC"), (5, "AB") })
        {
            SubstationShare[] parts = [.. members.Select(name => new SubstationShare($"{name}", 0.3) { SwingMw = 10 })];
            var start = Midnight.AddMinutes(minute);
            builder.Add("G", new Episode(start, start.AddMinutes(10), 1, parts, 30, 1, 1), start.AddMinutes(10));
        }

        builder.Add("G", new Violation(Midnight, Midnight, "A", LimitRule.Swing, 30, 20));
        var summary = builder.ToSummary((_, _, _) => true);

        Assert.Equal([new("East", 2, 900, 20, 1), new("No region", 0, 0, 0, 0), new("West", 1, 600, 10, 0)], summary.Regions);
        Assert.Equal((1, 0, "C"), (summary.Episodes, summary.Violations, Assert.Single(summary.Substations).Name));
        Assert.Equal("East 20 MW; West 10 MW", Assert.Single(summary.WorstEpisodes).Regions);
    }

    private void AddEpisode(int fromMinute, int toMinute, params string[] members)
    {
        var start = Midnight.AddMinutes(fromMinute);
        var end = Midnight.AddMinutes(toMinute);
        var episode = new Episode(start, end, 1, [.. members.Select(name => new SubstationShare(name, 0.5))], 50, 1, 1)
        {
            Kind = EpisodeKind.Cycle,
            Onset = start.AddMinutes(-1),
        };
        _archive.Add(new StoredEpisode("Old", episode, end, Backfilled: false));
    }

    private Summary Summarize(int fromMinute, int toMinute) =>
        new StoredSummary(_archive.Reader, Settings, Midnight.AddMinutes(fromMinute), Midnight.AddMinutes(toMinute))
            .Read(["Old"], CancellationToken.None);
}
