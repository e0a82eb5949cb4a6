using System.Buffers.Binary;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Tests.Formats;

/// <summary>Each file was written by a service of that format. Add one for a new format; never remake one.</summary>
public sealed class StoredFormatTests
{
    private static readonly DateTime Raised = new(2026, 12, 21, 6, 46, 35, 200, DateTimeKind.Utc), LastScan = Raised.AddMilliseconds(100);

    /// <summary>
    /// What each version stores. An installer tells builds apart by their version alone, so a change of format needs a
    /// new row, and a new Version in Directory.Build.props. The row of a version that was released never changes.
    /// </summary>
    private static readonly (string Version, int History, int Alarm, int Detector)[] Releases =
    [
        ("1.0.0", 2, 1, 2),
        ("3.0.0", 3, 1, 3),
    ];

    [Fact]
    public void The_version_tells_the_stored_formats()
    {
        const int UserVersionInHeader = 60;
        using var folder = new TempFolder();
        Archive.Open(new(folder.Path), TimeProvider.System, NullLogger.Instance).Dispose();
        var history = BinaryPrimitives.ReadInt32BigEndian(
            File.ReadAllBytes(folder["history.db"]).AsSpan(UserVersionInHeader));
        var alarm = (int)new AlarmState().ToBytes()[0];
        var detector = BinaryPrimitives.ReadInt32LittleEndian(new Detector(["A", "B"], new()).SaveState());

        Assert.Equal(Releases[^1], (Product.Version.Split('+')[0], history, alarm, detector));
        Assert.Distinct(Releases.Select(release => release.Version));
    }

    [Fact]
    public void A_group_goes_on_from_a_history_of_format_2()
    {
        using var folder = new TempFolder();
        File.Copy(Repository.PathOf("tests/OpcSyncIndex.Tests/Formats/history-2.db"), folder["history.db"]);
        List<StoredViolation> violations;
        using (var unchanged = HistoryReader.Open(new(folder.Path)))
            violations = [.. unchanged.Violations("North", DateTime.MinValue, DateTime.MaxValue)];
        using var archive = Archive.Open(new(folder.Path) { AwaitsPresent = true }, TimeProvider.System, new LogBook());
        Assert.Equal(violations, archive.Reader.Violations("North", DateTime.MinValue, DateTime.MaxValue));
        var group = new GroupSettings
        {
            Name = "North",
            Detector = new() { ScanSeconds = 0.1, CalibrationScans = 120 },
            Substations = [.. Service.Grid.Names.Select(name => new SubstationSettings { Name = name, Node = name })],
        };

        // It does not say what its inputs meant, so they are taken to mean what they do now.
        var powers = InputMeanings.StoredPowers(archive.Reader, group, DateTime.MinValue, DateTime.MaxValue);
        var whole = powers.Where(scan => scan.Values.All(power => power.HasValue)).ToList();
        Assert.InRange(whole.Count, 200, 400);
        var start = GroupStart.Read(group, archive, archive, NullLogger.Instance);
        Assert.Equal(whole[^1].Time, start.Resumed.Detector?.LastScanTime);
    }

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
