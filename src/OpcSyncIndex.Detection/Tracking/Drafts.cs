namespace OpcSyncIndex.Detection;

/// <summary>
/// Makes of a finding the track that it would be by itself. The <see cref="Tracker"/> opens or merges that.
/// </summary>
internal static class Drafts
{
    /// <summary>A window this short has no room for a trend, nor for more than a crossing or two.</summary>
    private const int ShortWindowTicks = 16;

    /// <summary>
    /// In a long window, one deep pause would set the range and hide a job's own swing. So a share is cut off each end.
    /// </summary>
    private const int LongWindowTicks = 64;
    private const double OutlyingShare = 0.1;

    public static Track OfMove(Finding finding) => Of(finding, finding.Direction > 0 ? EpisodeKind.Rise : EpisodeKind.Dip);

    /// <summary>
    /// With its onset and all its members; null if the pair only shares a trend or a move.
    /// </summary>
    public static Track? OfMatch(Finding finding)
    {
        var rung = finding.Rung;
        var draft = Of(finding, EpisodeKind.Cycle);
        if (rung.Tuning.RefusesTrends && !GoesUpAndDown(draft, finding))
            return null;

        var ticks = Math.Min(Extent.TicksSinceOnset(draft, rung, finding.SpanTicks), rung.WindowTicks);
        draft.OnsetSeconds = rung.SecondsAt(ticks - 1);
        Membership.Review(draft, rung, draft.OnsetSeconds);
        return draft;
    }

    /// <summary>
    /// Whether the members have crossed their range more often than one move and its way back would explain.
    /// </summary>
    public static bool CyclesOften(Track draft, Finding finding) => CrossingsOf(LevelsOf(draft, finding)).Count > 3;

    private static bool GoesUpAndDown(Track draft, Finding finding)
    {
        var levels = LevelsOf(draft, finding);
        var crossings = CrossingsOf(levels);
        if (finding.SpanTicks <= ShortWindowTicks)
            return crossings.Count > 1;
        var mayHavePaused = finding.Rung.IsMain && finding.SpanTicks >= LongWindowTicks && crossings.Count == 2;
        return crossings.IsCycle || (mayHavePaused && CrossingsOf(WithoutOutliers(levels)).IsCycle);
    }

    private static float[] LevelsOf(Track draft, Finding finding)
    {
        var levels = new float[Math.Min(finding.SpanTicks + 1, finding.Rung.LevelTicks)];
        draft.SumLevels(finding.Rung, levels);
        return levels;
    }

    private static float[] WithoutOutliers(float[] levels)
    {
        float[] sorted = [.. levels.Order()];
        var cut = (int)(OutlyingShare * levels.Length);
        return Array.ConvertAll(levels, level => Math.Clamp(level, sorted[cut], sorted[^(cut + 1)]));
    }

    private static Crossings CrossingsOf(float[] levels) => Crossings.Of(levels, levels[^1], direction: 0);

    private static Track Of(Finding finding, EpisodeKind kind)
    {
        var rung = finding.Rung;
        var onsetSeconds = rung.SecondsAt(finding.SpanTicks - 1);
        var draft = new Track(rung.Group) { Kind = kind, OnsetSeconds = onsetSeconds, Evidence = finding.Evidence };
        foreach (var (tag, lead) in finding.Participants)
            draft.Admit(tag, lead * rung.TickSeconds);
        draft.Settle();
        return draft;
    }
}
