using System.Numerics;
using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// A steady or smooth cycle has too few independent samples to prove a member. A tag is its peer all the same if it has swung
/// with the members since the onset, about as closely as they do, and was not doing the same before.
/// </summary>
internal sealed class CyclePeers
{
    /// <summary>Fitted: separate jobs of one period seldom keep step for this many cycles, and no fewer ticks.</summary>
    private const double LeastCycles = 4;
    private const int LeastTicks = 40;

    /// <summary>Fitted: a peer has this share of the members' correlation, and no less than the second.</summary>
    private const double CorrelationShare = 0.7;
    private const double LeastCorrelation = 0.55;

    /// <summary>Fitted: at the onset, a peer's tone changed by this share of its size, in amplitude or in phase.</summary>
    private const double ChangeShare = 0.55;

    /// <summary>Chosen: tones are compared over this many cycles on either side of the onset, and no fewer ticks.</summary>
    private const int ToneCycles = 2;
    private const int LeastToneTicks = 20;

    private readonly GroupSignals _group;
    private readonly Track _track;
    private readonly float[] _sum;
    private readonly double _enough;

    private CyclePeers(GroupSignals group, Track track, int window)
    {
        _group = group;
        _track = track;
        _sum = new float[window];
        foreach (var member in track.Present)
            TensorPrimitives.Add<float>(_sum, Swings(member.Tag, member.Lead), _sum);
        var typical = track.Present.Select(member => Correlation(member.Tag, member.Lead)).Order().ElementAt(track.Present.Count / 2);
        _enough = Math.Max(LeastCorrelation, CorrelationShare * typical);
    }

    /// <summary>Null if the track has no period, or is too young.</summary>
    public static CyclePeers? Of(GroupSignals group, Track track, int window)
    {
        var period = track.Description.PeriodTicks;
        return period > 0 && window >= Math.Max(LeastTicks, LeastCycles * period) ? new CyclePeers(group, track, window) : null;
    }

    public bool Keeps(Member member, DelayPrior prior) =>
        Follows(member.Tag, member.Lead, prior) && HasChanged(member.Tag, member.Lead) != false;

    /// <summary>The lead at which a tag that is no member is a peer; null if it is none.</summary>
    public double? LeadOf(int tag, DelayPrior prior)
    {
        if (HasChanged(tag, prior.Plain) != true)
            return null;
        if (Follows(tag, prior.Expected, prior))
            return prior.Expected;
        var best = Enumerable.Range(prior.FirstAge, prior.LastAge - prior.FirstAge + 1).MaxBy(lead => Correlation(tag, lead));
        return Follows(tag, best, prior) ? best : null;
    }

    /// <summary>A load that mirrors a cycle also seems to follow it, half a period away.</summary>
    private bool Follows(int tag, double lead, DelayPrior prior) =>
        Correlation(tag, lead) >= Math.Max(_enough, -Correlation(tag, prior.Expected));

    /// <summary>With the other members' swings.</summary>
    private double Correlation(int tag, double lead)
    {
        var swings = Swings(tag, lead);
        Span<float> others = stackalloc float[_sum.Length];
        _sum.CopyTo(others);
        if (_track.Has(tag))
            TensorPrimitives.Subtract(others, swings, others);
        var cosine = TensorPrimitives.CosineSimilarity(swings, others);
        return float.IsFinite(cosine) ? cosine : 0;
    }

    /// <summary>Null once the time before the onset is out of memory.</summary>
    private bool? HasChanged(int tag, double lead)
    {
        var period = _track.Description.PeriodTicks;
        var ticks = (int)Math.Round(period * Math.Max(ToneCycles, Math.Ceiling(LeastToneTicks / period)));
        var onsetAge = _track.Age + (int)lead;
        if (onsetAge < ticks || onsetAge + ticks > TickSeries.Capacity)
            return null;

        // Whole cycles lie between the two windows' starts, so an unchanged tone has one phase in both.
        var changes = _group.Tags[tag].Changes.Values[((int)onsetAge - ticks)..];
        var after = Tone.Of(changes[..ticks], period).Mean;
        var before = Tone.Of(changes[ticks..(2 * ticks)], period).Mean * Complex.FromPolarCoordinates(1, 2 * Math.PI * ticks / period);
        return (after - before).Magnitude >= ChangeShare * after.Magnitude && 2 * after.Magnitude > _group.VoltageMw(tag);
    }

    private float[] Swings(int tag, double lead)
    {
        var swings = new float[_sum.Length];
        _group.Tags[tag].ReadSwings(lead, swings);
        Match.Standardize(swings);
        return swings;
    }
}
