using System.Buffers;

namespace OpcSyncIndex.History;

/// <summary>Where a <see cref="ScanLog"/> queues its rows.</summary>
internal interface IScanWriter
{
    bool HasRoom { get; }

    void Add(ScanRow[] rows);
}

/// <summary>
/// Stores one owner's tags, a scan at a time, and marks where scans are missing. One thread at a time may use it.
/// </summary>
public sealed class ScanLog
{
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? _scratch;

    private readonly Layout _layout;
    private readonly IScanWriter _writer;
    private readonly TimeSpan? _period;
    private DateTime? _last;

    internal ScanLog(Layout layout, IScanWriter writer, TimeSpan? period, DateTime? last)
    {
        _layout = layout;
        _writer = writer;
        _period = period;
        _last = last;
    }

    /// <summary>Queues a scan. Where the time already has one, <see cref="ScanMerger"/> says what stays.</summary>
    public void Append(DateTime time, ReadOnlySpan<TagValue> values)
    {
        if (!_writer.HasRoom)
            return;
        if (time - _last > 1.5 * _period)
            MarkDown();
        var rank = 1;
        foreach (var value in values)
            rank += RankOf(value.Quality);
        Write(time, rank, values);
        _last = time;
    }

    /// <summary>
    /// Stores that nothing is known after the last scan, so that no reader draws a line across the gap. A real scan
    /// replaces the mark.
    /// </summary>
    public void MarkDown(DateTime? time = null)
    {
        if ((time ?? _last + _period) is { } next)
            Write(next, rank: 0, [.. _layout.Columns.Select(_ => new TagValue(TagQuality.Down))]);
        _last = null;
    }

    private static int RankOf(TagQuality quality) => quality switch
    {
        TagQuality.Good => 3,
        TagQuality.Uncertain => 2,
        TagQuality.Waiting => 1,
        _ => 0,
    };

    private void Write(DateTime time, int rank, ReadOnlySpan<TagValue> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, _layout.Columns.Count);
        var rows = new ScanRow[(values.Length + Layout.ColumnsPerPart - 1) / Layout.ColumnsPerPart];
        _scratch ??= new();
        for (var part = 0; part < rows.Length; part++)
        {
            var count = Math.Min(Layout.ColumnsPerPart, values.Length);
            rows[part] = new(_layout.Id + part, time.Ticks, rank, ScanCodec.Encode(values[..count], _scratch));
            values = values[count..];
        }

        _writer.Add(rows);
    }
}
