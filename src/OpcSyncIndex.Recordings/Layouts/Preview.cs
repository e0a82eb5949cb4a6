using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

internal sealed record PreviewRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int Filled { get; } = Cells.Count(cell => cell != "");
}

/// <summary>The top of a table, parted into the rows above the data and the data's columns.</summary>
internal sealed class Preview
{
    public const int MostRows = 400;

    /// <summary>Very wide tables get fewer rows.</summary>
    private const int MostCharacters = 20_000_000;

    private Preview(List<PreviewRow> top, List<PreviewRow> data, int timeColumn)
    {
        FirstLine = data[0].Line;
        Top = top;
        var width = data.Concat(top.TakeLast(HeaderRows.Most)).Max(row => row.Cells.Length);
        Columns = [.. Enumerable.Range(0, width)
            .Select(index => new Column(index, [.. data.Select(row => row[index])]))];
        var header = new HeaderRows(top, Columns, timeColumn);
        Titles = header.Titles;
        HasHeader = header.Names is not null;
        HeaderLine = header.Names?.Line ?? FirstLine;
        Width = header.Width ?? width;
    }

    public int FirstLine { get; }

    public int HeaderLine { get; }

    public bool HasHeader { get; }

    /// <summary>The cells that a row may fill.</summary>
    public int Width { get; }

    public List<Column> Columns { get; }

    /// <summary>All rows above the data.</summary>
    public List<PreviewRow> Top { get; }

    /// <summary>The rows above the header, each as one text.</summary>
    public List<string> Titles { get; }

    public static List<PreviewRow> ReadRows(Table table)
    {
        var rows = new List<PreviewRow>();
        var characters = 0L;
        while (rows.Count < MostRows && characters < MostCharacters && table.Read())
        {
            var row = new PreviewRow(table.Line, table.CopyRow());
            characters += row.Cells.Sum(cell => cell.Length);
            if (row.Filled > 0)
                rows.Add(row);
        }
        return rows;
    }

    /// <summary>Null if, split this way, the table has no column of times with something beside it.</summary>
    public static Preview? Of(List<PreviewRow> rows)
    {
        var body = rows[(rows.Count / 3)..];
        var columns = Enumerable.Range(0, body.Count == 0 ? 0 : body.Max(row => row.Cells.Length)).ToList();
        Func<string, bool> isTime = IsTime;
        var times = columns.FindAll(column => Mostly(body, column, IsTime));
        if (times.Count == 0)
        {
            // Numbers may stand in the header too, so only the likeliest column of times tells it from the data.
            isTime = cell => NumberText.IsNumber(cell);
            var numeric = columns.FindAll(column => Mostly(body, column, isTime));
            times = numeric.FindAll(
                column => rows.Take(30).Any(row => !isTime(row[column]) && Headers.IsTime(row[column])));
            if (times.Count == 0)
                times = [.. numeric.Take(1)];
        }

        var first = Enumerable.Range(0, rows.Count).FirstOrDefault(StartsData, -1);
        if (first < 0)
            return null;
        while (first > 0 && HasTime(rows[first - 1]) && !IsHeader(rows[first - 1]) && rows[first - 1].Cells.Length > 1)
            first--;
        return new Preview(rows[..first], rows[first..].FindAll(HasTime), times[0]);

        bool HasTime(PreviewRow row) => times.Exists(column => isTime(row[column]));

        bool IsHeader(PreviewRow row) => row.Cells.Take(times[0] + 1).Any(Headers.IsTime) && !isTime(row[times[0]]);

        // A title row may hold a time and a number too, but it has no header over it and no data under it.
        bool StartsData(int index)
        {
            var row = rows[index];
            if (!HasTime(row) || row.Filled < 2 || !row.Cells.Any(NumberText.IsNumber) || row[0].StartsWith('#'))
                return false;
            return index + 1 == rows.Count || HasTime(rows[index + 1]) || (index > 0 && IsHeader(rows[index - 1]));
        }
    }

    public static bool IsTime(string cell) => TimeParser.TryParse(cell, out _);

    private static bool Mostly(List<PreviewRow> rows, int column, Func<string, bool> test)
    {
        var cells = rows.Select(row => row[column]).Where(cell => cell != "").Take(60).ToList();
        return cells.Count(test) * 2 > cells.Count;
    }
}
