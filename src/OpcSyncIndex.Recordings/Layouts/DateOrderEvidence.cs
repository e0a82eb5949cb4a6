using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>
/// Looks for what settles 03/04/2026 or 26/01/15: a date that exists in one order only, or a midnight that only one
/// order crosses by a single day.
/// </summary>
internal sealed partial class DateOrderEvidence(DateOrder? given)
{
    private List<DateOrder> _possible = given is { } order ? [order] : [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
    private DateOrder? _acrossMidnight;
    private TimeText _previous;
    private TimeText _first;
    private string? _doubt;
    private bool _namesItsOrder;

    public bool IsSettled => _namesItsOrder || _possible.Count == 1;

    /// <summary>The order that a header such as "Date (dd/mm/yy)" spells out.</summary>
    public static DateOrder? InHeader(string header) => Pattern().Match(header.ToLowerInvariant()).Value switch
    {
        ['d' or 't', ..] => DateOrder.Dmy,
        ['m', ..] => DateOrder.Mdy,
        ['y' or 'j', ..] => DateOrder.Ymd,
        _ => null,
    };

    public void Add(Table row, TimeColumn column)
    {
        if (IsSettled || !TimeParser.TryParse(row[column.Index], out var time) || !time.HasDate)
            return;
        if (time.Order is not null)
        {
            _namesItsOrder = _doubt is null;
            return;
        }

        if (column.Clock >= 0 && TimeColumn.TryParseClock(row[column.Clock], out var clock))
            time.Clock = clock.Clock;
        if (time.First != _previous.First || time.Second != _previous.Second || time.Third != _previous.Third)
            Weigh(time, row, column.Index);
        _previous = time;
    }

    public DateOrder? Conclude(Findings findings)
    {
        if (_possible is [var only])
            return only;
        if (_acrossMidnight is not null || _doubt is null)
            return _acrossMidnight;

        // Outside ISO's dashes the year seldom comes first, so that is ruled out where it also means an older record.
        var isNewerDayFirst = _first.Third > _first.First && 2000 + _first.Third <= DateTime.UtcNow.Year;
        if (_possible is [DateOrder.Dmy, DateOrder.Ymd] && _first.DateSeparator != '-' && isNewerDayFirst)
        {
            findings.Add("The dates have two-digit years, and were read day first. "
                + "If the year is first, give --date-order ymd.");
            return DateOrder.Dmy;
        }

        var what = _possible.Contains(DateOrder.Ymd) ? "year, day and month" : "day and month";
        var choices = _possible.Select(order => $"--date-order {order.ToString().ToLowerInvariant()}");
        throw new RecordingException(
            $"{_doubt} has an ambiguous {what} order, and no other date in the file settles it. "
            + $"Give {string.Join(" or ", choices)}.");
    }

    private static bool IsNear(TimeText one, TimeText other, DateOrder order) =>
        one.Day(order) + one.Clock - other.Day(order) - other.Clock
            is > -TimeSpan.TicksPerHour and < TimeSpan.TicksPerHour;

    private void Weigh(TimeText time, Table row, int column)
    {
        // Dotted dates are day first wherever they are usual.
        var possible = _possible.FindAll(order =>
            time.Day(order) is not null && (order != DateOrder.Mdy || time.DateSeparator != '.' || time.Second > 12));
        if (possible.Count == 0)
            return;
        _possible = possible;
        if (_doubt is null && possible.DistinctBy(time.Day).Count() > 1)
        {
            _doubt = $"{row.Place}: {Findings.Quote(row[column])}";
            _first = time;
        }
        if (_previous.HasDate && possible.FindAll(order => IsNear(time, _previous, order)) is [var continuous])
            _acrossMidnight ??= continuous;
    }

    [GeneratedRegex("(dd|tt)[-./]mm[-./](yy|jj)|mm[-./]dd[-./]yy|(yy|jj)[-./]mm[-./](dd|tt)")]
    private static partial Regex Pattern();
}
