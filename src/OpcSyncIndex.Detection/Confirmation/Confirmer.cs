namespace OpcSyncIndex.Detection;

/// <summary>
/// The alarm of <see cref="DetectionMethod.Confirmed"/>. Tests on every rung of a ladder of time scales make findings,
/// one tracker turns those into tracks, and each track is an episode in the ledger.
/// </summary>
internal sealed class Confirmer
{
    private readonly EpisodeLedger _ledger;
    private readonly IEpisodeTest[] _tests;
    private readonly List<Finding> _findings = [];
    private readonly Tracker _tracker;
    private readonly DelaySurvey _survey;

    public Confirmer(int tags, DetectorOptions options, Tuning tuning, EpisodeLedger ledger)
    {
        _ledger = ledger;
        Group = new GroupSignals(tags, options, tuning);
        _tracker = new Tracker(Group);
        _survey = new DelaySurvey(Group.Main);
        var matching = Group.Rungs.Where(rung => rung.IsMain ? tuning.MatchesOnMainRung : tuning.MatchesOnOtherRungs);
        var moving = TimeScale.Ladder
            .Where(scale => scale.MoveSeconds > 0)
            .Where(scale => scale == TimeScale.Main ? tuning.FindsSteps : tuning.FindsRamps);
        _tests = [.. matching.SelectMany(MatchTest.AllOn), .. moving.Select(scale => new MoveTest(Group, scale))];
    }

    public GroupSignals Group { get; }

    public bool IsArmed => Group.Rungs[0].IsArmed;

    /// <summary>The strongest evidence of any test or track, over its threshold.</summary>
    public double Evidence
    {
        get
        {
            var evidence = 0.0;
            foreach (var test in _tests)
                evidence = Math.Max(evidence, test.Evidence);
            foreach (var track in Group.Tracks)
                evidence = Math.Max(evidence, track.Evidence);
            return evidence;
        }
    }

    /// <summary>Changes whenever <see cref="ListFaults"/> may give something else.</summary>
    public int FaultRevision => Group.Copies.Revision + Group.Delays.Revision;

    public static int ScansToArm(DetectorOptions options) => Rung.TicksToArm * TimeScale.Ladder[0].ScansPerTick(options);

    /// <summary>Takes a scan, and brings the ledger up to date.</summary>
    public void Add(DateTime time, ReadOnlySpan<double> power, OutageTable? outages = null)
    {
        Group.Add(power);
        _tracker.Follow();
        RunTests();
        if (IsArmed)
        {
            foreach (var finding in _findings)
                _tracker.Take(finding);
        }
        if (outages is not null)
            _tracker.LeaveOut(outages);
        Record(time);
    }

    /// <summary>Takes a scan into the signals and the tests. By itself, this raises nothing.</summary>
    public void Learn(ReadOnlySpan<double> power)
    {
        Group.Add(power);
        RunTests();
    }

    /// <summary>Passes over scans without data. Tracks stay as they are.</summary>
    public void Skip(long scans) => Group.Skip(scans);

    /// <summary>
    /// Forgets what is usual for the loads, and their delays. The alarm stays armed, and open episodes go on.
    /// </summary>
    public void Recalibrate()
    {
        foreach (var rung in Group.Rungs)
        {
            rung.Onsets.Recalibrate();
            rung.Background.Recalibrate();
            foreach (var signal in rung.Signals)
                signal.Recalibrate();
        }
        foreach (var test in _tests)
            test.Recalibrate();
        Group.Delays.Recalibrate();
    }

    /// <summary>
    /// Each tag's past moves in the fastest test on ticks of this length; unused lists if there is no such test.
    /// </summary>
    public IEnumerable<PastMoves> PastMovesOn(int scansPerTick) =>
        _tests.OfType<MoveTest>().FirstOrDefault(test => test.Rung.ScansPerTick == scansPerTick)?.Past
        ?? Group.Tags.Select(_ => new PastMoves());

    /// <summary>The copies and the delays that were found.</summary>
    public IEnumerable<(int Tag, TelemetryFaultKind Kind, int Other, double Seconds)> ListFaults()
    {
        for (var tag = 0; tag < Group.Tags.Length; tag++)
        {
            if (Group.Copies.ReportedOriginal(tag) is { } original)
                yield return (tag, TelemetryFaultKind.Copy, original, 0);
        }
        foreach (var (tag, onTime, seconds) in Group.Delays.Reports())
        {
            if (!Group.Copies.IsCopy(tag))
                yield return (tag, TelemetryFaultKind.Lag, onTime, seconds);
        }
    }

    public void Transfer(StateCodec state)
    {
        Group.Transfer(state);
        _tracker.Transfer(state);
        foreach (var test in _tests)
            test.Transfer(state);
    }

    private void RunTests()
    {
        _findings.Clear();
        foreach (var test in _tests)
        {
            if (test.Rung.HasTicked)
                test.Run(_findings);
        }
        if (Group.Main.HasTicked)
            _survey.Run();
    }

    private void Record(DateTime time)
    {
        foreach (var track in _tracker.Closed)
        {
            if (track.EpisodeStart is not { } start)
                continue;
            _ledger.Describe(start, track, time, isLast: true);
            _ledger.End(start, time);
        }
        foreach (var track in Group.Tracks)
        {
            // An episode is known by its start, so a second one waits for the next scan.
            var isDue = track.EpisodeStart is null && !_ledger.Has(time);
            if (isDue && track.PresentSwingMw >= Group.Options.MinimumSwingMw)
            {
                track.EpisodeStart = time;
                track.HasNews = true;
                _ledger.Begin(time);
            }
            if (track.EpisodeStart is { } start && track.HasNews)
                _ledger.Describe(start, track, time, isLast: false);
            track.HasNews = false;
        }
    }
}
