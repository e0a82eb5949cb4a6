namespace OpcSyncIndex.Detection;

/// <summary>A tag's move to a level outside the range in which it was before.</summary>
/// <param name="Direction">1 for up and -1 for down; 0 for no move.</param>
/// <param name="MarginMw">How far the new level is beyond the farthest that the tag held for as long before.</param>
/// <param name="RangeMw">How far apart the levels that it held before were.</param>
/// <param name="HalfwayAge">How many ticks ago it passed half of the way.</param>
/// <param name="Ticks">About how many ticks it took.</param>
internal readonly record struct Move(int Direction, double MarginMw, double RangeMw, double HalfwayAge, int Ticks)
{
    /// <summary>The old level is the mean of up to this many ticks.</summary>
    public const int BeforeTicks = 14;

    /// <summary>The move that the newest values show, if it is larger than <paramref name="leastMw"/>.</summary>
    /// <param name="levels">The load, newest first.</param>
    /// <param name="holdTicks">How many of the values are at the new level.</param>
    /// <param name="transitTicks">How many before those may be on their way. The rest are the range before.</param>
    /// <param name="leastMw">The size that it must exceed.</param>
    public static Move Of(ReadOnlySpan<float> levels, int holdTicks, int transitTicks, double leastMw)
    {
        var older = levels[(holdTicks + transitTicks)..];
        var newLevel = Mean(levels[..holdTicks]);
        var oldLevel = Mean(older[..Math.Min(older.Length, BeforeTicks)]);
        var way = newLevel - oldLevel;
        if (Math.Abs(way) <= leastMw / 2)
            return default;

        // Every value must be past the halfway level, which those around a spike are not.
        var direction = Math.Sign(way);
        var halfway = oldLevel + way / 2;
        var age = 0;
        while (age < levels.Length - 1 && direction * (levels[age] - halfway) > 0)
            age++;
        if (age < holdTicks)
            return default;

        var (lowest, highest) = RangeOf(older, holdTicks);
        var margin = direction > 0 ? newLevel - highest : lowest - newLevel;
        if (margin <= 0)
            return default;

        // The first stroke of a slow cycle is half of its swing, and the second starts from the other end.
        var (lowestSince, highestSince) = RangeOf(levels[..(holdTicks + transitTicks)], holdTicks);
        var start = direction > 0 ? Math.Min(oldLevel, lowestSince) : Math.Max(oldLevel, highestSince);
        if (Math.Abs(newLevel - start) <= leastMw)
            return default;

        var shortfall = Math.Clamp((halfway - levels[age]) / (levels[age - 1] - levels[age]), 0, 1);
        var ticks = TicksAround(levels, age, halfway, Math.Abs(way));
        return new Move(direction, margin, RangeMw: highest - lowest, HalfwayAge: age - shortfall, ticks);
    }

    /// <summary>A straight move spends half of its ticks within a quarter of the way from the halfway level.</summary>
    private static int TicksAround(ReadOnlySpan<float> levels, int age, double halfway, double wayMw)
    {
        var first = age;
        var last = age;
        while (first > 0 && Math.Abs(levels[first - 1] - halfway) < wayMw / 4)
            first--;
        while (last < levels.Length && Math.Abs(levels[last] - halfway) < wayMw / 4)
            last++;
        return 2 * (last - first);
    }

    /// <summary>The lowest and the highest mean of any run of values.</summary>
    private static (double Lowest, double Highest) RangeOf(ReadOnlySpan<float> levels, int run)
    {
        var sum = 0.0;
        foreach (var level in levels[..run])
            sum += level;
        var lowest = sum;
        var highest = sum;
        for (var i = run; i < levels.Length; i++)
        {
            sum += (double)levels[i] - levels[i - run];
            lowest = double.MinNative(lowest, sum);
            highest = double.MaxNative(highest, sum);
        }
        return (lowest / run, highest / run);
    }

    private static double Mean(ReadOnlySpan<float> levels)
    {
        var sum = 0.0;
        foreach (var level in levels)
            sum += level;
        return sum / levels.Length;
    }
}
