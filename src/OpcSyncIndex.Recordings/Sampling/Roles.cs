using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Words what was decided about each column of an export.</summary>
internal sealed class Roles(Export export, RecordingOptions options)
{
    private const int Examples = 3;

    private readonly ILookup<int, Series> _series = export.Layout.Series.ToLookup(series => series.Column);

    public IEnumerable<ColumnUse> All() => export.Layout.Columns
        .Where(column => column.Header != "" || column.Cells.Length > 0)
        .Select(Use);

    private ColumnUse Use(Column column)
    {
        var series = _series[column.Index].ToList();
        var read = series.FindAll(one => one.Channel is not null);
        var role = column.Role ?? ColumnRole.Other;
        if (series.Count > 0)
            role = read.Count > 0 ? ColumnRole.Load : ColumnRole.Other;
        var detail = role switch
        {
            ColumnRole.Load => UnitsOf(read),
            ColumnRole.Quality => GoodOf(column),
            ColumnRole.Other when series.Count > 0 => series[0].LeftOut ?? "not among --columns",
            ColumnRole.Other when column.Detail == "" => "without a header",
            _ => column.Detail,
        };
        var examples = column.Distinct.Take(Examples).Select(cell => Findings.Quote(cell)[1..^1]);
        return new ColumnUse(export.Name, column.Index + 1, column.Header, role, detail, [.. examples]);
    }

    private string GoodOf(Column column)
    {
        if (!export.Conventions.GoodQualities.TryGetValue(column.Index, out var good))
            return "";
        var codes = good.Where(code => code != "").ToList();
        return codes.Count == 0 ? "good when empty" : $"good when {Findings.List(codes)}";
    }

    private string UnitsOf(List<Series> read)
    {
        var units = read.GroupBy(UnitOf, series => series.Name).ToList();
        return units is [var only]
            ? only.Key
            : string.Join("; ", units.Select(unit => $"{unit.Key} for {Findings.List([.. unit])}"));
    }

    private string UnitOf(Series series)
    {
        if (series.Unit is { } unit)
            return $"{Units.Symbol(unit)} from {series.UnitSource}";
        return options.Unit == PowerUnit.MW && !options.IsUnitGiven
            ? "MW assumed, see --unit"
            : $"{Units.Symbol(options.Unit)} from --unit";
    }
}
