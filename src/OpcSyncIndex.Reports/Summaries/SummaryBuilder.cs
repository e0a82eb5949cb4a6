using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Reports;

/// <summary>Adds up any number of episodes and violations, in memory that grows only with the days and the substations.</summary>
/// <param name="from">With <paramref name="to"/>, the range in which time is counted.</param>
public sealed class SummaryBuilder(DateTime from, DateTime to)
{
    private const int MostNotable = 10;

    /// <summary>Pairs grow with the square of the members, so only an episode's largest members are paired.</summary>
    private const int MostPairedMembers = 16;

    private static readonly RegionMap NoRegions = new([]);

    private readonly Dictionary<string, RegionTotals> _regions = [];
    private readonly SortedDictionary<DateOnly, DayTotals> _days = [];
    private readonly Dictionary<(string Group, string Name), SubstationTotals> _substations = [];
    private readonly Dictionary<(string Group, string First, string Second), PairTotals> _pairs = [];

    /// <summary>Up to when the time of a region, a substation, a pair or the whole has been counted.</summary>
    private readonly Dictionary<(string Group, string First, string Second), DateTime> _countedTo = [];
    private readonly PriorityQueue<NotableEpisode, double> _worstEpisodes = new();
    private readonly PriorityQueue<NotableViolation, double> _worstViolations = new();

    /// <summary>By group.</summary>
    public IReadOnlyDictionary<string, RegionMap> Regions { get; init; } = new Dictionary<string, RegionMap>();

    /// <summary>Keeps to one region's substations, and to the episodes in which they take part; null for all.</summary>
    public string? Region { get; init; }

    public SubstationTotals TotalsOf(string group, string substation) =>
        _substations.GetValueOrDefault((group, substation)) ?? new SubstationTotals(group, substation);

    /// <summary>Episodes come in the order of their starts. One from before the range adds only its time.</summary>
    /// <param name="through">Its end, or the last scan known to belong to it.</param>
    public void Add(string group, Episode episode, DateTime through)
    {
        var count = episode.Start >= from ? 1 : 0;
        var ended = episode with { End = through };
        foreach (var (region, megawatts) in RegionsOf(group).Split(ended))
        {
            var totals = TotalsOf(region);
            var (first, end) = Uncounted(("", "", region), episode, through);
            _regions[region] = totals with
            {
                Episodes = totals.Episodes + count,
                EpisodeSeconds = totals.EpisodeSeconds + (end - first).TotalSeconds,
                LargestMw = double.MaxNumber(totals.LargestMw, count * megawatts),
            };
        }

        var members = episode.Substations.Where(member => IsWanted(group, member.Name)).ToList();
        if (Region is not null && members.Count == 0)
            return;
        AddToDays(Uncounted(("", "", ""), episode, through));
        foreach (var member in members)
        {
            var totals = TotalsOf(group, member.Name);
            var (first, end) = Uncounted((group, member.Name, ""), episode, through);
            _substations[(group, member.Name)] = totals with
            {
                Episodes = totals.Episodes + count,
                EpisodeSeconds = totals.EpisodeSeconds + (end - first).TotalSeconds,
                LargestPartMw = Math.Max(totals.LargestPartMw, count * member.SwingMw ?? 0),
            };
        }

        if (count == 0)
            return;
        var day = DayOf(episode.Start);
        _days[day.Day] = day with { Episodes = day.Episodes + 1, LargestMw = Math.Max(day.LargestMw, episode.SwingMw) };
        AddPairs(group, episode, through);
        var notable = new NotableEpisode(
            group,
            episode.Start,
            (through - episode.Start).TotalSeconds,
            episode.SwingMw,
            ended.Summary,
            episode.Onset ?? episode.Start,
            episode.Finish ?? episode.End)
        {
            Regions = RegionsOf(group).Describe(ended),
        };
        Keep(_worstEpisodes, notable, episode.SwingMw);
    }

    public void Add(string group, Violation violation)
    {
        if (RegionOf(group, violation.Substation) is { } region)
            _regions[region] = TotalsOf(region) with { Violations = TotalsOf(region).Violations + 1 };
        if (!IsWanted(group, violation.Substation))
            return;
        var day = DayOf(violation.Start);
        _days[day.Day] = day with { Violations = day.Violations + 1 };
        var totals = TotalsOf(group, violation.Substation);
        _substations[(group, violation.Substation)] = violation.Rule switch
        {
            LimitRule.Swing => totals with
            {
                SwingViolations = totals.SwingViolations + 1,
                PeakSwingMw = Math.Max(totals.PeakSwingMw, violation.PeakMw),
            },
            LimitRule.Ramp => totals with
            {
                RampViolations = totals.RampViolations + 1,
                PeakRampMw = Math.Max(totals.PeakRampMw, violation.PeakMw),
            },
            _ => totals with { BandViolations = totals.BandViolations + 1 },
        };
        Keep(_worstViolations, new NotableViolation(group, violation), violation.PeakMw / violation.LimitMw);
    }

    /// <param name="hasLimit">Tells by group, substation and rule whether a limit was in force.</param>
    public Summary ToSummary(Func<string, string, LimitRule, bool> hasLimit) => new(
        _days.Values.Sum(day => day.Episodes),
        _days.Values.Sum(day => day.EpisodeSeconds),
        _days.Values.Sum(day => day.Violations),
        [.. _days.Values],
        [
            .. _substations.Values
                .Select(one => one with
                {
                    Region = RegionOf(one.Group, one.Name),
                    HasSwingLimit = one.SwingViolations > 0 || hasLimit(one.Group, one.Name, LimitRule.Swing),
                    HasRampLimit = one.RampViolations > 0 || hasLimit(one.Group, one.Name, LimitRule.Ramp),
                })
                .OrderByDescending(totals => totals.SwingViolations + totals.RampViolations + totals.BandViolations)
                .ThenByDescending(totals => totals.EpisodeSeconds),
        ],
        WorstFirst(_worstEpisodes),
        WorstFirst(_worstViolations),
        [.. _pairs.Values.OrderByDescending(pair => pair.EpisodeSeconds).Take(MostNotable)])
    {
        Regions =
        [
            .. Regions.Values.SelectMany(regions => regions.Names).Union(_regions.Keys).Order(StringComparer.Ordinal)
                .Select(TotalsOf),
        ],
    };

    private static void Keep<T>(PriorityQueue<T, double> worst, T item, double badness)
    {
        worst.Enqueue(item, badness);
        if (worst.Count > MostNotable)
            worst.Dequeue();
    }

    private static List<T> WorstFirst<T>(PriorityQueue<T, double> worst) =>
        [.. worst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];

    private RegionMap RegionsOf(string group) => Regions.GetValueOrDefault(group, NoRegions);

    private string? RegionOf(string group, string substation) =>
        RegionsOf(group) is { Names.Count: > 0 } regions ? regions.Of(substation) : null;

    private bool IsWanted(string group, string substation) => Region is null || RegionOf(group, substation) == Region;

    private RegionTotals TotalsOf(string region) =>
        _regions.GetValueOrDefault(region) ?? new RegionTotals(region, 0, 0, 0, 0);

    private DayTotals DayOf(DateTime time)
    {
        var day = DateOnly.FromDateTime(time);
        return _days.GetValueOrDefault(day) ?? new DayTotals(day, 0, 0, 0, 0);
    }

    /// <summary>The part of an episode that is in the range, and that no earlier one has covered.</summary>
    private (DateTime First, DateTime End) Uncounted((string, string, string) whose, Episode episode, DateTime through)
    {
        var counted = _countedTo.GetValueOrDefault(whose, from);
        var first = episode.Start > counted ? episode.Start : counted;
        var end = through < to ? through : to;
        _countedTo[whose] = end > first ? end : first;
        return (first, _countedTo[whose]);
    }

    private void AddToDays((DateTime First, DateTime End) span)
    {
        for (var time = span.First; time < span.End; time = time.Date.AddDays(1))
        {
            var day = DayOf(time);
            var seconds = Math.Min((span.End - time).TotalSeconds, (time.Date.AddDays(1) - time).TotalSeconds);
            _days[day.Day] = day with { EpisodeSeconds = day.EpisodeSeconds + seconds };
        }
    }

    private void AddPairs(string group, Episode episode, DateTime through)
    {
        var largest = episode.Substations.OrderByDescending(member => member.Share).Take(MostPairedMembers);
        var names = largest.Select(member => member.Name).Order(StringComparer.Ordinal).ToList();
        foreach (var (index, first) in names.Index())
        {
            foreach (var second in names.Skip(index + 1)
                .Where(other => IsWanted(group, first) || IsWanted(group, other)))
            {
                var key = (group, first, second);
                var pair = _pairs.GetValueOrDefault(key) ?? new PairTotals(group, first, second, 0, 0);
                var span = Uncounted(key, episode, through);
                var seconds = pair.EpisodeSeconds + (span.End - span.First).TotalSeconds;
                _pairs[key] = pair with { Episodes = pair.Episodes + 1, EpisodeSeconds = seconds };
            }
        }
    }
}
