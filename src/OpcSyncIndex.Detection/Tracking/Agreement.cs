using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>How well the residuals of a track's members agree, with their delays taken out.</summary>
internal static class Agreement
{
    /// <summary>Fitted: the window in which a track is checked at each tick.</summary>
    public const int WindowTicks = 8;

    /// <summary>The mean cosine of all pairs in the window that ends at an age; NaN if fewer than two members fill it.</summary>
    public static double At(GroupSignals group, Track track, int age)
    {
        Span<float> sum = stackalloc float[WindowTicks];
        Span<float> window = stackalloc float[WindowTicks];
        var good = 0;
        var moving = 0;
        for (var i = 0; i < track.Present.Count; i++)
        {
            var member = track.Present[i];
            var signal = group.Tags[member.Tag];
            if (signal.Run < WindowTicks + member.Lead)
                continue;
            good++;
            signal.Residuals.Read(age + member.Lead, window);
            moving += AddUnit(window, sum) ? 1 : 0;
        }
        if (good < 2)
            return double.NaN;
        return moving < 2 ? 0 : (TensorPrimitives.SumOfSquares<float>(sum) - moving) / (moving * (moving - 1.0));
    }

    /// <summary>
    /// Scores each tick for being part of the common movement: the members' mean pairwise product, less half of what that
    /// is in a stretch that is known to be part of it. A stretch's total is then positive if it is more like that one than not.
    /// </summary>
    /// <param name="group">The signals.</param>
    /// <param name="track">The members.</param>
    /// <param name="known">The ages of the known stretch.</param>
    /// <param name="scores">A score for each age.</param>
    public static void Score(GroupSignals group, Track track, Range known, Span<float> scores)
    {
        Span<float> sum = stackalloc float[scores.Length];
        Span<float> window = stackalloc float[scores.Length];
        scores.Clear();
        foreach (var member in track.Present)
        {
            group.Tags[member.Tag].Residuals.Read(member.Lead, window);
            var norm = TensorPrimitives.Norm<float>(window[known]);
            if (norm == 0)
                continue;
            TensorPrimitives.Divide(window, norm, window);
            TensorPrimitives.MultiplyAdd(window, sum, scores, scores);
            TensorPrimitives.Add(sum, window, sum);
        }
        var usual = Math.Abs(TensorPrimitives.Average<float>(scores[known]));
        TensorPrimitives.Subtract(scores, usual / 2, scores);
    }

    private static bool AddUnit(ReadOnlySpan<float> window, Span<float> sum)
    {
        var norm = TensorPrimitives.Norm(window);
        if (!float.IsNormal(norm * norm))
            return false;
        TensorPrimitives.MultiplyAdd(window, 1 / norm, sum, sum);
        return true;
    }
}
