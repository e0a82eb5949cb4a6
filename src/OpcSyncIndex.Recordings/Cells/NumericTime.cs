using System.Globalization;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>A way of writing times as numbers. The ranges that hold plausible dates do not overlap, so one value tells which.</summary>
internal sealed record NumericTime(string Description, long Origin, decimal TicksPerUnit, bool IsLocal = false)
{
    private static readonly long Unix = DateTime.UnixEpoch.Ticks;
    private static readonly long Earliest = new DateTime(1900, 1, 1).Ticks;
    private static readonly long Latest = new DateTime(2200, 1, 1).Ticks;
    private static readonly NumericTime Compact = new("yyyyMMddHHmmss", 0, 0, IsLocal: true);

    /// <summary>How far, in ticks, the rounding of the digits may have moved a time.</summary>
    private long Rounding { get; init; }

    public bool IsElapsed { get; private init; }

    public static NumericTime? Recognize(IReadOnlyList<string> cells, bool inMilliseconds)
    {
        var numbers = cells.Select(cell => Parse(cell)).OfType<decimal>().ToList();
        return numbers.Count * 2 <= cells.Count ? null : numbers.Min() switch
        {
            >= 0 and < 20_000 => new($"elapsed {(inMilliseconds ? "milliseconds" : "seconds")}, counted from 1970", Unix, inMilliseconds ? 1e4m : 1e7m)
            {
                IsElapsed = true,
            },
            >= 20_000 and < 80_000 => new("spreadsheet serials", new DateTime(1899, 12, 30).Ticks, TimeSpan.TicksPerDay, IsLocal: true)
            {
                Rounding = (long)(TimeSpan.TicksPerDay * 0.6 / Math.Pow(10, numbers.Max(number => number.Scale))),
            },
            >= 6e8m and < 4e9m => new("epoch seconds", Unix, 1e7m),
            >= 6e11m and < 4e12m => new("epoch milliseconds", Unix, 1e4m),
            >= 1.99e13m and < 2.1e13m => Compact,
            >= 6e14m and < 4e15m => new("epoch microseconds", Unix, 10),
            >= 1.2e17m and < 1.6e17m => new("Windows file times", new DateTime(1601, 1, 1).Ticks, 1),
            >= 6.2e17m and < 6.7e17m => new(".NET ticks", 0, 1, IsLocal: true),
            >= 6.7e17m and < 4e18m => new("epoch nanoseconds", Unix, 0.01m),
            _ => null,
        };
    }

    public long? Ticks(ReadOnlySpan<char> cell)
    {
        if (ReferenceEquals(this, Compact))
            return DateTime.TryParseExact(cell, "yyyyMMddHHmmss", CultureInfo.InvariantCulture, DateTimeStyles.None, out var time) ? time.Ticks : null;
        if (Parse(cell) is not { } number || number < 0 || number > (Latest - Origin) / TicksPerUnit)
            return null;
        var ticks = Origin + (long)Math.Round(number * TicksPerUnit);
        if (TicksPerUnit == TimeSpan.TicksPerDay)
        {
            var second = Round(ticks, TimeSpan.TicksPerSecond);
            ticks = Math.Abs(ticks - second) <= Rounding ? second : Round(ticks, TimeSpan.TicksPerMillisecond);
        }
        return ticks >= Earliest ? ticks : null;
    }

    private static long Round(long ticks, long step) => (ticks + step / 2) / step * step;

    private static decimal? Parse(ReadOnlySpan<char> cell)
    {
        if (cell.Length > 40)
            return null;
        Span<char> text = stackalloc char[cell.Length];
        cell.Replace(text, ',', '.');
        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
    }
}
