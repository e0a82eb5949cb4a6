using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Says why a table has no layout.</summary>
internal static partial class Diagnosis
{
    private const string Example = "Rows should look like '2026-01-15 08:58:00,247.8,224.3'.";

    /// <param name="splits">The first rows, split in each of the ways that were tried.</param>
    public static RecordingException Of(string file, List<List<PreviewRow>> splits)
    {
        // A space parts the cells only if nothing else does.
        var rows = splits.SkipLast(1).Where(split => Width(split) > 1).MaxBy(Width) ?? splits.MaxBy(Width)!;
        if (rows.Count == 0)
            return new($"{file} holds only blank rows.");
        var last = rows[^1];
        if (rows.Find(row => row.Cells.Count(Preview.IsTime) > Math.Max(3, row.Filled / 2)) is { } across)
            return At(across, "the times run along this row. Transpose the table, so that each time has a row.");
        if (rows.Count == 1)
            return At(last, $"there are no data rows after this one. Export a span that has samples. {Example}");

        var row = rows.Skip(rows.Count / 2).MaxBy(row => row.Filled)!;
        if (row.Filled < 2)
        {
            return At(row, $"{Findings.Quote(string.Concat(row.Cells))} is one cell. "
                + $"Part the cells with commas, semicolons, tabs or bars. {Example}");
        }
        if (row.Cells.Any(Preview.IsTime))
            return At(row, $"there is a time, but no number beside it: {Findings.List(row.Cells)}. {Example}");

        var header = rows.FindLast(
            other => other.Line < row.Line && other.Filled >= row.Filled - 1 && other.Cells.Any(Headers.IsTime));
        if (header is not null)
        {
            var first = rows.Find(other => other.Line > header.Line && other.Cells.Any(NumberText.IsNumber)) ?? row;
            var column = Array.FindIndex(header.Cells, Headers.IsTime);
            if (IsCutTime(first[column]))
                return At(first, CutTime(first[column]));
            return At(first, $"{Findings.Quote(first[column])} under {Findings.Quote(header[column])} is not a time "
                + $"in a known form. {Example} If another column holds the times, name it with --time-column.");
        }

        if (rows.Count == Preview.MostRows
            && !rows.TakeLast(Preview.MostRows / 2).Any(other => other.Cells.Any(NumberText.IsNumber)))
        {
            return new(
                $"{file}: none of the first {Preview.MostRows} rows holds data. Remove what stands above the table.");
        }
        return At(rows[0], $"no column holds times: {Findings.List(rows[0].Cells)}. "
            + "If one holds plain seconds, name it with --time-column.");

        RecordingException At(PreviewRow place, string message) => new($"{file}, line {place.Line}: {message}");
    }

    public static string TooManyCells(int cells, int headers) =>
        $"there are more cells in a row ({cells}) than in the header ({headers}). Give every column a header, row "
        + "names too, and quote cells that hold the separator, such as decimal commas or times between spaces.";

    /// <summary>Refuses first rows whose times are broken, since they would pass for titles.</summary>
    public static void CheckFirstTimes(string file, Preview preview, TimeColumn time)
    {
        var numeric = preview.Columns.FindAll(column => column.Role is null && column.HasNumbers);
        var broken = Enumerable.Reverse(preview.Top)
            .TakeWhile(row => row[time.Index] is [>= '0' and <= '9', ..]
                && numeric.Exists(column => NumberText.IsNumber(row[column.Index])))
            .LastOrDefault();
        var line = broken?.Line ?? preview.FirstLine;
        var cell = broken?[time.Index] ?? preview.Columns[time.Index].Cells[0];
        if (time.IsDateless && IsCutTime(cell))
            throw new RecordingException($"{file}, line {line}: {CutTime(cell)}");
        if (broken is not null && !NumberText.IsNumber(cell) && !Preview.IsTime(cell))
        {
            throw new RecordingException(
                $"{file}, line {line}: {Findings.Quote(cell)} is not a date and time. Mend or remove the row.");
        }
    }

    /// <summary>A spreadsheet saves a time with a fraction as "58:00.0".</summary>
    private static bool IsCutTime(string cell) => MinutesAndSeconds().IsMatch(cell);

    private static string CutTime(string cell) =>
        $"{Findings.Quote(cell)} has only minutes and seconds: a spreadsheet has cut off the date and the hour. "
        + "Export again with full times.";

    private static int Width(List<PreviewRow> rows) =>
        rows.Count == 0 ? 0 : rows.Select(row => row.Cells.Length).Order().ElementAt(rows.Count / 2);

    [GeneratedRegex(@"^[0-5][0-9]:[0-5][0-9][.,][0-9]+$")]
    private static partial Regex MinutesAndSeconds();
}
