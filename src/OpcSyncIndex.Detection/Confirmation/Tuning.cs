namespace OpcSyncIndex.Detection;

/// <summary>
/// The confirmed alarm's fitted numbers, and a switch for each part that it could do without. The quality benchmark
/// varies them one at a time, and no setting reaches them. Any other constant is a definition, or a bound on work.
/// </summary>
internal sealed record Tuning
{
    public static readonly Tuning AsBuilt = new();

    // The signals

    /// <summary>Changes are squeezed to at most this many usual ones, so that a spike cannot drown a window.</summary>
    public double Ceiling { get; init; } = 8;

    /// <summary>Whether a value on a historian's straight line counts as no update.</summary>
    public bool SkipsInterpolated { get; init; } = true;

    /// <summary>
    /// Real tails are heavier than the formulas', so the tries of a large group cost this share more.
    /// </summary>
    public double CrowdShare { get; init; } = 0.5;

    // The match test

    public bool MatchesOnMainRung { get; init; } = true;

    public bool MatchesOnOtherRungs { get; init; } = true;

    /// <summary>What the choice among windows and the heavy tail of real loads cost.</summary>
    public double MatchNats { get; init; } = 5.3;

    /// <summary>What the other rungs pay besides, so that the main one has most of the budget.</summary>
    public double OtherRungNats { get; init; } = 2;

    /// <summary>
    /// What a long window gets back for the logarithm of its length, being fewer tries with a lighter tail.
    /// </summary>
    public double WindowSlope { get; init; } = 3;

    /// <summary>
    /// Loads with few levels match exactly far more often than noise does, so r is cut by this share.
    /// </summary>
    public double CorrelationCut { get; init; } = 0.02;

    /// <summary>
    /// The multiple of the group's <see cref="Background"/> that is taken off r, since a pair's comes and goes.
    /// </summary>
    public double BackgroundFactor { get; init; } = 1.6;

    /// <summary>A window holds at most this many samples for each update of its tag.</summary>
    public double SamplesPerUpdate { get; init; } = 1.3;

    public bool HasWindowRedundancy { get; init; } = true;

    public bool HasUsualRedundancy { get; init; } = true;

    /// <summary>So much of a window's redundancy is error that two matching windows share.</summary>
    public double RedundancySlack { get; init; } = 0.5;

    /// <summary>A pair must match this many times as well as its tags have lately matched by chance.</summary>
    public double ChanceFactor { get; init; } = 1.7;

    /// <summary>And this many times as well as the fifth best tag of its group has.</summary>
    public double GroupChanceFactor { get; init; } = 1.45;

    /// <summary>Whether a pair that mirrors each other, as in a load transfer, is refused.</summary>
    public bool RefusesMirrors { get; init; } = true;

    /// <summary>The most that an onset is worth, for the logarithm of its gain in power.</summary>
    public double OnsetSlope { get; init; } = 10;

    /// <summary>Whether an onset is worth less where the group has often had its like.</summary>
    public bool MeasuresOnsets { get; init; } = true;

    /// <summary>An onset counts only as far as the pair would match in this many independent samples.</summary>
    public double OnsetSamples { get; init; } = 32;

    /// <summary>
    /// A pair with no onset pays this, since jobs that go on as before are the ones that drift into step.
    /// </summary>
    public double NoOnsetNats { get; init; } = 2;

    /// <summary>What being in step from the first scan is worth for each tag, in a group of two.</summary>
    public double StartNats { get; init; } = 7;

    /// <summary>
    /// What a further tag must show in a short window, beyond the logarithm of their number, to add to a pair.
    /// </summary>
    public double FollowerNats { get; init; } = 3.5;

    /// <summary>Followers add at most this multiple of the pair's own evidence.</summary>
    public double FollowerCap { get; init; } = 1.3;

    /// <summary>Whether a match must go up and down, which a shared trend does not.</summary>
    public bool RefusesTrends { get; init; } = true;

    // The move test

    public bool FindsSteps { get; init; } = true;

    public bool FindsRamps { get; init; } = true;

    /// <summary>What the two directions and the three time scales cost.</summary>
    public double MoveNats { get; init; } = 2.4;

    /// <summary>A margin of this share of the tag's range is an everyday one, however seldom it was seen.</summary>
    public double RangeShare { get; init; } = 0.4;

    /// <summary>The chance, at a tick, of an everyday margin. It falls with the cube of the margin.</summary>
    public double EverydayChance { get; init; } = 0.001;

    /// <summary>Any site moves by this share of its load about once a day, as its jobs start and stop.</summary>
    public double DailyShare { get; init; } = 0.2;

    /// <summary>Noise blurs the time of a move by this share of how long it took.</summary>
    public double BlurShare { get; init; } = 0.3;

    /// <summary>What each mover past the second pays, since a shared cycle makes small moves coincide.</summary>
    public double DependenceNats { get; init; } = 2.2;

    // Following an episode

    /// <summary>What a tag must show, beyond the logarithm of their number, to be named.</summary>
    public double MemberNats { get; init; } = 4.5;

    /// <summary>A tag must correlate with a cycle by this share of how its typical member does.</summary>
    public double MemberShare { get; init; } = 0.4;

    /// <summary>Whether a tag may also prove its part in a cycle on the next slower rung.</summary>
    public bool NamesFromSlowerRung { get; init; } = true;

    /// <summary>A member of a move stays while it fits the move by this share of how the second best does.</summary>
    public double LeastFit { get; init; } = 0.6;

    /// <summary>The doubt that ends a young cycle.</summary>
    public double DoubtNats { get; init; } = 4;

    /// <summary>The limit grows by this multiple of the deepest doubt that the cycle has come back from.</summary>
    public double LullFactor { get; init; } = 1.5;

    /// <summary>Whether ticks in which all members rest add less doubt, so that a checkpoint is sat out.</summary>
    public bool SitsOutPauses { get; init; } = true;

    /// <summary>So much doubt is no pause, even of a job that has paused before.</summary>
    public double SureNats { get; init; } = 12;

    /// <summary>Whether the members are tried at other delays before a cycle ends.</summary>
    public bool Relocks { get; init; } = true;

    /// <summary>Whether an episode that comes again within minutes is waited for the next time.</summary>
    public bool FollowsRepeats { get; init; } = true;
}
