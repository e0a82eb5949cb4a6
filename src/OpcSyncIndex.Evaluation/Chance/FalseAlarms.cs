using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>Counts the alarms on slid copies, at the budget in force and at some around it.</summary>
/// <remarks>
/// The pieces of two real episodes can meet in a slid copy and raise an echo. Echoes are set aside, together with the
/// time in which they could have come.
/// </remarks>
internal sealed class FalseAlarms
{
    private const double LowestBudget = 0.0001;
    private const double HighestBudget = 1000;

    /// <summary>
    /// Unless the recording has this many times the alarms of its copies, its episodes are chance themselves.
    /// </summary>
    private const double RealExcess = 1.5;

    /// <summary>With less of the time outside episodes, too little would be left to count.</summary>
    private const double LeastClearShare = 0.25;

    private static readonly double[] BudgetFactors = [0.1, 1, 10, 100];

    private readonly SlidRecording _recording;
    private readonly double _budget;
    private readonly double[] _budgets;
    private readonly Dictionary<string, int> _positions;

    public FalseAlarms(SlidRecording recording, double days, Random random, Action<double> progress)
    {
        var options = recording.Setup.Options;
        _recording = recording;
        _budget = options.FalseAlarmsPerDay;
        _positions = recording.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        var others = BudgetFactors.Where(factor => factor != 1 && options.Method == DetectionMethod.Confirmed)
            .Select(factor => Math.Clamp(Math.Round(factor * _budget, 10), LowestBudget, HighestBudget));
        _budgets = [.. others.Append(_budget).Distinct().Order()];

        var real = recording.Real;
        var clearShare = real.Stretches.ClearShare;
        var maySetAside = clearShare >= LeastClearShare && real.Swings.Count > 0;
        var firstPart = maySetAside ? clearShare : 1;
        Rates = Run(days, random, done => progress(done * firstPart));
        if (!maySetAside || real.Swings.Count / real.WatchedDays <= RealExcess * InForce.PerDay)
            return;

        var more = Run(days / clearShare - days, random, done => progress(firstPart + done * (1 - firstPart)));
        Rates = [.. Rates.Zip(more, (first, second) => first.With(second))];
        Echoes = InForce.Alarms.Count(alarm => alarm.IsEcho);
        Rates = [.. Rates.Select(rate => rate.WithoutEchoes(clearShare))];
    }

    /// <summary>From the lowest budget to the highest.</summary>
    public IReadOnlyList<ChanceRate> Rates { get; }

    public ChanceRate InForce => Rates.First(rate => rate.Budget == _budget);

    /// <summary>How many were set aside at the budget in force; null if nothing was to be.</summary>
    public int? Echoes { get; }

    /// <summary>Every budget gets the same copies, each of a day at most.</summary>
    private ChanceRate[] Run(double days, Random random, Action<double> progress)
    {
        var spool = _recording.Spool;
        var seconds = days * TimeSpan.SecondsPerDay;
        var copies = Math.Max(1, (int)Math.Ceiling(seconds / Math.Min(spool.Seconds, TimeSpan.SecondsPerDay)));
        int[] seeds = [.. Enumerable.Range(0, copies).Select(_ => random.Next())];
        var scans = _recording.ScansIn(seconds / copies);
        var rates = _recording.RunAll(
            _budgets.Length * copies, job => RunCopy(_budgets[job / copies], seeds[job % copies], scans), progress);
        return [.. rates.Chunk(copies).Select(same => same.Aggregate((first, second) => first.With(second)))];
    }

    /// <summary>
    /// An episode that is still open after the warm-up counts, or one that never ends would be missed.
    /// </summary>
    private ChanceRate RunCopy(double budget, int seed, int scans)
    {
        var run =
            new SlidRun(_recording, _recording.Setup.Options with { FalseAlarmsPerDay = budget }, new Random(seed));
        while (run.Scans < run.WarmUpScans)
            run.Next();

        var alarms = new SortedDictionary<DateTime, ChanceAlarm>();
        IReadOnlyList<Episode> seen = [];
        var watched = 0L;
        for (var count = 0; count < scans; count++)
        {
            var scan = run.Next();
            watched += RealRun.IsWatched(scan) ? 1 : 0;
            if (ReferenceEquals(scan.OpenEpisodes, seen) && scan.EndedEpisodes.Count == 0)
                continue;
            seen = scan.OpenEpisodes;
            foreach (var episode in scan.OpenEpisodes.Concat(scan.EndedEpisodes))
            {
                var alarm = alarms.GetValueOrDefault(episode.Start) ?? Raised(episode, run);
                alarms[episode.Start] = alarm with { SwingMw = episode.SwingMw };
            }
        }
        return new ChanceRate(
            budget, watched * _recording.Spool.ScanSeconds / TimeSpan.SecondsPerDay, [.. alarms.Values]);
    }

    private ChanceAlarm Raised(Episode episode, SlidRun run)
    {
        string[] names = [.. episode.Substations.Select(member => member.Name)];
        var replaying = names.Count(name => run.Replays(_positions[name]));
        return new ChanceAlarm(names, episode.SwingMw, IsEcho: replaying > 0 && names.Length - replaying < 2);
    }
}
