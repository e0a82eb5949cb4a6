namespace OpcSyncIndex.Detection;

/// <summary>A tag's abrupt move to a level outside its recent range.</summary>
/// <param name="Direction">1 for up and -1 for down.</param>
/// <param name="ShiftMw">How far the new level is from the mean before.</param>
/// <param name="MarginMw">How far it is beyond the farthest level that the tag held for as long before.</param>
/// <param name="EdgeAge">The age of the largest change.</param>
internal readonly record struct StepShape(int Direction, double ShiftMw, double MarginMw, int EdgeAge)
{
    /// <summary>Fitted: a step is judged against the mean and the slope of this many ticks before it.</summary>
    public const int NearTicks = 14;

    /// <summary>Fitted: a step makes this share of its way within three ticks.</summary>
    private const double JumpShare = 0.55;

    /// <summary>Fitted: a step is this many times what the slopes on either side of it explain.</summary>
    private const double SlopeFactor = 2.5;

    /// <summary>
    /// Chosen: every value after a step is at least this share of the way to the new level, which a spike is not.
    /// </summary>
    private const double HeldShare = 0.5;

    /// <summary>The step that the newest values show, if they are one and not a spike or a ramp.</summary>
    /// <param name="levels">The load, newest first.</param>
    /// <param name="after">How many of the values come after the step. The next is skipped, as it may be on its way.</param>
    public static StepShape? Of(ReadOnlySpan<float> levels, int after)
    {
        var newer = levels[..after];
        var older = levels[(after + 1)..];
        var near = older[..NearTicks];
        var newLevel = Mean(newer);
        var oldLevel = Mean(near);
        var direction = newLevel > oldLevel ? 1 : -1;
        var shift = direction * (newLevel - oldLevel);

        var margin = direction * newLevel - FarthestMean(older, after, direction);
        if (margin <= 0)
            return null;
        foreach (var level in newer)
        {
            if (direction * (level - oldLevel) < HeldShare * shift)
                return null;
        }

        var jump = direction * (newer[^1] - older[1]);
        var slopeAfter = direction * (newer[0] - newer[^1]);
        var slopeBefore = direction * (Mean(near[..(NearTicks / 2)]) - Mean(near[(NearTicks / 2)..]));
        if (jump < JumpShare * shift || shift < SlopeFactor * Math.Max(slopeAfter, slopeBefore))
            return null;
        return new StepShape(direction, shift, margin, Edge(levels, after, direction));
    }

    private static int Edge(ReadOnlySpan<float> levels, int after, int direction)
    {
        var edge = after - 1;
        for (var age = after; age <= after + 1; age++)
        {
            if (direction * (levels[age] - levels[age + 1]) > direction * (levels[edge] - levels[edge + 1]))
                edge = age;
        }
        return edge;
    }

    /// <summary>The highest mean of any run of values, times the direction.</summary>
    private static double FarthestMean(ReadOnlySpan<float> levels, int run, int direction)
    {
        var sum = 0.0;
        var farthest = double.NegativeInfinity;
        for (var i = 0; i < levels.Length; i++)
        {
            sum += levels[i] - (i >= run ? levels[i - run] : 0);
            if (i >= run - 1)
                farthest = double.MaxNative(farthest, direction * sum);
        }
        return farthest / run;
    }

    private static double Mean(ReadOnlySpan<float> levels)
    {
        var sum = 0.0;
        foreach (var level in levels)
            sum += level;
        return sum / levels.Length;
    }
}
