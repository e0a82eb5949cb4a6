using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Sampling;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>
/// Finds channels that rise and fall with a larger one at every step, as reactive power does with its load. Loads that
/// swing in step do so only in an episode, and each has noise of its own.
/// </summary>
internal sealed class Followers(List<Channel> channels, Survey survey)
{
    private const int FewestSteps = 25;
    private const int MostCompared = 200;
    private const double LeastAgreement = 0.8;

    /// <summary>Reactive power over active, at a power factor of 0.8.</summary>
    private const double LargestShare = 0.75;

    /// <summary>
    /// The followers whose names differ from their leaders' by the same words at several substations, in whatever
    /// language. Numbers and single letters name feeders, and do not count.
    /// </summary>
    public IEnumerable<Channel> OfEachSubstation() => Pairs()
        .Select(pair => (pair.Follower, Difference: Difference(pair.Leader.Name, pair.Follower.Name)))
        .Where(entry => entry.Difference is not null)
        .GroupBy(entry => entry.Difference, entry => entry.Follower)
        .Where(same => same.Distinct().Count() > 1)
        .SelectMany(same => same);

    public IEnumerable<(Channel Leader, Channel Follower)> Pairs() =>
        from follower in channels.Take(MostCompared)
        where !follower.NamesPower
        from leader in channels.Take(MostCompared)
        where Size(follower) < LargestShare * Size(leader) && MoveTogether(leader.Index, follower.Index)
        select (leader, follower);

    private static string? Difference(string leader, string follower)
    {
        var ofLeader = Words.Of(leader);
        var ofFollower = Words.Of(follower);
        var lost = ofLeader.Except(ofFollower).ToList();
        var gained = ofFollower.Except(ofLeader).ToList();
        if (!ofLeader.Intersect(ofFollower).Any() || gained.Count == 0)
            return null;
        if (lost.Concat(gained).Any(word => !char.IsLetter(word[0]))
            || (lost is [[_]] && gained is [[_]] && lost[0] != "p"))
        {
            return null;
        }
        return $"{string.Join(' ', lost)}/{string.Join(' ', gained)}";
    }

    private double Size(Channel channel) => Math.Abs(survey.Channels[channel.Index].Shape.Mean);

    private bool MoveTogether(int leader, int follower)
    {
        var rows = survey.Snapshots.Rows;
        var along = 0;
        var against = 0;
        for (var row = 1; row < rows.Count; row++)
        {
            var product = (rows[row][leader] - rows[row - 1][leader]) * (rows[row][follower] - rows[row - 1][follower]);
            along += product > 0 ? 1 : 0;
            against += product < 0 ? 1 : 0;
        }
        return along + against >= FewestSteps && Math.Max(along, against) >= LeastAgreement * (along + against);
    }
}
