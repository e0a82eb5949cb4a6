using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The evidence that two tags share a job: their match, their growing loud together, and the tags that follow them.
/// </summary>
/// <param name="group">The signals.</param>
/// <param name="followerNats">What a further tag must show before it adds to the evidence.</param>
internal sealed class PairEvidence(GroupSignals group, double followerNats)
{
    /// <summary>Fitted: a pair's own match must reach this share of the threshold, before anything else counts.</summary>
    public const double LeastShare = 0.35;

    /// <summary>Fitted: followers add at most this multiple of the pair's own evidence.</summary>
    private const double FollowerCap = 1.3;

    /// <summary>Derived: a pair that is not loud cannot reach the threshold from below this share, whoever follows it.</summary>
    public const double LeastQuietShare = 1 / (1 + FollowerCap);

    /// <summary>Fitted: a redundancy is only an estimate, so loads that go on as usual also pay this for its logarithm.</summary>
    private const double RedundancyNats = 1.5;

    /// <summary>Chosen: the usual redundancy is that of this many windows, and of no fewer ticks.</summary>
    private const int UsualWindows = 4;
    private const int LeastUsualTicks = 256;

    /// <summary>Fitted: a pair's ambient correlation comes and goes, so this multiple of the group's mean is taken off.</summary>
    private const double AmbientFactor = 1.3;

    /// <summary>Derived: the sum of two tags has √2 times the ambient correlation with a third.</summary>
    private const double PatternGain = 1.414;

    /// <summary>Chosen: a link below this adds nothing, however loud its tag is.</summary>
    private const double FaintNats = 1;

    /// <summary>Chosen: a longer pattern has too many forms to be common.</summary>
    private const int LongestCommonWindow = 48;

    /// <summary>By how many ticks the early tag of the last pair leads the late one.</summary>
    public double Lead { get; private set; }

    /// <summary>The evidence in nats. A pair that is far below the threshold gets a rough figure.</summary>
    public double Nats(Nomination pair, double threshold)
    {
        var late = group.Tags[pair.Late];
        var early = group.Tags[pair.Early];
        Span<float> pattern = stackalloc float[pair.Window];
        Span<float> window = stackalloc float[pair.Window];
        var prior = group.Delays.PriorOf(pair.Early, pair.Late, 0);
        var link = Link.Find(Link.Read(late.Residuals, 0, pattern), early.Residuals, prior, enough: 0);
        if (link.Nats < LeastShare * threshold)
            return Math.Max(0, link.Nats);

        Lead = link.Age;
        early.Residuals.Read(Lead, window);
        var lateLoudness = late.Loudness.Nats(late.Residuals.Values[..pair.Window]);
        var earlyLoudness = early.Loudness.Nats(window);
        var areLoud = lateLoudness > 0 && earlyLoudness > 0;
        if (!areLoud && link.Nats * KeptShare(link, gain: 1) < LeastQuietShare * threshold)
            return link.Nats * KeptShare(link, gain: 1);
        Match.Standardize(window);

        var redundancy = UsualRedundancy(late, early, pair.Window);
        var match = Match.Of(pattern, window) with { Correlation = BeyondAmbient(link.Correlation, gain: 1) };
        var nats = Math.Min(link.Nats * KeptShare(link, gain: 1), match.Nats(redundancy) - prior.Cost(Lead));
        if (!areLoud)
            nats -= RedundancyNats * Math.Log(redundancy);
        if (nats < LeastShare * threshold)
            return Math.Max(0, nats);

        // Loudness and followers may lower the bar, but never reach it alone.
        var rarity = Math.Min(lateLoudness + earlyLoudness, group.Ambience.LoudPairNats);
        var loudness = areLoud ? Math.Min(nats, rarity) : 0;
        if (nats + loudness + FollowerCap * nats < threshold)
            return nats + loudness;
        TensorPrimitives.Add(pattern, window, pattern);
        Match.Standardize(pattern);
        nats += Math.Min(FollowerCap * nats, FollowersNats(pattern, pair));
        if (nats + loudness >= threshold && pair.Window <= LongestCommonWindow)
            nats *= Commonness.Discount(group, pattern, match.Samples / redundancy / pair.Window);
        return nats + loudness;
    }

    private static double UsualRedundancy(TagSignal late, TagSignal early, int window)
    {
        var ticks = Math.Clamp(UsualWindows * window, LeastUsualTicks, TickSeries.LongestWindow);
        Span<float> x = stackalloc float[ticks];
        Span<float> y = stackalloc float[ticks];
        Link.Read(late.Residuals, 0, x);
        Link.Read(early.Residuals, 0, y);
        return Match.UsualRedundancy(x, y, Math.Min(window, ticks / UsualWindows));
    }

    /// <summary>Takes the ambient correlation off, in Fisher's z.</summary>
    private double BeyondAmbient(double correlation, double gain)
    {
        var ambient = gain * AmbientFactor * group.Ambience.Correlation;
        return Math.Max(0, (correlation - ambient) / (1 - correlation * ambient));
    }

    /// <summary>The share of a link's evidence that is left without the ambient correlation. Evidence goes with r².</summary>
    private double KeptShare(Link link, double gain) => Math.Pow(BeyondAmbient(link.Correlation, gain) / link.Correlation, 2);

    /// <summary>What the other tags show of the pair's pattern, beyond what the best of so many would by chance.</summary>
    private double FollowersNats(ReadOnlySpan<float> pattern, Nomination pair)
    {
        var total = 0.0;
        for (var tag = 0; tag < group.Tags.Length; tag++)
        {
            if (!MayFollow(tag, pair))
                continue;
            var signal = group.Tags[tag];
            var loudness = signal.Loudness.Nats(signal.Residuals.Values[..pattern.Length]);
            var enough = Math.Max(FaintNats, followerNats - loudness);
            var link = Link.Find(pattern, signal.Residuals, group.Delays.PriorOf(tag, pair.Late, 0), enough);
            if (link.Nats <= enough)
                continue;
            var nats = link.Nats * KeptShare(link, PatternGain) + loudness;
            if (nats <= followerNats)
                continue;
            var isCopy = group.Copies.TryMarkEither(pair.Late, tag, link.Age)
                || group.Copies.TryMarkEither(pair.Early, tag, link.Age - Lead);
            total += isCopy ? 0 : nats - followerNats;
        }
        return total;
    }

    private bool MayFollow(int tag, Nomination pair)
    {
        if (tag == pair.Late || tag == pair.Early || group.Copies.IsCopy(tag) || group.Tags[tag].FreshTicks < pair.Window)
            return false;
        return !group.AreInOneTrack(tag, pair.Late) && !group.AreInOneTrack(tag, pair.Early);
    }
}
