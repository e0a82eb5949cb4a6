using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>What a tick has shown of a move.</summary>
internal enum MoveOutcome
{
    GoesOn,

    /// <summary>It has just proved to be a loss of load, and goes on as that.</summary>
    IsLoss,

    /// <summary>It was the first stroke of a cycle.</summary>
    IsCycle,

    /// <summary>The load is back, or has found its new level.</summary>
    IsOver,
}

/// <summary>Follows a track through one common move, by the members' summed load.</summary>
internal sealed class MoveFollower(Track track, Rung rung)
{
    /// <summary>A load that has stayed away for this long is at its new level, unless it is lost.</summary>
    private const double NewLevelSeconds = 90;

    /// <summary>A dip of this share of the load is a loss, which is followed for up to this long.</summary>
    private const double LossShare = 1 / 3.0;
    private const double LongestLossSeconds = 1800;

    /// <summary>A lost load is back once no more than this share of it has been missing for so long.</summary>
    private const double MissingShare = 0.2;
    private const double RestoredSeconds = 30;

    /// <summary>A load that is back may still turn out to cycle, for this long.</summary>
    private const double BackSeconds = 20;

    /// <summary>A move that is found late still stays up for this long.</summary>
    private const double ShortestSeconds = 10;

    /// <summary>A ramp may be the stroke of a slow cycle, so it is given as long again and this to turn.</summary>
    private const double TurnSeconds = 60;

    /// <summary>A load that comes back past its old level by this share of its range is more likely to cycle.</summary>
    private const double OvershootShare = 0.35;

    /// <summary>Crossings of loads that correlate less than this may be just what each does by itself.</summary>
    private const double CycleCorrelation = 0.65;

    /// <summary>A move that is no clearer than that is given this long, and no fewer ticks, to grow.</summary>
    private const double UnclearSeconds = 45;
    private const int LeastUnclearTicks = 20;

    /// <summary>The level before the move is that of no fewer ticks.</summary>
    private const int LeastBeforeTicks = 2;

    private double _fromSeconds;
    private double _foundSeconds;

    /// <summary>Whether it has left the rung that found it.</summary>
    private bool _isCoarse;

    /// <summary>Once it is a loss, the summed load at which it is back.</summary>
    private double? _restoredMw;

    public Rung Rung { get; private set; } = rung;

    /// <summary>1 for up and -1 for down.</summary>
    public int Direction { get; private set; }

    public double OnsetSeconds { get; private set; }

    /// <summary>Whether the load had come back, as of the last tick.</summary>
    public bool IsBack { get; private set; }

    /// <summary>That of the cycle that the move has proved to be.</summary>
    public double PeriodSeconds { get; private set; }

    private double Now => track.Group.Seconds;

    /// <summary>Starts on a move that began within the last <paramref name="spanTicks"/>.</summary>
    public static MoveFollower Of(Track track, Rung rung, int spanTicks, int direction) => new(track, rung)
    {
        Direction = direction,
        OnsetSeconds = rung.SecondsAt(spanTicks - 1),
        _fromSeconds = rung.SecondsAt(spanTicks - 1),
        _foundSeconds = track.Group.Seconds,
    };

    /// <summary>Takes the rung's newest tick.</summary>
    public MoveOutcome Follow()
    {
        if (track.Present.Count(member => Rung.Signals[member.Tag].Run >= 0) < 2)
            return GoesOnIf(Now - _fromSeconds < LongestLossSeconds);
        if (_restoredMw is { } restoredMw)
            return FollowLoss(restoredMw);

        // A move that outgrows its rung's memory goes on on the next.
        while (Rung.TicksSince(_fromSeconds) + LeastBeforeTicks > Rung.LevelTicks)
        {
            if (track.Group.Slower(Rung) is not { } slower)
                return MoveOutcome.IsOver;
            Rung = slower;
            _isCoarse = true;
        }
        return FollowMove(Math.Max(1, Rung.TicksSince(_fromSeconds)));
    }

    public void Transfer(StateCodec state)
    {
        Rung = track.Group.Transfer(state, Rung);
        Direction = state.Field(Direction);
        OnsetSeconds = state.Field(OnsetSeconds);
        IsBack = state.Field(IsBack);
        _fromSeconds = state.Field(_fromSeconds);
        _foundSeconds = state.Field(_foundSeconds);
        _isCoarse = state.Field(_isCoarse);
        _restoredMw = state.Field(_restoredMw);
    }

    private static MoveOutcome GoesOnIf(bool goesOn) => goesOn ? MoveOutcome.GoesOn : MoveOutcome.IsOver;

    private MoveOutcome FollowMove(int ticks)
    {
        var levels = track.SumLevels(Rung, stackalloc float[Math.Min(ticks + Move.BeforeTicks, Rung.LevelTicks)]);
        var beforeMw = TensorPrimitives.Average<float>(levels[ticks..]);
        var crossings = Crossings.Of(levels[..ticks], beforeMw, Direction);
        if (crossings.IsCycle && SharedSwing.Of(track.Loads(Rung, 0, ticks)).Correlation >= CycleCorrelation)
        {
            PeriodSeconds = crossings.PeriodTicks * Rung.TickSeconds;
            return MoveOutcome.IsCycle;
        }

        var move = MoveDescription.Of(Rung, levels, crossings.ReturnAge, Direction);
        var isDeep = -move.SizeMw >= LossShare * Math.Abs(beforeMw);
        OnsetSeconds = move.OnsetSeconds;
        IsBack = crossings.Count > 1;

        // Within a cycle, as at a checkpoint, a move is no news unless it may be a loss.
        // And a step is better known from the rung that found it.
        var isNews = track.Cycle is null || isDeep;
        if (isNews && (!_isCoarse || track.Kind == EpisodeKind.Ramp))
            move.Tell(track);
        if (crossings.IsCycle)
            return GoesOnIf(Now - _foundSeconds < Math.Max(UnclearSeconds, LeastUnclearTicks * Rung.TickSeconds));

        var crossedSeconds = Rung.SecondsAt(crossings.LastAge);
        if (IsBack && move.Kind != EpisodeKind.Ramp)
            track.FinishSeconds = crossedSeconds + crossings.TicksToComplete * Rung.TickSeconds;
        if (move.Kind == EpisodeKind.Dip && isDeep && !IsBack && Now - crossedSeconds >= NewLevelSeconds)
        {
            _restoredMw = beforeMw + MissingShare * move.SizeMw;
            Rung = track.Group.Main;
            return MoveOutcome.IsLoss;
        }
        return GoesOnIf(Now - _foundSeconds < ShortestSeconds || Now - crossedSeconds < PatienceSeconds(move, crossings));
    }

    /// <summary>For how long after its last crossing the load may yet cross again.</summary>
    private double PatienceSeconds(MoveDescription move, Crossings crossings)
    {
        if (IsBack && move.Kind != EpisodeKind.Ramp && crossings.OvershootShare < OvershootShare)
            return BackSeconds + crossings.TransitTicks * Rung.TickSeconds;
        var strokeSeconds = IsBack ? Rung.SecondsAt(crossings.LastAge) - OnsetSeconds : 0;
        var patience = Math.Max(NewLevelSeconds, Math.Max(move.Seconds + TurnSeconds, strokeSeconds));
        return crossings.IsInTransit ? 2 * patience : patience;
    }

    private MoveOutcome FollowLoss(double restoredMw)
    {
        IsBack = track.SumLevels(Rung, stackalloc float[1])[0] > restoredMw;
        if (!IsBack)
            track.FinishSeconds = Now;
        return GoesOnIf(Now - track.FinishSeconds < RestoredSeconds && Now - OnsetSeconds < LongestLossSeconds);
    }
}
