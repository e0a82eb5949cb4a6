using System.Runtime.InteropServices;

namespace OpcSyncIndex.Detection;

/// <summary>
/// One tag on one rung: its recent levels, and its residuals, the part of each change that its own past does not
/// predict. Independent loads can share a trend or a cycle, but not their residuals.
/// </summary>
internal sealed class TagSignal(TagStatus status, Rung rung)
{
    /// <summary>The usual change is the mean of about this many.</summary>
    private const int ChangeMemory = 600;

    /// <summary>The usual load and the residuals' usual power are the means of about this many ticks.</summary>
    private const int MemoryTicks = 3600;

    /// <summary>Squares of smaller changes would underflow.</summary>
    private const double SmallestChange = 1e-15;

    /// <summary>A change this close to the last, in usual changes, lies on a historian's straight line.</summary>
    private const double StraightShare = 0.02;

    /// <summary>
    /// A tag can update at every tick if this share of its last so many updates came right after another.
    /// </summary>
    private const float LeastPromptShare = 0.15f;
    private const int PromptMemory = 32;

    private int _changes;
    private int _ticks;
    private long _explainedTick = -Rung.MostWindowTicks;

    /// <summary>The share of its updates that come right after another.</summary>
    private float _promptShare = 1;

    /// <summary>In MW. A bad tick repeats the last good value.</summary>
    public TickSeries Levels { get; } = new(rung.LevelTicks + rung.WidestLag + 1);

    /// <summary>
    /// In units of the usual change, and zero with no update. A vector may be read at the widest lag.
    /// </summary>
    public TickSeries Residuals { get; } = new(rung.WindowTicks + rung.WidestLag + PairSearch.Lanes);

    public Predictor Predictor { get; } = new(status.Tag);

    public Autocorrelation Autocorrelation { get; } = new();

    public Learning Learning => status.Learning;

    /// <summary>Whether it has ever had a good value.</summary>
    public bool HasLevel { get; private set; }

    /// <summary>The mean size of a change that is not zero, in MW.</summary>
    public float UsualChange { get; private set; }

    /// <summary>The mean size of the load, in MW.</summary>
    public float UsualLoad { get; private set; }

    /// <summary>The mean square of the residuals.</summary>
    public float UsualPower { get; private set; }

    /// <summary>How many of the newest changes follow the last interruption; -1 during one.</summary>
    public int Run { get; private set; } = -1;

    /// <summary>How many of the newest ticks no episode has explained.</summary>
    public int FreshTicks => (int)Math.Clamp(rung.Tick - _explainedTick, 0, Rung.MostWindowTicks);

    /// <summary>The largest move of its load, in MW, that a change of the grid's voltage explains.</summary>
    public double VoltageMw => Math.Abs(Levels[0]) * rung.VoltageShare;

    /// <summary>The change of level at an age, in MW.</summary>
    public float ChangeAt(int age) => Levels[age] - Levels[age + 1];

    /// <summary>
    /// The most independent samples that a window can hold, at the rate at which the tag really updates.
    /// </summary>
    public double MostSamples(int age, int ticks)
    {
        // A deadband also holds a value, but that it held is news.
        if (_promptShare > LeastPromptShare)
            return ticks;
        var residuals = Residuals.Values.Slice(Math.Clamp(age, 0, Residuals.Capacity - ticks), ticks);
        return rung.Tuning.SamplesPerUpdate * (ticks - MemoryMarshal.Cast<float, int>(residuals).Count(0));
    }

    /// <summary>Takes the tick's value in MW, or NaN.</summary>
    public void Add(double power)
    {
        if (double.IsNaN(power))
        {
            Skip(ticks: 1);
            return;
        }
        if (!HasLevel)
            Levels.Values.Fill((float)power);
        HasLevel = true;
        Levels.Add((float)power);
        Run = Math.Min(Run + 1, Rung.MostWindowTicks);
        if (Run == 0)
        {
            Residuals.Add(0);
            return;
        }

        // At first a job's cycle is left in the residuals, or one that runs from the start would never be seen.
        var mayFit = rung.IsSlow || rung.SeenTicks > Rung.TicksToArm;
        var change = Squeeze(NewestUpdate());
        var surprise = Predictor.Residual(change, learns: Learning == Learning.Everything, mayFit);
        var residual = change == 0 ? 0 : surprise;
        if (residual != 0)
            _promptShare += ((Residuals[0] != 0 ? 1 : 0) - _promptShare) / PromptMemory;
        Residuals.Add(residual);
        Autocorrelation.Add(Residuals.Values);
        if (Learning == Learning.Nothing && _ticks > 0)
            return;
        _ticks = Math.Min(_ticks + 1, MemoryTicks);
        UsualPower += (residual * residual - UsualPower) / _ticks;
        UsualLoad += (Math.Abs(Levels[0]) - UsualLoad) / _ticks;
    }

    /// <summary>Passes over ticks without a value.</summary>
    public void Skip(long ticks)
    {
        for (var tick = 0; tick < Math.Min(ticks, Residuals.Capacity); tick++)
        {
            Levels.Add(Levels[0]);
            Residuals.Add(0);
            Predictor.Residual(0, learns: false, mayFit: false);
        }
        if (Run >= 0)
            Run = (int)Math.Min(Run + ticks, Rung.MostWindowTicks);
    }

    /// <summary>Keeps the ticks up to a time from raising an episode again.</summary>
    public void Explain(double untilSeconds) =>
        _explainedTick = Math.Max(_explainedTick, (long)Math.Floor(untilSeconds / rung.TickSeconds) + 1);

    /// <summary>The next value is no change from the last, since too much may have happened unseen.</summary>
    public void Interrupt()
    {
        Run = -1;
        Predictor.Interrupt();
    }

    /// <summary>Lets what comes next replace what was usual.</summary>
    public void Recalibrate()
    {
        _changes = 0;
        _ticks = 0;
        Predictor.Unlearn();
    }

    /// <summary>Takes up what an earlier release had learned.</summary>
    public void Adopt(double usualChange, int changes, Predictor predictor, ReadOnlySpan<float> residuals)
    {
        UsualChange = (float)usualChange;
        _changes = Math.Clamp(changes, 0, ChangeMemory);
        Predictor.Adopt(predictor);
        residuals[..Math.Min(residuals.Length, Residuals.Capacity)].CopyTo(Residuals.Values);
    }

    public void Transfer(StateCodec state)
    {
        _explainedTick = state.Field(_explainedTick);
        _promptShare = state.Field(_promptShare);
        HasLevel = state.Field(HasLevel);
        UsualChange = state.Field(UsualChange);
        UsualPower = state.Field(UsualPower);
        UsualLoad = state.Field(UsualLoad);
        _changes = state.Count(_changes, ChangeMemory);
        _ticks = state.Count(_ticks, MemoryTicks);
        Run = state.Count(Run + 1, Rung.MostWindowTicks + 1) - 1;
        Levels.Transfer(state);
        Residuals.Transfer(state);
        Predictor.Transfer(state);
        Autocorrelation.Transfer(state);
    }

    /// <summary>
    /// The newest change, or none if it only goes on along a straight line, just as a held value is none.
    /// </summary>
    private double NewestUpdate()
    {
        var change = ChangeAt(0);
        var isStraight = rung.Tuning.SkipsInterpolated && Math.Abs(change - ChangeAt(1)) <= StraightShare * UsualChange;
        return isStraight ? 0 : change;
    }

    private float Squeeze(double change)
    {
        var size = Math.Abs(change);
        if (size < SmallestChange)
            return 0;
        var ceiling = rung.Tuning.Ceiling;
        var isFirst = _changes == 0;
        if (isFirst || Learning != Learning.Nothing)
        {
            _changes = Math.Min(_changes + 1, ChangeMemory);
            var counted = isFirst ? size : Math.Min(size, ceiling * UsualChange);
            UsualChange += (float)((counted - UsualChange) / _changes);
        }
        double usual = UsualChange;
        return (float)(change / Math.Sqrt(usual * usual + change * change / (ceiling * ceiling)));
    }
}
