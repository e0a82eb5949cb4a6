namespace OpcSyncIndex.Detection;

/// <summary>Measures a cycle's period and MW, from its members' loads with their delays taken out.</summary>
internal static class CycleDescription
{
    /// <summary>A window shows a period if it holds this many.</summary>
    public const double LeastPeriods = 2.5;

    /// <summary>
    /// The MW are those of this many periods and no fewer ticks, where the members share all that they do.
    /// </summary>
    private const int SwingPeriods = 4;
    private const int LeastSwingTicks = 48;

    /// <summary>
    /// Reserve and coincidence are those of a period, and of no fewer ticks than the index's default window.
    /// </summary>
    private const int ReserveTicks = 30;

    /// <summary>A variance and a skewness take this many values.</summary>
    private const int LeastTicks = 4;

    /// <summary>
    /// After a gap, the figures from before stand until there are this many ticks, and enough periods.
    /// </summary>
    private const int LeastTicksAfterGap = 24;

    /// <summary>Ticks that keep less than this share of a cycle's MW average it away.</summary>
    private const double LeastKeptShare = 0.7;

    /// <summary>Whether the newest ticks of a rung show most of the MW that a track has now.</summary>
    public static bool KeepsSwing(Track track, Rung rung, int ticks)
    {
        var shared = SharedSwing.Of(track.Loads(rung, 0, Math.Min(ticks, rung.LevelTicks)));
        return shared.Swings.Sum() >= LeastKeptShare * track.PresentSwingMw;
    }

    /// <summary>
    /// Gives a track the figures of the ticks from <paramref name="age"/> up to <paramref name="endAge"/>.
    /// </summary>
    public static void Tell(Track track, Rung rung, int age, int endAge)
    {
        endAge = Math.Min(endAge, rung.LevelTicks);
        var unbroken = UnbrokenTicks(track, rung);
        var followsGap = unbroken < endAge && track.PresentSwingMw > 0;
        var ticks = Math.Min(endAge, unbroken) - age;
        var ticksAfterGap = Math.Max(LeastTicksAfterGap, LeastPeriods * track.PeriodSeconds / rung.TickSeconds);
        if (ticks < (followsGap ? ticksAfterGap : LeastTicks))
            return;

        // Until the levels' memory is full it holds the whole episode, and each measure is better than the last.
        var holdsAll = !followsGap && rung.TicksSince(track.OnsetSeconds) <= rung.LevelTicks;
        var loads = track.Loads(rung, age, ticks);
        var periodSeconds = SharedPeriod.Of(loads) * rung.TickSeconds;
        var wouldShow = LeastPeriods * track.PeriodSeconds <= ticks * rung.TickSeconds;
        if (periodSeconds > 0 || (holdsAll && wouldShow))
            track.PeriodSeconds = periodSeconds;

        // A faint job takes longer to measure.
        var shared = SharedSwing.Of(loads);
        var periodTicks = track.PeriodSeconds / rung.TickSeconds;
        var swingTicks = Math.Max(SwingPeriods * periodTicks, LeastSwingTicks) / (shared.Correlation * shared.Correlation);
        if (swingTicks < ticks)
            shared = SharedSwing.Of(track.Loads(rung, age, (int)swingTicks));
        if (shared.Correlation > 0)
            track.SetSwings(shared.Swings, supersedes: holdsAll && swingTicks >= ticks);
        var reserveTicks = Math.Min((int)Math.Max(periodTicks, ReserveTicks), Math.Min(unbroken, rung.LevelTicks));
        Reserve.Measure(track, rung, reserveTicks);
        track.HasNews = true;
    }

    /// <summary>For how many of the newest ticks most members have had no gap.</summary>
    private static int UnbrokenTicks(Track track, Rung rung)
    {
        var ticks = track.Present.Select(member => rung.Signals[member.Tag].Run + 1 - (int)rung.LeadOf(member));
        return ticks.Order().ElementAt((track.Present.Count - 1) / 2);
    }
}
