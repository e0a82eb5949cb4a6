using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Where an earlier run stopped storing a group's history without saying so; null where it did not.</summary>
internal readonly record struct StoredEnds(
    DateTime? Scan, DateTime? Diagnostics, DateTime? AlarmTags, IReadOnlyList<StoredEpisode>? OpenEpisodes)
{
    /// <summary>If the history cannot be read, that one gap is not marked.</summary>
    public static StoredEnds OfGroup(string group, IArchive archive, HistoryReader history)
    {
        try
        {
            var diagnostics = StatusTags.OwnerOf(archive, group, GroupOutput.DiagnosticsFolder);
            var alarmTags = StatusTags.OwnerOf(archive, group, GroupAlarms.Folder);
            return new StoredEnds(
                LastOf(group, ScanTags.OfGroup[0], history),
                LastOf(diagnostics, GroupOutput.DiagnosticTags[0], history),
                LastOf(alarmTags, GroupAlarms.Tags[0], history),
                EpisodeLog.LeftOpen(group, history));
        }
        catch (IOException)
        {
            return default;
        }
    }

    public static DateTime? OfSource(string source, IArchive archive, HistoryReader history)
    {
        try
        {
            return LastOf(StatusTags.OwnerOf(archive, SourceOutput.PathOf(source), ""), SourceOutput.Tags[0], history);
        }
        catch (IOException)
        {
            return null;
        }
    }

    private static DateTime? LastOf(string owner, string tag, HistoryReader history)
    {
        var (time, values) = history.Scans(owner, [tag], DateTime.MaxValue, DateTime.MinValue).FirstOrDefault();
        return values is null or [{ Quality: TagQuality.Down }] ? null : time;
    }
}
