using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Reads the times of one series, a time column or one tag of a long file, as UTC ticks.</summary>
internal sealed class SeriesTimes(
    Export export, TimeColumn column, RecordingOptions options, Findings findings, DayCount days)
{
    private readonly DateOrder _order = export.Conventions.DateOrder ?? DateOrder.Dmy;
    private readonly bool _isPlain = column is { IsWrittenDate: true, Clock: < 0, Parts: [] };
    private readonly LocalClock? _clock = (options.TimeZone ?? column.Zone?.Zone) is { } zone
        ? new LocalClock(zone)
        : null;
    private readonly bool _isUtc = column.Zone is { IsUtc: true };
    private readonly DayCount.Series? _day = column.IsDateless || column.Numeric is { IsElapsed: true }
        ? new(days, column.IsDateless)
        : null;
    private string _zoneCell = "";
    private LocalClock? _clockOfRow;
    private long _previous;
    private long _previousStep;

    /// <summary>Null if the row has no time.</summary>
    public long? Read(Table row)
    {
        long? written;
        TimeText text;
        if (_isPlain)
        {
            written = TimeParser.TryParse(row[column.Index], out text) && text.HasDate
                ? text.Day(_order) + (text.Clock ?? 0)
                : null;
        }
        else
        {
            written = column.Read(row, _order, out text);
        }
        if (written is not { } ticks)
            return RefuseIfBroken(row);

        ticks = _day?.Unwrap(ticks, row) ?? ticks;
        if (text.OffsetMinutes is { } offset)
            return ticks - offset * TimeSpan.TicksPerMinute;
        if (_isUtc || column.Numeric is { IsLocal: false })
            return ticks;
        if (column.ZoneColumn >= 0 && ClockOfRow(row) is { } own)
            return own.ToUtc(ticks, row);

        export.HasLocalTimes = true;
        if (_clock is not null)
            return _clock.ToUtc(ticks, row);
        if (text.NeedsZone || column.Zone is not null)
            throw UnknownZone(row, column.Zone?.Text ?? row[column.Index].ToString());
        WatchForClockChange(ticks, row);
        return ticks;
    }

    private static RecordingException UnknownZone(Table row, string text) =>
        row.Error($"the zone in {Findings.Quote(text)} is unknown here, or several share its name. "
            + "Name it with --time-zone.");

    private long? RefuseIfBroken(Table row)
    {
        if (!column.IsWrittenDate || !TimeParser.TryParse(row[column.Index], out var date) || !date.HasDate)
            return null;
        if (date.Day(_order) is null)
        {
            throw row.Error(
                $"{Findings.Quote(row[column.Index])} is no date in the order {_order.ToString().ToLowerInvariant()}, "
                + "which the others have. Mend it, or check --date-order.");
        }
        var clock = string.Join(' ', column.Columns.Skip(1).Select(part => row[part].ToString()));
        throw row.Error($"{Findings.Quote(clock)} is not a time of day. Mend or remove the row.");
    }

    private LocalClock? ClockOfRow(Table row)
    {
        var cell = row[column.ZoneColumn];
        if (cell.IsEmpty || cell.SequenceEqual(_zoneCell))
            return _clockOfRow;
        _zoneCell = cell.ToString();

        // Windows counts a zone's bias westwards.
        var isBias = Words.Of(export.Layout.Columns[column.ZoneColumn].Header).Contains("bias");
        var zone = ZoneText.OfCell(_zoneCell, isBias)?.Zone ?? options.TimeZone ?? throw UnknownZone(row, _zoneCell);
        _clockOfRow = new LocalClock(zone);
        return _clockOfRow;
    }

    private void WatchForClockChange(long ticks, Table row)
    {
        var step = ticks - _previous;
        var jump = Math.Abs(Math.Abs(step - _previousStep) - TimeSpan.TicksPerHour);
        if (jump < TimeSpan.TicksPerSecond && Math.Abs(_previousStep) is > 0 and <= TimeSpan.TicksPerMinute
            && new DateTime(ticks) is { Hour: <= 4, Month: 3 or 4 or 9 or 10 or 11, DayOfWeek: DayOfWeek.Sunday })
        {
            if (step > 0 != _previousStep > 0)
            {
                throw row.Error("an hour starts again, as when daylight saving ends. "
                    + "Name the zone of these times with --time-zone.");
            }
            findings.Add("Jumps of one hour, as when daylight saving starts (give --time-zone)", row.Place);
        }
        _previous = ticks;
        _previousStep = step;
    }
}
