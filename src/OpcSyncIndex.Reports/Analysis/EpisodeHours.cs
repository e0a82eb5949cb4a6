using static System.FormattableString;

namespace OpcSyncIndex.Reports;

/// <summary>The hours for which the alarm stood, by week and by hour of day.</summary>
internal sealed class EpisodeHours(DateTime start, DateTime end)
{
    private const int DaysInWeek = 7;

    private readonly double[] _byHour = new double[TimeSpan.HoursPerDay];
    private readonly Dictionary<DateTime, double> _byWeek = [];
    private DateTime _countedTo;

    /// <summary>Episodes come in the order of their starts. Where they overlap, the time counts once.</summary>
    public void Add(DateTime from, DateTime to)
    {
        for (var time = from > _countedTo ? from : _countedTo; time < to; time = _countedTo)
        {
            var nextHour = time.Date.AddHours(time.Hour + 1);
            _countedTo = nextHour < to ? nextHour : to;
            var hours = (_countedTo - time).TotalHours;
            _byHour[time.Hour] += hours;
            _byWeek[MondayOf(time)] = _byWeek.GetValueOrDefault(MondayOf(time)) + hours;
        }
    }

    public void AddTo(ReportDocument page)
    {
        var weeks = Enumerable.Range(0, (MondayOf(end) - MondayOf(start)).Days / DaysInWeek + 1)
            .Select(week => MondayOf(start).AddDays(week * DaysInWeek));
        page.Heading("Hours in episodes")
            .Paragraph(Invariant($"The alarm stood for {_byHour.Sum():0.##} hours in all."))
            .Table(["Week from Monday (UTC)", "Hours recorded", "Hours in episodes"], weeks.Select(Row));
        var hours = new Series("In episodes", [.. _byHour.Select((_, hour) => hour + 0.5)], _byHour, SeriesStyle.Bars);
        page.Figure(
            new XyFigure(new Axis("Hour of day (UTC)", 0, TimeSpan.HoursPerDay), new Axis("Hours", Min: 0), [hours]),
            "Hours in episodes by hour of day, over the whole recording.");
    }

    private static DateTime MondayOf(DateTime time) =>
        time.Date.AddDays(-(((int)time.DayOfWeek + DaysInWeek - 1) % DaysInWeek));

    private string[] Row(DateTime monday)
    {
        var recorded = Math.Min(end.Ticks, monday.AddDays(DaysInWeek).Ticks) - Math.Max(start.Ticks, monday.Ticks);
        return
        [
            Wording.Day(DateOnly.FromDateTime(monday)),
            Invariant($"{TimeSpan.FromTicks(recorded).TotalHours:0.0}"),
            Invariant($"{_byWeek.GetValueOrDefault(monday):0.00}"),
        ];
    }
}
