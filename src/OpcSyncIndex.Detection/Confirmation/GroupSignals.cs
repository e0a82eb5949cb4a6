namespace OpcSyncIndex.Detection;

/// <summary>
/// What the tests and the tracks read: the tags' past on every rung, and what is known of their telemetry.
/// </summary>
internal sealed class GroupSignals
{
    /// <summary>
    /// A value is held over a hole of up to this long, and no fewer scans. Anything longer interrupts the tag.
    /// </summary>
    private const double LongestHoleSeconds = 3;
    private const int LongestHoleScans = 1;

    private readonly int _holeScans;
    private long _scans;

    public GroupSignals(int tags, DetectorOptions options, Tuning tuning)
    {
        Options = options;
        Tuning = tuning;
        Tags = [.. Enumerable.Range(0, tags).Select(tag => new TagStatus(tag))];
        var mainTickSeconds = TimeScale.Main.ScansPerTick(options) * options.ScanSeconds;
        Delays = new DelayBook(tags, mainTickSeconds, options.MaxLagSeconds);
        var tickLengths = TimeScale.Ladder.Select(scale => scale.ScansPerTick(options)).Distinct();
        Rungs = [.. tickLengths.Select(scansPerTick => new Rung(this, scansPerTick))];
        Main = RungOf(TimeScale.Main);
        Copies = new CopyWatch(Rungs[0].Signals);
        _holeScans = Math.Max(LongestHoleScans, (int)(LongestHoleSeconds / options.ScanSeconds));
    }

    public DetectorOptions Options { get; }

    public Tuning Tuning { get; }

    public TagStatus[] Tags { get; }

    /// <summary>The fastest first.</summary>
    public Rung[] Rungs { get; }

    public Rung Main { get; }

    public DelayBook Delays { get; }

    public CopyWatch Copies { get; }

    public SearchRoom SearchRoom { get; } = new();

    /// <summary>The episodes that are being followed, oldest first.</summary>
    public List<Track> Tracks { get; } = [];

    /// <summary>The group's clock: the time of the newest scan, from the first. Scans without data count too.</summary>
    public double Seconds => (_scans - 1) * Options.ScanSeconds;

    public Rung RungOf(TimeScale scale) => Rungs.First(rung => rung.ScansPerTick == scale.ScansPerTick(Options));

    /// <summary>The next slower rung; null after the slowest.</summary>
    public Rung? Slower(Rung rung) => Rungs.ElementAtOrDefault(Array.IndexOf(Rungs, rung) + 1);

    /// <summary>Takes a scan: each tag's value in MW, or NaN.</summary>
    public void Add(ReadOnlySpan<double> power)
    {
        _scans++;
        for (var tag = 0; tag < Tags.Length; tag++)
        {
            if (double.IsNaN(power[tag]))
                CountBad(tag, scans: 1);
            else
                Tags[tag].BadScans = 0;
        }
        foreach (var rung in Rungs)
            rung.Add(power);
        if (Rungs[0].HasTicked)
            Copies.Follow();
        if (Main.HasTicked)
            Delays.Expire(Main.Tick);
    }

    /// <summary>Passes over scans without data.</summary>
    public void Skip(long scans)
    {
        _scans += scans;
        for (var tag = 0; tag < Tags.Length; tag++)
            CountBad(tag, scans);
        foreach (var rung in Rungs)
            rung.Skip(scans);
    }

    /// <summary>Whether both tags are known to follow one job, so that their agreement is no news.</summary>
    public bool AreInOneCycle(int first, int second)
    {
        foreach (var track in Tracks)
        {
            if (track.Cycle is not null && track.Has(first) && track.Has(second))
                return true;
        }
        return false;
    }

    /// <summary>Saves or loads which rung something is on.</summary>
    public Rung Transfer(StateCodec state, Rung rung) => Rungs[state.Count(Array.IndexOf(Rungs, rung), Rungs.Length - 1)];

    public void Transfer(StateCodec state)
    {
        _scans = state.Field(_scans);
        foreach (var tag in Tags)
            tag.Transfer(state);
        foreach (var rung in Rungs)
            rung.Transfer(state);
        Delays.Transfer(state);
        Copies.Transfer(state);
        state.List(Tracks, Tracker.MostTracks, () => new Track(this), track => track.Transfer(state));
    }

    private void CountBad(int tag, long scans)
    {
        var status = Tags[tag];
        if (status.BadScans > _holeScans)
            return;
        status.BadScans = (int)Math.Min(status.BadScans + scans, _holeScans + 1);
        if (status.BadScans <= _holeScans)
            return;
        foreach (var rung in Rungs)
            rung.Interrupt(tag);
    }
}
