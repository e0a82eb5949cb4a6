using System.Globalization;
using static System.FormattableString;

namespace OpcSyncIndex.Reports;

/// <summary>Times and counts as the reports write them.</summary>
public static class Wording
{
    internal const int MostNames = 8;

    public static string Names(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(MostNames))
        + (names.Count > MostNames ? Invariant($" and {names.Count - MostNames} more") : "");

    public static string Time(DateTime time) => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <summary>Without its date, if that is the earlier time's. Nothing for null.</summary>
    public static string TimeAfter(DateTime earlier, DateTime? time) => time?.Date == earlier.Date
        ? time.Value.ToString("HH:mm:ss", CultureInfo.InvariantCulture)
        : time?.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? "";

    public static string Duration(DateTime from, DateTime? to) =>
        to is { } end ? Duration((end - from).TotalSeconds) : "open";

    public static string Day(DateOnly day) => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static string Count(long count) => Invariant($"{count:N0}");

    /// <summary>Such as "No episode", "1 episode" or "97 episodes".</summary>
    public static string Count(long count, string noun) => count switch
    {
        0 => $"No {noun}",
        1 => $"1 {noun}",
        _ => $"{Count(count)} {noun}s",
    };

    public static string Duration(double seconds) => TimeSpan.FromSeconds(seconds) switch
    {
        { TotalMinutes: < 1 } span => Invariant($"{span.TotalSeconds:0.#} s"),
        { TotalHours: < 1 } span => Invariant($"{span.Minutes} min {span.Seconds} s"),
        { TotalDays: < 1 } span => Invariant($"{span.Hours} h {span.Minutes} min"),
        var span => Invariant($"{span.Days} d {span.Hours} h"),
    };
}
