using System.Globalization;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Reads the times of one series, a time column or one tag of a long file, as UTC ticks.</summary>
internal sealed class SeriesTimes(Export export, RecordingOptions options, Findings findings)
{
    private readonly LocalClock? _clock = options.TimeZone is null ? null : new LocalClock(options.TimeZone);
    private long _previous, _previousStep;

    /// <summary>Null if the row has no time.</summary>
    public long? Read(Table row, TimeColumn column)
    {
        var cell = row[column.Index];
        TimeText text = default;
        long ticks;
        if (column.Numeric is { } numeric)
        {
            if (numeric.Ticks(cell) is not { } counted)
                return null;
            if (!numeric.IsLocal)
                return counted;
            ticks = counted;
        }
        else
        {
            if (!TimeParser.TryParse(cell, out text) || !text.HasDate)
                return null;
            var order = export.Conventions.DateOrder ?? DateOrder.Dmy;
            ticks = text.Day(order) ?? throw row.Error(
                $"{Findings.Quote(cell)} is no date in the order {order.ToString().ToLowerInvariant()}, which the others have. Mend it, or check --date-order.");
        }

        if (column.Clock >= 0 && !TimeParser.TryParse(row[column.Clock], out text))
            throw row.Error($"{Findings.Quote(row[column.Clock])} is not a time of day. Mend or remove the row.");
        ticks += text.Clock ?? 0;
        if (row[column.Milliseconds] is [_, ..] extra && int.TryParse(extra, NumberStyles.None, CultureInfo.InvariantCulture, out var milliseconds) && milliseconds < 1000)
            ticks += milliseconds * TimeSpan.TicksPerMillisecond;

        if (text.OffsetMinutes is { } offset)
            return ticks - offset * TimeSpan.TicksPerMinute;
        if (column.IsUtc)
            return ticks;
        export.HasLocalTimes = true;
        if (_clock is not null)
            return _clock.ToUtc(ticks, row);
        if (text.NeedsZone)
            throw row.Error($"several zones share the abbreviation in {Findings.Quote(cell)}. Name the zone with --time-zone.");
        WatchForClockChange(ticks, row);
        return ticks;
    }

    private void WatchForClockChange(long ticks, Table row)
    {
        var step = ticks - _previous;
        var jump = Math.Abs(Math.Abs(step - _previousStep) - TimeSpan.TicksPerHour);
        if (jump < TimeSpan.TicksPerSecond && Math.Abs(_previousStep) is > 0 and <= TimeSpan.TicksPerMinute
            && new DateTime(ticks) is { Hour: <= 4, Month: 3 or 4 or 9 or 10 or 11, DayOfWeek: DayOfWeek.Sunday })
        {
            if (step > 0 != _previousStep > 0)
                throw row.Error("an hour starts again, as when daylight saving ends. Name the zone of these times with --time-zone.");
            findings.Add("Jumps of one hour, as when daylight saving starts (give --time-zone)", row.Place);
        }
        (_previous, _previousStep) = (ticks, step);
    }
}
