using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>A Parquet file, spelled as a clean CSV file would be: the columns' names are line 1.</summary>
internal sealed class ParquetTable : Table
{
    private readonly Stream _bytes;
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private readonly string[] _headers;
    private readonly List<RawColumnData> _buffers = [];
    private Func<int, string>[] _columns = [];
    private string?[] _cells = [];
    private int _line;
    private int _nextGroup;
    private int _rowsInGroup;
    private int _row = -1;

    public ParquetTable(string fileName, Stream bytes) : base(fileName)
    {
        _bytes = bytes;
        _reader = Guard(() =>
        {
            ParquetPages.CheckFooter(bytes);
            return ParquetReader.CreateAsync(bytes, leaveStreamOpen: true).GetAwaiter().GetResult();
        });

        // A list or a map is no cell of a row.
        _fields = Guard(() => Array.FindAll(_reader.Schema.GetDataFields(), field => field.MaxRepetitionLevel == 0));
        var durations = Guard(() => ParquetDurations.UnitsIn(_reader.CustomMetadata));
        _headers = [.. _fields.Select(field => string.Join('.', field.Path.ToList()))
            .Select(name => durations.TryGetValue(name, out var unit) ? $"{name} [{unit}]" : name)];
    }

    public override int Line => _line;

    public override int Count => _fields.Length;

    public override bool Read()
    {
        if (_line++ == 0)
        {
            _cells = [.. _headers];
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
            RawColumnData<ReadOnlyMemory<char>> column => ByRow(column, text => text.ToString()),
            // Some writers do not mark their text as such.
            RawColumnData<ReadOnlyMemory<byte>> column => HoldsText(column.Values)
                ? ByRow(column, bytes => Encoding.UTF8.GetString(bytes.Span))
                : _ => "(binary data)",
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

    private static bool HoldsText(ReadOnlySpan<ReadOnlyMemory<byte>> values)
    {
        foreach (var value in values)
        {
            if (!Utf8.IsValid(value.Span) || value.Span.TrimEnd((byte)0).ContainsAnyInRange((byte)0, (byte)31))
                return false;
        }
        return true;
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
        _columns = Array.ConvertAll(_fields, field => Guard(() => ReadColumn(group, field, rows), field));
        return rows;
    }

    private Func<int, string> ReadColumn(ParquetRowGroupReader group, DataField field, int rows)
    {
        var chunk = group.GetMetadata(field)?.MetaData ?? throw new InvalidDataException("it is missing");
        var pages = ParquetPages.Of(_bytes, chunk);
        if (field.ClrType == typeof(bool))
        {
            var flags = ParquetFlags.Read(pages, chunk.Codec, field.MaxDefinitionLevel, rows);
            return row => flags[row].ToString() ?? "";
        }

        if (pages.Sum(page => (long)page.Rows) != rows)
            throw new InvalidDataException("its pages do not hold the rows of their group");
        try
        {
            _buffers.Add(group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult());
        }
        catch (NotSupportedException)
        {
            throw new NotSupportedException($"{field.ClrType.Name} in {pages.Last().Encoding} is not read");
        }
        return Speller(field, _buffers[^1], rows);
    }

    private void ReleaseGroup()
    {
        _buffers.ForEach(buffer => buffer.Dispose());
        _buffers.Clear();
    }

    private T Guard<T>(Func<T> read, DataField? field = null)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException)
        {
            throw new RecordingException($"{FileName}: there is not enough memory to unpack a row group. "
                + "Write the file with smaller row groups, or free some memory.");
        }
        catch (NotSupportedException error) when (error.Message.Contains(nameof(Half), StringComparison.Ordinal))
        {
            throw new RecordingException(
                $"{FileName} has a column of type Float16, which is not read. Write it as float or double.");
        }
        catch (Exception error) when (error is not RecordingException)
        {
            // The library has no exception of its own for a damaged file.
            var remedy = error is NotSupportedException
                ? "Write it with plain or dictionary encoding."
                : "Copy or export it again.";
            var place = field is null ? "" : $"column {Findings.Quote(field.Name)}: ";
            throw new RecordingException(
                $"{FileName} cannot be read as Parquet ({place}{Findings.Quote(error.Message)}). {remedy}");
        }
    }
}
