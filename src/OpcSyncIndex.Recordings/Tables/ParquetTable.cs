using System.Globalization;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>A Parquet file, spelled as a clean CSV file would be: the columns' names are line 1.</summary>
internal sealed class ParquetTable : Table
{
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private readonly List<RawColumnData> _buffers = [];
    private Func<int, string>[] _columns = [];
    private string?[] _cells = [];
    private int _line;
    private int _nextGroup;
    private int _rowsInGroup;
    private int _row = -1;

    public ParquetTable(string fileName, Stream bytes) : base(fileName)
    {
        _reader = Guard(() =>
        {
            ParquetFooter.Check(bytes);
            return ParquetReader.CreateAsync(bytes, leaveStreamOpen: true).GetAwaiter().GetResult();
        });

        // A list or a map is no cell of a row.
        _fields = Guard(() => Array.FindAll(_reader.Schema.GetDataFields(), field => field.MaxRepetitionLevel == 0));
    }

    public override int Line => _line;

    public override int Count => _fields.Length;

    public override bool Read()
    {
        if (_line++ == 0)
        {
            _cells = Array.ConvertAll(_fields, string? (field) => string.Join('.', field.Path.ToList()));
            return true;
        }

        Array.Clear(_cells);
        for (_row++; _row >= _rowsInGroup; _row = 0)
        {
            if (_nextGroup == _reader.RowGroupCount || _fields.Length == 0)
                return false;
            _rowsInGroup = Guard(ReadGroup);
        }
        return true;
    }

    public override void Dispose()
    {
        ReleaseGroup();
        _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    protected override ReadOnlySpan<char> Cell(int column) => _cells[column] ??= _columns[column](_row);

    private static Func<int, string> Speller(DataField field, RawColumnData data, int rows)
    {
        var isUtc = field is DateTimeDataField { IsAdjustedToUTC: true, DateTimeFormat: not DateTimeFormat.Date };
        var timeFormat = isUtc ? "yyyy-MM-dd HH:mm:ss.FFFFFFF'Z'" : "yyyy-MM-dd HH:mm:ss.FFFFFFF";
        return data switch
        {
            RawColumnData<int> column when field is TimeDataField time => ByRow(column, count => Clock(count, time)),
            RawColumnData<long> column when field is TimeDataField time => ByRow(column, count => Clock(count, time)),
            RawColumnData<double> column => Plain(column),
            RawColumnData<float> column => Plain(column),
            RawColumnData<decimal> column => Plain(column),
            RawColumnData<long> column => Plain(column),
            RawColumnData<ulong> column => Plain(column),
            RawColumnData<int> column => Plain(column),
            RawColumnData<uint> column => Plain(column),
            RawColumnData<short> column => Plain(column),
            RawColumnData<ushort> column => Plain(column),
            RawColumnData<sbyte> column => Plain(column),
            RawColumnData<byte> column => Plain(column),
            RawColumnData<Guid> column => Plain(column),
            RawColumnData<DateTime> column => Plain(column, timeFormat),
            RawColumnData<DateOnly> column => Plain(column, "yyyy-MM-dd"),
            RawColumnData<bool> column => ByRow(column, flag => flag.ToString()),
            RawColumnData<ReadOnlyMemory<char>> column => ByRow(column, text => text.ToString()),
            _ => _ => "(a type that is not read)",
        };

        Func<int, string> Plain<T>(RawColumnData<T> column, string? format = null) where T : struct, IFormattable =>
            ByRow(column, value => value.ToString(format, CultureInfo.InvariantCulture));

        // Nulls take no place among the values; the definition levels say which rows have them.
        Func<int, string> ByRow<T>(RawColumnData<T> column, Func<T, string> spell) where T : struct
        {
            if (field.MaxDefinitionLevel == 0)
            {
                return column.Values.Length >= rows ? row =>
                    spell(column.Values[row]) : throw new InvalidDataException("a column is short");
            }
            var places = new int[rows];
            var next = 0;
            for (var row = 0; row < rows; row++)
                places[row] = column.DefinitionLevels[row] == field.MaxDefinitionLevel ? next++ : -1;
            return row => places[row] < 0 ? "" : spell(column.Values[places[row]]);
        }
    }

    private static string Clock(long count, TimeDataField field)
    {
        var ticks = field.Precision switch
        {
            TimeUnitPrecision.Millis => count * TimeSpan.TicksPerMillisecond,
            TimeUnitPrecision.Micros => count * TimeSpan.TicksPerMicrosecond,
            _ => count / TimeSpan.NanosecondsPerTick,
        };
        return TimeSpan.FromTicks(ticks).ToString("c", CultureInfo.InvariantCulture);
    }

    private int ReadGroup()
    {
        ReleaseGroup();
        using var group = _reader.OpenRowGroupReader(_nextGroup++);
        if (group.RowCount is < 0 or > Limits.ParquetGroupValues
            || group.RowCount * _fields.Length > Limits.ParquetGroupValues)
        {
            throw Error($"a row group passes the limit of {Limits.ParquetGroupValues / 1_000_000} million values. "
                + "Write smaller ones.");
        }
        var rows = (int)group.RowCount;
        if (rows == 0)
            return 0;
        foreach (var field in _fields)
            _buffers.Add(group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult());
        _columns = [.. _fields.Zip(_buffers, (field, data) => Speller(field, data, rows))];
        return rows;
    }

    private void ReleaseGroup()
    {
        _buffers.ForEach(buffer => buffer.Dispose());
        _buffers.Clear();
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not RecordingException)
        {
            // The library has no exception of its own for a damaged file.
            var remedy = error is NotSupportedException
                ? "Write it with plain or dictionary encoding."
                : "Copy or export it again.";
            throw new RecordingException(
                $"{FileName} cannot be read as Parquet ({Findings.Quote(error.Message)}). {remedy}");
        }
    }
}
