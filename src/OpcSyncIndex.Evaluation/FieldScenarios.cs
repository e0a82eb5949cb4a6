using OpcSyncIndex.Recordings;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Evaluation;

/// <summary>The records of field conditions. Each differs from plain in one respect, and everything in several.</summary>
public static class FieldScenarios
{
    private static readonly double[] ScanPeriods = [1, 2, 4];

    private static readonly (string Name, FieldOptions Options)[] All =
    [
        ("plain", new()),
        ("polled", new() { IsPolled = true, DelaySeconds = 1 }),
        ("late", new() { DelaySeconds = 4 }),
        ("wandering", new() { DelaySeconds = 4, DelaysWander = true }),
        ("tenants", new() { Tenants = 3, Gain = (1, 1), HasDips = false }),
        ("smooth", new() { AreCyclesSmooth = true, Gain = (2, 4), HasDips = false }),
        ("steady", new() { AreJobsSteady = true }),
        ("calm", new() { Tenants = 0, TapShare = 0.009 }),
        ("standing", new() { Sites = 7, HasStandingJob = true }),
        ("everything", new() { Sites = 8, IsPolled = true, DelaySeconds = 2, Tenants = 2, Gain = (1.5, 3), TapShare = 0.009 }),
    ];

    public static IReadOnlyList<Trial> Of(int seed, double hours) =>
    [
        .. from scenario in All.Index()
           from scanSeconds in ScanPeriods
           let options = scenario.Item.Options with { Seed = unchecked(16 * seed + scenario.Index), ScanSeconds = scanSeconds }
           select Simulate(scenario.Item.Name, options, hours),
    ];

    private static Trial Simulate(string name, FieldOptions options, double hours)
    {
        var model = new FieldModel(options);
        var power = new double[options.Sites];
        var episodes = new List<Period>();
        var scans = 0L;
        for (var endSeconds = hours * 3600; model.Seconds < endSeconds; scans++)
        {
            if (model.Next(power) is not { } episode)
                continue;
            var start = Scenarios.Start.AddSeconds(episode.StartSeconds);
            episodes.Add(new Period(start, Scenarios.Start.AddSeconds(episode.EndSeconds), episode.Substations)
            {
                Description = new PeriodDescription(episode.PeriodSeconds is not null, start, episode.PeriodSeconds, episode.SwingMw),
            });
            endSeconds = Math.Max(endSeconds, episode.EndSeconds + Scenarios.TailSeconds);
        }
        return new Trial(name, model.Substations, options.ScanSeconds, scans, episodes, () => Replay(options, scans))
        {
            Standing = model.Standing,
        };
    }

    private static IEnumerable<RecordedScan> Replay(FieldOptions options, long scans)
    {
        var model = new FieldModel(options);
        var power = new double[options.Sites];
        for (var scan = 0L; scan < scans; scan++)
        {
            var time = Scenarios.Start.AddSeconds(model.Seconds);
            model.Next(power);
            yield return new RecordedScan(time, power);
        }
    }
}
