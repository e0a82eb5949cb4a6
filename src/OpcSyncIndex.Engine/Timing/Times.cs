using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>The tolerances of the time line, and arithmetic on times. docs/time.md has the rules.</summary>
public static class Times
{
    /// <summary>How far a stamp may be ahead of its server's clock.</summary>
    public static readonly TimeSpan MostAhead = TimeSpan.FromSeconds(2);

    /// <summary>How far a stamp may be behind it.</summary>
    public static readonly TimeSpan MostBehind = TimeSpan.FromSeconds(60);

    internal static readonly TimeSpan Instant = TimeSpan.FromTicks(1);

    /// <summary>Earlier than any time that is believed, with room for whatever is subtracted from it.</summary>
    internal static readonly DateTime LongAgo = new(1000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>False for the times that unset clocks give, such as 1601, 1899, 1970, 1980 and 9999.</summary>
    internal static bool IsPlausible(DateTime time) => time.Year is >= 1990 and < 2200;

    internal static TimeSpan PeriodOf(GroupSettings group) =>
        TimeSpan.FromTicks((long)Math.Round(group.Detector.ScanSeconds * TimeSpan.TicksPerSecond));

    internal static DateTime ScanAtOrAfter(DateTime time, TimeSpan period)
    {
        var past = (time - DateTime.UnixEpoch).Ticks % period.Ticks;
        return time.AddTicks(past > 0 ? period.Ticks - past : -past);
    }

    internal static T Min<T>(T one, T other)
        where T : IComparable<T> => one.CompareTo(other) <= 0 ? one : other;

    internal static T Max<T>(T one, T other)
        where T : IComparable<T> => one.CompareTo(other) >= 0 ? one : other;

    /// <summary>The lower of two middle ones. It sorts the list.</summary>
    internal static T Median<T>(List<T> values)
    {
        values.Sort();
        return values[(values.Count - 1) / 2];
    }
}
