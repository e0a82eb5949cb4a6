using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>A column that holds one part of a time as a number, such as its milliseconds.</summary>
internal sealed record TimePart(int Index, TimeUnit Unit);

/// <summary>Where and how a row keeps a time. An absent column is -1.</summary>
/// <param name="Index">The column of the whole time, of its date, or of its year.</param>
internal sealed record TimeColumn(int Index)
{
    public NumericTime? Numeric { get; init; }

    public int Month { get; init; } = -1;

    public int Day { get; init; } = -1;

    /// <summary>The time of day, where the date stands apart.</summary>
    public int Clock { get; init; } = -1;

    public TimePart[] Parts { get; init; } = [];

    /// <summary>The times have no date, and are put on 1 January 1970.</summary>
    public bool IsDateless { get; init; }

    /// <summary>The zone that the header or a title names.</summary>
    public ZoneText? Zone { get; init; }

    public int ZoneColumn { get; init; } = -1;

    public bool IsWrittenDate => Numeric is null && Month < 0 && !IsDateless;

    public IEnumerable<int> Columns =>
        new[] { Index, Month, Day, Clock }.Concat(Parts.Select(part => part.Index)).Where(column => column >= 0);

    /// <summary>Reads a time of day, also one written as 085800.</summary>
    public static bool TryParseClock(ReadOnlySpan<char> cell, out TimeText time) =>
        cell.Length is > 0 and <= 6 && !cell.ContainsAnyExceptInRange('0', '9')
            ? TimeParser.TryParse(cell.ToString().PadLeft(6, '0').Insert(4, ":").Insert(2, ":"), out time)
            : TimeParser.TryParse(cell, out time);

    /// <summary>
    /// The row's time as written, before any zone. Null if it has none, or its date has another order.
    /// </summary>
    /// <param name="text">What the cell says about its zone.</param>
    public long? Read(IRow row, DateOrder order, out TimeText text)
    {
        if (ReadFirst(row, order, out text) is not { } ticks)
            return null;
        if (Clock >= 0 && !TryParseClock(row[Clock], out text))
            return null;
        ticks += text.Clock ?? 0;
        foreach (var part in Parts)
        {
            if (row[part.Index].IsEmpty)
                continue;
            if (NumericTime.Parse(row[part.Index]) is not { } count || count < 0
                || count > TimeSpan.TicksPerDay / part.Unit.Ticks)
            {
                return null;
            }
            ticks += (long)Math.Round(count * part.Unit.Ticks);
        }
        return ticks;
    }

    /// <summary>Good enough to compare rows before the date order and the zone are settled.</summary>
    public long? ReadRoughly(IRow row)
    {
        var ticks = Read(row, DateOrder.Dmy, out var text) ?? Read(row, DateOrder.Mdy, out text);
        return ticks - (text.OffsetMinutes ?? 0) * TimeSpan.TicksPerMinute;
    }

    private long? ReadFirst(IRow row, DateOrder order, out TimeText text)
    {
        text = default;
        if (Numeric is not null)
            return Numeric.Ticks(row[Index]);
        if (IsDateless)
            return TryParseClock(row[Index], out text) && !text.HasDate ? DateTime.UnixEpoch.Ticks : null;
        if (Month < 0)
            return TimeParser.TryParse(row[Index], out text) && text.HasDate ? text.Day(order) : null;
        return TimeParser.TryParse($"{row[Index]}-{row[Month]}-{row[Day]}", out text) ? text.Day(DateOrder.Ymd) : null;
    }
}
