namespace OpcSyncIndex.Detection;

/// <summary>
/// Checks the evidence for a pattern against the group's own past. Loads with few levels repeat a short pattern far more often
/// than Student's t allows, and the recent past shows by how much.
/// </summary>
internal static class Commonness
{
    /// <summary>Chosen: the past begins this long before the pattern does, clear of the episode that it may be part of.</summary>
    private const int GuardTicks = 48;

    /// <summary>Chosen: pieces of this length recur often enough to be counted, at this correlation.</summary>
    private const int PieceTicks = 10;
    private const double Level = 0.93;

    /// <summary>Chosen: chance adds up to this many deviations to the count.</summary>
    private const int LuckyDeviations = 3;

    /// <summary>Fitted: at an alarm's level, the tail is heavier still than where it was counted.</summary>
    private const double TailExponent = 2;

    /// <summary>The factor, at most 1, by which the evidence in a match with this pattern is too high.</summary>
    /// <param name="group">The signals.</param>
    /// <param name="pattern">Standardized residuals.</param>
    /// <param name="effectiveShare">The share of them that counts as independent samples.</param>
    public static double Discount(GroupSignals group, ReadOnlySpan<float> pattern, double effectiveShare)
    {
        Span<float> piece = stackalloc float[Math.Min(PieceTicks, pattern.Length)];
        var firstAge = pattern.Length + GuardTicks;
        var ages = (int)Math.Min(group.Tick, TickSeries.Capacity) - firstAge - piece.Length;
        var usualNats = new Match(Level, effectiveShare * piece.Length).Nats(redundancy: 1);
        if (ages < GuardTicks || usualNats <= 0)
            return 1;

        var tries = 0.0;
        var matches = 0;
        for (var start = 0; start + piece.Length <= pattern.Length; start += piece.Length)
        {
            pattern.Slice(start, piece.Length).CopyTo(piece);
            Match.Standardize(piece);
            foreach (var tag in group.Tags)
                matches += CountMatches(piece, tag.Residuals.Values.Slice(firstAge, ages + piece.Length));
            tries += ages * group.Tags.Length;
        }

        var expected = tries * Math.Exp(-usualNats);
        var foundNats = Math.Log(tries / Math.Max(expected, matches - LuckyDeviations * Math.Sqrt(expected)));
        return Math.Pow(foundNats / usualNats, TailExponent);
    }

    /// <summary>At how many ages the past correlates with the pattern by at least the level.</summary>
    private static int CountMatches(ReadOnlySpan<float> pattern, ReadOnlySpan<float> past)
    {
        Span<float> covariances = stackalloc float[past.Length - pattern.Length];
        Sliding.Products(pattern, past, firstLag: 0, covariances);
        var sum = 0.0;
        var squares = 0.0;
        foreach (double value in past[..pattern.Length])
        {
            sum += value;
            squares += value * value;
        }

        var matches = 0;
        for (var age = 0; age < covariances.Length; age++)
        {
            double covariance = covariances[age];
            var spread = squares - sum * sum / pattern.Length;
            if (covariance > 0 && covariance * covariance > Level * Level * spread)
                matches++;
            double entering = past[age + pattern.Length];
            double leaving = past[age];
            sum += entering - leaving;
            squares += entering * entering - leaving * leaving;
        }
        return matches;
    }
}
