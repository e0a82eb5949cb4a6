using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings;

/// <summary>One row of a list of periods. Its times are UTC.</summary>
/// <param name="Place">The file and line, for messages.</param>
/// <param name="End">Null if the row leaves it open.</param>
public sealed record ListedPeriod(string Place, DateTime Start, DateTime? End, IReadOnlyList<string> Substations);

/// <summary>
/// Reads a list of periods that goes with a recording, in any form that the recording itself may have.
/// </summary>
public static class ListedPeriods
{
    private const int MostRows = 100_000;
    private const int MostTitleRows = 50;

    private static readonly HashSet<string> StartWords = Words.Set(
        "start begin from beginn anfang von début inicio starttime");
    private static readonly HashSet<string> EndWords = Words.Set("end stop to until ende bis fin endtime");
    private static readonly HashSet<string> NameWords = Words.Set("substations substation tags members sites");

    /// <exception cref="RecordingException">The list is missing, malformed or ambiguous.</exception>
    public static IReadOnlyList<ListedPeriod> Read(string path, Recording recording)
    {
        using var file = InputFile.Open(path, Console.OpenStandardInput, CancellationToken.None);
        file.RefuseForeignFormat();
        var formats = file.Formats(new RecordingOptions { Encoding = recording.Options.Encoding }, new Findings());

        // Split at the wrong mark, a row of names such as "Start Bay;North End" would pass for the header.
        var format = formats.Where(format => format.Separator != ' ').MinBy(HeaderLine)!;
        using var table = format.Open();
        return ReadHeader(table) is { } header
            ? Rows(table, header, recording)
            : throw new RecordingException(
                $"{path}: a row at the top must name the columns, as in start,end,substations.");
    }

    private static int HeaderLine(TableFormat format)
    {
        using var table = format.Open();
        return ReadHeader(table) is null ? int.MaxValue : table.Line;
    }

    private static string[]? ReadHeader(Table table)
    {
        while (table.Read() && table.Line <= MostTitleRows)
        {
            var header = table.CopyRow();
            var start = Find(header, StartWords);
            var end = Find(header, EndWords);
            if (start.Length > 0 && end.Length > 0 && !start.Intersect(end).Any())
                return header;
        }
        return null;
    }

    /// <summary>Two columns if the date and the time of day stand apart.</summary>
    private static int[] Find(string[] header, HashSet<string> words)
    {
        var found = Enumerable.Range(0, header.Length).Where(column => words.Overlaps(Words.Of(header[column])))
            .ToArray();
        var dates = Array.FindAll(found, column => Words.Of(header[column]).Contains("date"));
        return found.Length == 2 && dates.Length == 1 ? found : [.. found.Take(1)];
    }

    private static List<ListedPeriod> Rows(Table table, string[] header, Recording recording)
    {
        var start = Find(header, StartWords);
        var end = Find(header, EndWords);
        var names = Find(header, NameWords).FirstOrDefault(-1);
        var starts = new ListedTimes(recording, header[start[0]]);
        var ends = new ListedTimes(recording, header[end[0]]);
        var periods = new List<ListedPeriod>();
        while (table.Read())
        {
            var cells = table.CopyRow();
            if (Array.TrueForAll(cells, cell => cell == "") || cells[0].StartsWith('#') || cells.SequenceEqual(header))
                continue;
            if (periods.Count == MostRows)
            {
                throw table.Error($"the list passes the limit of {MostRows} rows. "
                    + "Give the recording as FILE, and the list with --episodes.");
            }

            // Between semicolons, names that were not quoted have spilled into further cells.
            var isLast = names >= 0 && header.Skip(names + 1).All(cell => cell == "");
            var listed = isLast ? string.Join(';', cells.Skip(names)) : table[names].ToString();
            var substations = NamesIn(listed, recording);
            DateTime? until = Text(end) == "" ? null : ends.Read(Text(end), table);
            periods.Add(new ListedPeriod(table.Place, starts.Read(Text(start), table), until, substations));
        }
        return periods;

        string Text(int[] columns) => string.Join(' ', columns.Select(column => table[column].ToString())).Trim();
    }

    /// <summary>Undoes what <see cref="EpisodeTable"/> does to names.</summary>
    private static string[] NamesIn(string list, Recording recording) => Array.ConvertAll(
        CsvWriter.Unguard(list).Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        listed => recording.Names.Contains(listed)
            ? listed
            : recording.Names.FirstOrDefault(name => EpisodeTable.Listed(name) == listed, listed));
}
