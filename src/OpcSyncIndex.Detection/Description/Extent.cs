using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>When a track's common movement began and ended: the stretch whose ticks have the highest total score.</summary>
internal static class Extent
{
    /// <summary>
    /// Derived: the finish lies within the agreement's window before the last support, or within a lull before that.
    /// </summary>
    private const int FinishSearchTicks = 48;

    /// <summary>Chosen: a shorter stretch is no better than the onset that a test gave.</summary>
    private const int LeastTicks = 4;

    /// <summary>Chosen: loads that stay within what voltage explains for this long have not begun.</summary>
    private const int CalmTicks = 24;

    /// <summary>Moves the onset to its best place, unless the track is older than <paramref name="oldestTicks"/>.</summary>
    public static void FindOnset(GroupSignals group, Track track, int oldestTicks)
    {
        var memory = Math.Min(TickSeries.LongestWindow, track.Present.Min(member => group.Tags[member.Tag].FreshTicks));
        if (track.Age > Math.Min(memory, oldestTicks))
            return;
        Span<float> scores = stackalloc float[memory];
        Agreement.Score(group, track, ..(int)track.Age, scores);
        var ticks = BestRun(scores);
        if (ticks < Math.Min(track.Age, LeastTicks))
            ticks = (int)track.Age;
        track.OnsetTick = group.Tick - WithoutCalmStart(track, ticks) + 1;
    }

    /// <summary>The first tick after the movement, sought from so many ticks before the last support.</summary>
    public static long FindFinish(GroupSignals group, Track track, int searchTicks = FinishSearchTicks)
    {
        var supportAge = group.Tick - track.Release.SupportTick;
        var oldest = (int)Math.Min(Math.Min(track.Age, supportAge + searchTicks), TickSeries.LongestWindow);
        if (supportAge >= oldest)
            return track.Release.SupportTick + 1;

        Span<float> scores = stackalloc float[oldest];
        Agreement.Score(group, track, (int)supportAge.., scores);
        scores.Reverse();
        return group.Tick - oldest + 1 + Math.Max(1, BestRun(scores));
    }

    /// <summary>
    /// Voltage makes quiet loads agree long before an episode. This leaves out a start at which they hardly swing.
    /// </summary>
    private static int WithoutCalmStart(Track track, int ticks)
    {
        Span<float> levels = stackalloc float[ticks + 1];
        track.SumLevels(levels);
        var voltageMw = track.VoltageMw;
        for (var age = ticks - 1; age >= 0; age--)
        {
            var recent = levels[age..Math.Min(age + CalmTicks, levels.Length)];
            if (TensorPrimitives.Max<float>(recent) - TensorPrimitives.Min<float>(recent) >= voltageMw)
                return ticks - age < CalmTicks ? ticks : age + 1;
        }
        return ticks;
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
