using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>
/// Judges the rows that hold no sample. They may be blank, comments, the header again or a footer; what may be a footer
/// becomes an error when data follows it.
/// </summary>
internal sealed class OddRows(Export export, Findings findings)
{
    /// <summary>So many rows in time order are no accident of shuffling.</summary>
    private const int FewestRowsInRun = 20;

    private const string SecondTable =
        "a second table with other columns starts here. Save each table as a file of its own, and name them all.";

    private readonly Layout _layout = export.Layout;
    private readonly int _width = export.Layout.Preview.Width;
    private readonly HashSet<string> _top = export.Layout.Preview.Top.Select(row => Spell(row.Cells))
        .ToHashSet(StringComparer.OrdinalIgnoreCase);
    private string? _errorIfDataFollows;
    private int? _breakLine;
    private long _risingRows;
    private long _first;
    private long _previous;

    public void CheckData(Table row, long ticks)
    {
        if (_errorIfDataFollows is not null)
            throw new RecordingException(_errorIfDataFollows);
        for (var column = _width; column < row.Count; column++)
        {
            if (!row[column].IsEmpty)
                throw row.Error(Diagnosis.TooManyCells(row.Count, _width));
        }

        if (_first == 0)
            _first = ticks;

        // A logger that counts from its own start begins again with no header between.
        if (_risingRows >= FewestRowsInRun && _layout.Blocks is [{ Time.Numeric.IsElapsed: true }])
            _breakLine ??= row.Line;
        _risingRows = ticks >= _previous ? _risingRows + 1 : 0;
        if (_breakLine is not null && !_layout.IsLong && Math.Abs(ticks - _first) * 2 < Math.Abs(_previous - _first))
            export.SecondTable ??= _breakLine;
        _breakLine = null;
        _previous = ticks;
    }

    /// <summary>A long file's row whose key is that of no series.</summary>
    public void PassOverUnnamed(Table row)
    {
        var block = _layout.Blocks[0];
        if (block.Time.ReadRoughly(row) is null || Array.Exists(_layout.KeyColumns, column => row[column].IsEmpty))
            PassOver(row, block);
    }

    public void PassOver(Table row, Block block)
    {
        var time = row[block.Time.Index].ToString();
        if (time == "" && _layout.Blocks.Length > 1)
            return;
        var cells = row.CopyRow();
        if (Array.TrueForAll(cells, cell => cell == ""))
        {
            _breakLine ??= row.Line + 1;
            return;
        }

        _breakLine ??= row.Line;
        if (cells[0].StartsWith('#') || _top.Contains(Spell(cells)))
            return;
        if (time != "" && _layout.Columns[block.Time.Index].IsNamed(time.TrimStart('\uFEFF')))
            throw row.Error(SecondTable);

        findings.Add("Rows left out because they hold no sample", row.Place);
        var values = block.Values.Select(value => row[value.Index].ToString()).ToList();
        if (_layout.Blocks.Length == 1 && values.Exists(NumberText.IsNumber))
        {
            _errorIfDataFollows ??= block.Time.ReadRoughly(row) is not null
                ? $"{row.Place}: the row names no tag. Mend or remove it."
                : $"{row.Place}: {Findings.Quote(time)} is not a date and time. Mend or remove the row.";
        }
        else if (values.Exists(cell => Units.Power(cell) is not null)
            || (values.Distinct().Count() > 1 && !values.Contains("")))
        {
            _errorIfDataFollows ??= $"{row.Place}: {SecondTable}";
        }
    }

    private static string Spell(string[] cells) =>
        string.Join(RowKey.Separator, cells).TrimStart('\uFEFF').TrimEnd(RowKey.Separator);
}
