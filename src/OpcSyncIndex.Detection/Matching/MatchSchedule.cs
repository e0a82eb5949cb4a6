namespace OpcSyncIndex.Detection;

/// <summary>Which windows a <see cref="MatchTest"/> tries, how often, and what that costs.</summary>
/// <param name="Windows">The windows' lengths in ticks, rising.</param>
/// <param name="Interval">Every pair is examined once in this many ticks.</param>
/// <param name="ExtraNats">What is added to the threshold for each window.</param>
/// <param name="FollowerNats">What a further tag must show before it adds to a pair's evidence.</param>
/// <param name="FollowsLoudTags">Whether pairs of loud tags are examined at every tick besides.</param>
internal sealed record MatchSchedule(
    int[] Windows, int Interval, Func<int, double> ExtraNats, double FollowerNats, bool FollowsLoudTags)
{
    /// <summary>Chosen: each window is about a third longer than the last, so none is far from an episode's age.</summary>
    private static readonly int[] ShortWindows = [8, 10, 12, 16, 20, 26, 34, 48];
    private static readonly int[] LongWindows = [64, 96, 128, 192, 256, 384, TickSeries.LongestWindow];

    /// <summary>Chosen: a fast timescale sees a slow job as a few edges, which shorter windows would take for a match.</summary>
    private static readonly int[] FastWindows = [16, 20, 26, 34, 48, 64, 96];

    /// <summary>
    /// Fitted: what the choice among short windows costs, with what the tail of real loads has beyond Student's.
    /// </summary>
    private const double ShortNats = 4.3;

    /// <summary>Fitted: a short window beyond this length is, in effect, a new try only once in its length over this.</summary>
    private const double TicksPerTry = 24;

    /// <summary>
    /// Fitted: long windows are fewer tries still, and their tails are lighter. They pay nothing at this length.
    /// </summary>
    private const double FreeTicks = 150;
    private const double LongSlope = 2.5;

    /// <summary>Fitted: a fast timescale adds to the slow one's false alarms, and gets a small part of the budget.</summary>
    private const double FastNats = 2;

    /// <summary>Fitted: what a follower must show in a short window, beyond the logarithm of the number of tags.</summary>
    private const double ShortFollowerNats = 4;

    /// <summary>
    /// Chosen: the work on pairs grows with the square of the tags, so a sweep takes a tick for each so many of them.
    /// </summary>
    private const int TagsPerSweepTick = 12;

    /// <summary>
    /// Chosen: long windows change slowly, so their sweep takes a tick for each so many tags, and no fewer ticks.
    /// </summary>
    private const int TagsPerLongSweepTick = 2;
    private const int LeastLongSweepTicks = 12;

    public static MatchSchedule Short(int tags) =>
        new(ShortWindows, SweepTicks(tags), ShortExtraNats, ChoiceNats(tags) + ShortFollowerNats, FollowsLoudTags: true);

    public static MatchSchedule Fast(int tags) =>
        Short(tags) with { Windows = FastWindows, ExtraNats = window => ShortExtraNats(window) + FastNats };

    /// <summary>
    /// Shared cooling gives many tags a little of a long pattern at once, so a follower pays for its choice twice.
    /// </summary>
    public static MatchSchedule Long(int tags) => new(
        LongWindows,
        Math.Max(LeastLongSweepTicks, tags / TagsPerLongSweepTick),
        window => LongSlope * Math.Log(FreeTicks / window),
        2 * ChoiceNats(tags),
        FollowsLoudTags: false);

    private static int SweepTicks(int tags) => (tags + TagsPerSweepTick - 1) / TagsPerSweepTick;

    private static double ShortExtraNats(int window) => ShortNats - Math.Log(Math.Max(1, window / TicksPerTry));

    private static double ChoiceNats(int tags) => Math.Log(Math.Max(1, tags - 2));
}
