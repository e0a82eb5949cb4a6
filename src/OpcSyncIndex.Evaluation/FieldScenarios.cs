using OpcSyncIndex.Recordings;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Evaluation;

/// <summary>The records of field conditions, and those of slow episodes, awkward meters and large fleets.</summary>
public static class FieldScenarios
{
    /// <summary>A slow episode may be proved only by its end, so an alarm for it counts until this long after.</summary>
    private static readonly TimeSpan FleetGrace = TimeSpan.FromSeconds(90);

    private static readonly double[] ScanPeriods = [1, 2, 4];

    /// <summary>Each differs from plain in one respect, and everything in several.</summary>
    private static readonly (string Name, FieldOptions Options)[] Field =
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

    private static readonly (string Name, FleetOptions Options)[] Fleets =
    [
        ("pausing", new()),
        ("ramp", new() { Event = FleetEvent.Ramp }),
        ("swell", new() { Event = FleetEvent.Swell }),
        ("rounds", new() { Event = FleetEvent.Rounds }),
        ("loss", new() { Event = FleetEvent.Loss }),
        ("mixed-rates", new() { Meter = FleetMeter.MixedRates }),
        ("interpolated", new() { Meter = FleetMeter.Interpolated }),
        ("holes", new() { Meter = FleetMeter.Holes }),
        ("steady-jobs", new() { AreJobsSteady = true }),
        ("weather", new() { Event = FleetEvent.None }),
        ("many", new() { Sites = 40 }),
        ("fleet", new() { Event = FleetEvent.None, Sites = 100, AreJobsSteady = true }),
    ];

    public static IReadOnlyList<Trial> Of(int seed, double hours) => [.. InField(seed, hours), .. InFleets(seed, hours)];

    /// <summary>Each record is modelled as it is enumerated, unless <paramref name="wants"/> refuses its name and scan.</summary>
    internal static IEnumerable<Trial> InField(int seed, double hours, Func<string, double, bool>? wants = null) =>
        from scenario in Field.Index()
        from scanSeconds in ScanPeriods
        where wants?.Invoke(scenario.Item.Name, scanSeconds) ?? true
        let options = scenario.Item.Options with { Seed = unchecked(16 * seed + scenario.Index), ScanSeconds = scanSeconds }
        select Simulate(scenario.Item.Name, () => new FieldModel(options), scanSeconds, hours);

    /// <inheritdoc cref="InField"/>
    internal static IEnumerable<Trial> InFleets(int seed, double hours, Func<string, double, bool>? wants = null) =>
        from scenario in Fleets.Index()
        where wants?.Invoke(scenario.Item.Name, 1) ?? true
        let options = scenario.Item.Options with { Seed = unchecked(16 * seed + scenario.Index) }
        select Simulate(scenario.Item.Name, () => new FleetModel(options), scanSeconds: 1, hours) with { Grace = FleetGrace };

    private static Trial Simulate(string name, Func<IEpisodeModel> create, double scanSeconds, double hours)
    {
        var model = create();
        var power = new double[model.Substations.Count];
        var episodes = new List<Period>();
        var scans = 0L;
        for (var endSeconds = hours * 3600; model.Seconds < endSeconds; scans++)
        {
            if (model.Next(power) is not { } episode)
                continue;
            var start = Scenarios.Start.AddSeconds(episode.StartSeconds);
            episodes.Add(new Period(start, Scenarios.Start.AddSeconds(episode.EndSeconds), episode.Substations)
            {
                Description = new PeriodDescription(KindOf(episode.Kind), start, episode.PeriodSeconds, episode.SwingMw),
            });
            endSeconds = Math.Max(endSeconds, episode.EndSeconds + Scenarios.TailSeconds);
        }
        return new Trial(name, model.Substations, scanSeconds, scans, episodes, () => Replay(create(), scans))
        {
            Standing = model.Standing,
        };
    }

    private static Detection.EpisodeKind KindOf(TrueKind kind) => Enum.Parse<Detection.EpisodeKind>(kind.ToString());

    private static IEnumerable<RecordedScan> Replay(IEpisodeModel model, long scans)
    {
        var power = new double[model.Substations.Count];
        for (var scan = 0L; scan < scans; scan++)
        {
            var time = Scenarios.Start.AddSeconds(model.Seconds);
            model.Next(power);
            yield return new RecordedScan(time, power);
        }
    }
}
