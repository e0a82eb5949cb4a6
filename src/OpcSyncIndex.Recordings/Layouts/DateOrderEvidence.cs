using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Looks for what settles 03/04/2026: a day past the twelfth, or a midnight that only one order crosses by a single day.</summary>
internal sealed class DateOrderEvidence(DateOrder? given)
{
    private static readonly DateOrder[] Orders = [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];

    private DateOrder? _order = given;
    private DateOrder? _acrossMidnight;
    private TimeText _previous;
    private string? _doubt;

    public bool IsSettled { get; set; } = given is not null;

    /// <summary>False if the row has no date.</summary>
    public bool Add(Table row, TimeColumn column)
    {
        if (!TimeParser.TryParse(row[column.Index], out var time) || !time.HasDate)
            return false;
        if (column.Clock >= 0 && TimeParser.TryParse(row[column.Clock], out var clock))
            time.Clock = clock.Clock;
        if (!IsSettled && (time.Order is null || _doubt is null))
            Weigh(time, row, column.Index);
        return true;
    }

    public DateOrder? Conclude() => _order ?? _acrossMidnight ?? (_doubt is null ? null : throw new RecordingException(_doubt));

    private void Weigh(TimeText time, Table row, int column)
    {
        if (time.Order is not null)
        {
            IsSettled = true;
            return;
        }
        if ((time.First, time.Second, time.Third) != (_previous.First, _previous.Second, _previous.Third))
        {
            // Dotted dates are day first wherever they are usual. Two-digit parts with dashes may also be year first.
            var possible = Array.FindAll(Orders, order => time.Day(order) is not null && order switch
            {
                DateOrder.Mdy => time.DateSeparator != '.' || time.Second > 12,
                DateOrder.Ymd => time.DateSeparator == '-',
                _ => true,
            });
            if (possible is [var only])
                (_order, IsSettled) = (only, true);
            else if (possible.DistinctBy(time.Day).Count() > 1)
                _doubt ??= Doubt(row, column, possible);
            if (_previous.HasDate && Array.FindAll(possible, order => IsNear(time, _previous, order)) is [var continuous])
                _acrossMidnight ??= continuous;
        }
        _previous = time;
    }

    private static bool IsNear(TimeText one, TimeText other, DateOrder order) =>
        one.Day(order) + one.Clock - other.Day(order) - other.Clock is > -TimeSpan.TicksPerHour and < TimeSpan.TicksPerHour;

    private static string Doubt(Table row, int column, DateOrder[] possible) =>
        $"{row.Place}: the day and month order of {Findings.Quote(row[column])} is ambiguous, and no other date in the file settles it. "
        + $"Give {string.Join(" or ", possible.Select(order => $"--date-order {order.ToString().ToLowerInvariant()}"))}.";
}
