using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Follows a track while its members go up and down together: who they are, on which rung, and until when.
/// </summary>
internal sealed class CycleFollower(Track track, Rung rung)
{
    /// <summary>A cycle outlasts a lull of this many periods.</summary>
    public const double PatientPeriods = 1.25;

    /// <summary>A long job may rest for this share of its age, within these bounds.</summary>
    private const double PatientShareOfAge = 0.015;
    private const double ShortestRestSeconds = 8;
    private const double LongestRestSeconds = 180;

    /// <summary>On a slow rung doubt grows slowly, so a lull of this long is doubt enough.</summary>
    private const double LongestSlowLullSeconds = 400;

    /// <summary>A cycle is reviewed each time it has grown by an eighth, within these bounds.</summary>
    private const int ReviewsPerAge = 8;
    private const int ShortestReviewTicks = 2;
    private const int LongestReviewTicks = 24;

    /// <summary>A cycle ends when the group has had data for this many ticks, and its members have not.</summary>
    private const int LongestBlindTicks = 300;

    /// <summary>The finish lies within this many ticks before the lull began.</summary>
    private const int FinishSearchTicks = 48;

    /// <summary>A delay is sighted over this many ticks, or over the whole of a shorter cycle.</summary>
    private const int SightingTicks = 64;

    /// <summary>A cycle of five times this many ticks or more is given them to show a new delay.</summary>
    private const int RelockTicks = 22;

    /// <summary>A rung shows a period of at least this many ticks.</summary>
    private const double LeastPeriodTicks = 3;

    /// <summary>Three strokes tell little of the usual agreement, but members that really cycle reach this.</summary>
    private const double AgreementOfMoves = 0.6;

    private readonly Doubt _doubt = new(rung.Tuning);
    private long _nextReviewTick;
    private int _blindTicks;

    /// <summary>Whether the job has just come back from a pause, and so may well take another.</summary>
    private bool _hadPaused;

    /// <summary>
    /// The members and their delays have been as they are since this time, if that is after the onset.
    /// </summary>
    private double _steadySince = double.NegativeInfinity;

    public Rung Rung { get; private set; } = rung;

    private GroupSignals Group => track.Group;

    private double Since => Math.Max(track.OnsetSeconds, _steadySince);

    private int Ticks => Rung.TicksSince(Since);

    /// <summary>Starts on members that have matched since a time.</summary>
    public static CycleFollower OfMatch(Track track, Rung rung, double sinceSeconds, bool hadPaused)
    {
        var cycle = new CycleFollower(track, rung) { _hadPaused = hadPaused };
        if (sinceSeconds > track.OnsetSeconds)
            cycle._steadySince = sinceSeconds;
        cycle._doubt.Learn(track, rung, cycle.Ticks);
        return cycle.Begin();
    }

    /// <summary>Starts on members whose move has come a third time.</summary>
    public static CycleFollower OfMoves(Track track, Rung rung, double periodSeconds)
    {
        track.PeriodSeconds = periodSeconds;
        var cycle = new CycleFollower(track, RungFor(periodSeconds, rung));
        cycle._doubt.Expect(AgreementOfMoves);
        return cycle.Begin();
    }

    public static bool IsTooFast(double periodSeconds, Rung rung) =>
        periodSeconds > 0 && periodSeconds < LeastPeriodTicks * rung.TickSeconds;

    /// <summary>Takes other proof that the members still move together.</summary>
    public void Support() => _doubt.Dismiss();

    /// <summary>Takes the rung's newest tick, and says whether the cycle goes on.</summary>
    public bool Follow()
    {
        if (Agreement.At(track, Rung, age: 0) is not { } agreement)
            return ++_blindTicks < LongestBlindTicks;
        _blindTicks = 0;
        _doubt.Add(IsWithinVoltage() ? agreement with { Cosine = 0 } : agreement, Rung.TickSeconds);
        if (HasFaded())
            return Group.Tuning.Relocks && TryRelock();

        // In a lull, the members and their figures stay as they were.
        var isInLull = _doubt.LullTicks > Math.Max(Agreement.WindowTicks, track.PeriodSeconds / Rung.TickSeconds / 2);
        if (Rung.Tick >= _nextReviewTick && !isInLull)
            Review();
        return true;
    }

    /// <summary>Says when the cycle ended, and describes it up to then.</summary>
    public void Conclude()
    {
        var lullTicks = _doubt.LullTicks + _blindTicks;
        var oldest = Math.Min(Math.Min(Ticks, lullTicks + FinishSearchTicks), Rung.WindowTicks);
        var sinceFinish = lullTicks < oldest ? Extent.TicksSinceFinish(track, Rung, lullTicks..oldest) : lullTicks;
        track.FinishSeconds = Rung.SecondsAt(sinceFinish - 1);
        if (Ticks < 2 * SightingTicks)
            Membership.SightDelays(track, Rung, Ticks);
        if (sinceFinish < Rung.LevelTicks / 2)
            CycleDescription.Tell(track, Rung, sinceFinish, Ticks);
    }

    public void Transfer(StateCodec state)
    {
        Rung = Group.Transfer(state, Rung);
        _doubt.Transfer(state);
        _nextReviewTick = state.Field(_nextReviewTick);
        _blindTicks = state.Count(_blindTicks, LongestBlindTicks);
        _hadPaused = state.Field(_hadPaused);
        _steadySince = state.Field(_steadySince);
    }

    /// <summary>This rung, or the first slower one whose levels hold enough of the period.</summary>
    private static Rung RungFor(double periodSeconds, Rung rung)
    {
        var seconds = CycleDescription.LeastPeriods * periodSeconds;
        while (seconds > rung.LevelTicks * rung.TickSeconds && rung.Group.Slower(rung) is { } slower)
            rung = slower;
        return rung;
    }

    private CycleFollower Begin()
    {
        track.Kind = EpisodeKind.Cycle;
        track.HasNews = true;
        CycleDescription.Tell(track, Rung, age: 0, Ticks);
        PlanReview();
        return this;
    }

    private bool HasFaded()
    {
        var lullSeconds = _doubt.LullTicks * Rung.TickSeconds;
        var restSeconds = Math.Clamp(PatientShareOfAge * track.AgeSeconds, ShortestRestSeconds, LongestRestSeconds);
        var mayBePausing = _hadPaused && !_doubt.IsSure;
        var patience = Math.Max(PatientPeriods * track.PeriodSeconds, mayBePausing ? LongestRestSeconds : restSeconds);
        var mayRelock = Rung.IsMain && _doubt.LullTicks < Math.Min(RelockTicks, Ticks / 5);
        if (lullSeconds <= patience || mayRelock)
            return false;
        var isLongSlowLull = Rung.IsSlow && lullSeconds > LongestSlowLullSeconds;
        return isLongSlowLull || _doubt.IsBeyondLimit(track.AgeSeconds / Rung.TickSeconds);
    }

    private void Review()
    {
        if (Ticks >= SightingTicks)
            Membership.SightDelays(track, Rung, SightingTicks);
        Membership.Review(track, Rung, Since);
        var unbrokenTicks = track.Present.Min(member => Rung.Signals[member.Tag].Run);
        if (Since == track.OnsetSeconds && Ticks <= Math.Min(Rung.LevelTicks, unbrokenTicks))
            track.OnsetSeconds = Rung.SecondsAt(Extent.TicksSinceOnset(track, Rung, Ticks) - 1);
        CycleDescription.Tell(track, Rung, age: 0, Ticks);
        if (BestRung() is var best && best != Rung)
        {
            Rung = best;
            Membership.Review(track, Rung, Since);
            _doubt.Learn(track, Rung, Ticks);
        }
        PlanReview();
    }

    private void PlanReview() =>
        _nextReviewTick = Rung.Tick + Math.Clamp(Ticks / ReviewsPerAge, ShortestReviewTicks, LongestReviewTicks);

    /// <summary>
    /// The main rung if the cycle shows there, since it tells the end soonest; else one that holds the period.
    /// </summary>
    private Rung BestRung()
    {
        var main = Group.Main;
        if (Rung == main)
            return main;
        var holdsPeriod = !IsTooFast(track.PeriodSeconds, main) && RungFor(track.PeriodSeconds, main) == main;
        var showsOnMain = holdsPeriod && Membership.ShowsOn(track, main, Since);
        if (showsOnMain && CycleDescription.KeepsSwing(track, main, main.TicksSince(Since)))
            return main;
        return RungFor(track.PeriodSeconds, Rung);
    }

    /// <summary>
    /// A lull may only mean that a delay has changed, or that some members have left. Says whether it does.
    /// </summary>
    private bool TryRelock()
    {
        // The lull's first ticks still hold the agreement's window from before.
        var ticks = Math.Clamp(_doubt.LullTicks - Agreement.WindowTicks / 2, Membership.LeastTicks, Rung.WindowTicks);
        if (IsWithinVoltage() || !Membership.AreInStep(track, Rung, ticks))
            return false;
        _steadySince = Rung.SecondsAt(ticks - 1);
        Membership.Review(track, Rung, Since);
        _doubt.Dismiss();
        return true;
    }

    /// <summary>
    /// Voltage makes quiet loads agree, long after their job has ended. A short window sees half of a swing.
    /// </summary>
    private bool IsWithinVoltage()
    {
        var sum = track.SumLevels(Rung, stackalloc float[Agreement.WindowTicks]);
        var voltageMw = 0.0;
        for (var i = 0; i < track.Present.Count; i++)
            voltageMw += Rung.Signals[track.Present[i].Tag].VoltageMw;
        return TensorPrimitives.Max<float>(sum) - TensorPrimitives.Min<float>(sum) < voltageMw / 2;
    }
}
