using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>What a tag may learn from a tick.</summary>
internal enum Learning
{
    Everything,

    /// <summary>It is in a young episode, which must not become its normal.</summary>
    Nothing,

    /// <summary>
    /// It is in a standing episode. That is its normal now, but the episode must stay visible in its residuals.
    /// </summary>
    AllButPredictor,
}

/// <summary>
/// One tag's recent changes, and its residuals: the part of each change that its own past does not predict. Independent
/// loads can share a trend or a cycle, but not their residuals.
/// </summary>
internal sealed class TagSignal(int tag)
{
    /// <summary>Chosen: changes are squeezed to at most this many usual ones, so that a spike cannot drown a window.</summary>
    private const double Ceiling = 8;

    /// <summary>Chosen: the usual change is the mean of about this many.</summary>
    private const int MemoryMoves = 600;

    /// <summary>Derived: squares of smaller changes would underflow.</summary>
    private const double SmallestChange = 1e-15;

    /// <summary>Derived: a leak with this memory passes cycles of up to 2π × 16 ticks, and takes drift out.</summary>
    private const float SwingMemoryTicks = 16;

    private int _moves;

    public TickSeries Changes { get; } = new();

    /// <summary>In units of the usual change. Zero across a gap.</summary>
    public TickSeries Residuals { get; } = new();

    public Predictor Predictor { get; } = new(tag);

    public Loudness Loudness { get; } = new();

    /// <summary>The last good value, in MW.</summary>
    public double Level { get; private set; }

    /// <summary>The mean size of a change that is not zero, in MW.</summary>
    public double UsualChange { get; private set; }

    /// <summary>How many of the newest changes lie between good values; -1 while the tag is bad.</summary>
    public int Run { get; private set; } = -1;

    /// <summary>How many of the newest ticks a test may use. Older ones belong to an episode that has ended.</summary>
    public int FreshTicks { get; set; }

    /// <summary>The last tick at which the tag moved with others, in a track that has closed; 0 if it never has.</summary>
    public long LastSharedTick { get; set; }

    public Learning Learning { get; set; }

    /// <summary>The newest change in MW, squeezed.</summary>
    public float SqueezedChange { get; private set; }

    /// <summary>Takes the tick's value in MW, or NaN.</summary>
    public void Add(double power)
    {
        var isGood = !double.IsNaN(power);
        var change = power - Level;
        Run = isGood ? Math.Min(Run + 1, TickSeries.Capacity) : -1;
        Level = isGood ? power : Level;
        FreshTicks = Math.Min(FreshTicks + 1, TickSeries.Capacity);
        if (Run < 1)
        {
            Predictor.Interrupt();
            Changes.Add(0);
            Residuals.Add(0);
            SqueezedChange = 0;
            return;
        }

        var squeezed = Squeeze(change);
        SqueezedChange = (float)(squeezed * UsualChange);
        Changes.Add((float)change);
        Residuals.Add(Predictor.Residual(squeezed, learns: Learning == Learning.Everything));
        if (Learning != Learning.Nothing)
            Loudness.Learn(Residuals);
    }

    /// <summary>Forgets the predictor, and works the residuals out again without it.</summary>
    public void Unlearn()
    {
        Predictor.Unlearn();
        Predictor.Interrupt();
        for (var age = TickSeries.Capacity - 1; age >= 0; age--)
            Residuals.Values[age] = Predictor.Residual(InUsualChanges(Changes[age]), learns: false);
    }

    /// <summary>The load in MW from an age on, less its value at that age.</summary>
    public void ReadLevels(double age, Span<float> levels)
    {
        Changes.Read(age, levels);
        var level = 0f;
        foreach (ref var value in levels)
        {
            var change = value;
            value = level;
            level -= change;
        }
    }

    /// <summary>The load in MW from an age on, with its drift and its mean taken out.</summary>
    public void ReadSwings(double age, Span<float> swings)
    {
        Changes.Read(age, swings);
        var swing = 0f;
        for (var i = swings.Length - 1; i >= 0; i--)
        {
            swing = float.MultiplyAddEstimate(swing, 1 - 1 / SwingMemoryTicks, swings[i]);
            swings[i] = swing;
        }
        TensorPrimitives.Subtract(swings, TensorPrimitives.Average<float>(swings), swings);
    }

    /// <summary>Takes up what a detector of format 1 had learned, and its residuals.</summary>
    public void Adopt(double usualChange, int moves, Predictor predictor, ReadOnlySpan<float> residuals)
    {
        UsualChange = usualChange;
        _moves = Math.Clamp(moves, 0, MemoryMoves);
        Predictor.Adopt(predictor);
        residuals.CopyTo(Residuals.Values);
    }

    public void Transfer(StateCodec state)
    {
        Level = state.Field(Level);
        UsualChange = state.Field(UsualChange);
        _moves = state.Count(_moves, MemoryMoves);
        Run = state.Count(Run + 1, TickSeries.Capacity + 1) - 1;
        FreshTicks = state.Count(FreshTicks, TickSeries.Capacity);
        LastSharedTick = state.Field(LastSharedTick);
        Learning = (Learning)state.Count((int)Learning, (int)Learning.AllButPredictor);
        Changes.Transfer(state);
        Residuals.Transfer(state);
        Predictor.Transfer(state);
        Loudness.Transfer(state);
    }

    private float Squeeze(double change)
    {
        var size = Math.Abs(change);
        var isFirst = _moves == 0;
        if (size >= SmallestChange && (isFirst || Learning != Learning.Nothing))
        {
            _moves = Math.Min(_moves + 1, MemoryMoves);
            var counted = isFirst ? size : Math.Min(size, Ceiling * UsualChange);
            UsualChange += (counted - UsualChange) / _moves;
        }
        return InUsualChanges(change);
    }

    private float InUsualChanges(double change)
    {
        if (Math.Abs(change) < SmallestChange)
            return 0;
        return (float)(change / Math.Sqrt(UsualChange * UsualChange + change * change / (Ceiling * Ceiling)));
    }
}
