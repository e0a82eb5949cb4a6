using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>The top of a table, parted into title rows, header and data.</summary>
internal sealed class Preview
{
    private const int MostRows = 400;

    private readonly List<string[]> _above;
    private readonly List<string[]> _data;

    private Preview(List<(int Line, string[] Cells)> rows, int first, int timeColumn)
    {
        FirstLine = rows[first].Line;
        _data = rows[first..].ConvertAll(row => row.Cells);
        _above = rows[..first].ConvertAll(row => row.Cells);
        var width = _data.Max(row => row.Length);

        // Rows of units or descriptions may stand between the header and the data.
        var filled = _data.Take(20).Max(row => row.Count(cell => cell != ""));
        var candidates = Enumerable.Range(0, first).Reverse().Take(5).Where(row => !IsUnitRow(_above[row], timeColumn)).ToList();
        var header = candidates.FirstOrDefault(
            row => Headers.IsTime(At(_above[row], timeColumn)) && _above[row].Count(cell => cell != "") >= filled && !_above[row].Any(IsTime),
            candidates.FirstOrDefault(-1));
        HasHeader = header >= 0;
        Width = HasHeader ? _above[header].Length : width;
        Header = [.. Enumerable.Range(0, Math.Max(width, Width)).Select(column => HasHeader ? At(_above[header], column).TrimStart('\uFEFF') : "")];
        UnitRow = _above.FindLast(row => IsUnitRow(row, timeColumn)) ?? [];
        _above = _above[..Math.Max(header, 0)];
    }

    public int FirstLine { get; }

    public bool HasHeader { get; }

    public int Width { get; }

    public string[] Header { get; }

    public IEnumerable<int> Columns => Enumerable.Range(0, Header.Length);

    private string[] UnitRow { get; }

    /// <summary>Null if, split this way, the table has no column of times with something beside it.</summary>
    public static Preview? Read(Table table)
    {
        var rows = new List<(int Line, string[] Cells)>();
        while (rows.Count < MostRows && table.Read())
        {
            if (table.CopyRow() is var cells && cells.Any(cell => cell != ""))
                rows.Add((table.Line, cells));
        }

        var body = rows[(rows.Count / 3)..].ConvertAll(row => row.Cells);
        var columns = Enumerable.Range(0, body.Count == 0 ? 0 : body.Max(row => row.Length)).ToList();
        Func<string, bool> isTime = IsTime;
        var times = columns.FindAll(column => Mostly(body, column, IsTime));
        if (times.Count == 0)
        {
            isTime = NumberText.IsNumber;
            times = columns.FindAll(column => Mostly(body, column, isTime));
        }

        bool HasTime(string[] row) => times.Exists(column => isTime(At(row, column)));
        bool IsData(string[] row) => HasTime(row) && row.Count(cell => cell != "") > 1 && row.Any(NumberText.IsNumber) && !row[0].StartsWith('#');
        bool IsHeader(string[] row) => times.Count > 0 && row.Take(times[0] + 1).Any(cell => Headers.IsTime(cell)) && !isTime(At(row, times[0]));

        // A title row may hold a time and a number too, but it has no header over it and no data under it.
        var first = Enumerable.Range(0, rows.Count).FirstOrDefault(
            row => IsData(rows[row].Cells) && (row + 1 == rows.Count || HasTime(rows[row + 1].Cells) || (row > 0 && IsHeader(rows[row - 1].Cells))), -1);
        while (first > 0 && HasTime(rows[first - 1].Cells) && !IsHeader(rows[first - 1].Cells) && rows[first - 1].Cells.Length > 1)
            first--;
        return first < 0 ? null : new Preview(rows, first, times[0]);
    }

    /// <summary>The column's cells that are not empty.</summary>
    public List<string> Cells(int column) => [.. _data.Select(row => At(row, column)).Where(cell => cell != "")];

    public bool Mostly(int column, Func<string, bool> test) => Mostly(_data, column, test);

    public bool HasNumbers(int column) => _data.Exists(row => NumberText.IsNumber(At(row, column)));

    /// <summary>What stands over the header in this column, where PI DataLink puts a tag's name.</summary>
    public string Above(int column) => _above.Count == 0 ? "" : At(_above[^1], column);

    /// <summary>The unit that the header, a row of units or the cells give this column, or nothing.</summary>
    public string Unit(int column)
    {
        if (Headers.SplitUnit(Header[column]).Unit is not "" and var named)
            return named;
        if (Bare(At(UnitRow, column)) is var listed && Units.IsKnown(listed))
            return listed;
        return NumberText.TrySplit(At(_data[0], column), out _, out var unit) && Units.IsOther(unit) ? unit.ToString() : "";
    }

    private static bool IsTime(string cell) => TimeParser.TryParse(cell, out _);

    private static bool Mostly(List<string[]> rows, int column, Func<string, bool> test)
    {
        var cells = rows.Select(row => At(row, column)).Where(cell => cell != "").Take(60).ToList();
        return cells.Count(test) * 2 > cells.Count;
    }

    private static bool IsUnitRow(string[] row, int timeColumn)
    {
        var cells = row.Where((cell, column) => cell != "" && column != timeColumn).Select(Bare).ToList();
        return cells.Exists(cell => Units.Power(cell) is not null) && cells.Count(cell => Units.IsKnown(cell)) * 2 >= cells.Count
            && !cells.Exists(cell => Headers.Is(Headers.Tag, cell)) && (cells.Count > 1 || !Headers.IsTime(At(row, timeColumn)));
    }

    private static string Bare(string unit) => unit.Trim('(', ')', '[', ']');

    private static string At(string[] row, int column) => column < row.Length ? row[column] : "";
}
