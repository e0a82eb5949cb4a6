namespace OpcSyncIndex.Detection;

/// <summary>What a move looks like on one time scale, in ticks.</summary>
/// <param name="HoldTicks">A new level counts once it has held for this long.</param>
/// <param name="TransitTicks">The longest that the way there may take.</param>
/// <param name="RangeTicks">The tag's range is that of this long before.</param>
/// <param name="ShortestRangeTicks">After a start or a gap, that of this long will do.</param>
/// <param name="DriftShare">The share of a load that the weather and the time of day may move in as long.</param>
internal sealed record MoveShape(int HoldTicks, int TransitTicks, int RangeTicks, int ShortestRangeTicks, double DriftShare)
{
    private const double HoldSeconds = 5;

    /// <summary>A spike lasts one tick.</summary>
    private const int LeastHoldTicks = 2;

    /// <summary>These cover the iterations of slow jobs.</summary>
    private const double RangeSeconds = 48;
    private const int LeastRangeTicks = 24;
    private const double ShortestRangeSeconds = 14;

    /// <summary>All loads may pick up by 12% in a minute, and by 13% in all, as on a cold morning.</summary>
    private const double DriftSharePerSecond = 0.002;
    private const double MostDriftShare = 0.13;

    public static MoveShape Of(Rung rung, TimeScale scale)
    {
        var holdTicks = Math.Max(LeastHoldTicks, (int)Math.Ceiling(HoldSeconds / rung.TickSeconds));
        return new MoveShape(
            holdTicks,
            rung.TicksIn(scale.MoveSeconds),
            rung.TicksIn(RangeSeconds, LeastRangeTicks),
            rung.TicksIn(ShortestRangeSeconds, holdTicks + 1),
            Math.Min(DriftSharePerSecond * Math.Max(scale.MoveSeconds, rung.TickSeconds), MostDriftShare));
    }
}

/// <summary>Watches one tag for moves on one time scale, and knows how rare its latest is for it.</summary>
internal sealed class MoveWatch(Rung rung, MoveShape shape, TagSignal signal)
{
    /// <summary>No move counts as rarer than one in so many days.</summary>
    private const double MostDays = 100;

    private double _marginMw;

    public PastMoves Past { get; } = new();

    /// <summary>That of its latest move, while others may still join it; 0 with none.</summary>
    public int Direction { get; private set; }

    /// <summary>How rare that move is.</summary>
    public double Nats { get; private set; }

    /// <summary>The tick at which the move was halfway.</summary>
    public double HalfwayAt { get; private set; }

    /// <summary>About how many ticks the move took.</summary>
    public int Ticks { get; private set; }

    /// <summary>The last tick at which the move showed.</summary>
    public long SeenAt { get; private set; }

    /// <summary>Whether it has a move that no episode has explained.</summary>
    public bool IsMoving => Direction != 0 && !IsExplained;

    private bool IsExplained => rung.Tick - HalfwayAt >= signal.FreshTicks;

    /// <summary>Takes the rung's newest tick.</summary>
    public void Observe()
    {
        if (signal.ChangeAt(0) != 0)
            Past.Changes++;
        if (Direction != 0 && rung.Tick - SeenAt > rung.LongestLag + 1)
            Retire();
        var move = NewestMove();
        if (move.Direction == 0)
            return;

        var halfwayAt = rung.Tick - move.HalfwayAge;
        if (move.Direction != Direction || halfwayAt - HalfwayAt > shape.TransitTicks)
            Retire();
        SeenAt = rung.Tick;
        if (move.MarginMw <= _marginMw)
            return;
        Direction = move.Direction;
        Nats = RarityOf(move);
        HalfwayAt = halfwayAt;
        Ticks = move.Ticks;
        _marginMw = move.MarginMw;
    }

    public void Transfer(StateCodec state)
    {
        Past.Transfer(state);
        Direction = state.Field(Direction);
        Nats = state.Field(Nats);
        HalfwayAt = state.Field(HalfwayAt);
        Ticks = state.Field(Ticks);
        SeenAt = state.Field(SeenAt);
        _marginMw = state.Field(_marginMw);
    }

    private Move NewestMove()
    {
        var ticks = Math.Min(signal.Run + 1, shape.HoldTicks + shape.TransitTicks + shape.RangeTicks);
        var transitTicks = Math.Min(shape.TransitTicks, ticks - shape.HoldTicks - shape.ShortestRangeTicks);
        if (transitTicks < 1)
            return default;
        var leastMw = double.MaxNative(signal.VoltageMw, shape.DriftShare * signal.UsualLoad);
        return Move.Of(signal.Levels.Values[..ticks], shape.HoldTicks, transitTicks, leastMw);
    }

    /// <summary>The tag's own record decides, unless that is too short to have shown what any load does.</summary>
    private double RarityOf(Move move)
    {
        var tuning = rung.Tuning;
        var everyday = Math.Max(signal.UsualChange, tuning.RangeShare * move.RangeMw) / move.MarginMw;
        var daily = Math.Min(1, tuning.DailyShare * signal.UsualLoad / move.MarginMw);
        var recordedChance = Past.ChanceOf(move.Direction * move.MarginMw, assumedCount: everyday * everyday);
        var everydayChance = tuning.EverydayChance * everyday * everyday * everyday;
        var dailyChance = Math.Max(daily * daily * daily, 1 / MostDays) * rung.TickSeconds / TimeSpan.SecondsPerDay;
        return -Math.Log(Math.Min(1, Math.Max(recordedChance, Math.Max(everydayChance, dailyChance))));
    }

    /// <summary>
    /// A move that no other can join any more is learned, unless it has turned out to be part of an episode.
    /// </summary>
    private void Retire()
    {
        if (Direction != 0 && signal.Learning != Learning.Nothing && !IsExplained)
            Past.Remember(Direction * _marginMw);
        Direction = 0;
        _marginMw = 0;
    }
}
