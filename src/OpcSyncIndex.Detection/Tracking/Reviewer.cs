namespace OpcSyncIndex.Detection;

/// <summary>Takes each tick into a track, and now and then judges its members and describes it afresh.</summary>
/// <param name="group">The signals.</param>
/// <param name="thresholdNats">What a track's evidence is scaled by.</param>
internal sealed class Reviewer(GroupSignals group, double thresholdNats)
{
    /// <summary>Chosen: a delay is sighted over this many ticks, or over the whole of a shorter track.</summary>
    private const int SightingTicks = 64;

    /// <summary>Fitted: voltage lets a bystander follow a large episode, with less than this share of a member's swing.</summary>
    private const double SlightShare = 0.2;

    /// <summary>Takes the newest tick, and says whether the track goes on.</summary>
    public bool Follow(Track track)
    {
        var release = track.Release;
        Describer.Glance(group, track);
        if (track.Description.IsDisplaced)
            release.Support();
        else
            release.Add(Agreement.At(group, track, age: 0));
        release.AddCalm(track.Description.IsCalm);

        var isOver = release.IsOver(track.Age, track.Description.PeriodTicks);
        if (!isOver && group.Tick < track.NextReviewTick)
            return true;
        if (release.IsInDoubt)
            return TryRelock(track) || !isOver;
        Review(track);
        return !isOver;
    }

    public void Review(Track track)
    {
        track.PlanReview();
        Describer.Glance(group, track);
        if (track.Description.Kind == EpisodeKind.Cycle)
        {
            var roster = RosterOf(track);
            if (track.Age >= SightingTicks)
                roster.ReportDelays(SightingTicks);
            roster.Review();
            track.Evidence = Math.Max(0, roster.TypicalNats) / thresholdNats;
            Extent.FindOnset(group, track, Describer.LongestWindow);
            Describer.Describe(group, track, track.Release.SupportTick + 1);
        }
        else
        {
            ShiftRoster.Review(group, track, Describer.ExcursionOf(group, track));
            Describer.Glance(group, track);
        }
        DropSlightMembers(track);
    }

    /// <summary>Shows the release of a new track its past, so that it knows the usual agreement and the lulls.</summary>
    public void Rehearse(Track track)
    {
        var past = Enumerable.Range(0, Roster.WindowOf(track.Age) - Agreement.WindowTicks + 1)
            .Select(age => Agreement.At(group, track, age))
            .Where(double.IsFinite)
            .Reverse()
            .ToList();
        track.Release.Begin(past.Count > 0 ? past.Average() : 1);
        past.ForEach(track.Release.Add);
        track.Release.Support();
    }

    /// <summary>Describes a track that has closed, for the last time.</summary>
    public void Conclude(Track track)
    {
        if (track.Age < 2 * SightingTicks)
            RosterOf(track).ReportDelays(Roster.WindowOf(track.Age));
        if (track.Description.Kind != EpisodeKind.Cycle)
            return;
        track.Description.FinishTick = Extent.FindFinish(group, track);
        Describer.Describe(group, track, track.Description.FinishTick);
    }

    /// <summary>
    /// A lull may only mean that a delay has changed, or that some members have left. Says whether that may be so.
    /// </summary>
    private bool TryRelock(Track track)
    {
        track.NextReviewTick = group.Tick + Agreement.WindowTicks;
        var lull = new Roster(group, track, group.Tick - track.Release.SupportTick);
        track.Evidence = Math.Max(0, lull.TypicalNats) / thresholdNats;
        if (track.Description.IsCalm)
            return false;
        if (!lull.TryRelock())
            return lull.IsPromising;
        track.Release.Support();
        return true;
    }

    private void DropSlightMembers(Track track)
    {
        var secondLargest = track.Present.Select(member => member.SwingMw).OrderDescending().ElementAt(1);
        foreach (var member in track.Present)
        {
            var leastMw = Math.Min(group.VoltageMw(member.Tag), SlightShare * secondLargest);
            member.IsPresent = member.IsCertain || member.SwingMw >= leastMw;
        }
        track.Settle();
    }

    /// <summary>Over the ticks in which the members have been as they are, up to the finish as it looks now.</summary>
    private Roster RosterOf(Track track)
    {
        var first = Math.Max(track.OnsetTick, track.Description.SteadySinceTick);
        var end = track.Description.Kind == EpisodeKind.Cycle ? Extent.FindFinish(group, track) : group.Tick + 1;
        return new Roster(group, track, end - first, endAge: group.Tick + 1 - end);
    }
}
