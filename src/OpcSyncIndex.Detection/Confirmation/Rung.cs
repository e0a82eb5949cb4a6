namespace OpcSyncIndex.Detection;

/// <summary>A rung of the ladder of time scales: every tag's recent past, in ticks of one length.</summary>
internal sealed class Rung
{
    /// <summary>Enough for a tag's usual change and a first predictor.</summary>
    public const int TicksToArm = 100;

    /// <summary>
    /// A faint job takes minutes to show. No window is longer than this many ticks, or seconds where it can be.
    /// </summary>
    public const int MostWindowTicks = 512;

    /// <summary>On the slowest rung these cover a loss of load, to its end after half an hour.</summary>
    private const int LeastWindowTicks = 128;

    /// <summary>Levels serve only to describe, and need not go as far back as residuals.</summary>
    public const int MostLevelTicks = 256;

    /// <summary>A rung faster than the main one tries the delays that one vector holds.</summary>
    private const int FastLagTicks = PairSearch.Lanes - 1;

    /// <summary>The tests' costs were fitted to groups of about this many pairs.</summary>
    private const double FittedPairs = 10;

    /// <summary>No budget, however lax, makes an alarm of less.</summary>
    private const double LeastThresholdNats = 4;

    private readonly TickAverager _averager;
    private readonly double _mainTicksPerTick;
    private readonly double _budgetNats;

    public Rung(GroupSignals group, int scansPerTick)
    {
        Group = group;
        Tuning = group.Tuning;
        VoltageShare = group.Options.VoltageEffectPercent / 100;
        _averager = new TickAverager(group.Tags.Length, scansPerTick);
        _mainTicksPerTick = (double)scansPerTick / TimeScale.Main.ScansPerTick(group.Options);
        TickSeconds = scansPerTick * group.Options.ScanSeconds;
        WindowTicks = Math.Clamp((int)(MostWindowTicks / TickSeconds), LeastWindowTicks, MostWindowTicks);
        LevelTicks = Math.Min(WindowTicks, MostLevelTicks);
        WidestLag = _mainTicksPerTick < 1 ? FastLagTicks : (int)Math.Ceiling(DelayBook.WidestLag / _mainTicksPerTick);
        Reach = (int)Math.Min(WidestLag, Math.Ceiling(group.Delays.Reach / _mainTicksPerTick));
        Signals = [.. group.Tags.Select(tag => new TagSignal(tag, this))];
        Onsets = new Onsets(this);
        var pairs = Signals.Length * (Signals.Length - 1) / 2.0;
        CrowdNats = Tuning.CrowdShare * Math.Log(Math.Max(1, pairs / FittedPairs));
        _budgetNats = Math.Log(TimeSpan.SecondsPerDay / TickSeconds / group.Options.FalseAlarmsPerDay);
    }

    public GroupSignals Group { get; }

    public Tuning Tuning { get; }

    /// <summary>The share of each load that the grid's voltage can move.</summary>
    public double VoltageShare { get; }

    public TagSignal[] Signals { get; }

    public Onsets Onsets { get; }

    public Background Background { get; } = new();

    public int ScansPerTick => _averager.ScansPerTick;

    public double TickSeconds { get; }

    public bool IsMain => _mainTicksPerTick == 1;

    /// <summary>Whether cooling and weather, which sites may share for ever, loom large in its ticks.</summary>
    public bool IsSlow => _mainTicksPerTick > 1;

    /// <summary>What a test whose tails are fitted pays in a large group, besides the logarithm of its tries.</summary>
    public double CrowdNats { get; }

    /// <summary>The longest window of residuals.</summary>
    public int WindowTicks { get; }

    /// <summary>The longest window of levels.</summary>
    public int LevelTicks { get; }

    /// <summary>How far apart two tags may be with nothing learned, in ticks.</summary>
    public int Reach { get; }

    /// <summary>How far apart two tags can ever be, in ticks.</summary>
    public int WidestLag { get; }

    /// <summary>The longest delay at which any pair is allowed to match now.</summary>
    public int LongestLag => (int)Math.Min(WidestLag, Reach + Math.Ceiling(Group.Delays.Spread / _mainTicksPerTick));

    /// <summary>The number of the newest tick, from 1. Ticks without data count too.</summary>
    public long Tick { get; private set; }

    /// <summary>How many ticks had data, up to the longest window.</summary>
    public int SeenTicks { get; private set; }

    public bool IsArmed => SeenTicks >= TicksToArm;

    /// <summary>
    /// The longest window that may be matched yet. It may reach a little before the first tick, so that one holds all
    /// there is. On a slow rung it must not hold the ticks before the first fit, which are full of cooling.
    /// </summary>
    public int MatchableTicks => SeenTicks + (IsSlow ? -TicksToArm / 2 : LeastWindowTicks - TicksToArm);

    /// <summary>Whether the last scan completed a tick.</summary>
    public bool HasTicked { get; private set; }

    /// <summary>Takes a scan: each tag's value in MW, or NaN.</summary>
    public void Add(ReadOnlySpan<double> power)
    {
        HasTicked = _averager.Add(power);
        if (!HasTicked)
            return;
        Tick++;
        SeenTicks = Math.Min(SeenTicks + 1, MostWindowTicks);
        var tick = _averager.Tick;
        for (var tag = 0; tag < Signals.Length; tag++)
            Signals[tag].Add(tick[tag]);
        Onsets.Learn();
        Background.Learn(Signals);
    }

    /// <summary>Passes over scans without data.</summary>
    public void Skip(long scans)
    {
        var ticks = _averager.Skip(scans);
        Tick += ticks;
        foreach (var signal in Signals)
            signal.Skip(ticks);
    }

    /// <summary>Keeps a tag's next value from being compared with its last.</summary>
    public void Interrupt(int tag)
    {
        _averager.Forget(tag);
        Signals[tag].Interrupt();
    }

    /// <summary>Counts the rung as armed, since its learning came from an earlier release.</summary>
    public void Arm() => SeenTicks = MostWindowTicks;

    /// <summary>The time of the first scan of the tick of an age, on the group's clock.</summary>
    public double SecondsAt(double age) => (Tick - 1 - age) * TickSeconds;

    /// <summary>
    /// How many ticks have been completed since a time on the group's clock, the one that holds it included.
    /// </summary>
    public int TicksSince(double seconds) =>
        (int)Math.Clamp(Tick - Math.Floor(Math.Round(seconds / TickSeconds, 6)), 0, int.MaxValue / 2);

    /// <summary>A span of time in ticks, and no fewer than <paramref name="atLeast"/>.</summary>
    public int TicksIn(double seconds, int atLeast = 1) => Math.Max(atLeast, (int)Math.Round(seconds / TickSeconds));

    /// <summary>A member's lead to the nearest half tick.</summary>
    public double LeadOf(Member member) => Math.Min(WidestLag, Math.Round(2 * member.LeadSeconds / TickSeconds) / 2);

    /// <summary>Where a tag may line up with another tag's values from <paramref name="otherAge"/> on.</summary>
    public DelayPrior PriorOf(int tag, int other, double otherAge)
    {
        var learned = Math.Round(2 * Group.Delays.LeadOf(tag, other) / _mainTicksPerTick) / 2;
        return new DelayPrior(otherAge, otherAge + Math.Clamp(learned, -WidestLag, WidestLag), Reach);
    }

    /// <summary>
    /// The logarithm of the ticks for each false alarm that is tolerated, plus what a test pays for its tries.
    /// </summary>
    public double Threshold(double triesNats) => Math.Max(LeastThresholdNats, _budgetNats + triesNats);

    public void Transfer(StateCodec state)
    {
        Tick = state.Field(Tick);
        SeenTicks = state.Count(SeenTicks, MostWindowTicks);
        _averager.Transfer(state);
        foreach (var signal in Signals)
            signal.Transfer(state);
        Onsets.Transfer(state);
        Background.Transfer(state);
    }
}
