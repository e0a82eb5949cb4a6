namespace OpcSyncIndex.Detection;

/// <summary>
/// How rare it is, in this group, for a tag's residuals to grow so much louder within a window than they were before
/// it. They do when a job starts, and it is rare for that to happen at two sites at once.
/// </summary>
internal sealed class Onsets(Rung rung)
{
    /// <summary>Windows are tallied in octaves of length, from the shortest up.</summary>
    private const int ShortestWindow = 8;
    private const int Octaves = 6;

    /// <summary>
    /// Gains in power are tallied in steps of this many nats, up to the most that squeezed residuals can show.
    /// </summary>
    private const double NatsPerStep = 0.25;
    private const int Steps = 16;

    /// <summary>The stretch before a window is as long as the window, and at least this where memory allows.</summary>
    private const int LeastBeforeTicks = 32;

    /// <summary>One window is sampled at each tick for each so many tags.</summary>
    private const int TagsPerSample = 8;

    private readonly ChanceTally _tally = new(Octaves * Steps);

    /// <summary>Minus the logarithm of the share of windows with such a gain.</summary>
    public double Nats(int tag, int age, int window)
    {
        // Nothing is known of the time before the first scan, so loads that are in step from then on began together.
        // In a larger group, some are by chance.
        if (ReachesStart(window))
            return Math.Max(0, rung.Tuning.StartNats - Math.Log(rung.Signals.Length / 2.0));

        var gain = GainOf(rung.Signals[tag], age, window);
        var assumedNats = rung.Tuning.OnsetSlope * gain;
        var first = OctaveOf(window) * Steps;
        var seen = _tally[first + StepOf(gain)];
        return seen > 0 && rung.Tuning.MeasuresOnsets ? Math.Min(assumedNats, Math.Log(_tally[first] / seen)) : assumedNats;
    }

    /// <summary>
    /// Whether too little came before a window to tell an onset. On a slow rung that proves nothing: it may be cooling.
    /// </summary>
    public bool ReachesStart(int window) =>
        !rung.IsSlow && rung.SeenTicks - window < LeastBeforeTicks && rung.SeenTicks < Rung.MostWindowTicks;

    /// <summary>Samples some windows of the tags that are in no episode.</summary>
    public void Learn()
    {
        var tags = rung.Signals.Length;
        var samples = (tags + TagsPerSample - 1) / TagsPerSample;
        for (var turn = rung.Tick * samples; turn < (rung.Tick + 1) * samples; turn++)
        {
            var octave = (int)(turn % Octaves);
            var signal = rung.Signals[turn / Octaves % tags];
            var window = (ShortestWindow << octave) * 3 / 2;
            var usableTicks = Math.Min(Math.Min(signal.Run, signal.FreshTicks), rung.WindowTicks);
            if (signal.Learning == Learning.Everything && window <= usableTicks)
                _tally.Count(octave * Steps, 1 + StepOf(GainOf(signal, 0, window)));
        }
        _tally.Advance(rung.Tick);
    }

    /// <summary>An episode has been found, so the last ticks were not chance.</summary>
    public void DiscardRecent() => _tally.DiscardRecent();

    public void Recalibrate() => _tally.Clear();

    public void Transfer(StateCodec state) => _tally.Transfer(state);

    /// <summary>The logarithm of a window's power over that before it, or over the usual one if that is more.</summary>
    private static double GainOf(TagSignal signal, int age, int window)
    {
        var values = signal.Residuals.Values[Math.Clamp(age, 0, signal.Residuals.Capacity - window)..];
        var power = Sums.OfSquares(values[..window]) / window;
        if (!(power > signal.UsualPower && signal.UsualPower > 0))
            return 0;
        var beforeTicks = Math.Max(window, LeastBeforeTicks);
        var before = values[window..Math.Min(values.Length, window + beforeTicks)];
        var powerBefore = Sums.OfSquares(before) / Math.Max(before.Length, LeastBeforeTicks);
        return Math.Max(0, Math.Log(power / Math.Max(powerBefore, signal.UsualPower)));
    }

    private static int OctaveOf(int window) => Math.Clamp(int.Log2(window / ShortestWindow), 0, Octaves - 1);

    private static int StepOf(double gain) => Math.Min((int)(gain / NatsPerStep), Steps - 1);
}
