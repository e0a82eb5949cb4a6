using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Makes a series of each column beside a time.</summary>
internal sealed class WideLayout(LayoutFinder finder)
{
    private readonly Preview _preview = finder.Preview;

    /// <param name="parts">Each column of times, and the columns that go with it.</param>
    public Layout Of(List<(TimeColumn Time, List<Column> Columns)> parts)
    {
        var blocks = new List<Block>();
        var all = new List<Series>();
        foreach (var (time, columns) in parts)
        {
            var units = columns.FindAll(HoldsUnits);
            units.ForEach(column => column.Assign(ColumnRole.Unit));
            var values = columns.FindAll(column => column.Role is null && (column.Header != "" || column.HasNumbers)
                && (column.Index < _preview.Width || parts.Count > 1));
            var qualitiesOf = Owners.Of(columns.FindAll(column => column.Role == ColumnRole.Quality), values);
            var unitsOf = Owners.Of(units, values);
            var isAlone = values.Count(finder.MayBeLoad) <= 1;
            foreach (var column in values)
            {
                var series = SeriesOf(column, time, columns, isAlone, parts.Count);
                foreach (var unit in unitsOf[column].Take(1).Select(index => _preview.Columns[index]))
                    series.Learn(unit.Cells[0], $"column {unit.Quoted}");
                all.Add(series);
            }
            blocks.Add(new Block(time, [.. values.Select(column =>
                new ValueColumn(column.Index, [.. qualitiesOf[column]], unitsOf[column].FirstOrDefault(-1)))]));
        }

        NameScreen.Apply(all);
        ScreenDescriptions(all);
        MarkWholeNumbers(all.FindAll(series => series.IsLoad));

        // What stands in the brackets of a load without a unit, as in "Ashburn (VA)", belongs to its name.
        var withUnits = all.Where(series => !series.EndsInLabel && (!series.IsLoad || series.Measure.Unit is not null));
        foreach (var series in withUnits)
            series.Name = Headers.WithoutUnit(series.Name) is not "" and var bare ? bare : series.Name;
        if (all.FindAll(series => series.IsLoad) is [var only]
            && (only.Measure.Stem.Length == 0 || Headers.Is(Headers.Value, only.Label)))
        {
            only.Name = finder.FileStem;
        }
        return new Layout(_preview, [.. blocks], all);
    }

    /// <summary>A lone letter is a unit only under a header that says so, or beside plainer units.</summary>
    private bool HoldsUnits(Column column)
    {
        return column.Role is null && AreUnits(column) && (Headers.IsUnit(column.Header) || column.Cells[0] == "W"
            || _preview.Columns.Exists(other => AreUnits(other) && other.Cells[0].Length > 1));

        static bool AreUnits(Column column) =>
            column.Cells.Length > 0 && Array.TrueForAll(column.Distinct, cell => Units.IsKnown(cell));
    }

    /// <summary>Under codes such as "AI2", a row of descriptions may say "Alder Q".</summary>
    private void ScreenDescriptions(List<Series> all)
    {
        var described = all
            .Where(series => series.IsLoad)
            .Select(series =>
                (Series: series, Text: _preview.Columns[series.Column].Notes.Find(note => !Units.IsKnown(note))))
            .Where(entry => entry.Text is not null)
            .Select(entry => (entry.Series, Description: new Series(entry.Text!, "the header")))
            .Where(entry => entry.Description is { IsLoad: true, Measure.Stem.Length: > 0 })
            .ToList();
        if (described.DistinctBy(entry => entry.Description.Label).Count() < described.Count)
            return;
        NameScreen.Apply(described.ConvertAll(entry => entry.Description));
        foreach (var (series, description) in described.Where(entry => !entry.Description.IsLoad))
            series.LeaveOut(description.LeftOut!);
    }

    private void MarkWholeNumbers(List<Series> loads)
    {
        var whole = loads.FindAll(series =>
            Array.TrueForAll(_preview.Columns[series.Column].Cells, cell => !cell.AsSpan().ContainsAny('.', ',')));
        if (loads.Count - whole.Count >= 2)
            whole.ForEach(series => series.IsAloneInWholeNumbers = true);
    }

    private Series SeriesOf(Column column, TimeColumn time, List<Column> block, bool isAlone, int blocks)
    {
        var stem = Headers.WithoutTimeWord(_preview.Columns[time.Index].Header);
        var isNameless = column.Header == "" || (isAlone && Headers.Is(Headers.Value, column.Header));
        if (!isNameless || !finder.MayBeLoad(column))
        {
            var series = finder.SeriesOf(column);
            var bare = Headers.WithoutValueWord(Headers.WithoutUnit(column.Header));
            var hasQuality = bare != column.Header && _preview.Columns.Exists(other =>
                other.Role == ColumnRole.Quality && other.Header.StartsWith(bare, StringComparison.Ordinal));
            if ((bare == stem && bare != "") || hasQuality)
                series.Name = bare;
            return series;
        }

        // A block may carry its tag's name over its times, or in a column of its own.
        var tag = block.Find(other => other.Role is null && !other.HasNumbers && other.IsConstant)?.Cells[0];
        var name = (isAlone, blocks) switch
        {
            (true, 1) => finder.FileStem,
            (true, _) => stem != "" ? stem : tag,
            _ => null,
        };
        var source = blocks == 1 ? "the file's name" : "the header";
        var named = finder.SeriesOf(column, name ?? $"Column{column.Index + 1}", source);
        named.Learn(column.Header, "the header");
        return named;
    }
}
