using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>How well a tag follows the other members of a cycle.</summary>
/// <param name="Nats">The evidence.</param>
/// <param name="InStepNats">The same, were it not that steady jobs can be in step by chance.</param>
/// <param name="Correlation">Its correlation with them.</param>
/// <param name="LeadSeconds">Its lead, on the scale of the members' leads.</param>
internal readonly record struct Following(double Nats, double InStepNats, double Correlation, double LeadSeconds);

/// <summary>
/// Compares tags with the summed residuals of a track's members, in one window. Judging changes nothing.
/// </summary>
internal static class Followers
{
    /// <summary>One entry for each tag; those that were not judged have no evidence.</summary>
    /// <param name="track">The members.</param>
    /// <param name="rung">The time scale.</param>
    /// <param name="ticks">The window.</param>
    /// <param name="judgesOutsiders">Whether the other tags are judged too.</param>
    public static Following[] Of(Track track, Rung rung, int ticks, bool judgesOutsiders)
    {
        Span<float> sum = stackalloc float[ticks];
        Span<float> own = stackalloc float[ticks];
        var leads = track.Present.Select(member => new Participant(member.Tag, rung.LeadOf(member))).ToList();
        foreach (var (tag, lead) in leads)
            TensorPrimitives.Add(sum, Match.Standardized(rung.Signals[tag].Residuals, lead, own), sum);
        leads.Sort((first, second) => (first.Lead, first.Tag).CompareTo((second.Lead, second.Tag)));
        var middle = leads.Count / 2;

        // Each member moves to its best delay before the next is judged, or two would swap theirs.
        var followings = new Following[rung.Signals.Length];
        for (var i = 0; i < leads.Count; i++)
        {
            var residuals = rung.Signals[leads[i].Tag].Residuals;
            TensorPrimitives.Subtract(sum, Match.Standardized(residuals, leads[i].Lead, own), sum);
            var following = Judge(rung, sum, leads[i].Tag, leads[i == middle ? middle - 1 : middle]);
            if (following.Nats > 0)
                leads[i] = leads[i] with { Lead = following.LeadSeconds / rung.TickSeconds };
            followings[leads[i].Tag] = following;
            TensorPrimitives.Add(sum, Match.Standardized(residuals, leads[i].Lead, own), sum);
        }

        for (var tag = 0; judgesOutsiders && tag < followings.Length; tag++)
        {
            if (!track.Has(tag) && !rung.Group.Copies.IsCopy(tag))
                followings[tag] = Judge(rung, sum, tag, leads[middle]);
        }

        // In a long window, a faint likeness to a strong job is chance more often than the formula has it.
        var typical = leads.Select(member => followings[member.Tag].Correlation).Order().ElementAt(middle);
        var least = rung.Tuning.MemberShare * typical;
        return Array.ConvertAll(followings, following => following.Correlation >= least ? following : default);
    }

    private static Following Judge(Rung rung, ReadOnlySpan<float> others, int tag, Participant reference)
    {
        Span<float> pattern = stackalloc float[others.Length];
        others.CopyTo(pattern);
        Match.Standardize(pattern);
        var prior = rung.PriorOf(tag, reference.Tag, reference.Lead);
        var link = Link.Find(rung, pattern, tag, prior, PairEvidence.FaintNats);
        if (link.Match.Correlation <= 0)
            return default;
        var onsetNats = rung.Onsets.Nats(tag, (int)link.Age, pattern.Length);
        var inStepNats = (link with { Redundancy = 1 }).Nats(rung, onsetNats);
        return new Following(link.Nats(rung, onsetNats), inStepNats, link.Match.Correlation, link.Age * rung.TickSeconds);
    }
}
