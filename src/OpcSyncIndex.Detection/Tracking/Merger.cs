namespace OpcSyncIndex.Detection;

/// <summary>Decides what is news, and what is more of a job that is being followed already.</summary>
internal static class Merger
{
    /// <summary>Chosen: up to this age, a finding with two of a track's members is part of that track.</summary>
    private const int YoungTicks = 96;

    /// <summary>Says whether a finding is part of a track, and if so takes its tags in.</summary>
    public static bool TryAbsorb(GroupSignals group, Track track, Finding finding)
    {
        var known = finding.Participants.Where(participant => track.Find(participant.Tag) is not null).ToList();
        var newcomers = finding.Participants.Except(known).ToList();
        var beganTogether = BeganTogether(finding.SpanTicks, track) || (known.Count >= 2 && track.Age <= YoungTicks);
        if (newcomers.Count == 0 || (known.Count > 0 && beganTogether))
        {
            Merge(track, finding.Participants, finding.IsOfCycle);
            return true;
        }

        var roster = new Roster(group, track, track.Age);
        var followers = newcomers.Select(newcomer => roster.AsFollower(newcomer.Tag, known)).OfType<Participant>().ToList();
        if (2 * followers.Count <= newcomers.Count)
            return false;
        Merge(track, [track.Present[0].AsParticipant, .. followers], areCertain: false);
        return true;
    }

    /// <summary>
    /// Says whether a new track, with the members that it has found, is part of an older one, and if so joins them.
    /// </summary>
    public static bool TryAbsorb(Track older, Track younger)
    {
        var sharesMember = younger.Present.Any(member => older.Has(member.Tag));
        if (!Holds(older, younger) && !(sharesMember && BeganTogether(younger.Age, older)))
            return false;
        Merge(older, [.. younger.Present.Select(member => member.AsParticipant)], areCertain: false);
        return true;
    }

    public static bool Holds(Track older, Track younger) => younger.Present.All(member => older.Has(member.Tag));

    private static bool BeganTogether(long ageTicks, Track older) => 2 * ageTicks >= older.Age;

    /// <summary>Takes tags into a track, of which at least one is named in it already.</summary>
    private static void Merge(Track track, IReadOnlyList<Participant> participants, bool areCertain)
    {
        var named = participants.Where(participant => track.Find(participant.Tag) is not null);
        var anchor = named.MaxBy(participant => track.Has(participant.Tag));
        var shift = track.Find(anchor.Tag)!.Lead - anchor.Lead;
        foreach (var (tag, lead) in participants.Where(participant => !track.Has(participant.Tag)))
            track.Admit(tag, lead + shift).IsCertain |= areCertain;
        track.Settle();
        track.IsProven = true;
        track.ReviewSoon();
    }
}
