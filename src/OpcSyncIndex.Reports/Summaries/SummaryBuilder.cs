using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Reports;

/// <summary>Adds up any number of episodes and violations, in memory that grows only with the days and the substations.</summary>
public sealed class SummaryBuilder
{
    private const int MostNotable = 10;

    /// <summary>Pairs grow with the square of the members, so only an episode's largest members are paired.</summary>
    private const int MostPairedMembers = 16;

    private readonly SortedDictionary<DateOnly, DayTotals> _days = [];
    private readonly Dictionary<(string Group, string Name), SubstationTotals> _substations = [];
    private readonly Dictionary<(string Group, string First, string Second), PairTotals> _pairs = [];
    private readonly PriorityQueue<NotableEpisode, double> _worstEpisodes = new();
    private readonly PriorityQueue<NotableViolation, double> _worstViolations = new();

    public SubstationTotals TotalsOf(string group, string substation) =>
        _substations.GetValueOrDefault((group, substation)) ?? new SubstationTotals(group, substation);

    /// <param name="through">Its end, or the last scan known to belong to it.</param>
    public void Add(string group, Episode episode, DateTime through)
    {
        var seconds = (through - episode.Start).TotalSeconds;
        var day = DayOf(episode.Start);
        _days[day.Day] = day with
        {
            Episodes = day.Episodes + 1,
            EpisodeSeconds = day.EpisodeSeconds + seconds,
            LargestMw = Math.Max(day.LargestMw, episode.SwingMw),
        };
        foreach (var member in episode.Substations)
        {
            var totals = TotalsOf(group, member.Name);
            _substations[(group, member.Name)] = totals with
            {
                Episodes = totals.Episodes + 1,
                EpisodeSeconds = totals.EpisodeSeconds + seconds,
                LargestPartMw = Math.Max(totals.LargestPartMw, member.SwingMw ?? 0),
            };
        }

        AddPairs(group, episode, seconds);
        var peaks = (episode with { End = through }).Summary;
        Keep(_worstEpisodes, new NotableEpisode(group, episode.Start, seconds, episode.SwingMw, peaks), episode.SwingMw);
    }

    public void Add(string group, Violation violation)
    {
        var day = DayOf(violation.Start);
        _days[day.Day] = day with { Violations = day.Violations + 1 };
        var totals = TotalsOf(group, violation.Substation);
        _substations[(group, violation.Substation)] = violation.Rule == LimitRule.Swing
            ? totals with { SwingViolations = totals.SwingViolations + 1, PeakSwingMw = Math.Max(totals.PeakSwingMw, violation.PeakMw) }
            : totals with { RampViolations = totals.RampViolations + 1, PeakRampMw = Math.Max(totals.PeakRampMw, violation.PeakMw) };
        Keep(_worstViolations, new NotableViolation(group, violation), violation.PeakMw / violation.LimitMw);
    }

    public Summary ToSummary() => new(
        _days.Values.Sum(day => day.Episodes),
        _days.Values.Sum(day => day.EpisodeSeconds),
        _days.Values.Sum(day => day.Violations),
        [.. _days.Values],
        [
            .. _substations.Values
                .OrderByDescending(totals => totals.SwingViolations + totals.RampViolations)
                .ThenByDescending(totals => totals.EpisodeSeconds),
        ],
        WorstFirst(_worstEpisodes),
        WorstFirst(_worstViolations),
        [.. _pairs.Values.OrderByDescending(pair => pair.EpisodeSeconds).Take(MostNotable)]);

    private static void Keep<T>(PriorityQueue<T, double> worst, T item, double badness)
    {
        worst.Enqueue(item, badness);
        if (worst.Count > MostNotable)
            worst.Dequeue();
    }

    private static List<T> WorstFirst<T>(PriorityQueue<T, double> worst) =>
        [.. worst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];

    private DayTotals DayOf(DateTime time)
    {
        var day = DateOnly.FromDateTime(time);
        return _days.GetValueOrDefault(day) ?? new DayTotals(day, 0, 0, 0, 0);
    }

    private void AddPairs(string group, Episode episode, double seconds)
    {
        var largest = episode.Substations.OrderByDescending(member => member.Share).Take(MostPairedMembers);
        var names = largest.Select(member => member.Name).Order(StringComparer.Ordinal).ToList();
        foreach (var (index, first) in names.Index())
        {
            foreach (var second in names.Skip(index + 1))
            {
                var key = (group, first, second);
                var pair = _pairs.GetValueOrDefault(key) ?? new PairTotals(group, first, second, 0, 0);
                _pairs[key] = pair with { Episodes = pair.Episodes + 1, EpisodeSeconds = pair.EpisodeSeconds + seconds };
            }
        }
    }
}
