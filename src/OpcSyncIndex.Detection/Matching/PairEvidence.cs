using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>The evidence that two tags share a job, and by how many ticks the early one leads.</summary>
internal readonly record struct PairScore(double Nats, double Lead);

/// <summary>Judges a pair by its match, its onset and the tags that follow it. Judging changes nothing.</summary>
internal static class PairEvidence
{
    /// <summary>
    /// A pair whose own match is below this share of the threshold is passed over, whatever else might count.
    /// </summary>
    public const double LeastShare = 0.35;

    /// <summary>A link below this adds nothing, whatever its tag's onset.</summary>
    public const double FaintNats = 2;

    /// <summary>Beyond this length, a window is fewer tries, and a follower's share of them costs less.</summary>
    private const double ShortWindowTicks = 24;
    private const double FollowerSlope = 2;

    /// <summary>A quick look at the nominated delay alone, for choosing among nominations.</summary>
    public static Link Glimpse(Rung rung, Nomination pair, double delayNats)
    {
        var late = Match.Standardized(rung.Signals[pair.Late].Residuals, 0, stackalloc float[pair.Window]);
        var early = Match.Standardized(rung.Signals[pair.Early].Residuals, pair.Lag, stackalloc float[pair.Window]);
        return new Link(pair.Lag, Match.Of(late, early), delayNats);
    }

    /// <summary>How rare it is for both tags to have grown as much louder as they have.</summary>
    public static double OnsetRarity(Rung rung, Nomination pair) =>
        rung.Onsets.Nats(pair.Late, 0, pair.Window) + rung.Onsets.Nats(pair.Early, pair.Lag, pair.Window);

    /// <summary>The pair's link at the best of the delays that the prior allows.</summary>
    public static Link LinkOf(Rung rung, Nomination pair, DelayPrior prior, double enough)
    {
        var late = rung.Signals[pair.Late];
        var pattern = Match.Standardized(late.Residuals, 0, stackalloc float[pair.Window]);
        var link = Link.Find(rung, pattern, pair.Early, prior, enough);
        var match = link.Match.WithAtMost(late.MostSamples(0, pair.Window));
        return link.WithUsualRedundancy(rung, pair) with { Match = match };
    }

    /// <param name="rung">The time scale.</param>
    /// <param name="pair">The tags and the window.</param>
    /// <param name="threshold">A pair that cannot reach this gets no followers.</param>
    /// <param name="overrating">The factor by which the formula has lately overrated chance matches of these tags.</param>
    public static PairScore Of(Rung rung, Nomination pair, double threshold, double overrating)
    {
        var link = LinkOf(rung, pair, rung.PriorOf(pair.Early, pair.Late, 0), LeastShare * threshold);
        var onsetNats = link.OnsetNats(rung, OnsetRarity(rung, pair));
        var nats = link.Nats(rung) / overrating + onsetNats - Math.Max(0, rung.Tuning.NoOnsetNats - onsetNats / 2);
        var mostFollowerNats = rung.Tuning.FollowerCap * nats;
        if (nats >= threshold || nats + mostFollowerNats < threshold)
            return new PairScore(nats, link.Age);
        return new PairScore(nats + Math.Min(mostFollowerNats, FollowersNats(rung, pair, link.Age) / overrating), link.Age);
    }

    /// <summary>
    /// What the other tags show of the pair's pattern, beyond what the best of so many would by chance.
    /// </summary>
    private static double FollowersNats(Rung rung, Nomination pair, double lead)
    {
        var pattern = Match.Standardized(rung.Signals[pair.Late].Residuals, 0, stackalloc float[pair.Window]);
        var early = Match.Standardized(rung.Signals[pair.Early].Residuals, lead, stackalloc float[pair.Window]);
        TensorPrimitives.Add(pattern, early, pattern);
        Match.Standardize(pattern);

        var triesNats = rung.Tuning.FollowerNats - FollowerSlope * Math.Log(Math.Max(1, pair.Window / ShortWindowTicks));
        var choiceNats = Math.Log(Math.Max(1, rung.Signals.Length - 2)) + Math.Max(1, triesNats);
        var total = 0.0;
        for (var tag = 0; tag < rung.Signals.Length; tag++)
        {
            if (!MayFollow(rung, tag, pair))
                continue;

            // The start is one event, which the pair has counted already.
            var rarityNats = rung.Onsets.ReachesStart(pair.Window) ? 0 : rung.Onsets.Nats(tag, 0, pair.Window);
            var enough = Math.Max(FaintNats, choiceNats - rarityNats);
            var link = Link.Find(rung, pattern, tag, rung.PriorOf(tag, pair.Late, 0), enough);
            var nats = link.WithUsualRedundancy(rung, pair with { Early = tag }).Nats(rung, rarityNats);
            total += Math.Max(0, nats - choiceNats);
        }
        return total;
    }

    private static bool MayFollow(Rung rung, int tag, Nomination pair)
    {
        var group = rung.Group;
        if (tag == pair.Late || tag == pair.Early || group.Copies.IsCopy(tag) || rung.Signals[tag].FreshTicks < pair.Window)
            return false;
        return !group.AreInOneCycle(tag, pair.Late) && !group.AreInOneCycle(tag, pair.Early);
    }
}
