using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Reads one column of times in a short list. What a cell leaves open, the recording settles.</summary>
internal sealed class ListedTimes(Recording recording, string header)
{
    public DateTime Read(string cell, Table row)
    {
        var readings = Readings(cell, row).Distinct().ToList();
        if (readings.Count == 0)
        {
            throw row.Error(
                $"{Findings.Quote(cell)} under {Findings.Quote(header)} is not a time such as 2026-01-31T14:05:00Z.");
        }
        var nearest = readings.Min(Distance);
        if (readings.FindAll(time => Distance(time) == nearest) is [var only])
            return only;
        throw row.Error($"{Findings.Quote(cell)} fits the recording in two ways. Write it as in 2026-01-31T14:05:00Z.");
    }

    private static DateTime Utc(long ticks) => new(ticks, DateTimeKind.Utc);

    private long Distance(DateTime time) =>
        Math.Max(0, Math.Max((recording.Start - time).Ticks, (time - recording.End).Ticks));

    private IEnumerable<DateTime> Readings(string cell, Table row)
    {
        if (!TimeParser.TryParse(cell, out var text) || (NumberText.IsNumber(cell) && text.Clock is null))
        {
            // 46037 may be a serial or a second of the day.
            return new[] { TimeUnit.In(header), TimeUnit.In(header) ?? TimeUnit.Seconds }
                .Select(unit => NumericTime.Recognize([cell], unit, isDate: false))
                .Where(numeric => numeric?.Ticks(cell) is not null)
                .Select(numeric => (numeric!.IsLocal, Ticks: numeric.Ticks(cell)!.Value))
                .SelectMany(time => time.IsLocal ? InUtc(time.Ticks, default, row) : [Utc(time.Ticks)]);
        }

        DateOrder[] orders = recording.Options.DateOrder is { } given
            ? [given, .. Enum.GetValues<DateOrder>()]
            : Enum.GetValues<DateOrder>();
        var days = orders.Select(text.Day).OfType<long>().Take(recording.Options.DateOrder is null ? orders.Length : 1);
        if (!text.HasDate)
            days = Enumerable.Range(-1, 4).Select(day => recording.Start.Date.AddDays(day).Ticks);
        return days.SelectMany(day => InUtc(day + (text.Clock ?? 0), text, row));
    }

    private IEnumerable<DateTime> InUtc(long ticks, TimeText text, Table row)
    {
        if (text.OffsetMinutes is { } minutes)
            return [Utc(ticks - minutes * TimeSpan.TicksPerMinute)];
        var named = ZoneText.In(header);
        if ((named?.Zone ?? recording.Zone) is not { } zone)
        {
            return text.NeedsZone || named is not null
                ? throw row.Error("several zones share this abbreviation. Name the zone with --time-zone.")
                : [Utc(ticks)];
        }

        var local = new DateTime(ticks);
        var offsets = zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local) : [zone.GetUtcOffset(local)];
        return offsets.Select(offset => Utc(ticks - offset.Ticks));
    }
}
