namespace OpcSyncIndex.Detection;

/// <summary>The confirmed alarm's tests and tracks, on ticks of one length. A tick is one scan, or the mean of several.</summary>
internal sealed class Timescale
{
    /// <summary>Chosen: enough for the usual change and a first predictor.</summary>
    public const int TicksToArm = 100;

    /// <summary>
    /// Chosen: a fast timescale tries the delays that one vector holds. Longer ones are left to the slow timescale.
    /// </summary>
    private const int FastReachTicks = 7;

    private readonly TickAverager _averager;
    private readonly List<IEpisodeTest> _tests = [];
    private readonly DelaySurvey? _survey;
    private readonly SteadyStartTest _steadyStart;
    private int _goodTicks;

    public Timescale(int tags, DetectorOptions options, int scansPerTick, bool isFast)
    {
        var tickSeconds = scansPerTick * options.ScanSeconds;
        var reachSeconds = isFast ? Math.Min(options.MaxLagSeconds, FastReachTicks * tickSeconds) : options.MaxLagSeconds;
        _averager = new TickAverager(tags, scansPerTick);
        Signals = new GroupSignals(tags, tickSeconds, reachSeconds, options);
        _steadyStart = new SteadyStartTest(Signals);

        var match = new MatchTest(Signals, isFast ? MatchSchedule.Fast(tags) : MatchSchedule.Short(tags));
        Tracker = new Tracker(Signals, match.HighestThreshold);
        _tests.Add(match);
        if (isFast)
            return;
        Steps = new StepTest(Signals);
        _tests.Add(Steps);
        _tests.Add(new MatchTest(Signals, MatchSchedule.Long(tags)));
        _tests.Add(new CycleTest(Signals));
        _survey = new DelaySurvey(Signals);
    }

    public GroupSignals Signals { get; }

    public Tracker Tracker { get; }

    /// <summary>Null on a fast timescale.</summary>
    public StepTest? Steps { get; }

    public int ScansPerTick => _averager.ScansPerTick;

    public bool IsArmed => _goodTicks >= TicksToArm;

    /// <summary>The strongest evidence of any test or track, over its threshold.</summary>
    public double Evidence
    {
        get
        {
            var evidence = Tracker.Evidence;
            foreach (var test in _tests)
                evidence = Math.Max(evidence, test.Evidence);
            return evidence;
        }
    }

    /// <summary>Takes a scan, and says whether it completed a tick.</summary>
    public bool Add(ReadOnlySpan<double> power) => Add(power, mayRaise: true);

    /// <summary>Takes a scan of the past, which raises nothing.</summary>
    public void Learn(ReadOnlySpan<double> power) => Add(power, mayRaise: false);

    private bool Add(ReadOnlySpan<double> power, bool mayRaise)
    {
        if (!_averager.Add(power))
            return false;
        Signals.Add(_averager.Tick);
        Signals.IsJustArmed = _goodTicks == TicksToArm - 1;
        _goodTicks = Math.Min(_goodTicks + 1, TicksToArm);
        Tracker.Follow();
        mayRaise &= IsArmed;
        if (mayRaise && _steadyStart.Run() is { } steady)
            Tracker.Take(steady);

        // The tests run before the alarm is armed too, since they learn.
        foreach (var test in _tests)
        {
            if (test.Run() is { } finding && mayRaise)
                Tracker.Take(finding);
        }
        _survey?.Run();
        return true;
    }

    /// <summary>Passes over scans without data. Tracks stay as they are.</summary>
    public void Skip(long scans) => Signals.Skip(_averager.Skip(scans));

    /// <summary>Arms the alarm of a detector whose learning came from format 1.</summary>
    public void Arm()
    {
        _goodTicks = TicksToArm;
        _steadyStart.Skip();
    }

    public void Transfer(StateCodec state)
    {
        _goodTicks = state.Count(_goodTicks, TicksToArm);
        _averager.Transfer(state);
        Signals.Transfer(state);
        _steadyStart.Transfer(state);
        foreach (var test in _tests)
            test.Transfer(state);
    }
}
