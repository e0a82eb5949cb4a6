using OpcSyncIndex.Recordings;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Evaluation;

/// <summary>The records that the load model makes for an evaluation.</summary>
public static class Scenarios
{
    /// <summary>A record goes on for this long after its last episode, so that the alarm can clear.</summary>
    internal const double TailSeconds = 60;

    internal static readonly DateTime Start = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly (string Name, LoadModelOptions Options)[] All =
    [
        ("quiet", new() { Events = [] }),
        ("episodes", new()),
        ("sustained", new() { Events = [EventKind.SharedClock], SpacingSeconds = 3600, EpisodeSeconds = (600, 1200) }),
        ("confounders", new() { Events = LoadModelOptions.Confounders }),
        ("rough", new() { SkewSeconds = 0.3, DeadbandMw = 1 }),
        ("wide", new() { Substations = LoadModelOptions.Sites(24), Participants = (3, 8) }),
    ];

    public static IReadOnlyList<Trial> ForAlarms(int seed, double hours) =>
    [
        .. All.Select((scenario, number) =>
            Simulate(scenario.Name, scenario.Options with { Seed = SeedOf(seed, number) }, hours)),
    ];

    /// <summary>
    /// A model of the paper's test bed: its three buses, which now and then follow one clock, swinging no harder than
    /// usual.
    /// </summary>
    public static Trial ForPaper(int seed, double hours)
    {
        var options = new LoadModelOptions
        {
            Seed = SeedOf(seed, All.Length),
            Events = [EventKind.SharedClock],
            Gain = (1, 1),
            FirstEventSeconds = 180,
            SpacingSeconds = 180,
        };
        return Simulate("model", options, hours);
    }

    private static int SeedOf(int seed, int scenario) => unchecked(8 * seed + scenario);

    private static Trial Simulate(string name, LoadModelOptions options, double hours)
    {
        var model = new LoadModel(options);
        var power = new double[options.Substations.Count];
        var episodes = new List<Period>();
        var scans = 0L;
        for (var endSeconds = hours * 3600; model.Seconds < endSeconds; scans++)
        {
            if (model.Next(power) is not { IsEpisode: true } episode)
                continue;
            episodes.Add(new Period(
                Start.AddSeconds(episode.StartSeconds), Start.AddSeconds(episode.EndSeconds), episode.Substations));
            endSeconds = Math.Max(endSeconds, episode.EndSeconds + TailSeconds);
        }
        return new Trial(name, options.Substations, options.ScanSeconds, scans, episodes, () => Replay(options, scans));
    }

    private static IEnumerable<RecordedScan> Replay(LoadModelOptions options, long scans)
    {
        var model = new LoadModel(options);
        var power = new double[options.Substations.Count];
        for (var scan = 0L; scan < scans; scan++)
        {
            var time = Start.AddSeconds(model.Seconds);
            model.Next(power);
            yield return new RecordedScan(time, power);
        }
    }
}
