using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>One pass over an export: its rows as samples, in the order of the file.</summary>
internal sealed class SampleReader
{
    private readonly Export _export;
    private readonly Layout _layout;
    private readonly RecordingOptions _options;
    private readonly Findings _findings;
    private readonly Dictionary<string, Channel>.AlternateLookup<ReadOnlySpan<char>> _byKey;
    private readonly Channel?[] _byColumn;
    private readonly SeriesTimes[] _series;
    private readonly List<Sample> _row = [];
    private string? _rowWithoutTime;

    public SampleReader(Export export, IReadOnlyDictionary<string, Channel> channels, RecordingOptions options, Findings findings)
    {
        (_export, _layout, _options, _findings) = (export, export.Layout, options, findings);
        _byKey = export.Tags.Where(tag => channels.ContainsKey(tag.Name)).ToDictionary(tag => tag.Key, tag => channels[tag.Name], StringComparer.Ordinal)
            .GetAlternateLookup<ReadOnlySpan<char>>();
        _byColumn = new Channel?[_layout.Header.Length];
        foreach (var value in _layout.Blocks.SelectMany(block => block.Values))
            _byColumn[value.Index] = channels.GetValueOrDefault(value.Name);
        _series = [.. Enumerable.Range(0, _layout.IsLong ? channels.Count : _layout.Blocks.Length).Select(_ => new SeriesTimes(export, options, findings))];
    }

    public IEnumerable<Sample> Read(CancellationToken cancellation)
    {
        using var table = _export.Format.Open();
        while (table.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            _row.Clear();
            if (table.Line >= _layout.FirstLine)
                ReadRow(table);
            foreach (var sample in _row)
                yield return sample;
        }
    }

    private void ReadRow(Table row)
    {
        Channel? named = null;
        if (_layout.IsLong && !_byKey.TryGetValue(_layout.TagKey(row), out named))
        {
            if (!IsTime(row, _layout.Blocks[0].Time) || _layout.TagKey(row).IsEmpty)
                PassOver(row, _layout.Blocks[0]);
            return;
        }

        for (var i = 0; i < _layout.Blocks.Length; i++)
        {
            var block = _layout.Blocks[i];
            if (_series[named?.Index ?? i].Read(row, block.Time) is not { } ticks)
            {
                PassOver(row, block);
                continue;
            }

            CheckShape(row);
            foreach (var column in block.Values)
            {
                if ((named ?? _byColumn[column.Index]) is { } channel)
                    _row.Add(new Sample(ticks + channel.OffsetTicks, channel.Index, Value(row, column, channel)));
            }
        }
    }

    private static bool IsTime(Table row, TimeColumn time) =>
        time.Numeric is null ? TimeParser.TryParse(row[time.Index], out _) : time.Numeric.Ticks(row[time.Index]) is not null;

    private void CheckShape(Table row)
    {
        if (_rowWithoutTime is not null)
            throw new RecordingException(_rowWithoutTime);
        for (var column = _layout.Width; column < row.Count; column++)
        {
            if (!row[column].IsEmpty)
                throw row.Error($"the row has {row.Count} cells and the header has {_layout.Width}. Quote decimal commas, or export with semicolons.");
        }
    }

    /// <summary>A row without a time may be blank, a comment, the header again or a footer. Among the data it is an error.</summary>
    private void PassOver(Table row, Block block)
    {
        var (time, cells) = (row[block.Time.Index].ToString(), row.CopyRow());
        if (Array.TrueForAll(cells, cell => cell == "") || cells[0].StartsWith('#') || (time == "" && _layout.Blocks.Length > 1))
            return;
        if (time != "" && time.TrimStart('\uFEFF').Equals(_layout.Header[block.Time.Index], StringComparison.OrdinalIgnoreCase))
        {
            if (!cells.Skip(1).Zip(_layout.Header.Skip(1)).All(pair => pair.First.Equals(pair.Second, StringComparison.OrdinalIgnoreCase)))
                throw row.Error("a second table with other columns starts here. Save each table as a file of its own, and name them all.");
            return;
        }

        _findings.Add("Rows left out because they hold no sample", row.Place);
        if (block.Values.Any(value => NumberText.IsNumber(row[value.Index].ToString())) && _layout.Blocks.Length == 1)
        {
            _rowWithoutTime ??= IsTime(row, block.Time)
                ? $"{row.Place}: the row names no tag. Mend or remove it."
                : $"{row.Place}: {Findings.Quote(time)} is not a date and time. Mend or remove the row.";
        }
    }

    private double Value(Table row, ValueColumn column, Channel channel)
    {
        var cell = row[column.Index];
        if (cell.IsEmpty)
            return _layout.IsLong || _layout.Blocks.Length > 1 || !IsGood(row, column) ? double.NaN : Sample.Empty;
        if (!IsGood(row, column))
            return Bad("Samples marked", row[column.Quality], row);
        if (_layout.UnitColumn < 0 && NumberText.TryParsePlain(cell, _export.Conventions.DecimalMark, out var value))
            return Megawatts(value, null, column, channel);
        if (cell.ContainsAnyInRange('０', '９'))
            cell = NumberText.FromFullWidth(cell.ToString());
        if (!NumberText.TrySplit(cell, out var number, out var suffix))
            return Bad("Cells that say", cell, row);

        var unit = suffix.IsEmpty ? row[_layout.UnitColumn] : suffix;
        if (Units.IsOther(unit))
            return Bad("Samples whose unit is", unit, row);
        if (!suffix.IsEmpty && Units.Power(suffix) is null)
            return Bad("Numbers followed by", suffix, row);
        if (!NumberText.TryParse(number, _export.Conventions.DecimalMark, out value))
        {
            var mark = _export.Conventions.DecimalMark == DecimalMark.Point ? "point" : "comma";
            throw row.Error($"{Findings.Quote(cell)} is not a number with a decimal {mark}, as the others are. Mend it, or check --decimal.");
        }

        // Loggers write these in place of a missing value; no substation draws them.
        if (value is -9999 or -99999 or -999999 || Math.Abs(value) > 1e15)
            return Bad("Cells with the placeholder", cell, row);
        return Megawatts(value, Units.Power(unit), column, channel);
    }

    private double Megawatts(double value, PowerUnit? own, ValueColumn column, Channel channel) =>
        Units.ToMegawatts(value, own ?? column.Unit ?? channel.Unit ?? _options.Unit) * channel.Scale;

    private bool IsGood(Table row, ValueColumn column) => column.Quality < 0 || row[column.Quality].IsEmpty
        || _export.Conventions.GoodQualities[column.Quality].GetAlternateLookup<ReadOnlySpan<char>>().Contains(row[column.Quality]);

    private double Bad(string kind, ReadOnlySpan<char> text, Table row)
    {
        _findings.Add($"{kind} {Findings.Quote(text)}, taken as bad", row.Place);
        return double.NaN;
    }
}
