namespace OpcSyncIndex.Detection;

/// <summary>
/// The test for a common dip or rise: several tags step in one direction, at one moment but for their delays, each by a
/// margin that is rare for it and by more than voltage explains.
/// </summary>
internal sealed class StepTest : IEpisodeTest
{
    /// <summary>Chosen: a new level counts once it has held for this long, within these bounds.</summary>
    private const double HoldSeconds = 5;
    private const int LeastHoldTicks = 2;
    private const int MostHoldTicks = 5;

    /// <summary>Fitted: a tag's recent range is that of this long, which covers the iterations of slow jobs.</summary>
    private const double RangeSeconds = 48;
    private const int LeastRangeTicks = 24;

    /// <summary>Chosen: steps are remembered for this many changes of the tag.</summary>
    private const int MemoryMoves = 20_000;

    /// <summary>Fitted: a step that a tag makes more often than this is its habit, and no evidence.</summary>
    private const double LeastNats = 5;

    /// <summary>Chosen: no step counts as rarer than one in a million ticks.</summary>
    private const double LeastChance = 1e-6;

    /// <summary>Fitted: the chance of a margin of one usual change, however seldom it was seen. It falls with the cube.</summary>
    private const double EverydayChance = 0.001;

    /// <summary>Fitted: covers the two directions, and that edges a tick apart count as simultaneous.</summary>
    private const double ExtraNats = 1;

    /// <summary>Fitted: the tries in a tick of delay, on either side.</summary>
    private const double TriesPerTick = 1.5;

    /// <summary>Derived: a step stays in view for this many ticks, as <see cref="StepShape"/> lets its edge take three.</summary>
    private const int SightTicks = 3;

    private readonly GroupSignals _group;
    private readonly Coincidence _coincidence;
    private readonly Habit[] _habits;
    private readonly Step[] _steps;
    private readonly int _holdTicks;
    private readonly int _rangeTicks;
    private readonly double _threshold;

    public StepTest(GroupSignals group)
    {
        _group = group;
        _coincidence = new Coincidence(group);
        _habits = [.. group.Tags.Select(_ => new Habit(MemoryMoves))];
        _steps = new Step[group.Tags.Length];
        _holdTicks = Math.Clamp((int)Math.Ceiling(HoldSeconds / group.TickSeconds), LeastHoldTicks, MostHoldTicks);
        _rangeTicks = group.TicksIn(RangeSeconds, LeastRangeTicks);
        _threshold = group.Threshold(ExtraNats);
    }

    public double Evidence { get; private set; }

    public IReadOnlyList<Habit> Habits => _habits;

    public Finding? Run()
    {
        for (var tag = 0; tag < _steps.Length; tag++)
            Observe(tag);

        Evidence = 0;
        for (var tag = 0; tag < _steps.Length; tag++)
        {
            if (_steps[tag].SeenAt != _group.Tick || _steps[tag].Nats < LeastNats)
                continue;
            Gather(tag);
            Evidence = Math.Max(Evidence, _coincidence.Nats() / _threshold);
            var span = (int)(_group.Tick - _steps[tag].EdgeAt) + 1;
            if (Evidence >= 1)
                return new Finding(FindingSource.Step, _coincidence.Participants(), span, Evidence);
        }
        return null;
    }

    public void Transfer(StateCodec state)
    {
        foreach (var habit in _habits)
            habit.Transfer(state);
        foreach (ref var step in _steps.AsSpan())
        {
            step = new Step(
                state.Field(step.Direction),
                state.Field(step.MarginMw),
                state.Field(step.Nats),
                state.Field(step.EdgeAt),
                state.Field(step.SeenAt));
        }
    }

    private void Observe(int tag)
    {
        var signal = _group.Tags[tag];
        ref var step = ref _steps[tag];

        // Only ticks at which the value changed are chances to step: else tags that report together seem to step together.
        if (signal.Changes[0] != 0)
            _habits[tag].Chances++;
        if (step.Direction != 0 && _group.Tick - step.SeenAt > _group.Delays.LongestLag + SightTicks)
            Retire(tag);
        if (ShapeOf(tag) is not { } shape)
            return;

        var edgeAt = _group.Tick - shape.EdgeAge;
        var isSame = step.Direction == shape.Direction && edgeAt - step.EdgeAt < SightTicks;
        if (isSame && shape.MarginMw <= step.MarginMw)
            return;
        if (!isSame)
            Retire(tag);
        step = new Step(shape.Direction, shape.MarginMw, Rarity(tag, shape.MarginMw), edgeAt, _group.Tick);
    }

    private StepShape? ShapeOf(int tag)
    {
        var signal = _group.Tags[tag];
        if (signal.Run < _holdTicks + StepShape.NearTicks || _group.Copies.IsCopy(tag))
            return null;
        var changes = signal.Changes;
        var jump = Math.Abs(changes[_holdTicks - 1] + changes[_holdTicks] + changes[_holdTicks + 1]);
        if (jump <= Math.Max(signal.UsualChange, _group.VoltageMw(tag)) / 2)
            return null;

        Span<float> levels = stackalloc float[Math.Min(signal.Run + 1, _holdTicks + 1 + _rangeTicks)];
        signal.ReadLevels(0, levels);
        var shape = StepShape.Of(levels, _holdTicks);
        return shape?.ShiftMw > _group.VoltageMw(tag) ? shape : null;
    }

    private double Rarity(int tag, double marginMw)
    {
        var smallness = _group.Tags[tag].UsualChange / marginMw;
        var chance = _habits[tag].ChanceOf(marginMw, _group.Tick, priorCount: smallness * smallness);
        chance = Math.Max(chance, EverydayChance * smallness * smallness * smallness);
        return -Math.Log(Math.Clamp(chance, LeastChance, 1));
    }

    /// <summary>A step that no other can join any more is learned, unless it has turned out to be part of an episode.</summary>
    private void Retire(int tag)
    {
        if (_steps[tag].Direction != 0 && _group.Tags[tag].Learning != Learning.Nothing)
            _habits[tag].Remember(_steps[tag].MarginMw, _group.Tick);
        _steps[tag] = default;
    }

    /// <summary>Collects the tags whose step may be the same as this tag's.</summary>
    private void Gather(int latest)
    {
        var anchor = _steps[latest];
        _coincidence.Begin(latest, anchor.Nats);
        for (var tag = 0; tag < _steps.Length; tag++)
        {
            var step = _steps[tag];
            if (tag == latest || step.Direction != anchor.Direction || step.Nats < LeastNats)
                continue;
            var lead = anchor.EdgeAt - step.EdgeAt;
            var prior = _group.Delays.PriorOf(tag, latest, 0);
            var isExact = Math.Abs(lead - prior.Plain) <= 1 || Math.Abs(lead - prior.Expected) <= 1;
            if (!(isExact || prior.IsNear(lead)) || _group.Copies.TryMarkEither(latest, tag, lead))
                continue;
            _coincidence.Add(new Participant(tag, lead), step.Nats, isExact ? 1 : 1 + TriesPerTick * prior.Reach);
        }
    }

    /// <summary>A tag's latest step, while others may still join it. The direction is 0 when there is none.</summary>
    private readonly record struct Step(int Direction, double MarginMw, double Nats, long EdgeAt, long SeenAt);
}
