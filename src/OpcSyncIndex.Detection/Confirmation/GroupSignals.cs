namespace OpcSyncIndex.Detection;

/// <summary>What all tests of one timescale share: the tags' signals, what is known of their telemetry, and the budget.</summary>
internal sealed class GroupSignals
{
    private const double SecondsPerDay = 86400;

    /// <summary>Chosen: no budget, however lax, makes an alarm of less.</summary>
    private const double LeastThresholdNats = 4;

    private readonly double _budgetNats;

    public GroupSignals(int tags, double tickSeconds, double maxDelaySeconds, DetectorOptions options)
    {
        Tags = [.. Enumerable.Range(0, tags).Select(tag => new TagSignal(tag))];
        TickSeconds = tickSeconds;
        Delays = new DelayBook(tags, tickSeconds, maxDelaySeconds);
        Copies = new CopyWatch(Tags);
        Options = options;
        _budgetNats = Math.Log(SecondsPerDay / tickSeconds / options.FalseAlarmsPerDay);
    }

    public TagSignal[] Tags { get; }

    public double TickSeconds { get; }

    /// <summary>The number of the newest tick, from 1. Ticks without data count too.</summary>
    public long Tick { get; private set; }

    public DelayBook Delays { get; }

    public CopyWatch Copies { get; }

    public Ambience Ambience { get; } = new();

    public DetectorOptions Options { get; }

    /// <summary>Whether the newest tick armed the alarm.</summary>
    public bool IsJustArmed { get; set; }

    /// <summary>The episodes that are being followed, oldest first.</summary>
    public List<Track> Tracks { get; } = [];

    /// <summary>Takes a tick: each tag's value in MW, or NaN.</summary>
    public void Add(ReadOnlySpan<double> power)
    {
        Tick++;
        for (var tag = 0; tag < Tags.Length; tag++)
            Tags[tag].Add(power[tag]);
        Copies.Follow();
        Ambience.Learn(Tags);
        Delays.Expire(Tick);
    }

    /// <summary>Passes over ticks without data.</summary>
    public void Skip(long ticks)
    {
        Tick += ticks;
        foreach (var tag in Tags)
        {
            for (var blank = 0; blank < Math.Min(ticks, TickSeries.Capacity); blank++)
                tag.Add(double.NaN);
        }
    }

    public void Transfer(StateCodec state)
    {
        Tick = state.Field(Tick);
        foreach (var tag in Tags)
            tag.Transfer(state);
        Ambience.Transfer(state);
        Delays.Transfer(state);
        Copies.Transfer(state);
        state.List(Tracks, Tracker.MostTracks, () => new Track(this), track => track.Transfer(state));
    }

    /// <summary>
    /// The logarithm of the ticks for each false alarm that is tolerated, plus what a test pays for its tries at a
    /// tick.
    /// </summary>
    public double Threshold(double triesNats) => Math.Max(LeastThresholdNats, _budgetNats + triesNats);

    /// <summary>A span of time in ticks, and no fewer than <paramref name="atLeast"/>.</summary>
    public int TicksIn(double seconds, int atLeast = 1) => Math.Max(atLeast, (int)Math.Round(seconds / TickSeconds));

    /// <summary>The largest move of a tag, in MW, that a change of voltage explains.</summary>
    public double VoltageMw(int tag) => Math.Abs(Tags[tag].Level) * Options.VoltageEffectPercent / 100;

    /// <summary>Whether both tags are known to follow one job, so that their agreement is no news.</summary>
    public bool AreInOneTrack(int first, int second, Track? except = null)
    {
        foreach (var track in Tracks)
        {
            if (track != except && track.Has(first) && track.Has(second))
                return true;
        }
        return false;
    }
}
