using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <summary>Adds up the history of a range, which ends just before <paramref name="to"/>.</summary>
internal sealed class StoredSummary(HistoryReader history, ServiceSettings settings, DateTime from, DateTime to)
{
    private const int MostOpenAtOnce = 1000;

    private readonly DateTime _last = to.AddTicks(-1);

    /// <summary>Null for all.</summary>
    public string? Region { get; init; }

    public Summary Read(IReadOnlyList<string> groups, CancellationToken aborted)
    {
        var regions = settings.Groups.IntersectBy(groups, group => group.Name)
            .ToDictionary(group => group.Name, group => group.Regions());
        var builder = new SummaryBuilder(from, to) { Regions = regions, Region = Region };
        foreach (var stored in groups.SelectMany(Episodes).OrderBy(stored => stored.Episode.Start))
        {
            // What was open when its group was removed does not go on.
            var through = stored.Episode.End ?? stored.Through;
            var episode = IsFormer(stored.Group) ? stored.Episode with { End = through } : stored.Episode;
            builder.Add(stored.Group, episode, through);
        }

        var limits = new Dictionary<string, List<StoredLimits>>();
        var watches = new List<GroupWatch>();
        foreach (var group in groups)
        {
            aborted.ThrowIfCancellationRequested();
            foreach (var stored in history.Violations(group, from, _last))
                builder.Add(group, stored.Violation);
            limits[group] = StoredLimits.During(history, group, from, _last).ConvertAll(stretch => stretch.Limits);
            watches.Add(new GroupWatch(group, GroupPast.WatchedSeconds(history, group, from, to), IsFormer(group)));
        }

        var summary = builder.ToSummary(HasLimit);
        var hasLimits = limits.Values.Any(ofGroup => ofGroup.Exists(one => one.LimitsAnySubstation));
        return summary with { Groups = watches, HasLimits = hasLimits || summary.Violations > 0 };

        bool HasLimit(string group, string substation, LimitRule rule) =>
            limits[group].Exists(one => one.Of(substation, rule) is not null);
    }

    private bool IsFormer(string group) => settings.Groups.All(present => present.Name != group);

    private IEnumerable<StoredEpisode> Episodes(string group) => history
        .EpisodesDuring(group, from, from, MostOpenAtOnce)
        .Where(stored => stored.Episode.Start < from)
        .Concat(history.Episodes(group, from, _last));
}
