using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>Describes a track from its members' recent values, with their delays taken out.</summary>
internal static class Describer
{
    /// <summary>
    /// Chosen: the swing is the peak-to-peak within this many ticks, or within a period or the setting if longer.
    /// </summary>
    private const int SwingTicks = 16;

    /// <summary>Chosen: reserve and coincidence are those of this many ticks, like the default window of the index.</summary>
    private const int ReserveTicks = 30;

    /// <summary>Chosen: after this long, and no fewer ticks, a dip or a rise is the new level.</summary>
    private const double LongestDipSeconds = 90;
    private const int LeastDipTicks = 30;

    /// <summary>Chosen: a track that outlasts the longest dip by this factor has more to it than two edges.</summary>
    private const int DipLifetimes = 3;

    /// <summary>Chosen: period and MW are those of up to this many ticks.</summary>
    public const int LongestWindow = 320;

    /// <summary>Chosen: the present MW are those of this many periods, and no fewer ticks.</summary>
    private const int PresentPeriods = 2;
    private const int LeastPresentTicks = 24;

    /// <summary>Derived: a line and a variance take four values.</summary>
    private const int ShortestWindow = 4;

    /// <summary>What is needed at every tick: the present swing, and whether a dip goes on.</summary>
    public static void Glance(GroupSignals group, Track track)
    {
        var description = track.Description;
        var cycleTicks = (int)Math.Ceiling(description.PeriodTicks);
        var swingTicks = Math.Max(Math.Max(SwingTicks, cycleTicks), group.TicksIn(group.Options.SwingSeconds));
        if (description.Kind != EpisodeKind.Cycle)
        {
            JudgeKind(group, track);
            swingTicks = Math.Max(swingTicks, description.IsDisplaced ? (int)track.Age : 0);
        }

        Span<float> sum = stackalloc float[Math.Min(swingTicks + 1, TickSeries.LongestWindow)];
        track.SumLevels(sum);
        description.SwingMw = TensorPrimitives.Max<float>(sum) - TensorPrimitives.Min<float>(sum);
        description.IsCalm = description.SwingMw < track.VoltageMw;

        Span<float> window = stackalloc float[Math.Max(ReserveTicks, cycleTicks)];
        var independent = Math.Sqrt(track.SumLevels(window));
        var together = TensorPrimitives.StdDev<float>(window);
        description.CoincidenceFactor = independent > 0 ? together / independent : 1;
        description.ReserveMw = group.Options.ReserveFactor * Math.Max(0, together - independent);
    }

    /// <summary>The edges of the members' summed load since the onset, as far as that is within memory.</summary>
    public static Excursion ExcursionOf(GroupSignals group, Track track)
    {
        Span<float> levels = stackalloc float[(int)Math.Min(track.Age + Excursion.BeforeTicks, TickSeries.LongestWindow)];
        track.SumLevels(levels);
        return Excursion.Of(levels);
    }

    private static void JudgeKind(GroupSignals group, Track track)
    {
        var description = track.Description;
        description.IsDisplaced = false;
        var longestDip = group.TicksIn(LongestDipSeconds, LeastDipTicks);
        var hasFinished = description.FinishTick > 0;
        if (track.Age > Math.Min(DipLifetimes * longestDip, TickSeries.LongestWindow - Excursion.BeforeTicks))
        {
            description.Kind = hasFinished && track.Release.IsInDoubt ? description.Kind : EpisodeKind.Cycle;
            return;
        }

        var excursion = ExcursionOf(group, track);
        if (excursion.IsCycle)
        {
            description.Kind = EpisodeKind.Cycle;
            return;
        }
        description.Kind = excursion.Direction > 0 ? EpisodeKind.Rise : EpisodeKind.Dip;
        description.IsDisplaced = excursion.Edges == 1 && excursion.FirstAge < longestDip;
        description.FinishTick = group.Tick - excursion.LastAge + (excursion.Edges < 2 ? 1 : 0);
        MeasureShifts(group, track, excursion);
    }

    /// <summary>A member's part in a dip or a rise is its mean level during it against that before.</summary>
    private static void MeasureShifts(GroupSignals group, Track track, Excursion excursion)
    {
        Span<float> levels = stackalloc float[(int)track.Age + Excursion.BeforeTicks];
        for (var i = 0; i < track.Present.Count; i++)
        {
            var member = track.Present[i];
            group.Tags[member.Tag].ReadLevels(member.WholeLead, levels);
            var during = TensorPrimitives.Average<float>(levels.Slice(excursion.NewestAge, excursion.Ticks));
            var before = TensorPrimitives.Average<float>(levels[^Excursion.BeforeTicks..]);
            member.SwingMw = Math.Max(0, excursion.Direction * (during - before));
            member.PresentSwingMw = member.SwingMw;
        }
    }

    /// <summary>Measures a cycle's period and each member's MW, in the ticks before <paramref name="endTick"/>.</summary>
    public static void Describe(GroupSignals group, Track track, long endTick)
    {
        var description = track.Description;
        var endAge = (int)Math.Clamp(group.Tick + 1 - endTick, 0, TickSeries.LongestWindow);
        var firstTick = Math.Max(track.OnsetTick, description.SteadySinceTick);
        var length = (int)Math.Min(Math.Min(endTick - firstTick, LongestWindow), TickSeries.LongestWindow - endAge);
        if (description.Kind != EpisodeKind.Cycle || length < ShortestWindow)
            return;

        // Until the window is full it holds the whole episode, and each description is better than the last.
        var holdsAll = endTick - track.OnsetTick <= LongestWindow && description.SteadySinceTick == 0;
        var loads = ReadLoads(group, track, endAge, length);
        var period = SharedPeriod.Of(loads);
        description.PeriodTicks = period > 0 || holdsAll ? period : description.PeriodTicks;
        var swings = SharedSwing.PeakToPeak(loads);
        var isLargest = holdsAll || swings.Sum() > track.Present.Sum(member => member.SwingMw);

        var presentTicks = (int)Math.Max(LeastPresentTicks, PresentPeriods * description.PeriodTicks);
        var present = SharedSwing.PeakToPeak(ReadLoads(group, track, endAge, Math.Min(length, presentTicks)));
        for (var i = 0; i < swings.Length; i++)
        {
            var member = track.Present[i];
            member.SwingMw = isLargest || member.SwingMw == 0 ? swings[i] : member.SwingMw;
            member.PresentSwingMw = present[i];
        }
    }

    private static List<float[]> ReadLoads(GroupSignals group, Track track, int age, int length) =>
    [
        .. track.Present.Select(member =>
        {
            var levels = new float[length];
            group.Tags[member.Tag].ReadLevels(age + member.WholeLead, levels);
            SharedSwing.Detrend(levels);
            return levels;
        }),
    ];
}
