using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Of several times beside the same values, finds the one at which they were measured.</summary>
internal static partial class TimeChoice
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Zones differ by multiples of this.</summary>
    private const long ZoneStep = 15 * TimeSpan.TicksPerMinute;

    /// <summary>Null if nothing settles it.</summary>
    public static TimeColumn? Best(Preview preview, List<TimeColumn> times)
    {
        if (times is [var only])
            return only;
        var ticks = times.ToDictionary(time => time, time => Ticks(preview, time).ToList());
        var mostStamps = ticks.Values.Max(list => list.Distinct().Count());

        times = Prefer(times, time => !Secondary().IsMatch(HeaderOf(time)));
        times = Prefer(times, time => ticks[time].Distinct().Count() > Math.Max(1, mostStamps / 20));
        times = Prefer(times, time => Primary().IsMatch(HeaderOf(time)));
        var gaps = times.Select(time => Gap(ticks[times[0]], ticks[time])).ToList();
        if (gaps.Contains(null))
            return times.FindAll(time => IsRegular(ticks[time])) is [var regular] ? regular : null;

        // They keep step, so they differ at most in zone, in precision, or as the two ends of an interval.
        var zoned = times.FindAll(time => HasZone(preview, time));
        if (zoned.Count == 0 && gaps.Exists(gap => gap >= ZoneStep))
            return null;
        return (zoned.Count > 0 ? zoned : times)
            .OrderByDescending(time => time.Zone?.IsUtc == true || time.Numeric is { IsLocal: false })
            .ThenByDescending(time =>
                time.Numeric is not { IsSerial: true } && ticks[time].Distinct().Count() == mostStamps)
            .First();

        string HeaderOf(TimeColumn time) => preview.Columns[time.Index].Header;
    }

    public static IEnumerable<long?> Ticks(Preview preview, TimeColumn time) =>
        Enumerable.Range(0, preview.Columns[0].Rows.Length).Select(row => time.ReadRoughly(new Row(preview, row)));

    private static List<TimeColumn> Prefer(List<TimeColumn> times, Predicate<TimeColumn> test) =>
        times.Exists(test) ? times.FindAll(test) : times;

    private static bool HasZone(Preview preview, TimeColumn time) =>
        time.Zone is not null || time.Numeric is { IsLocal: false, IsElapsed: false }
        || preview.Columns[time.Index].Mostly(cell =>
            TimeParser.TryParse(cell, out var text) && text.OffsetMinutes is not null);

    /// <summary>How far apart two columns' times of day are, or null if that changes by a second or more.</summary>
    private static long? Gap(List<long?> one, List<long?> other)
    {
        var gaps = one.Zip(other, (first, second) => (first - second) % TimeSpan.TicksPerDay).OfType<long>().ToList();
        var steady = gaps.Count(gap => Math.Abs(gap - gaps[0]) % TimeSpan.TicksPerHour < TimeSpan.TicksPerSecond);
        return gaps.Count > 0 && steady == gaps.Count ? Math.Abs(gaps[0]) : null;
    }

    /// <summary>Each stamp comes equally often and equally far from the last, as no time of arrival does.</summary>
    private static bool IsRegular(List<long?> ticks)
    {
        var stamps = ticks.OfType<long>().CountBy(stamp => stamp).OrderBy(stamp => stamp.Key).SkipLast(1).ToList();
        var steps = stamps.Zip(stamps.Skip(1), (earlier, later) => later.Key - earlier.Key);
        return stamps.Count > 10 && steps.Distinct().Count() == 1
            && stamps.DistinctBy(stamp => stamp.Value).Count() == 1;
    }

    [GeneratedRegex("source|sampl|event|measur|acqui|device|mess", Loosely)]
    private static partial Regex Primary();

    [GeneratedRegex(
        "^_st(art|op)$|rec(ei)?v|server|arriv|insert|ingest|creat|modif|updat|export|stored|writ|import", Loosely)]
    private static partial Regex Secondary();

    private sealed class Row(Preview preview, int row) : IRow
    {
        public ReadOnlySpan<char> this[int column] => preview.Columns[column].Rows[row];
    }
}
