using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Tests.Formats;

/// <summary>Each file here was written by a service of that format, stopped in an acknowledged episode. Add one for a new format; never remake one.</summary>
public sealed class StoredFormatTests
{
    private static readonly DateTime Raised = new(2026, 12, 21, 6, 46, 35, 200, DateTimeKind.Utc), LastScan = Raised.AddMilliseconds(100);

    [Fact]
    public void A_history_of_format_1_opens_whole()
    {
        using var folder = new TempFolder();
        File.Copy(Repository.PathOf("tests/OpcSyncIndex.Tests/Formats/history-1.db"), folder["history.db"]);
        using var archive = Archive.Open(new(folder.Path), TimeProvider.System, NullLogger.Instance);

        var index = archive.Reader.Scans("North", ["SynchronizationIndex"], DateTime.MinValue, DateTime.MaxValue).Select(scan => (scan.Time, scan.Values[0])).ToList();
        Assert.Equal(222, index.Count);
        Assert.Equal([(LastScan, new(TagQuality.Good, 0.9510670634812407)), (LastScan.AddMilliseconds(100), new(TagQuality.Down))], index[^2..]);

        var episode = Assert.Single(archive.Reader.Episodes("North", DateTime.MinValue, DateTime.MaxValue)).Episode;
        Assert.Equal((Raised, null, "Bus4;Bus12;Bus15"), (episode.Start, episode.End, episode.SubstationNames));
        var events = archive.Reader.Events("North", DateTime.MinValue, DateTime.MaxValue).Select(stored => Event.FromBytes(stored.Data));
        Assert.Equal<Variant>([false, true], events.Select(stored => stored["AckedState/Id"]));

        var saved = archive.Load(StateKind.Alarm, "North.EpisodeAlarm")!;
        var alarm = AlarmStateCodec.FromBytes(saved)!;
        Assert.True(alarm is { Active: true, Acked: true, Comment: "seen" });
        Assert.True(AlarmEventId.IsCurrent("North.EpisodeAlarm", alarm, alarm.EventId));
        Assert.Equal(saved, alarm.ToBytes());

        var detector = new Detector(["Bus4", "Bus12", "Bus15"], new() { ScanSeconds = 0.1, CalibrationScans = 120 });
        Assert.True(detector.TryRestoreState(archive.Load(StateKind.Learned, "North")));
        Assert.Equal((LastScan, Raised), (detector.LastScanTime, detector.OpenEpisode?.Start));
    }

    [Fact]
    public async Task A_history_of_format_1_gains_its_summaries()
    {
        using var folder = new TempFolder();
        File.Copy(Repository.PathOf("tests/OpcSyncIndex.Tests/Formats/history-1.db"), folder["history.db"]);
        var options = new HistoryOptions(folder.Path) { AwaitsPresent = true };
        string[] tags = ["SynchronizationIndex", "Substations.Bus4.Swing"];
        using (var unchanged = HistoryReader.Open(options))
            Assert.Empty(unchanged.Quarters("North", tags, DateTime.MinValue, DateTime.MaxValue));

        // A later scan ends the quarter-hour. The run that summarizes writes no scan itself.
        using (var earlier = Archive.Open(options, TimeProvider.System, NullLogger.Instance))
            earlier.OpenLog("North", ["AggregatePower"]).Append(LastScan.AddHours(1), [new(TagQuality.Good, 1)]);
        options = options with { Summarized = ResultHistory.Summarized };
        using var archive = Archive.Open(options, TimeProvider.System, NullLogger.Instance);
        Assert.True(await archive.SummarizeAsync());

        var quarter = Assert.Single(archive.Reader.Quarters("North", tags, DateTime.MinValue, DateTime.MaxValue));
        foreach (var (tag, summary) in tags.Zip(quarter.Tags))
        {
            var scans = ResultHistory.Scans(archive.Reader, "North", [tag], quarter.Start, quarter.End);
            var highest = scans.Select(scan => scan.Values[0]).Where(value => value.HasValue).Max(value => value.Number);
            Assert.Equal((222, highest), (summary!.Count, summary.Known.Highest.Number));
        }
    }
}
