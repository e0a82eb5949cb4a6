namespace OpcSyncIndex.Simulation;

/// <summary>What can happen to the simulated sites. The first five are episodes; the rest only look so.</summary>
public enum EventKind
{
    /// <summary>The sites follow one job's iteration clock.</summary>
    SharedClock,

    /// <summary>The sites stop iterating and drop together.</summary>
    Dip,

    /// <summary>The sites stop iterating and rise together.</summary>
    Rise,

    /// <summary>The sites pick up a sixth more load in 40 s, and shed it again over ten minutes.</summary>
    CommonRamp,

    /// <summary>The sites lose 60% of their load for two minutes.</summary>
    Loss,

    /// <summary>One site picks up or sheds a block of load.</summary>
    Step,

    /// <summary>One site swings harder, on its own clock.</summary>
    Burst,

    /// <summary>Two sites swing harder, each on its own clock.</summary>
    TwoBursts,

    /// <summary>Load is switched from one site to another.</summary>
    Transfer,

    /// <summary>One reading is wild.</summary>
    Spike,

    /// <summary>One meter repeats its last reading.</summary>
    Frozen,

    /// <summary>One meter gives no reading.</summary>
    Gap,

    /// <summary>Every site picks up load slowly, and sheds it again.</summary>
    Ramp,
}

/// <summary>Something that the model did, in seconds from its first scan.</summary>
public sealed record SimulatedEvent(
    EventKind Kind, double StartSeconds, double EndSeconds, IReadOnlyList<string> Substations)
{
    public bool IsEpisode => Kind <= EventKind.Loss;
}

public sealed record LoadModelOptions
{
    public static IReadOnlyList<EventKind> Episodes { get; } =
    [
        EventKind.SharedClock, EventKind.Dip, EventKind.SharedClock,
        EventKind.SharedClock, EventKind.Rise, EventKind.SharedClock,
    ];

    public static IReadOnlyList<EventKind> Confounders { get; } =
        [.. Enum.GetValues<EventKind>().Where(kind => kind > EventKind.Loss)];

    public int Seed { get; init; } = 1;

    /// <summary>The sites' names; by default the paper's three data-center buses.</summary>
    public IReadOnlyList<string> Substations { get; init; } = ["Bus4", "Bus12", "Bus15"];

    public double ScanSeconds { get; init; } = 1;

    /// <summary>The events, taken in turn for ever; none for a quiet record.</summary>
    public IReadOnlyList<EventKind> Events { get; init; } = Episodes;

    /// <summary>When the first event starts, exactly.</summary>
    public double FirstEventSeconds { get; init; } = 1800;

    /// <summary>
    /// The time from one event to the next, give or take a tenth. An event never starts before the last has ended.
    /// </summary>
    public double SpacingSeconds { get; init; } = 600;

    /// <summary>How long an episode lasts.</summary>
    public (double Least, double Most) EpisodeSeconds { get; init; } = (10, 30);

    /// <summary>How many sites take part in an episode, as far as there are that many.</summary>
    public (int Least, int Most) Participants { get; init; } = (2, 3);

    /// <summary>An episode's swing over the site's usual swing.</summary>
    public (double Least, double Most) Gain { get; init; } = (1.5, 3);

    /// <summary>Each meter reads up to this much late.</summary>
    public double SkewSeconds { get; init; }

    /// <summary>A meter reports only changes larger than this.</summary>
    public double DeadbandMw { get; init; }

    /// <summary>Names for any number of sites: Site1, Site2 and so on.</summary>
    public static IReadOnlyList<string> Sites(int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"Site{number}")];
}
