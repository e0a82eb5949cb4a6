using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Judges who belongs to a dip or a rise, whose one or two edges are too few to correlate: a member's level shifts with the
/// others', by far more than it did over equal spans in its own past.
/// </summary>
internal static class ShiftRoster
{
    /// <summary>Fitted: what a tag must show to join, beyond the logarithm of the number of tags.</summary>
    private const double JoinNats = 4.5;

    /// <summary>Fitted: a member that is not certain leaves below this.</summary>
    private const double LeaveNats = 2.5;

    /// <summary>Chosen: a shorter shift may be a spike.</summary>
    private const int LeastTicks = 3;

    /// <summary>Chosen: a tag's past is this long.</summary>
    private const int PastTicks = 200;

    /// <summary>Fitted: a member makes this share of its shift within the edge itself, and not by drifting.</summary>
    private const double EdgeShare = 0.4;
    private const int EdgeTicks = 2;

    public static void Review(GroupSignals group, Track track, Excursion excursion)
    {
        if (excursion.Ticks < LeastTicks)
            return;
        var anchor = track.MiddleMember;
        var barNats = Math.Log(group.Tags.Length) + JoinNats;
        var doubtful = new List<Member>();
        for (var tag = 0; tag < group.Tags.Length; tag++)
        {
            if (track.Find(tag) is { } member)
            {
                var nats = NatsAt(group, tag, (int)member.Lead, excursion);
                if (!member.IsCertain && nats < LeaveNats)
                    doubtful.Add(member);
            }
            else if (!group.Copies.IsCopy(tag))
            {
                var (lead, nats) = BestLead(group, tag, group.Delays.PriorOf(tag, anchor.Tag, Math.Floor(anchor.Lead)), excursion);
                if (nats >= barNats && !group.Copies.TryMarkEither(anchor.Tag, tag, lead - anchor.Lead))
                    track.Admit(tag, lead);
            }
        }
        if (track.Members.Count(member => member.IsPresent) - doubtful.Count >= 2)
            doubtful.ForEach(member => member.IsPresent = false);
        track.Settle();
    }

    /// <summary>The lead at which the tag's own edge is largest, and the evidence there less the cost of that delay.</summary>
    private static (int Lead, double Nats) BestLead(GroupSignals group, int tag, DelayPrior prior, Excursion excursion)
    {
        var changes = group.Tags[tag].Changes;
        var plain = (Lead: (int)prior.Plain, Nats: NatsAt(group, tag, (int)prior.Plain, excursion));
        var lead = Enumerable.Range(prior.FirstAge, prior.LastAge - prior.FirstAge + 1)
            .Where(age => excursion.FirstAge + age is >= 0 and < TickSeries.Capacity)
            .MaxBy(age => excursion.Direction * changes[excursion.FirstAge + age]);
        var nats = NatsAt(group, tag, lead, excursion) - Math.Min(prior.Cost(lead), prior.NearNats);
        return nats > plain.Nats ? (lead, nats) : plain;
    }

    /// <summary>z² / 2, where z is the shift over the root mean square of the shifts in the tag's past.</summary>
    private static double NatsAt(GroupSignals group, int tag, int lead, Excursion excursion)
    {
        var newest = Math.Max(0, excursion.NewestAge + lead);
        var ticks = excursion.FirstAge + lead + 1 - newest;
        if (ticks < LeastTicks)
            return 0;
        var span = ticks + 1 + Excursion.BeforeTicks;
        Span<float> levels = stackalloc float[2 * span + PastTicks];
        group.Tags[tag].ReadLevels(newest, levels);

        var shift = excursion.Direction * Shift(levels[..span], ticks);
        var edge = excursion.Direction * (levels[ticks - EdgeTicks] - levels[ticks + EdgeTicks - 1]);
        if (shift <= group.VoltageMw(tag) || edge < EdgeShare * shift)
            return 0;
        var squares = 0.0;
        for (var age = span; age < span + PastTicks; age++)
            squares += Math.Pow(Shift(levels.Slice(age, span), ticks), 2);
        return shift * shift / (2 * Math.Max(squares / PastTicks, double.Epsilon));
    }

    private static double Shift(ReadOnlySpan<float> levels, int ticks) =>
        TensorPrimitives.Average(levels[..ticks]) - TensorPrimitives.Average(levels[^Excursion.BeforeTicks..]);
}
