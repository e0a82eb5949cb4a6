namespace OpcSyncIndex.Recordings.Cells;

/// <summary>What a column of elapsed time, or one part of a time, counts.</summary>
internal sealed record TimeUnit(string Name, decimal Ticks, string Spellings)
{
    public static readonly TimeUnit Days = new("days", TimeSpan.TicksPerDay, "d day days tage tagen jours días dias");

    public static readonly TimeUnit Hours =
        new("hours", TimeSpan.TicksPerHour, "h hh hr hrs hour hours std stunde stunden heures horas");

    public static readonly TimeUnit Minutes =
        new("minutes", TimeSpan.TicksPerMinute, "m mn min mins minute minutes minuten minutos");

    public static readonly TimeUnit Seconds =
        new("seconds", TimeSpan.TicksPerSecond, "s ss sec secs second seconds sek sekunde sekunden secondes segundos");

    public static readonly TimeUnit Milliseconds =
        new("milliseconds", TimeSpan.TicksPerMillisecond, "ms msec msecs millis millitm millisecond milliseconds");

    private static readonly TimeUnit[] All =
    [
        new("nanoseconds", 0.01m, "ns nanos nanosecond nanoseconds"),
        new("microseconds", 10, "us µs μs usec micros microsecond microseconds"),
        Milliseconds, Seconds, Minutes, Hours, Days,
    ];

    /// <summary>The shortest unit that the header names: "Seconds of day" counts seconds.</summary>
    public static TimeUnit? In(string header)
    {
        var words = Words.Of(header);
        if (words is [.., "of", "day"])
            words = words[..^2];
        return Array.Find(All, unit => words.Any(unit.IsSpelled));
    }

    public bool IsSpelled(string word) => Spellings.Split(' ').Contains(word);
}
