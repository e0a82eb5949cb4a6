using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>
/// Gives each column its header and notes, from the rows of names, units and descriptions over the data.
/// </summary>
internal sealed class HeaderRows
{
    public const int Most = 12;

    private readonly List<Column> _columns;
    private readonly List<Column> _numeric;
    private readonly int _time;

    public HeaderRows(List<PreviewRow> top, List<Column> columns, int timeColumn)
    {
        _columns = columns;
        _time = timeColumn;
        _numeric = columns.FindAll(column => column.HasNumbers && column.Index != timeColumn);
        var band = top.TakeLast(Most).Where(row => !row.Cells.Any(Preview.IsTime)).ToList();
        var unitRows = band.FindAll(IsUnitRow);
        var others = band.Except(unitRows).ToList();
        Names = ChooseNames(others) ?? unitRows.LastOrDefault();
        Titles = [.. top.TakeWhile(row => row != Names).Select(row => string.Join(' ', row.Cells))];
        if (Names is null)
            return;

        foreach (var column in columns)
            column.Header = CsvWriter.Unguard(Names[column.Index].TrimStart('\uFEFF'));
        Width = band.Where(row => row.Line >= Names.Line).Max(row => row.Cells.Length);
        others.Remove(Names);
        foreach (var row in others.OrderBy(row => Math.Abs(row.Line - Names.Line)))
            Borrow(row);

        // Rows over the names may be titles, unless they have something for every column.
        var descriptions = others.Where(row => row.Line > Names.Line
            || (_numeric.Count > 1 && Labels(row).All(label => label != "")));
        foreach (var row in descriptions.Concat(unitRows).Where(row => row != Names))
        {
            foreach (var column in columns.Where(column => row[column.Index] != ""))
                column.Notes.Add(Bare(row[column.Index]));
        }
    }

    public PreviewRow? Names { get; }

    public int? Width { get; }

    public List<string> Titles { get; }

    private static string Bare(string unit) => unit is ['(' or '[', .., ')' or ']'] ? unit[1..^1] : unit;

    /// <summary>
    /// The row that has a word for time over the times, or else the one that best tells the columns apart.
    /// </summary>
    private PreviewRow? ChooseNames(List<PreviewRow> rows)
    {
        var filled = _columns.Count(column => column.Rows.Take(20).Any(cell => cell != ""));
        var timed = rows.FindAll(row => Headers.IsTime(row[_time]) && row.Filled > 1 && row.Filled >= filled - 1);
        if (timed.Count > 0)
        {
            return Enumerable.Reverse(timed)
                .MaxBy(row => (!row[0].StartsWith('#'), row.Filled >= filled, Telling(row)));
        }

        var best = rows.MaxBy(row => (!row[0].StartsWith('#'), Telling(row), row.Filled));
        if (best is null || (best.Filled < 2 && best.Cells.Length < filled))
            return null;
        // With one column of values, every row tells as much as any other.
        return _numeric.Count > 1 ? best : rows[^1];
    }

    /// <summary>Bus numbers are names too, but a row of counts should lose to a row of words.</summary>
    private double Telling(PreviewRow row) =>
        Labels(row).Where(label => label != "").Distinct().Sum(label => NumberText.IsNumber(label) ? 0.9 : 1);

    private IEnumerable<string> Labels(PreviewRow row) => _numeric.Select(column => Label(row, column.Index));

    /// <summary>
    /// A name may stand over the times of a block, and a merged cell is written in its first column only.
    /// </summary>
    private static string Label(PreviewRow row, int column)
    {
        const int WidestMerge = 16;
        if (row.Filled < 2)
            return row[column];
        var from = column;
        while (row[from] == "" && from > 0 && column - from < WidestMerge)
            from--;
        return row[from];
    }

    /// <summary>
    /// Completes headers that repeat, such as P and Q under each substation's name, from another row.
    /// </summary>
    private void Borrow(PreviewRow row)
    {
        var alike = _numeric.GroupBy(column => column.Header).Where(same => same.Count() > 1).ToList();
        if (!alike.Exists(same => same.DistinctBy(column => Label(row, column.Index)).Count() > 1))
            return;
        foreach (var column in alike.SelectMany(same => same))
        {
            var label = Label(row, column.Index);
            var own = column.Header;
            if (own == "" && row.Line > Names!.Line && Label(Names, column.Index) is not "" and var merged)
            {
                if (!NumberText.IsNumber(label))
                    column.Header = $"{merged} {label}";
            }
            else if (alike.Count == 1 && (row.Line < Names!.Line || new Measure(own).Stem.Length == 0))
            {
                column.Header = label;
                column.Notes.Add(own);
            }
            else
            {
                column.Header = (row.Line < Names!.Line ? $"{label} {own}" : $"{own} {label}").Trim();
            }
        }
    }

    private bool IsUnitRow(PreviewRow row)
    {
        var cells = _numeric.Select(column => Bare(row[column.Index])).Where(cell => cell is not ("" or "-")).ToList();
        var units = cells.FindAll(cell => Units.IsKnown(cell));
        var namesText = _columns.Exists(column => column.Index > 0 && !column.HasNumbers && column.Cells.Length > 0
            && !column.Mostly(Preview.IsTime) && row[column.Index] is not ("" or "-") && Headers.IsTime(row[_time]));
        var namesTags = row.Cells.Any(cell => Headers.Is(Headers.Tag, cell));
        return units.Exists(unit => unit is not ("A" or "a" or "V" or "v")) && units.Count * 2 >= cells.Count
            && !namesText && !namesTags;
    }
}
