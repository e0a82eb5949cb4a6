using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Finds out whether each row is about one tag, and which columns then name it.</summary>
internal sealed class LongLayout(LayoutFinder finder, TimeColumn time, RecordingOptions options)
{
    private const int MostCandidates = 32;

    private readonly Preview _preview = finder.Preview;
    private readonly List<Column> _given = finder.TagColumns();
    private readonly Column? _givenValue = finder.Named(options.ValueColumn, "--value-column");
    private readonly List<Column> _keys = [];
    private readonly List<string> _doubts = [];

    private IEnumerable<Column> Free =>
        _preview.Columns.Where(column => column.Role is null && !_keys.Contains(column));

    /// <summary>Null if the file is wide.</summary>
    public Layout? Find(TableFormat format, CancellationToken cancellation)
    {
        if (_given.Count == 0 && _givenValue is null && Free.Count(IsChosenAsSubstation) > 1)
            return null;
        var census = KeyCensus.Take(format, _preview.FirstLine, time, Candidates(), cancellation);
        if (_given.Except(census.Columns).FirstOrDefault() is { } crowded)
            throw finder.Error($"column {crowded.Quoted} passes the limit of {Limits.Tags} tags. Check --tag-column.");
        var labels = census.Columns.ToDictionary(column => column, census.Labels);
        var usable = census.Columns.FindAll(column => census.Rows < 4 || labels[column].Count < 0.9 * census.Rows);
        var quantities = usable.Except(_given).Where(column => NamesQuantities(labels[column])).ToList();
        var varying = usable.Except(quantities)
            .Where(column => labels[column].Count(label => label.Key != "") > 1)
            .OrderBy(column => (uint)Headers.Rank(Headers.Tag, column.Header))
            .ThenBy(column => column.HasNumbers)
            .ThenByDescending(column => labels[column].Count)
            .ToList();

        _keys.AddRange(_given);
        if (_keys.Count == 0 && TagColumn(census, varying, quantities, labels) is { } tag)
        {
            RefuseIfMayBeWide(tag, census, quantities);
            _keys.Add(tag);
        }
        if (_keys.Count == 0 && (quantities.Count == 0 || Loads().Count > 1))
        {
            if (_givenValue is not null)
            {
                throw finder.Error("no column seems to name the tags. "
                    + $"Give --tag-column one of {Column.List(Free)}, or choose substations with --columns.");
            }
            return null;
        }

        _keys.ForEach(column => column.Assign(ColumnRole.Tag));
        foreach (var column in quantities)
        {
            var isUnit = Headers.IsUnit(column.Header)
                || labels[column].TrueForAll(label => label.Key == "" || Units.IsKnown(label.Key));
            column.Assign(isUnit ? ColumnRole.Unit : ColumnRole.Key);
            _keys.Add(column);
        }

        var value = ValueColumn(varying);
        DropUnitsOfOtherColumns(value);
        value.Assign(ColumnRole.Load);
        foreach (var column in varying.Concat(usable).Distinct().Where(column => column.Role is null))
            Judge(column, census, labels[column], value);

        _keys.Sort((one, other) => one.Index - other.Index);
        var series = LongSeries.Of(census.Keys(_keys), _keys, value, finder);
        foreach (var column in Free)
            column.Assign(ColumnRole.Other, finder.SeriesOf(column).LeftOut ?? "not needed to tell tags apart");
        int[] qualities = [.. _preview.Columns.Where(column => column.Role == ColumnRole.Quality)
            .Select(column => column.Index)];
        return new Layout(_preview, [new Block(time, [new ValueColumn(value.Index, qualities)])], series)
        {
            KeyColumns = [.. _keys.Select(column => column.Index)],
            Doubts = _doubts,
        };
    }

    private bool IsChosenAsSubstation(Column column) => column.HasNumbers
        && options.Columns.Any(name => column.IsNamed(name) || Headers.WithoutUnit(column.Header) == name);

    private static bool IsValueHeader(Column column) => Headers.Is(Headers.Value, column.Header)
        || new Measure(column.Header) is { IsActive: true, Stem: [] };

    /// <summary>Some label is a unit or a quantity and nothing more, such as "MW" or "voltage".</summary>
    private static bool NamesQuantities(List<KeyValuePair<string, long>> labels)
    {
        const int MostQuantities = 200;
        if (labels.Count > MostQuantities || labels.Exists(label => label.Key is "N" or "E" or "B" or "R"))
            return false;
        return labels.Exists(label => new Measure(label.Key) is { IsActive: true, Stem: [] })
            || labels.TrueForAll(label => label.Key != "A" && Units.IsOther(label.Key));
    }

    /// <summary>A plain wide file has none, and is spared the census.</summary>
    private List<Column> Candidates()
    {
        var free = Free.Where(column => column != _givenValue && column.Index < _preview.Width).ToList();
        var stamps = TimeChoice.Ticks(_preview, time).ToList();
        var stampsRepeat = stamps.Distinct().Count() < stamps.Count;
        var hasOneValue = _givenValue is not null || free.Exists(IsValueHeader)
            || free.Count(column => column.HasNumbers && !IsLikeLabels(column) && !column.CountsRows) == 1;
        return [.. _given.Union(free.Where(IsCandidate).Take(MostCandidates))];

        bool IsLikeLabels(Column column) =>
            column.HasOnlyWholeNumbers && column.Distinct.Length * 2 <= column.Cells.Length;

        bool IsCandidate(Column column)
        {
            if (IsValueHeader(column) || Headers.IsRemark(column.Header) || column.Header is "result" or "table")
                return false;
            if (!column.HasNumbers || column.HoldsAddresses)
                return column.Cells.Length > 0 || (hasOneValue && column.Header != "");
            if (Headers.IsId(column.Header))
            {
                var repeats = column.Distinct.Length * 2 <= column.Cells.Length;
                return (stampsRepeat || !column.CountsRows)
                    && (column.HasOnlyWholeNumbers || (repeats && Headers.Is(Headers.Tag, column.Header)));
            }
            if (column.Distinct.Count(cell => !NumberText.IsNumber(cell)) * 2 > column.Distinct.Length)
                return hasOneValue;
            return hasOneValue && IsLikeLabels(column) && finder.SeriesOf(column) is { IsLoad: true, IsActive: false };
        }
    }

    private Column? TagColumn(
        KeyCensus census, List<Column> varying, List<Column> quantities,
        Dictionary<Column, List<KeyValuePair<string, long>>> labels)
    {
        var loads = Loads();
        if (loads.Count == 0 && !Free.Any(column => column.HasNumbers))
            return null;
        var hasValueHeader = loads.Exists(IsValueHeader);
        foreach (var column in varying)
        {
            var isLabel = !column.HasNumbers || Headers.IsId(column.Header);
            var needed = isLabel || hasValueHeader ? Interleaving.Regular : Interleaving.SharedStamps;
            var isEven = isLabel || labels[column][^1].Value * 4 >= labels[column][0].Value;
            if (Headers.Is(Headers.Tag, column.Header) || (isEven && census.Splits(quantities, column) >= needed))
                return column;
        }

        // Headers such as "P" and "Value" name no substation, so something else has to.
        if (loads.Count > 1 && !hasValueHeader)
            return null;
        var texts = census.Columns.Except(quantities)
            .Where(column =>
                (!column.HasNumbers || Headers.IsId(column.Header)) && column.Cells.Length == column.Rows.Length)
            .ToList();
        var irregular = varying.Find(column => texts.Contains(column)
            && (loads.Count <= 1 || census.Splits(quantities, column) > Interleaving.None));
        if (irregular is not null || loads.Count > 1)
            return irregular;
        return texts.Where(column => labels[column].Count == 1)
            .Where(column => Headers.Is(Headers.Tag, column.Header)
                || (!column.HasNumbers && (hasValueHeader || !_preview.HasHeader)))
            .MinBy(column => (uint)Headers.Rank(Headers.Tag, column.Header));
    }

    /// <summary>Rows that each have a time of their own and several numbers look like those of a wide file.</summary>
    private void RefuseIfMayBeWide(Column tag, KeyCensus census, List<Column> quantities)
    {
        var numeric = Free.Where(column => column != tag && column.HasNumbers && finder.MayBeLoad(column)).ToList();
        if (Headers.IsId(tag.Header) || _givenValue is not null || numeric.Count < 2
            || census.Splits(quantities, tag) is Interleaving.SharedStamps or Interleaving.None)
        {
            return;
        }
        throw finder.Error($"column {tag.Quoted} seems to name the tags, but they never share a time. If it does, give "
            + $"--tag-column {tag.Quoted}. If {Column.List(numeric)} are the substations, name them with --columns.");
    }

    /// <summary>The free columns of numbers that may be active power.</summary>
    private List<Column> Loads()
    {
        if (_givenValue is not null)
            return [_givenValue];
        return [.. FreeSeries().Where(one => one.IsLoad).Select(one => _preview.Columns[one.Column])];
    }

    private List<Series> FreeSeries()
    {
        var series = Free.Where(column => column.HasNumbers).Select(finder.SeriesOf).ToList();
        NameScreen.Apply(series);
        return series;
    }

    private Column ValueColumn(List<Column> varying)
    {
        var loads = Loads();
        if (loads.Count > 1 && loads.Except(varying).Any())
            loads = [.. loads.Except(varying)];
        if (loads is [var only])
            return only;
        var named = loads.Count > 0 ? loads : [.. Free];
        if (named.Where(column => Headers.Is(Headers.Value, column.Header))
            .MinBy(column => Headers.Rank(Headers.Value, column.Header)) is { } best)
        {
            return best;
        }
        if (loads.FindAll(column => finder.SeriesOf(column).IsActive) is [var active])
            return active;
        if (loads.FindAll(column => !column.IsConstant) is [var moving])
            return moving;
        if (loads.Count > 0)
        {
            throw finder.Error($"column {_keys[0].Quoted} names tags, "
                + $"and the power could be any of {Column.List(loads)}. Choose with --value-column.");
        }

        var others = FreeSeries().Take(3).Select(one => $"{Findings.Quote(one.Label)} is {one.LeftOut}");
        throw finder.Error($"column {_keys[0].Quoted} names tags, but no column holds active power: "
            + $"{string.Join("; ", others)}. Export the active power, or name its column with --value-column.");
    }

    /// <summary>Each of several columns of numbers may have a column of units.</summary>
    private void DropUnitsOfOtherColumns(Column value)
    {
        var units = _keys.FindAll(column => column.Role == ColumnRole.Unit);
        if (units.Count < 2)
            return;
        var own = Owners.Of(units, [.. Free.Where(column => column.HasNumbers)])[value].ToList();
        foreach (var column in units.Where(column => own.Count > 0 && !own.Contains(column.Index)))
        {
            column.Assign(ColumnRole.Other, "the unit of another column");
            _keys.Remove(column);
        }
    }

    /// <summary>
    /// A further column may split a tag into several series, or mark its bad samples, or say nothing.
    /// </summary>
    private void Judge(Column column, KeyCensus census, List<KeyValuePair<string, long>> labels, Column value)
    {
        // InfluxDB names a series by its field, its measurement and any number of tag columns.
        var isInfluxTag = value.IsNamed("_value") && _given.Count == 0 && !column.HasNumbers && column.Cells.Length > 0;
        var variesWithinTag = census.Keys([.. _keys, column]).Count > census.Keys(_keys).Count;
        if (!variesWithinTag && !isInfluxTag)
            return;

        var interleaving = census.Splits(_keys, column);
        var isId = Headers.IsId(column.Header);
        if (!isId && interleaving < Interleaving.Regular && variesWithinTag && AreFlags(labels, census.Rows))
        {
            column.Assign(ColumnRole.Quality);
        }
        else if (isInfluxTag || interleaving >= Interleaving.Regular || (isId && interleaving > Interleaving.None))
        {
            column.Assign(ColumnRole.Key);
            _keys.Add(column);
        }
        else if (interleaving == Interleaving.Irregular && !column.HasNumbers && _given.Count == 0)
        {
            throw finder.Error(
                $"column {column.Quoted} changes within a tag "
                + $"({Findings.List([.. labels.Select(label => label.Key)])}), "
                + $"and may mark different quantities. Give --tag-column {_keys[0].Quoted} if it does not, "
                + "or both headers with a comma between.");
        }
        else if (!column.HasNumbers && labels.Count <= QualityColumns.MostCodes)
        {
            column.Assign(ColumnRole.Other, "changes within a tag");
            _doubts.Add($"Column {column.Quoted} changes within a tag "
                + $"({Findings.List([.. labels.Select(label => label.Key)])}), "
                + "and is not used. If it is a quality, name its good code with --good-quality.");
        }
    }

    /// <summary>One label fills most rows, and the labels are such as systems use for quality.</summary>
    private static bool AreFlags(List<KeyValuePair<string, long>> labels, long rows)
    {
        if (labels.Count > QualityColumns.MostCodes || labels[0].Value < 0.7 * rows)
            return false;
        return labels[0].Key is "0" or "1" or "100" or "128" or "192"
            || labels.Exists(label => QualityCodes.IsWord(label.Key) || QualityCodes.Flag(label.Key) is not null)
            || labels.TrueForAll(label => label.Key.Length <= 1 && !NumberText.IsNumber(label.Key));
    }
}
