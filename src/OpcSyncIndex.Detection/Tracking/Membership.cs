namespace OpcSyncIndex.Detection;

/// <summary>Decides which tags take part in a cycle, and with what delays.</summary>
internal static class Membership
{
    /// <summary>A shorter window says nothing of a tag.</summary>
    public const int LeastTicks = 8;

    /// <summary>A member may fall this far short of what admits a tag, and stay.</summary>
    private const double StayNats = 1.5;

    /// <summary>A member with this multiple of the evidence that admits a tag stays named, even if it leaves.</summary>
    private const double CertainFactor = 3;

    /// <summary>One chance in a thousand: enough to believe a member's delay.</summary>
    private const double ProofNats = 7;

    /// <summary>Judges every tag by the ticks since a time. The two best members always stay.</summary>
    public static void Review(Track track, Rung rung, double sinceSeconds)
    {
        var ticks = Math.Clamp(rung.TicksSince(sinceSeconds), LeastTicks, rung.WindowTicks);
        var tries = rung.Signals.Length * Math.Max(1, track.AgeSeconds / rung.TickSeconds / ticks);
        var enough = Math.Log(tries) + rung.Tuning.MemberNats;
        var followings = Followers.Of(track, rung, ticks, judgesOutsiders: true);
        TakeFromSlowerRung(track, rung, sinceSeconds, followings, enough);

        var best = track.Present.OrderByDescending(member => followings[member.Tag].Nats).Take(2).ToList();
        var leader = new Participant(best[0].Tag, rung.LeadOf(best[0]));
        foreach (var member in track.Present)
        {
            // A member need only stay in step; it has shown before that this is no chance.
            var following = followings[member.Tag];
            member.IsPresent = best.Contains(member) || following.InStepNats >= enough - StayNats;
            member.IsCertain |= following.Nats >= CertainFactor * enough;
            if (following.InStepNats >= enough / 2)
                member.LeadSeconds = following.LeadSeconds;
        }
        foreach (var (tag, following) in followings.Index())
        {
            if (track.Has(tag) || following.Nats < enough)
                continue;
            var follower = new Participant(tag, following.LeadSeconds / rung.TickSeconds);
            if (!Voltage.Explains(rung, follower, leader, Math.Min(ticks, rung.LevelTicks)))
                track.Admit(tag, following.LeadSeconds);
        }
        track.Settle();
    }

    /// <summary>
    /// Whether most members follow the others on a rung, well enough for an alarm, in the ticks since a time.
    /// </summary>
    public static bool ShowsOn(Track track, Rung rung, double sinceSeconds)
    {
        var ticks = Math.Min(rung.TicksSince(sinceSeconds), rung.WindowTicks);
        return ticks >= LeastTicks && 2 * Proven(track, rung, ticks, rung.Threshold(0)).Count >= track.Present.Count;
    }

    /// <summary>
    /// Whether some member is plainly in step with the others in the newest ticks, at whatever delays.
    /// </summary>
    public static bool AreInStep(Track track, Rung rung, int ticks)
    {
        var followings = Followers.Of(track, rung, ticks, judgesOutsiders: false);
        return followings.Any(following => following.InStepNats >= rung.Tuning.MemberNats + Math.Log(track.Present.Count));
    }

    /// <summary>Tells the group's delays what the members' have been in the newest ticks.</summary>
    public static void SightDelays(Track track, Rung rung, int ticks)
    {
        var delays = rung.Group.Delays;
        var isNews = rung.IsMain && track.Present.Any(member => delays.IsNews(member.Tag, rung.Tick - ticks));
        if (isNews && Proven(track, rung, ticks, ProofNats) is { Count: >= 2 } sighted)
            delays.Sight([.. sighted], rung.Tick, ticks);
    }

    /// <summary>The members that plainly follow the others in the newest ticks.</summary>
    private static List<Participant> Proven(Track track, Rung rung, int ticks, double enough)
    {
        var followings = Followers.Of(track, rung, Math.Max(ticks, LeastTicks), judgesOutsiders: false);
        var proven = track.Present.Select(member => member.Tag).Where(tag => followings[tag].Nats >= enough);
        return [.. proven.Select(tag => new Participant(tag, followings[tag].LeadSeconds / rung.TickSeconds))];
    }

    /// <summary>A tag that updates less often than the rung ticks shows better on the next.</summary>
    private static void TakeFromSlowerRung(
        Track track, Rung rung, double sinceSeconds, Following[] followings, double enough)
    {
        if (!rung.Tuning.NamesFromSlowerRung || rung.Group.Slower(rung) is not { } slower)
            return;
        var ticks = Math.Min(slower.TicksSince(sinceSeconds), slower.WindowTicks);
        if (ticks < 2 * LeastTicks)
            return;
        foreach (var (tag, following) in Followers.Of(track, slower, ticks, judgesOutsiders: true).Index())
        {
            if (followings[tag].Nats < enough && following.Nats >= enough)
                followings[tag] = following;
        }
    }
}
