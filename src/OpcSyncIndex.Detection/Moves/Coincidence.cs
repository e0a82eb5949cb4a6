namespace OpcSyncIndex.Detection;

/// <summary>A tag with a rare move.</summary>
/// <param name="Participant">The tag, and how much earlier than the latest it moved.</param>
/// <param name="Nats">How rare the move is for it.</param>
/// <param name="TimingNats">The logarithm of the number of ticks in which it would have been as close to the latest.</param>
internal readonly record struct Mover(Participant Participant, double Nats, double TimingNats)
{
    public double NetNats => Nats - TimingNats;

    /// <summary>Sorts the best witness first, and equal ones in the group's order.</summary>
    public (double, int) Rank => (-NetNats, Participant.Tag);
}

/// <summary>
/// The evidence in several tags having a rare move at once: the chance that some k of N tags all have one as rare as
/// the k-th rarest, at the k that makes it least. The least rare of them sets the evidence, so one huge move proves
/// nothing.
/// </summary>
/// <param name="Nats">The evidence.</param>
/// <param name="Count">The k that gives it.</param>
internal readonly record struct Coincidence(double Nats, int Count)
{
    /// <summary>Judges movers that are sorted by their net evidence, the highest first.</summary>
    public static Coincidence Of(List<Mover> movers, int tags, Tuning tuning)
    {
        var best = default(Coincidence);
        var costNats = 0.0;
        var leastRarity = double.PositiveInfinity;
        for (var count = 1; count <= movers.Count; count++)
        {
            var mover = movers[count - 1];
            var choiceNats = Math.Log((tags - count + 1.0) / count);
            costNats += choiceNats + mover.TimingNats + (count > 2 ? tuning.DependenceNats : 0);
            leastRarity = Math.Min(leastRarity, mover.Nats);
            var nats = count * leastRarity - costNats;
            if (count >= 2 && nats > best.Nats)
                best = new Coincidence(nats, count);
        }
        return best;
    }
}
