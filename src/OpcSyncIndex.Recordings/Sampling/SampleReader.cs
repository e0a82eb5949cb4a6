using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Loads;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>One pass over an export: its rows as samples, in the order of the file.</summary>
internal sealed class SampleReader
{
    private readonly Export _export;
    private readonly Layout _layout;
    private readonly RecordingOptions _options;
    private readonly Findings _findings;
    private readonly OddRows _oddRows;
    private readonly RowKey _rowKey;
    private readonly Dictionary<string, Series>.AlternateLookup<ReadOnlySpan<char>> _byKey;
    private readonly Series?[] _byColumn;
    private readonly SeriesTimes?[] _times;
    private readonly DayCount _days = new();
    private readonly List<Sample> _row = [];

    public SampleReader(Export export, RecordingOptions options, Findings findings)
    {
        _export = export;
        _layout = export.Layout;
        _options = options;
        _findings = findings;
        _oddRows = new OddRows(export, findings);
        _rowKey = new RowKey(_layout.KeyColumns);
        _byKey = _layout.Series.Where(_ => _layout.IsLong)
            .ToDictionary(series => series.Key, StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
        _byColumn = new Series?[_layout.Columns.Count];
        foreach (var series in _layout.Series)
            _byColumn[series.Column] = series;
        _times = new SeriesTimes?[_layout.IsLong ? Limits.Substations : _layout.Blocks.Length];
    }

    /// <summary>The line of the sample that was read last.</summary>
    public int Line { get; private set; }

    public IEnumerable<Sample> Read(CancellationToken cancellation)
    {
        using var table = _export.Format.Open();
        while (table.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            _row.Clear();
            Line = table.Line;
            if (Line >= _layout.Preview.FirstLine)
                ReadRow(table);
            foreach (var sample in _row)
                yield return sample;
        }
    }

    private void ReadRow(Table row)
    {
        Series? named = null;
        if (_layout.IsLong && !(_byKey.TryGetValue(_rowKey.Of(row), out named) && named.Channel is not null))
        {
            if (named is null)
                _oddRows.PassOverUnnamed(row);
            return;
        }

        for (var i = 0; i < _layout.Blocks.Length; i++)
        {
            var block = _layout.Blocks[i];
            var slot = named?.Channel!.Index ?? i;
            var times = _times[slot] ??= new SeriesTimes(_export, block.Time, _options, _findings, _days);
            if (times.Read(row) is not { } ticks)
            {
                _oddRows.PassOver(row, block);
                continue;
            }

            _oddRows.CheckData(row, ticks);
            _export.First = Math.Min(_export.First, ticks);
            _export.Last = Math.Max(_export.Last, ticks);
            foreach (var column in block.Values)
            {
                if ((named ?? _byColumn[column.Index]) is { Channel: { } channel } series)
                    _row.Add(new Sample(ticks + channel.OffsetTicks, channel.Index, Value(row, column, series)));
            }
        }
    }

    private double Value(Table row, ValueColumn column, Series series)
    {
        var cell = row[column.Index];
        foreach (var quality in column.Qualities)
        {
            var mark = row[quality];
            if (!mark.IsEmpty
                && !_export.Conventions.GoodQualities[quality].GetAlternateLookup<ReadOnlySpan<char>>().Contains(mark))
            {
                return cell.IsEmpty
                    ? double.NaN
                    : Bad($"Samples whose {_layout.Columns[quality].Quoted} is", mark, row);
            }
        }
        if (cell.IsEmpty)
            return _layout.IsLong || _layout.Blocks.Length > 1 ? double.NaN : Sample.Empty;

        PowerUnit? own = null;
        if (!NumberText.TryParsePlain(cell, _export.Conventions.DecimalMark, out var value)
            && !TryParse(row, column, out value, out own))
        {
            return double.NaN;
        }
        if (column.Unit >= 0)
            own ??= Units.Power(row[column.Unit]);
        var channel = series.Channel!;
        var megawatts = Units.ToMegawatts(value, own ?? series.Unit ?? _options.Unit) * channel.Scale;
        if (Detection.Placeholder.IsCertain(value)
            || (channel.Placeholders.Length > 0 && Array.IndexOf(channel.Placeholders, megawatts) >= 0))
        {
            return Bad("Cells with the placeholder", cell, row);
        }
        return megawatts;
    }

    /// <summary>Reads a cell that is more than digits and a decimal mark. A bad one is noted.</summary>
    private bool TryParse(Table row, ValueColumn column, out double value, out PowerUnit? unit)
    {
        var cell = row[column.Index];
        if (cell.ContainsAnyInRange('０', '９'))
            cell = NumberText.FromFullWidth(cell.ToString());
        var isNumber = NumberText.TrySplit(cell, out var number, out var suffix);
        unit = suffix.IsEmpty ? null : Units.Power(suffix);
        if (!isNumber)
            value = Bad("Cells that say", cell, row);
        else if (!suffix.IsEmpty && unit is null)
            value = Bad(Units.IsOther(suffix) ? "Samples whose unit is" : "Numbers followed by", suffix, row);
        else if (NumberText.TryParse(number, _export.Conventions.DecimalMark, out value))
            return true;
        else if (!_layout.IsLong && _layout.Columns[column.Index] is { IsConstant: true, Cells.Length: > 10 })
            value = Bad("Cells that say", cell, row);
        else
            throw NoNumber(row, cell);
        return false;
    }

    private RecordingException NoNumber(Table row, ReadOnlySpan<char> cell)
    {
        var mark = _export.Conventions.DecimalMark == DecimalMark.Point ? "point" : "comma";
        return row.Error($"{Findings.Quote(cell)} is not a number with a decimal {mark}, as the others are. "
            + "Mend it, or check --decimal.");
    }

    private double Bad(string kind, ReadOnlySpan<char> text, Table row)
    {
        _findings.Add($"{kind} {Findings.Quote(text)}, taken as bad", row.Place);
        return double.NaN;
    }
}
