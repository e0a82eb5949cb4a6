using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Which groups were there in a past range, and for how long each was watched.</summary>
public static class GroupPast
{
    private static readonly string[] Evidence = [nameof(ScanResult.Evidence)];

    /// <summary>The groups that have history in a range, and have since been renamed or removed.</summary>
    public static List<string> FormerGroups(
        HistoryReader history, ServiceSettings settings, DateTime first, DateTime last) =>
    [
        .. history.OwnersOf(Evidence[0]).Except(settings.Groups.Select(group => group.Name))
            .Where(group => history.Scans(group, Evidence, first, last).Any()
                || history.Episodes(group, first, last).Any()
                || history.Violations(group, first, last).Any())
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The time in which an episode would have been seen. Only such scans have evidence.</summary>
    public static double WatchedSeconds(HistoryReader history, string group, DateTime from, DateTime to)
    {
        // The first release did not store its period.
        var periods = history.Tags(group).Select(MovementTags.SpansOf).OfType<DetectorOptions>();
        var longestPeriod = periods.DefaultIfEmpty(new DetectorOptions()).Max(options => options.ScanSeconds);
        var seconds = 0.0;
        var next = from;
        foreach (var quarter in history.Quarters(group, Evidence, from, to - Quarter.Length))
        {
            seconds += OfScans(next, quarter.Start);
            if (quarter.Tags[0] is { Count: > 1 } scans)
            {
                var step = (scans.Last.Time - scans.First.Time).TotalSeconds / (scans.Count - 1);
                seconds += scans.Known.Count * Math.Min(step, longestPeriod);
            }

            next = quarter.End;
        }

        return Math.Min(seconds + OfScans(next, to), (to - from).TotalSeconds);

        double OfScans(DateTime first, DateTime end)
        {
            var sum = 0.0;
            var previous = DateTime.MinValue;
            foreach (var (time, values) in first < end ? history.Scans(group, Evidence, first, end.AddTicks(-1)) : [])
            {
                sum += values[0].HasValue ? Math.Min((time - previous).TotalSeconds, longestPeriod) : 0;
                previous = time;
            }

            return sum;
        }
    }
}
