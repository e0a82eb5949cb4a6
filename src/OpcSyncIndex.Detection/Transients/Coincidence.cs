namespace OpcSyncIndex.Detection;

/// <summary>
/// The evidence in several tags having a rare event at once: the chance that some k of N tags all have one as rare as the
/// k-th rarest, at the k that makes it least. The least rare of them sets the evidence, so one huge event proves nothing.
/// </summary>
internal sealed class Coincidence(GroupSignals group)
{
    /// <summary>Fitted: what each tag past the second pays, since a shared cycle makes small events coincide.</summary>
    private const double DependenceNats = 2.2;

    /// <summary>Fitted: what a tag must show, beyond the logarithm of their number, to be named with the others.</summary>
    private const double MemberNats = 3.5;

    private readonly List<Witness> _witnesses = new(group.Tags.Length);
    private double _weakestNats;

    /// <summary>Starts again with a tag that has just had its event.</summary>
    public void Begin(int tag, double nats)
    {
        _witnesses.Clear();
        _witnesses.Add(new Witness(new Participant(tag, 0), nats, nats));
    }

    /// <summary>Adds another tag, whose event is rare by <paramref name="nats"/> and might have come in so many ticks.</summary>
    public void Add(Participant participant, double nats, double ticksOfFreedom) =>
        _witnesses.Add(new Witness(participant, nats, nats - Math.Log(ticksOfFreedom)));

    public double Nats()
    {
        var tags = group.Tags.Length;
        _witnesses.Sort((first, second) => second.NetNats.CompareTo(first.NetNats));
        var best = 0.0;
        var counted = 0;
        var choiceNats = 0.0;
        var leastRarity = double.PositiveInfinity;
        var freedomNats = 0.0;
        for (var i = 0; i < _witnesses.Count; i++)
        {
            var witness = _witnesses[i];
            if (IsExplainedByEarlier(i))
                continue;
            counted++;
            choiceNats += Math.Log((tags - counted + 1.0) / counted);
            leastRarity = Math.Min(leastRarity, witness.Nats);
            freedomNats += witness.Nats - witness.NetNats;
            var nats = counted * leastRarity - freedomNats - choiceNats - (counted - 2) * DependenceNats;
            if (counted < 2 || nats <= best)
                continue;
            best = nats;
            _weakestNats = witness.NetNats;
        }
        return best;
    }

    /// <summary>The tags behind the last evidence, and those that were rare enough to be with them.</summary>
    public List<Participant> Participants()
    {
        var enough = Math.Min(_weakestNats, Math.Log(group.Tags.Length) + MemberNats);
        return [.. _witnesses.Where(witness => witness.NetNats >= enough).Select(witness => witness.Participant)];
    }

    /// <summary>Tags that follow one job have their events together, and count once.</summary>
    private bool IsExplainedByEarlier(int index)
    {
        for (var earlier = 0; earlier < index && group.Tracks.Count > 0; earlier++)
        {
            if (group.AreInOneTrack(_witnesses[earlier].Participant.Tag, _witnesses[index].Participant.Tag))
                return true;
        }
        return false;
    }

    private readonly record struct Witness(Participant Participant, double Nats, double NetNats);
}
