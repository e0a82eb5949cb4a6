using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Gives each column of a table its role, from its header and its values, before any sample is read.</summary>
internal sealed partial class LayoutFinder(string fileName, Preview preview, RecordingOptions options)
{
    public Preview Preview { get; } = preview;

    public string FileStem { get; } = Path.GetFileNameWithoutExtension(fileName);

    private List<Column> Free => Preview.Columns.FindAll(column => column.Role is null);

    /// <summary>Null if the table has no times with values beside them.</summary>
    public Layout? Find(TableFormat format, CancellationToken cancellation)
    {
        var chosen = Preview.Columns.Find(column => column.IsNamed(options.TimeColumn));
        var times = new TimeColumns(Preview, chosen).Find();
        if (times.Count == 0 || !Free.Exists(column => column.HasNumbers))
            return null;
        Diagnosis.CheckFirstTimes(fileName, Preview, times[0]);
        if (Named(options.TimeColumn, "--time-column") is not null)
        {
            times = times.FindAll(time => time.Columns.Contains(chosen!.Index));
            if (times.Count == 0)
                throw Error($"column {chosen!.Quoted} holds no times.");
        }

        foreach (var column in Free.Where(column => !IsAskedFor(column) && QualityColumns.IsQuality(column, options)))
            column.Assign(ColumnRole.Quality);

        var layout = FindLayout(times, format, cancellation);
        var used = layout.Blocks.SelectMany(block => block.Time.Columns).ToHashSet();
        foreach (var column in Preview.Columns.Where(
            column => column.Role == ColumnRole.Time && !used.Contains(column.Index)))
        {
            column.Assign(ColumnRole.Other, "another time or date (see --time-column)");
        }
        return layout;
    }

    /// <summary>What the column would be as a series of its own.</summary>
    public Series SeriesOf(Column column) => SeriesOf(column, column.Header, "the header");

    public Column? Named(string? name, string option) => name is null
        ? null
        : Preview.Columns.Find(column => column.IsNamed(name))
            ?? throw Error(
                $"there is no column {Findings.Quote(name)}. Give {option} one of {Column.List(Preview.Columns)}.");

    public List<Column> TagColumns()
    {
        if (options.TagColumn is not { } given)
            return [];
        var isOne = Preview.Columns.Exists(column => column.IsNamed(given));
        string[] names = isOne ? [given] : given.Split(',', StringSplitOptions.TrimEntries);
        return [.. names.Select(name => Named(name, "--tag-column")!).Distinct()];
    }

    public RecordingException Error(string message) => new($"{fileName}, line {Preview.HeaderLine}: {message}");

    private bool IsAskedFor(Column column) =>
        column.IsNamed(options.ValueColumn) || column.IsNamed(options.TagColumn) || options.Columns.Any(column.IsNamed);

    private Layout FindLayout(List<TimeColumn> times, TableFormat format, CancellationToken cancellation)
    {
        // A date that never changes, such as that of the export, starts no block of its own.
        var moving = times.FindAll(time => time.Columns.Any(column => !Preview.Columns[column].IsConstant));
        var starts = times.Count > 1 && moving.Count > 0 ? moving : times;
        var blocks = new List<(List<TimeColumn> Times, List<Column> Columns)>();
        foreach (var column in Preview.Columns)
        {
            var time = starts.Find(time => time.Index == column.Index);
            if (blocks.Count == 0 || (time is not null && HasLoadAfterItsTimes(blocks[^1].Times, blocks[^1].Columns)))
                blocks.Add(([], []));
            if (time is not null)
                blocks[^1].Times.Add(time);
            blocks[^1].Columns.Add(column);
        }

        // Values may also stand before their times.
        var timesComeLast = blocks.Count > 1 && !blocks[^1].Columns.Exists(MayBeLoad)
            && blocks[0].Columns.Exists(column => column.Index < starts[0].Index && MayBeLoad(column));
        if (timesComeLast)
        {
            return Wide(starts.Select((time, i) => (time, Preview.Columns.FindAll(
                column => column.Index < time.Index && (i == 0 || column.Index > starts[i - 1].Index)))).ToList());
        }

        var filled = blocks.FindAll(block => block.Columns.Exists(MayBeLoad));
        if (filled.Count > 1 && options.TagColumn is null && options.ValueColumn is null)
            return Wide(filled.ConvertAll(block => (Best(block.Times), block.Columns)));
        var best = Best(starts);
        return new LongLayout(this, best, options).Find(format, cancellation) ?? Wide([(best, Preview.Columns)]);
    }

    private bool HasLoadAfterItsTimes(List<TimeColumn> times, List<Column> columns) =>
        times.Count > 0 && columns.Exists(column => column.Index > times[^1].Index && MayBeLoad(column));

    public bool MayBeLoad(Column column) =>
        column.Role is null && (column.HasNumbers || Headers.Is(Headers.Value, column.Header))
            && WhatElse(column) is null;

    private TimeColumn Best(List<TimeColumn> times)
    {
        if (TimeChoice.Best(Preview, times) is { } best)
            return best;
        var filled = Preview.Columns.FindLastIndex(column => column.Cells.Length > 0) + 1;
        if (filled > Preview.Width)
            throw Error(Diagnosis.TooManyCells(filled, Preview.Width));
        throw Error($"columns {Column.List(times.Select(time => Preview.Columns[time.Index]))} hold different times, "
            + "and nothing shows at which of them the values were measured. Choose with --time-column.");
    }

    private Layout Wide(List<(TimeColumn Time, List<Column> Columns)> parts) => new WideLayout(this).Of(parts);

    public Series SeriesOf(Column column, string label, string source)
    {
        var series = new Series(label, source) { Column = column.Index };
        foreach (var note in column.Notes)
            series.Learn(note, Units.IsKnown(note) ? "the row of units" : "the header", isWeak: !Units.IsKnown(note));
        if (Array.Find(column.Cells, NumberText.IsNumber) is { } cell && NumberText.TrySplit(cell, out _, out var unit)
            && !unit.IsEmpty
            && column.Mostly(other => other.EndsWith(cell[^1])))
        {
            series.Learn(unit.ToString(), "the cells");
        }
        if (series.Unit is null && Preview.Titles.Select(title => TitleUnit().Match(title))
            .FirstOrDefault(match => match.Success) is { } title)
        {
            series.Learn(title.Groups["unit"].Value, "the title", isWeak: true);
        }
        if (WhatElse(column) is { } reason)
            series.LeaveOut(reason, plainly: true);
        return series;
    }

    /// <summary>What a column is whose cells are no measurements at all.</summary>
    private string? WhatElse(Column column)
    {
        if (column.HoldsAddresses)
            return "an address or a version";
        if (Headers.IsRemark(column.Header))
            return "text";
        var isFirst = Preview.Columns.Take(column.Index).All(other => other.Role != ColumnRole.Time);
        var isBookkeeping = Headers.IsBookkeeping(column.Header) && (column.HasOnlyWholeNumbers || !column.HasNumbers);
        if (isBookkeeping || (isFirst && column.CountsRows))
            return "a number or description of rows";
        if (Headers.IsPlainlyTime(column.Header) && column.Header is not ("T" or "t"))
            return "another time (see --time-column)";
        if (Headers.IsNoMeasurement(column.Header) && (column.HasOnlyWholeNumbers || column.IsConstant)
            && new Measure(column.Header).Unit is null)
        {
            return "a count or an identifier";
        }
        return null;
    }

    [GeneratedRegex(
        @"(\b(units?|einheit|in)\W+|[(\[])(?<unit>[kMG]?W|(kilo|mega)?watts?)(?![\w/])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TitleUnit();
}
