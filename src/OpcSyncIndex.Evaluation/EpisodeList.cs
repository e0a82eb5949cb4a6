using OpcSyncIndex.Recordings;

namespace OpcSyncIndex.Evaluation;

/// <summary>
/// Reads a user's list of true episodes: a table with the columns start, end and, if known, substations.
/// </summary>
public static class EpisodeList
{
    /// <summary>Times that name no zone are in that of the recording.</summary>
    /// <exception cref="RecordingException">The list is malformed, or does not fit the recording.</exception>
    public static IReadOnlyList<Period> Read(string path, Recording recording) =>
        [.. ListedPeriods.Read(path, recording).Select(row => ToEpisode(row, recording))
            .OrderBy(episode => episode.Start)];

    private static Period ToEpisode(ListedPeriod row, Recording recording)
    {
        var end = row.End ?? recording.End;
        if (row.Start > recording.End || end < recording.Start)
        {
            throw Error($"the episode lies outside the recording, "
                + $"which runs from {recording.Start:u} to {recording.End:u}. Check its time zone.");
        }
        if (end < row.Start)
            throw Error("the episode ends before it starts.");
        if (row.Substations.Except(recording.Names).FirstOrDefault() is { } unknown)
        {
            throw Error($"the recording has no substation {Quote(unknown)}. "
                + $"Join names such as {Quote(recording.Names[0])} with ';'.");
        }
        return new Period(row.Start, end, [.. row.Substations]);

        RecordingException Error(string message) => new($"{row.Place}: {message}");
    }

    private static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
}
