using System.Text.Json.Nodes;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Tests.Service;

public sealed class BackupTests
{
    [Fact]
    public async Task A_backup_of_a_running_service_restores_its_history_and_its_state()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        var options = new HistoryOptions(service.Folder["data"]);
        var copy = service.Folder["copy.db"];
        Directory.CreateDirectory(options.Directory);
        File.Copy(Repository.PathOf("tests/OpcSyncIndex.Tests/Formats/history-1.db"), options.HistoryFile);
        service.Settings["Sources"]![0]!["MaxBackfillHours"] = 0;
        service.Settings["History"] = new JsonObject { ["RetentionDays"] = 3650 };
        var old = GoodScans(options);
        await service.StartAsync();
        await Wait.Until(() => GoodScans(options).Count > old.Count + 5);

        // The newest scans are only in the write-ahead log, which a plain copy of the file would miss.
        var before = GoodScans(options);
        Assert.Equal(0, (await service.CommandAsync("history", "backup", "--out", copy)).Status);
        Assert.Contains("does not exist yet", (await service.CommandAsync("history", "backup", "--out", copy)).Error);
        Assert.Equal([copy], Directory.GetFiles(service.Folder.Path, "copy.db*"));
        service.Kill();

        Array.ForEach(Directory.GetFiles(options.Directory, "history.db*"), File.Delete);
        File.Copy(copy, options.HistoryFile);
        var restored = GoodScans(options);
        Assert.Empty(before.Except(restored));
        using (var archive = Archive.Open(options with { AwaitsPresent = true }, TimeProvider.System, new LogBook()))
            Assert.NotNull(archive.Load(StateKind.Alarm, "North.EpisodeAlarm"));

        await service.StartAsync();
        await Wait.Until(() => GoodScans(options).Count > restored.Count);
        Assert.Empty(restored.Except(GoodScans(options)));
    }

    private static List<(DateTime, TagValue)> GoodScans(HistoryOptions options)
    {
        using var reader = HistoryReader.Open(options);
        var scans = reader.Scans("North", ["Substations.Bus4.ActivePower"], DateTime.MinValue, DateTime.MaxValue);
        return [.. scans.Where(scan => scan.Values[0].Quality == TagQuality.Good).Select(scan => (scan.Time, scan.Values[0]))];
    }
}
