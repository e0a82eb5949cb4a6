using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Loads;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Makes a series of each key of a long file.</summary>
internal static partial class LongSeries
{
    /// <summary>In an order that does not depend on that of the rows.</summary>
    public static List<Series> Of(List<string> keys, List<Column> columns, Column value, LayoutFinder finder)
    {
        var naming = Enumerable.Range(0, columns.Count).Where(place => columns[place].Role != ColumnRole.Unit).ToList();
        var tag = columns.FindIndex(column => column.Role == ColumnRole.Tag);

        // WinCC logs its own starts and stops as $RT_OFF$ and the like.
        var rows = keys.Select(key => key.Split(RowKey.Separator))
            .Where(cells => tag < 0 || cells[tag] is not ("" or ['$', .., '$']))
            .ToList();
        var telling = Telling(rows, naming, tag);
        var ofValues = finder.SeriesOf(value);
        var cellsOf = new Dictionary<Series, string[]>();
        foreach (var cells in rows)
        {
            var series = new Series(Name(cells, telling, finder.FileStem), "the tag's name")
            {
                Key = string.Join(RowKey.Separator, cells),
                Column = value.Index,
            };
            if (ofValues.Unit is { } unit)
                series.SetUnit(unit, ofValues.UnitSource);
            foreach (var place in Enumerable.Range(0, columns.Count).Except(telling))
                Learn(series, cells[place], columns[place]);
            cellsOf[series] = cells;
        }

        List<Series> all = [.. cellsOf.Keys];
        NameScreen.Apply(all);
        foreach (var place in naming.Where(place => tag >= 0 && columns[place].Role == ColumnRole.Key))
            LeaveOutOtherQuantities(all.ToLookup(series => cellsOf[series][place]));

        // "Alder P" is just "Alder" once "Alder Q" is left out.
        var loads = all.FindAll(series => series.IsLoad);
        var tellingLoads = Telling(loads.ConvertAll(series => cellsOf[series]), naming, tag);
        foreach (var series in loads)
            series.Name = Name(cellsOf[series], tellingLoads, finder.FileStem);
        foreach (var same in loads.GroupBy(series => series.Name))
        {
            // Some historians leave the unit empty in a bad sample's row.
            var known = same.FirstOrDefault(series => series.Unit is not null);
            foreach (var series in same.Where(series => series.Unit is null && known is not null))
                series.SetUnit(known!.Unit, known.UnitSource);
        }

        return [.. all
            .OrderBy(series => Digits().Replace(series.Name, digits => digits.Value.PadLeft(12, '0')),
                StringComparer.OrdinalIgnoreCase)
            .ThenBy(series => series.Key, StringComparer.Ordinal)];
    }

    /// <summary>In a column that calls some rows "P" or "Load", the other labels are other quantities.</summary>
    private static void LeaveOutOtherQuantities(ILookup<string, Series> byLabel)
    {
        if (!byLabel.Any(same => new Measure(same.Key) is { IsActive: true, Stem: [] }))
            return;
        foreach (var same in byLabel.Where(same => same.Key != "" && !new Measure(same.Key).IsActive))
        {
            foreach (var series in same.Where(series => series.Unit is null))
                series.LeaveOut("another quantity beside the active power");
        }
    }

    private static void Learn(Series series, string cell, Column column)
    {
        series.Learn(cell, $"column {column.Quoted}", isWeak: column.Role != ColumnRole.Unit);
        if (column.Role == ColumnRole.Unit && cell is not ("" or "-") && new Measure(cell).Unit is null)
            series.LeaveOut($"in {Findings.Quote(cell)}, which is no unit of active power", plainly: true);
    }

    /// <summary>The places in a key that tell the rows apart, and always that of the tag if no other does.</summary>
    private static List<int> Telling(List<string[]> rows, List<int> places, int tag)
    {
        var telling = places.FindAll(place => rows.Exists(cells => cells[place] != rows[0][place]));
        return telling.Count == 0 && tag >= 0 ? [tag] : telling;
    }

    private static string Name(string[] cells, List<int> places, string fallback)
    {
        var name = string.Join(' ', places.Select(place => cells[place])).Trim();
        return name == "" ? fallback : CsvWriter.Unguard(name);
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
