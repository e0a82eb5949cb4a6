namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>Gives alarms to the true episodes that they were raised for, by time and by substations.</summary>
internal static class Matching
{
    /// <summary>
    /// Each episode's alarms, and those that are for none. Both lists are in the order of their starts.
    /// </summary>
    public static (List<Period>[] ByEpisode, List<Period> False) Of(Trial trial, IEnumerable<Period> alarms)
    {
        var episodes = trial.Episodes;
        List<Period>[] byEpisode = [.. episodes.Select(_ => new List<Period>())];
        var unmatched = new List<Period>();
        var current = new List<int>();
        var next = 0;
        foreach (var alarm in alarms)
        {
            for (; next < episodes.Count && episodes[next].Start <= alarm.Start; next++)
                current.Add(next);
            current.RemoveAll(index => episodes[index].End + trial.Grace < alarm.Start);
            var bestFirst = current.Where(index => Fits(episodes[index], alarm))
                .OrderByDescending(index => Likeness(episodes[index], alarm))
                .ThenBy(index => byEpisode[index].Count > 0)
                .ToList();
            if (bestFirst.Count == 0)
                unmatched.Add(alarm);

            // One alarm may name the substations of two episodes that go on at once, and then finds both.
            var alsoFound = bestFirst.Skip(1)
                .Where(index => byEpisode[index].Count == 0 && Shared(episodes[index], alarm) >= 2);
            foreach (var index in bestFirst.Take(1).Concat(alsoFound))
                byEpisode[index].Add(alarm);
        }
        return (byEpisode, unmatched);
    }

    public static int Shared(Period one, Period other) => one.Substations.Intersect(other.Substations).Count();

    private static bool Fits(Period episode, Period alarm) =>
        episode.Substations.Count == 0 || alarm.Substations.Count == 0 || Shared(episode, alarm) > 0;

    private static double Likeness(Period episode, Period alarm) =>
        (double)Shared(episode, alarm) / Math.Max(1, episode.Substations.Union(alarm.Substations).Count());
}
