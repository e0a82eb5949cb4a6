namespace OpcSyncIndex.Detection;

/// <summary>
/// The alarm of <see cref="DetectionMethod.Confirmed"/>. It works on ticks of about a second or more, whatever the scan; a
/// faster scan gets a second, fast timescale as well. An episode lasts while a track on either of them belongs to it.
/// </summary>
internal sealed class Confirmer
{
    /// <summary>Chosen: the ticks that the tests were fitted to, and the shortest that a fast timescale takes.</summary>
    private const double SlowTickSeconds = 1;
    private const double FastTickSeconds = 0.1;

    /// <summary>Derived: ticks show no period shorter than two of them.</summary>
    private const double ShortestSlowPeriodTicks = 2;

    /// <summary>Chosen: slow ticks have averaged a job away if they keep less than this share of its MW.</summary>
    private const double LeastKeptShare = 0.5;

    private readonly DetectorOptions _options;
    private readonly EpisodeLedger _ledger;

    public Confirmer(int tags, DetectorOptions options, EpisodeLedger ledger)
    {
        _options = options;
        _ledger = ledger;
        var slow = new Timescale(tags, options, ScansIn(SlowTickSeconds, options), isFast: false);
        Timescales = slow.ScansPerTick == 1 ? [slow] : [new(tags, options, ScansIn(FastTickSeconds, options), isFast: true), slow];
    }

    /// <summary>The fastest first.</summary>
    public Timescale[] Timescales { get; }

    public bool IsArmed => Timescales[0].IsArmed;

    public double Evidence => Math.Max(Timescales[0].Evidence, Timescales[^1].IsArmed ? Timescales[^1].Evidence : 0);

    /// <summary>Changes whenever <see cref="ListFaults"/> may give something else.</summary>
    public int FaultRevision
    {
        get
        {
            var revision = 0;
            foreach (var timescale in Timescales)
                revision += timescale.Signals.Copies.Revision + timescale.Signals.Delays.Revision;
            return revision;
        }
    }

    public static int ScansToArm(DetectorOptions options) => Timescale.TicksToArm * ScansIn(FastTickSeconds, options);

    public void Skip(long scans)
    {
        foreach (var timescale in Timescales)
            timescale.Skip(scans);
    }

    /// <summary>Takes a scan, and brings the ledger up to date.</summary>
    public void Add(ScanResult scan)
    {
        foreach (var timescale in Timescales)
        {
            if (timescale.Add(scan.Power) && timescale.Signals.Tracks.Count + timescale.Tracker.Closed.Count > 0)
                Record(timescale, scan.Time);
        }
        _ledger.RaisePeakIndex(scan.SynchronizationIndex);
    }

    /// <summary>The copies and the delays that were found.</summary>
    public IEnumerable<(int Tag, TelemetryFaultKind Kind, int Other, double Seconds)> ListFaults()
    {
        var copies = Timescales[0].Signals.Copies;
        for (var tag = 0; tag < Timescales[0].Signals.Tags.Length; tag++)
        {
            if ((copies.ReportedOriginal(tag) ?? Timescales[^1].Signals.Copies.ReportedOriginal(tag)) is { } original)
                yield return (tag, TelemetryFaultKind.Copy, original, 0);
        }
        var delays = Timescales[^1].Signals.Delays.HasLearned ? Timescales[^1].Signals.Delays : Timescales[0].Signals.Delays;
        foreach (var (tag, onTime, seconds) in delays.Reports())
        {
            if (!copies.IsCopy(tag))
                yield return (tag, TelemetryFaultKind.Lag, onTime, seconds);
        }
    }

    public void Transfer(StateCodec state)
    {
        foreach (var timescale in Timescales)
            timescale.Transfer(state);
    }

    private static int ScansIn(double seconds, DetectorOptions options) => Math.Max(1, (int)Math.Round(seconds / options.ScanSeconds));

    private void Record(Timescale timescale, DateTime time)
    {
        foreach (var track in timescale.Tracker.Closed)
        {
            if (track.EpisodeStart is not { } start)
                continue;
            Describe(timescale, track, time, isLast: true);
            if (timescale != Timescales[0])
                AbandonFaded(Timescales[0], start, time, track);
            else if (Timescales.Length > 1)
                AbandonAliases(track, start);
            if (!Timescales.Any(other => TracksOf(other, start).Any()))
                _ledger.End(start, time);
        }
        foreach (var track in timescale.Signals.Tracks)
        {
            track.EpisodeStart ??= Announce(timescale, track, time);
            Describe(timescale, track, time, isLast: false);
        }
    }

    /// <summary>
    /// A fast track sits out the lulls of a slow job. It does not outlast the slow track by that patience alone.
    /// If the slow one saw the job for itself, the fast one also needs evidence that would raise an alarm.
    /// </summary>
    private void AbandonFaded(Timescale fast, DateTime start, DateTime time, Track slow)
    {
        foreach (var track in TracksOf(fast, start).ToList())
        {
            var isSlowAhead = IsBetterWitness(slow, track);
            if (!track.Release.IsInDoubt && !(isSlowAhead && track.Evidence < 1))
                continue;
            fast.Tracker.Close(track);
            if (!isSlowAhead)
                _ledger.Describe(start, track, fast.Signals, time, isLast: true);
        }
    }

    /// <summary>An alias is faint, and so would be released long after the fast track has seen the job end.</summary>
    private void AbandonAliases(Track fast, DateTime start)
    {
        foreach (var slow in TracksOf(Timescales[^1], start).Where(slow => IsAlias(slow, fast)).ToList())
            Timescales[^1].Tracker.Close(slow);
    }

    private bool IsBetterWitness(Track slow, Track fast) => slow.IsProven && !IsAlias(slow, fast);

    /// <summary>Whether the slow track follows only what averaging has left of a job too fast for it.</summary>
    private bool IsAlias(Track slow, Track fast)
    {
        var periodScans = fast.Description.PeriodTicks * Timescales[0].ScansPerTick;
        var isTooFast = periodScans > 0 && periodScans < ShortestSlowPeriodTicks * Timescales[^1].ScansPerTick;
        return isTooFast && SwingOf(slow) < LeastKeptShare * SwingOf(fast);

        static double SwingOf(Track track) => track.Present.Average(member => member.SwingMw);
    }

    /// <summary>Gives a new track its episode: that of the same tags on the other timescale, or a new one.</summary>
    private DateTime? Announce(Timescale timescale, Track track, DateTime time)
    {
        var other = timescale == Timescales[0] ? Timescales[^1] : Timescales[0];
        var twin = other == timescale ? null : other.Signals.Tracks.Find(candidate => AreTwins(track, candidate));
        if (twin?.EpisodeStart is { } start)
            return start;

        // An episode is known by its start, so a second one waits for the next tick.
        if (track.Description.SwingMw < _options.MinimumSwingMw || _ledger.Has(time))
            return null;
        _ledger.Begin(time);
        if (twin is null && other.ScansPerTick > timescale.ScansPerTick && other.IsArmed)
            HandOver(track, timescale, other, time);
        return time;
    }

    private static bool AreTwins(Track first, Track second) =>
        first.Present.Count(member => second.Has(member.Tag)) >= Math.Max(2, (first.Present.Count + 1) / 2);

    /// <summary>A fast timescale soon loses a slow job, so the slow one follows it from the start.</summary>
    private static void HandOver(Track track, Timescale fast, Timescale slow, DateTime start)
    {
        var ratio = (double)fast.ScansPerTick / slow.ScansPerTick;
        var participants = track.Present.Select(member => new Participant(member.Tag, Math.Round(member.Lead * ratio))).ToList();
        if (slow.Tracker.Open(participants, (long)Math.Ceiling(track.Age * ratio)) is { } successor)
            successor.EpisodeStart = start;
    }

    /// <summary>An episode is described by its fast track, unless its slow one is the better witness.</summary>
    private void Describe(Timescale timescale, Track track, DateTime time, bool isLast)
    {
        if (track.EpisodeStart is { } start && !IsEclipsed(timescale, track, start))
            _ledger.Describe(start, track, timescale.Signals, time, isLast);
    }

    private bool IsEclipsed(Timescale timescale, Track track, DateTime start)
    {
        if (Timescales.Length == 1)
            return false;
        return timescale == Timescales[0]
            ? TracksOf(Timescales[^1], start).Any(slow => IsBetterWitness(slow, track))
            : TracksOf(Timescales[0], start).Any(fast => !IsBetterWitness(track, fast));
    }

    private static IEnumerable<Track> TracksOf(Timescale timescale, DateTime start) =>
        timescale.Signals.Tracks.Where(track => track.EpisodeStart == start);
}
