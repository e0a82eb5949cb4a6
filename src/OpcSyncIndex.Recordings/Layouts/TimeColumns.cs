using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Layouts;

internal static class TimeColumns
{
    /// <summary>Every column that holds times, from left to right.</summary>
    public static List<TimeColumn> Find(Preview preview, int chosen)
    {
        var found = new List<TimeColumn>();
        foreach (var column in preview.Columns)
        {
            var header = preview.Header[column];
            var isUtc = Headers.IsUtc(header);
            // 20260115 is a date only beside a time of day.
            var besideClock = IsClock(preview, column + 1);
            if (preview.Mostly(column, cell => TimeParser.TryParse(cell, out var time) && time.HasDate && (besideClock || !NumberText.IsNumber(cell))))
            {
                var datesOnly = preview.Mostly(column, cell => TimeParser.TryParse(cell, out var time) && time.Clock is null or 0);
                var clock = datesOnly ? new[] { column + 1, column - 1 }.FirstOrDefault(other => IsClock(preview, other), -1) : -1;
                var next = Math.Max(column, clock) + 1;
                var milliseconds = next < preview.Header.Length && Headers.Is(Headers.Milliseconds, preview.Header[next]) ? next : -1;
                found.Add(new TimeColumn(column, null, clock, milliseconds, isUtc || (clock >= 0 && Headers.IsUtc(preview.Header[clock]))));
            }
            else if ((column == chosen || Headers.IsTime(header)) && Numeric(preview, column) is { } numeric)
            {
                found.Add(new TimeColumn(column, numeric, besideClock ? column + 1 : -1, IsUtc: isUtc));
            }
        }

        // Small numbers are times only where nothing better is: "Runtime" may well be a tag.
        if (found.Exists(time => time.Numeric is not { IsElapsed: true }))
            found.RemoveAll(time => time.Numeric is { IsElapsed: true } && time.Index != chosen);
        if (found.Count == 0 && Numeric(preview, 0) is { IsElapsed: false } unnamed && Rises(preview.Cells(0), unnamed))
            found.Add(new TimeColumn(0, unnamed));
        return found;
    }

    /// <summary>Of several times for the same values, the one that is least open to doubt.</summary>
    public static TimeColumn Best(Preview preview, IEnumerable<TimeColumn> times) => times
        .OrderBy(time => time.Clock < 0 && preview.Cells(time.Index).Distinct().Count() == 1) // The range of the query, as InfluxDB repeats it.
        .ThenBy(time => preview.Header[time.Index].ToUpperInvariant() is "_START" or "_STOP")
        .ThenByDescending(time => Headers.Is(Headers.PreferredTime, preview.Header[time.Index]) || time.IsUtc)
        .ThenByDescending(time => time.Numeric is { IsLocal: false })
        .First();

    public static bool IsClock(Preview preview, int column) =>
        column >= 0 && preview.Mostly(column, cell => TimeParser.TryParse(cell, out var time) && !time.HasDate);

    private static NumericTime? Numeric(Preview preview, int column) =>
        NumericTime.Recognize(preview.Cells(column), Headers.IsInMilliseconds(preview.Header[column]));

    private static bool Rises(List<string> cells, NumericTime numeric)
    {
        var ticks = cells.Select(cell => numeric.Ticks(cell)).OfType<long>().ToList();
        return ticks.Zip(ticks.Skip(1)).Count(pair => Math.Abs(pair.Second - pair.First) <= TimeSpan.TicksPerHour) * 10 >= (ticks.Count - 1) * 9;
    }
}
