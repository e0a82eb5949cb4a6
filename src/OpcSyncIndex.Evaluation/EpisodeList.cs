using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Recordings;

namespace OpcSyncIndex.Evaluation;

/// <summary>
/// Reads a user's list of true episodes: a table with the columns start, end and, if known, substations.
/// </summary>
public static class EpisodeList
{
    /// <summary>Times that name no zone are in that of the recording. Rows that are one event are joined.</summary>
    /// <param name="isPart">The recording was cut to a range, so rows that start outside it are no mistake.</param>
    /// <exception cref="RecordingException">The list is malformed, or does not fit the recording.</exception>
    public static IReadOnlyList<Period> Read(string path, Recording recording, bool isPart)
    {
        var rows = ListedPeriods.Read(path, recording)
            .Where(row => !isPart || (row.Start >= recording.Start && row.Start <= recording.End));
        return Join(rows.Select(row => ToEpisode(row, recording)).OrderBy(episode => episode.Start));
    }

    /// <summary>The rows come, and the events leave, in the order of their starts.</summary>
    internal static IReadOnlyList<Period> Join(IEnumerable<Period> rows)
    {
        var events = new List<List<Period>>();
        var current = new List<List<Period>>();
        foreach (var row in rows)
        {
            current.RemoveAll(joined => joined.TrueForAll(earlier => earlier.End < row.Start));
            if (current.Find(joined => joined.FindLast(earlier => IsOneEvent(earlier, row)) is not null) is { } same)
            {
                same.Add(row);
                continue;
            }
            events.Add([row]);
            current.Add(events[^1]);
        }

        return events.ConvertAll(joined => new Period(
            joined[0].Start, joined.Max(row => row.End), [.. joined.SelectMany(row => row.Substations).Distinct()]));
    }

    /// <summary>
    /// Rows that meet in time are one event if they share two substations, or all that one of them names. So are rows
    /// with a single substation each, which is no episode by itself, and rows with none.
    /// </summary>
    private static bool IsOneEvent(Period earlier, Period later)
    {
        var fewer = Math.Min(earlier.Substations.Count, later.Substations.Count);
        var more = Math.Max(earlier.Substations.Count, later.Substations.Count);
        var areAlike = more <= 1 ? fewer == more : fewer > 0 && Matching.Shared(earlier, later) >= Math.Min(2, fewer);
        return areAlike && later.Start <= earlier.End;
    }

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
