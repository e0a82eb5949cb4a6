using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Recordings;

namespace OpcSyncIndex.Benchmarks.Quality;

/// <summary>Measured recordings, whose episodes are not known, so that their alarms can only be counted.</summary>
internal static class MeasuredTrials
{
    public static IEnumerable<Trial> In(DirectoryInfo? folder) =>
        folder?.GetFiles("*.csv").OrderBy(file => file.Name).Select(Read) ?? [];

    private static Trial Read(FileInfo file)
    {
        using var recording = Recording.Open([file.FullName]);
        var scans = recording.ReadScans().Select(scan => scan with { Powers = [.. scan.Powers] }).ToList();
        return new Trial(file.Name, recording.Names, recording.Period.TotalSeconds, scans.Count, [], () => scans);
    }
}
