using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// When a cycle began and ended: the stretch in which the members agree more like they do within it than not.
/// </summary>
internal static class Extent
{
    /// <summary>A shorter stretch is no better than the onset that a test gave.</summary>
    private const int LeastTicks = 4;

    /// <summary>
    /// How many of the newest ticks belong to the cycle, given that the newest <paramref name="knownTicks"/> mostly do.
    /// </summary>
    public static int TicksSinceOnset(Track track, Rung rung, int knownTicks)
    {
        var memory = Math.Min(rung.WindowTicks, track.Present.Min(member => rung.Signals[member.Tag].FreshTicks));
        if (knownTicks > memory)
            return knownTicks;
        var ticks = BestRun(Score(track, rung, ..knownTicks, stackalloc float[memory]));
        return ticks < LeastTicks ? knownTicks : ticks;
    }

    /// <summary>
    /// How many of the newest ticks come after the cycle, given that those of the <paramref name="known"/> ages mostly
    /// do not.
    /// </summary>
    public static int TicksSinceFinish(Track track, Rung rung, Range known)
    {
        var scores = Score(track, rung, known, stackalloc float[known.End.Value]);
        scores.Reverse();
        return scores.Length - Math.Max(1, BestRun(scores));
    }

    /// <summary>
    /// Scores each age by the members' pairwise products, less half of what those are at the known ages.
    /// </summary>
    private static Span<float> Score(Track track, Rung rung, Range known, Span<float> scores)
    {
        Span<float> sum = stackalloc float[scores.Length];
        Span<float> window = stackalloc float[scores.Length];
        scores.Clear();
        foreach (var member in track.Present)
        {
            rung.Signals[member.Tag].Residuals.Read(rung.LeadOf(member), window);
            var norm = TensorPrimitives.Norm<float>(window[known]);
            if (norm == 0)
                continue;
            TensorPrimitives.Divide(window, norm, window);
            TensorPrimitives.MultiplyAdd(window, sum, scores, scores);
            TensorPrimitives.Add(sum, window, sum);
        }
        var usual = Math.Abs(TensorPrimitives.Average<float>(scores[known]));
        TensorPrimitives.Subtract(scores, usual / 2, scores);
        return scores;
    }

    /// <summary>How many of the first scores give the highest total.</summary>
    private static int BestRun(ReadOnlySpan<float> scores)
    {
        var total = 0f;
        var best = (Total: 0f, Length: 0);
        for (var i = 0; i < scores.Length; i++)
        {
            total += scores[i];
            if (total > best.Total)
                best = (total, i + 1);
        }
        return best.Length;
    }
}
