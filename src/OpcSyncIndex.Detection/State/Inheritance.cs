namespace OpcSyncIndex.Detection;

/// <summary>What an earlier release knew of a tag, on ticks of one length.</summary>
/// <param name="Level">Its last good value.</param>
/// <param name="Run">How many of its newest changes lie between good values; -1 if it was bad.</param>
/// <param name="UsualChange">The mean size of its changes.</param>
/// <param name="ChangesSeen">How many changes that mean rests on.</param>
/// <param name="Predictor">Its predictor.</param>
internal sealed record InheritedTag(double Level, int Run, double UsualChange, int ChangesSeen, Predictor Predictor)
{
    /// <summary>Newest first.</summary>
    public float[] Changes { get; init; } = [];

    public float[] Residuals { get; init; } = [];
}

/// <summary>What an earlier release knew on ticks of one length.</summary>
/// <param name="ScansPerTick">Their length.</param>
/// <param name="Ticks">How many of them it had seen, as far as it kept them.</param>
/// <param name="Tags">Its signals.</param>
internal sealed record InheritedScale(int ScansPerTick, int Ticks, InheritedTag[] Tags);

/// <summary>Hands what an earlier release had learned, and its open episodes, to today's confirmed alarm.</summary>
internal static class Inheritance
{
    /// <summary>The members of an open cycle are judged afresh over this many ticks.</summary>
    private const int ReopenedTicks = 64;

    /// <summary>
    /// Shows every rung the past that was kept, and gives those that the release had its predictors too.
    /// </summary>
    /// <param name="confirmer">One that has seen nothing.</param>
    /// <param name="scales">The fastest first.</param>
    public static void Replay(Confirmer confirmer, IReadOnlyList<InheritedScale> scales)
    {
        var group = confirmer.Group;
        var levels = scales.Select(scale => Array.ConvertAll(scale.Tags, LevelsOf)).ToList();
        var power = new double[group.Tags.Length];
        for (var age = scales.Max(scale => scale.Ticks * scale.ScansPerTick) - 1; age >= 0; age--)
        {
            var (index, finest) = scales.Index().First(scale => age < scale.Item.Ticks * scale.Item.ScansPerTick);
            for (var tag = 0; tag < power.Length; tag++)
                power[tag] = levels[index][tag][age / finest.ScansPerTick];
            confirmer.Learn(power);
        }

        foreach (var rung in group.Rungs)
        {
            // The release has raised what that past holds.
            foreach (var signal in rung.Signals)
                signal.Explain(group.Seconds);
            if (scales.FirstOrDefault(scale => scale.ScansPerTick == rung.ScansPerTick) is not { } same)
                continue;
            foreach (var (signal, tag) in rung.Signals.Zip(same.Tags))
                signal.Adopt(tag.UsualChange, tag.ChangesSeen, tag.Predictor, tag.Residuals);
        }
        if (scales[0].Ticks >= Rung.TicksToArm)
            group.Rungs[0].Arm();
    }

    /// <summary>Takes up a step that a tag had made. The releases did not keep its direction.</summary>
    public static void RememberStep(PastMoves past, float marginMw, int changesAgo)
    {
        past.Remember(marginMw, changesAgo);
        past.Remember(-marginMw, changesAgo);
    }

    /// <summary>Gives each open episode a track, with the figures that it had.</summary>
    public static void Reopen(
        Confirmer confirmer, IReadOnlyList<Episode> episodes, IReadOnlyList<string> names, DateTime lastScan)
    {
        var group = confirmer.Group;
        foreach (var episode in episodes)
        {
            var track = TrackOf(group, episode, names);
            var sinceOnset = (lastScan - (episode.Onset ?? episode.Start)).TotalSeconds;
            track.OnsetSeconds = group.Seconds - sinceOnset + track.LongestLeadSeconds;
            if (track.Kind == EpisodeKind.Cycle)
            {
                // It moves on to the main rung by itself, if it shows there.
                var isSlowJob = track.PeriodSeconds > 0 && !CycleFollower.IsTooFast(track.PeriodSeconds, group.Main);
                var rung = isSlowJob || track.LongestLeadSeconds >= group.Main.TickSeconds ? group.Main : group.Rungs[0];
                track.Cycle = CycleFollower.OfMatch(track, rung, rung.SecondsAt(ReopenedTicks), hadPaused: false);
            }
            else
            {
                var span = group.Main.TicksSince(track.OnsetSeconds) + 1;
                track.Move = MoveFollower.Of(track, group.Main, span, direction: track.Kind == EpisodeKind.Rise ? 1 : -1);
            }
            group.Tracks.Add(track);
        }
    }

    private static Track TrackOf(GroupSignals group, Episode episode, IReadOnlyList<string> names)
    {
        if (episode.Substations.Count < 2 || group.Tracks.Count == Tracker.MostTracks)
            throw new InvalidDataException("An episode has fewer than two members, or there are too many.");
        var track = new Track(group)
        {
            EpisodeStart = episode.Start,
            Kind = episode.Kind ?? EpisodeKind.Cycle,
            PeriodSeconds = episode.PeriodSeconds ?? 0,
            CoincidenceFactor = episode.CoincidenceFactor,
            ReserveMw = episode.ReserveImpactMw,
        };
        var shares = episode.Substations.Sum(substation => substation.Share);
        foreach (var substation in episode.Substations)
        {
            var tag = names.Index().First(name => name.Item == substation.Name).Index;
            var member = track.Admit(tag, leadSeconds: -substation.DelaySeconds ?? 0);
            member.IsCertain = true;
            member.SwingMw = episode.SwingMw * substation.Share / shares;
            member.PresentSwingMw = episode.PresentSwingMw * substation.Share / shares;
        }
        track.Settle();
        return track;
    }

    /// <summary>The releases kept changes, which give the levels back to the last gap.</summary>
    private static double[] LevelsOf(InheritedTag tag)
    {
        var levels = new double[tag.Changes.Length];
        var level = tag.Level;
        for (var age = 0; age < levels.Length; age++)
        {
            levels[age] = age <= tag.Run ? level : double.NaN;
            level -= tag.Changes[age];
        }
        return levels;
    }
}
