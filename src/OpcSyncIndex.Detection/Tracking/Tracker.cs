namespace OpcSyncIndex.Detection;

/// <summary>Opens a track for each finding that no open one explains, and closes the tracks that are over.</summary>
/// <param name="group">The signals, which also hold the open tracks.</param>
/// <param name="thresholdNats">What a track's evidence is scaled by.</param>
internal sealed class Tracker(GroupSignals group, double thresholdNats)
{
    /// <summary>Chosen: bounds the work and the alarms of one group. Further findings wait until a track closes.</summary>
    public const int MostTracks = 64;

    /// <summary>Chosen: after half an hour at 1 s, an episode is its members' normal.</summary>
    private const int StandingTicks = 1800;

    /// <summary>
    /// Chosen: tags that meet again within this long have a slow cycle. Their new track outlasts twice the pause.
    /// </summary>
    private const double RecurrenceSeconds = 120;

    /// <summary>Fitted: a long window can creep up to this evidence after the loads have parted, too late for an alarm.</summary>
    private const double CreepingEvidence = 1.3;
    private const int StaleTicks = 24;

    private readonly Reviewer _reviewer = new(group, thresholdNats);
    private readonly List<Track> _closed = [];

    /// <summary>The tracks that the last tick closed.</summary>
    public IReadOnlyList<Track> Closed => _closed;

    public double Evidence
    {
        get
        {
            var evidence = 0.0;
            foreach (var track in group.Tracks)
                evidence = Math.Max(evidence, track.Evidence);
            return evidence;
        }
    }

    /// <summary>Takes the newest tick into every track.</summary>
    public void Follow()
    {
        _closed.Clear();
        if (group.Tracks.Count == 0)
            return;
        foreach (var track in group.Tracks.ToArray())
        {
            if (!_reviewer.Follow(track) || IsWithinOlder(track))
                Close(track);
        }
        SetLearning();
    }

    public void Take(Finding finding)
    {
        for (var i = group.Tracks.Count - 1; i >= 0; i--)
        {
            if (Merger.TryAbsorb(group, group.Tracks[i], finding))
                return;
        }
        var track = Draft(finding.Participants, finding.SpanTicks, finding.IsOfCycle);
        var mayBeStale = finding is { Source: FindingSource.Match, Evidence: < CreepingEvidence };
        if (mayBeStale && group.Tick - Extent.FindFinish(group, track, TickSeries.LongestWindow) > StaleTicks)
            return;
        if (!TryOpen(track))
            return;
        track.IsProven = true;
        track.Evidence = finding.Evidence;
    }

    /// <summary>
    /// Starts to follow tags that have moved together for so many ticks; null if they need no track, or there is no
    /// room.
    /// </summary>
    public Track? Open(IReadOnlyList<Participant> participants, long spanTicks)
    {
        var track = Draft(participants, spanTicks, areCertain: false);
        return TryOpen(track) ? track : null;
    }

    public void Close(Track track)
    {
        group.Tracks.Remove(track);
        _reviewer.Conclude(track);

        // The long windows still hold the episode, and must not raise it again. Its last ticks may be past the support.
        var freshTicks = (int)Math.Min((group.Tick - track.Release.SupportTick) / 2, TickSeries.Capacity);
        foreach (var member in track.Members)
        {
            var signal = group.Tags[member.Tag];
            signal.FreshTicks = Math.Min(signal.FreshTicks, freshTicks);
            signal.LastSharedTick = track.Release.SupportTick;
        }
        _closed.Add(track);
        SetLearning();
    }

    private Track Draft(IReadOnlyList<Participant> participants, long spanTicks, bool areCertain)
    {
        var track = new Track(group) { OnsetTick = group.Tick - spanTicks + 1 };
        foreach (var (tag, lead) in participants)
            track.Admit(tag, lead).IsCertain = areCertain;
        track.Settle();
        track.Release.Begin(0);
        Extent.FindOnset(group, track, TickSeries.LongestWindow);
        return track;
    }

    private bool TryOpen(Track track)
    {
        if (group.Tracks.Count == MostTracks)
            return false;
        _reviewer.Review(track);
        if (group.Tracks.Exists(older => Merger.TryAbsorb(older, track)))
            return false;

        group.Tracks.Add(track);
        _reviewer.Rehearse(track);
        Describer.Glance(group, track);
        var lastShared = track.Present.Min(member => group.Tags[member.Tag].LastSharedTick);
        var pause = group.Tick - lastShared;
        if (lastShared > 0 && pause * group.TickSeconds <= RecurrenceSeconds)
            track.Release.PatienceTicks = (int)(2 * pause);
        SetLearning();
        return true;
    }

    /// <summary>Two tracks of one job grow until the older holds all of the younger.</summary>
    private bool IsWithinOlder(Track track) =>
        group.Tracks.TakeWhile(older => older != track).Any(older => Merger.Holds(older, track));

    private void SetLearning()
    {
        foreach (var signal in group.Tags)
            signal.Learning = Learning.Everything;

        // The oldest tracks come first, so the youngest decides for a tag that is in several.
        foreach (var track in group.Tracks)
        {
            var learning = track.Age < StandingTicks ? Learning.Nothing : Learning.AllButPredictor;
            foreach (var member in track.Present)
                group.Tags[member.Tag].Learning = learning;
        }
    }
}
