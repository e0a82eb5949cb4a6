namespace OpcSyncIndex.Detection;

/// <summary>
/// Opens a track for each finding that no open one explains, and closes the tracks that are over. This is the one place
/// where the rungs meet, so one event is one episode, whichever of them see it.
/// </summary>
internal sealed class Tracker(GroupSignals group)
{
    /// <summary>Bounds the work and the alarms of one group. Further findings wait until a track closes.</summary>
    public const int MostTracks = 64;

    /// <summary>After half an hour, an episode is its members' normal.</summary>
    private const double StandingSeconds = 1800;

    /// <summary>
    /// A track this young may not have found all its members, so one common tag makes a finding its own.
    /// </summary>
    private const int YoungTicks = 60;

    private readonly Recurrence _recurrence = new(group.Tags.Length);

    /// <summary>The tracks that the last scan closed.</summary>
    public List<Track> Closed { get; } = [];

    /// <summary>Takes the newest scan into every track.</summary>
    public void Follow()
    {
        Closed.Clear();
        if (group.Tracks.Count == 0)
            return;
        foreach (var track in group.Tracks)
        {
            if (track.Move is { Rung.HasTicked: true } move)
                FollowMove(track, move);
            if (track.Cycle is { Rung.HasTicked: true } cycle && (!cycle.Follow() || IsWithinOlder(track)))
                EndCycle(track, cycle);
            if (track.IsOver)
                Closed.Add(track);
        }
        foreach (var track in Closed)
            group.Tracks.Remove(track);
        SetLearning();
    }

    /// <summary>A track waits for members whose data is lost, but not for those that are out of service.</summary>
    public void LeaveOut(OutageTable outages)
    {
        foreach (var track in group.Tracks.ToList())
        {
            var leaving = track.Present.Where(member => outages.IsOut[member.Tag]).ToList();
            if (track.Present.Count - leaving.Count < 2)
                Abandon(track);
            else if (leaving.Count > 0)
                track.Release(leaving);
        }
    }

    public void Take(Finding finding)
    {
        if (finding.IsMove)
            TakeMove(finding);
        else
            TakeMatch(finding);
    }

    public void Transfer(StateCodec state) => _recurrence.Transfer(state);

    private void Abandon(Track track)
    {
        track.FinishSeconds = group.Seconds;
        Explain(track, group.Seconds);
        Closed.Add(track);
        group.Tracks.Remove(track);
        SetLearning();
    }

    private void TakeMatch(Finding finding)
    {
        var isKnown = group.AreInOneCycle(finding.Participants[0].Tag, finding.Participants[1].Tag);
        if (isKnown || Drafts.OfMatch(finding) is not { } draft)
            return;
        var track = group.Tracks.FindLast(open => open.Kind != EpisodeKind.Loss && IsSameEvent(open, draft, finding.Rung));

        // The edges of a dip may match as well, but whether a move goes on to cycle is for its follower to say.
        if (track is { Cycle: null } && (track.WaitsUntil > group.Seconds || !Drafts.CyclesOften(draft, finding)))
            return;
        track?.Absorb(draft);
        track ??= Open(draft);
        if (track is not { Cycle: null })
            return;

        var hadPaused = group.Tuning.FollowsRepeats && _recurrence.HadPaused(track, draft.OnsetSeconds);
        track.Cycle = CycleFollower.OfMatch(track, finding.Rung, draft.OnsetSeconds, hadPaused);
    }

    private void TakeMove(Finding finding)
    {
        // All that a loss still explains is the way back.
        var draft = Drafts.OfMove(finding);
        var track = group.Tracks.FindLast(
            open => (open.Kind != EpisodeKind.Loss || finding.Direction > 0) && IsSameEvent(open, draft, finding.Rung));

        // Those that have cycled for a while are known, so a move of two more is another event.
        var hasCycled = track is { Cycle: not null } && !IsYoung(track, finding.Rung);
        var isSettled = hasCycled || track is { Kind: EpisodeKind.Loss };
        if (!isSettled)
            track?.Absorb(draft);
        else if (draft.Present.Count - track!.CountShared(draft) >= 2)
            track = null;
        track ??= Open(draft);

        // A cycle whose load goes back to where it was before has not paused, but ended.
        if (track is not { Move: null } || (track.Cycle is not null && track.IsWhereItBegan()))
            return;

        track.Cycle?.Support();
        track.Move = MoveFollower.Of(track, finding.Rung, finding.SpanTicks, finding.Direction);
        FollowMove(track, track.Move);
        if (!group.Tuning.FollowsRepeats || track is not { Move: { } move, Cycle: null })
            return;
        if (_recurrence.PeriodOf(track, move) is { } period)
            track.AwaitRepeat(move.OnsetSeconds, period);
    }

    private static bool IsSameEvent(Track track, Track draft, Rung rung) =>
        track.CountShared(draft) >= (IsYoung(track, rung) ? 1 : 2);

    private static bool IsYoung(Track track, Rung rung) =>
        (track.Cycle?.Rung ?? rung).TicksSince(track.OpenedSeconds) <= YoungTicks;

    private Track? Open(Track draft)
    {
        if (group.Tracks.Count == MostTracks)
            return null;
        group.Tracks.Add(draft);
        foreach (var rung in group.Rungs)
            rung.Onsets.DiscardRecent();
        SetLearning();
        return draft;
    }

    private void FollowMove(Track track, MoveFollower move)
    {
        switch (move.Follow())
        {
            case MoveOutcome.IsLoss:
                // The loss is all that is left of this episode. Whatever its members do next is another.
                track.BecomeLoss();
                Explain(track, group.Seconds);
                break;
            case MoveOutcome.IsCycle:
                track.Move = null;
                track.Cycle ??= CycleFollower.OfMoves(track, move.Rung, move.PeriodSeconds);
                break;
            case MoveOutcome.IsOver:
                track.Move = null;
                _recurrence.NoteMove(track, move);
                Explain(track, group.Seconds);
                break;
        }
    }

    private void EndCycle(Track track, CycleFollower cycle)
    {
        cycle.Conclude();
        track.Cycle = null;
        _recurrence.NoteCycleEnd(track);

        // The cycle's last ticks may lie past the finish that was found.
        Explain(track, (track.FinishSeconds + group.Seconds) / 2);
    }

    /// <summary>
    /// Long windows and slow rungs still hold what a track has followed, and must not raise it again.
    /// </summary>
    private void Explain(Track track, double untilSeconds)
    {
        foreach (var rung in group.Rungs)
        {
            foreach (var member in track.Members)
                rung.Signals[member.Tag].Explain(untilSeconds);
        }
    }

    /// <summary>Two tracks of one job grow until the older holds all of the younger.</summary>
    private bool IsWithinOlder(Track track)
    {
        for (var i = 0; group.Tracks[i] != track; i++)
        {
            if (group.Tracks[i].Cycle is not null && group.Tracks[i].CountShared(track) == track.Present.Count)
                return true;
        }
        return false;
    }

    private void SetLearning()
    {
        foreach (var tag in group.Tags)
            tag.Learning = Learning.Everything;

        // The oldest tracks come first, so the youngest decides for a tag that is in several.
        foreach (var track in group.Tracks)
        {
            var isStanding = group.Seconds - track.OpenedSeconds >= StandingSeconds;
            var learning = isStanding ? Learning.AllButPredictor : Learning.Nothing;
            for (var i = 0; i < track.Present.Count; i++)
                group.Tags[track.Present[i].Tag].Learning = learning;
        }
    }
}
