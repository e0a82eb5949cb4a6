using System.Globalization;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>
/// A way of writing times as numbers. The ranges that hold plausible dates do not overlap, so one value tells which.
/// </summary>
internal sealed record NumericTime(string Description, long Origin, decimal TicksPerUnit, bool IsLocal = false)
{
    /// <summary>A recorder counts from its trigger, so its first times are negative.</summary>
    private const decimal MostBeforeZero = 100_000;

    private static readonly long Unix = DateTime.UnixEpoch.Ticks;
    private static readonly long Earliest = new DateTime(1900, 1, 1).Ticks;
    private static readonly long Latest = new DateTime(2200, 1, 1).Ticks;
    private static readonly NumericTime Compact = new("yyyyMMddHHmmss", 0, 0, IsLocal: true);

    /// <summary>How far, in ticks, the rounding of the digits may have moved a time.</summary>
    private long Rounding { get; init; }

    public bool IsElapsed { get; private init; }

    public bool IsSerial => TicksPerUnit == TimeSpan.TicksPerDay && !IsElapsed;

    /// <param name="unit">The unit that the header names.</param>
    /// <param name="isDate">Whether the header, or a time of day beside the column, says that it holds dates.</param>
    public static NumericTime? Recognize(IReadOnlyList<string> cells, TimeUnit? unit, bool isDate)
    {
        var numbers = cells.Select(cell => Parse(cell)).OfType<decimal>().ToList();
        if (numbers.Count * 2 <= cells.Count)
            return null;

        var middle = numbers.Order().ElementAt(numbers.Count / 2);
        var mayBeDays = unit is null || unit.Ticks == TimeSpan.TicksPerDay;
        if (middle is >= 20_000 and < 80_000 && mayBeDays && (isDate || HasStepsOfSerials(numbers)))
        {
            return new("spreadsheet serials", new DateTime(1899, 12, 30).Ticks, TimeSpan.TicksPerDay, IsLocal: true)
            {
                Rounding = RoundingOf(numbers, TimeSpan.TicksPerDay),
            };
        }

        var epoch = middle switch
        {
            >= 6e8m and < 4e9m => new("epoch seconds", Unix, 1e7m),
            >= 6e11m and < 4e12m => new("epoch milliseconds", Unix, 1e4m),
            >= 1.99e13m and < 2.1e13m => Compact,
            >= 6e14m and < 4e15m => new("epoch microseconds", Unix, 10),
            >= 1.2e17m and < 1.6e17m => new("Windows file times", new DateTime(1601, 1, 1).Ticks, 1),
            >= 6.2e17m and < 6.7e17m => new(".NET ticks", 0, 1, IsLocal: true),
            >= 6.7e17m and < 4e18m => new("epoch nanoseconds", Unix, 0.01m),
            _ => null,
        };
        if (epoch is not null && (unit is null || unit.Ticks >= epoch.TicksPerUnit))
            return epoch;
        if (middle < 0 || (unit is null && middle >= 6e8m))
            return null;

        unit ??= TimeUnit.Seconds;
        return new($"elapsed {unit.Name}, counted from 1970", Unix, unit.Ticks)
        {
            IsElapsed = true,
            Rounding = unit.Ticks > TimeSpan.TicksPerSecond ? RoundingOf(numbers, unit.Ticks) : 0,
        };
    }

    public long? Ticks(ReadOnlySpan<char> cell)
    {
        if (ReferenceEquals(this, Compact))
        {
            var invariant = CultureInfo.InvariantCulture;
            var isTime = DateTime.TryParseExact(cell, Description, invariant, DateTimeStyles.None, out var time);
            return isTime ? time.Ticks : null;
        }
        if (Parse(cell) is not { } number || number < (IsElapsed ? -MostBeforeZero : 0))
            return null;
        if (number > (Latest - Origin) / TicksPerUnit)
            return null;
        var ticks = Origin + (long)Math.Round(number * TicksPerUnit);
        if (TicksPerUnit > TimeSpan.TicksPerSecond)
        {
            var second = Round(ticks, TimeSpan.TicksPerSecond);
            ticks = Math.Abs(ticks - second) <= Rounding ? second : Round(ticks, TimeSpan.TicksPerMillisecond);
        }
        return ticks >= Earliest ? ticks : null;
    }

    /// <summary>Seconds of the day lie in the range of serials, but no scan takes a hundredth of a day.</summary>
    private static bool HasStepsOfSerials(List<decimal> numbers)
    {
        var sorted = numbers.Distinct().Order().ToList();
        var steps = sorted.Zip(sorted.Skip(1), (earlier, later) => later - earlier).Order().ToList();
        if (steps.Count == 0 || steps[steps.Count / 2] < 0.01m)
            return true;
        // Quarters of an hour and hours are too slow to use, but their refusal should say so.
        return Array.Exists([1m / 96, 1m / 48, 1m / 24], slow => Math.Abs(steps[steps.Count / 2] - slow) < 0.0001m);
    }

    private static long RoundingOf(List<decimal> numbers, decimal ticksPerUnit) =>
        (long)((double)ticksPerUnit * 0.6 / Math.Pow(10, numbers.Max(number => number.Scale)));

    private static long Round(long ticks, long step) => (ticks + step / 2) / step * step;

    public static decimal? Parse(ReadOnlySpan<char> cell)
    {
        if (cell.Length > 40)
            return null;
        Span<char> text = stackalloc char[cell.Length];
        cell.Replace(text, ',', '.');
        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
    }
}
