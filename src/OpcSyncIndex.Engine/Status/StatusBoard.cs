using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Status;

/// <summary>Keeps the ServiceLevel and the status tags up to date, and tells how the inputs are doing.</summary>
internal sealed class StatusBoard(Roster roster, EngineParts engine)
{
    /// <summary>How often <see cref="Update"/> is to be called.</summary>
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);

    private const int UpdatesInSecond = 4;
    private const string NoCommunication = "BadNoCommunication";
    private const string OutOfRange = "BadOutOfRange";

    private int _turn;

    public void Update()
    {
        var failure = engine.Archive.Failure;
        var isWell = failure is null;
        roster.StoreAlarm.Update(!isWell, failure);
        foreach (var source in roster.Sources)
        {
            // That a source is lost is known before a slow scan shows it.
            var status = source.Status;
            isWell &= status.State == ConnectionState.Connected;
            roster.OutputOf(status.Name)?.Update(status);
        }

        var groups = roster.Groups;
        var level = ServiceLevel.Of([.. groups.Select(group => group.Health)], isWell);
        if (level != engine.Server.ServiceLevel)
            engine.Server.ServiceLevel = level;

        _turn = (_turn + 1) % UpdatesInSecond;
        for (var index = _turn; index < groups.Count; index += UpdatesInSecond)
            groups[index].UpdateStatus();
    }

    /// <summary>
    /// The time from which history's age counts: the earliest of our clock and the groups' scans, so that no one wrong
    /// clock can empty it. Null before the first scan.
    /// </summary>
    public DateTime? Present()
    {
        var groups = roster.Groups.Select(group => group.Health).Where(health => health.ScanTime is not null).ToList();
        if (groups.Count == 0)
            return null;

        // With no data at all nothing ages, but the limit on size still holds.
        var scans = groups.Where(health => health.GoodShare > 0).Select(health => health.ScanTime!.Value);
        return Times.Min(engine.Now, scans.DefaultIfEmpty(DateTime.UnixEpoch).Min());
    }

    /// <summary>The input of each of a group's substations, in its own order; none if there is no such group.</summary>
    public List<TagStatus> TagsOf(string group)
    {
        var statuses = new List<TagStatus>();
        foreach (var (tag, time, value, isLive) in roster.FindGroup(group)?.ReadInputs() ?? [])
        {
            var source = tag.Settings.Source;
            string? problem = null;
            if (!isLive)
                problem = $"Source {source} is not delivering.";
            else if (!double.IsFinite(value))
                problem = roster.FindSource(source)?.Explain(tag) ?? "";
            statuses.Add(new TagStatus(
                tag.Substation,
                source,
                tag.Settings.Address,
                PowerMw: problem is null ? value : double.NaN,
                Time: Times.IsPlausible(time) ? time : null,
                Status: isLive ? tag.Status : NoCommunication,
                problem));
        }

        var ranges = roster.FindGroup(group)?.Settings.Substations.ToDictionary(one => one.Name, PowerRange.Of) ?? [];
        return
        [
            .. statuses.GroupBy(status => status.Substation)
                .Select(feeds => InRange(SumOf([.. feeds]), ranges.GetValueOrDefault(feeds.Key))),
        ];
    }

    private static TagStatus InRange(TagStatus sum, PowerRange range) =>
        sum.Problem is not null || range.Contains(sum.PowerMw) ? sum : sum with
        {
            PowerMw = double.NaN,
            Status = OutOfRange,
            Problem = $"Its feeds add up to {Detection.Megawatts.Text(sum.PowerMw)} MW, beyond MinMw or MaxMw.",
        };

    /// <summary>
    /// Several feeds show as one input, which is as bad as the first bad one and as old as the oldest.
    /// </summary>
    private static TagStatus SumOf(TagStatus[] feeds)
    {
        if (feeds is [var only])
            return only;
        var bad = Array.Find(feeds, feed => feed.Problem is not null);
        return (bad ?? feeds[0]) with
        {
            Source = string.Join(", ", feeds.Select(feed => feed.Source).Distinct()),
            Node = string.Join(" + ", feeds.Select(feed => feed.Node)),
            PowerMw = feeds.Sum(feed => feed.PowerMw),
            Time = feeds.Min(feed => feed.Time),
            Problem = bad is null ? null : $"Feed {bad.Node}: {bad.Problem}",
        };
    }
}
