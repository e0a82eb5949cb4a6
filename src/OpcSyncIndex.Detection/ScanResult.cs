namespace OpcSyncIndex.Detection;

/// <summary>How far a scan's results can be trusted.</summary>
public enum ScanQuality
{
    /// <summary>Every tag is good, and the windows hold no gap.</summary>
    Good,

    /// <summary>A tag is left out, or the windows still span a gap.</summary>
    Uncertain,

    /// <summary>Fewer than two tags are good.</summary>
    Bad,
}

/// <summary>What the detector is doing.</summary>
public enum DetectorState
{
    /// <summary>The alarm is not armed yet.</summary>
    Learning,

    /// <summary>The alarm is armed and every tag is good.</summary>
    Monitoring,

    /// <summary>The alarm is armed, but a tag is left out or the windows span a gap.</summary>
    Degraded,

    /// <summary>Fewer than two tags are good. The alarm stays as it was.</summary>
    NoData,
}

/// <summary>What a scan did to the episode alarm.</summary>
public enum EpisodeTransition
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>It raised the alarm.</summary>
    Raised,

    /// <summary>It cleared the alarm.</summary>
    Cleared,
}

/// <summary>
/// One scan's results; a quantity that is not known is NaN. The detector reuses this object, so copy what must outlive
/// the scan.
/// </summary>
public sealed class ScanResult
{
    internal ScanResult(int substations)
    {
        Shares = new double[substations];
        Power = new double[substations];
        Movement = new MovementMeter(substations);
    }

    /// <summary>The scan's time, in UTC.</summary>
    public DateTime Time { get; internal set; }

    /// <summary>
    /// Whether there is an index, and with it the participation and the other quantities of the window.
    /// </summary>
    public bool HasIndex { get; internal set; }

    /// <summary>How far the results can be trusted.</summary>
    public ScanQuality Quality { get; internal set; }

    /// <summary>What the detector is doing.</summary>
    public DetectorState State { get; internal set; }

    /// <summary>
    /// SI, the share of the window's standardized variance that lies in its dominant mode, from 1/N to 1.
    /// </summary>
    public double SynchronizationIndex { get; internal set; }

    /// <summary>μ₀, the usual index; NaN until calibration ends.</summary>
    public double Baseline { get; internal set; }

    /// <summary>
    /// The same share as the index, of the window's own correlation matrix, which one loud substation cannot take over.
    /// </summary>
    public double CorrelationIndex { get; internal set; }

    /// <summary>S; zero until calibration ends.</summary>
    public double Cusum { get; internal set; }

    /// <summary>h.</summary>
    public double CusumThreshold { get; internal set; }

    /// <summary>
    /// What drives the alarm, scaled so that 1 raises it. Under <see cref="DetectionMethod.Paper"/> it is S / h.
    /// </summary>
    public double Evidence { get; internal set; }

    /// <summary>The sum of the good tags, in MW.</summary>
    public double AggregatePower { get; internal set; }

    /// <summary>
    /// The sum's peak-to-peak over <see cref="DetectorOptions.SwingSeconds"/>, in MW. A tag that leaves or returns is
    /// no swing.
    /// </summary>
    public double AggregateSwing { get; internal set; }

    /// <summary>1 for independent loads, up to √N for loads in step, below 1 for loads that cancel.</summary>
    public double CoincidenceFactor { get; internal set; }

    /// <summary>The MW of swing to cover beyond what the same loads would need if they moved independently.</summary>
    public double ReserveImpact { get; internal set; }

    /// <summary>Each substation's input in MW; NaN where it is bad or frozen.</summary>
    public ReadOnlySpan<double> ActivePower => Power;

    /// <summary>Whether each substation is in one of <see cref="Detector.Outages"/>.</summary>
    public ReadOnlySpan<bool> OutOfService => Outages!.IsOut;

    /// <summary>
    /// Each substation's share of the dominant mode. The shares sum to 1; a tag that is left out has 0.
    /// </summary>
    public ReadOnlySpan<double> Participation => Shares;

    /// <summary>
    /// Each substation's highest less its lowest good value over <see cref="DetectorOptions.SwingSeconds"/>, in MW.
    /// </summary>
    public ReadOnlySpan<double> Swing => Movement.Swings;

    /// <summary>The size of each substation's change over <see cref="DetectorOptions.RampSeconds"/>, in MW.</summary>
    public ReadOnlySpan<double> Ramp => Movement.Ramps;

    /// <summary>The amplitudes in each of <see cref="Detector.Bands"/>.</summary>
    public IReadOnlyList<BandReading> Bands { get; internal init; } = [];

    /// <summary>
    /// The violations that may still go on, in the group's order. The list is the same object until one of them
    /// changes.
    /// </summary>
    public IReadOnlyList<Violation> OpenViolations { get; internal set; } = [];

    /// <summary>The violations that this scan has shown to be over.</summary>
    public IReadOnlyList<Violation> EndedViolations { get; internal set; } = [];

    /// <summary>Whether the alarm is raised.</summary>
    public bool EpisodeActive { get; internal set; }

    /// <summary>What this scan did to the alarm.</summary>
    public EpisodeTransition Transition { get; internal set; }

    /// <summary>The newest open episode; with none open, the one that this scan ended; otherwise null.</summary>
    public Episode? Episode { get; internal set; }

    /// <summary>
    /// The open episodes, oldest first. No two have the same start. The list is immutable, and it and each episode stay
    /// the same object until something in them changes.
    /// </summary>
    public IReadOnlyList<Episode> OpenEpisodes { get; internal set; } = [];

    /// <summary>The episodes that this scan ended. The alarm clears with the last.</summary>
    public IReadOnlyList<Episode> EndedEpisodes { get; internal set; } = [];

    /// <summary>
    /// The names of the open episodes' substations, each once, joined by ';'; empty without an episode.
    /// </summary>
    public string LeadingSubstations => OpenEpisodes.Count == 0
        ? ""
        : string.Join(';', OpenEpisodes.SelectMany(episode => episode.Substations).Select(substation => substation.Name).Distinct());

    /// <summary>
    /// The current telemetry faults. The list is immutable, and the same object until a fault comes or goes.
    /// </summary>
    public IReadOnlyList<TelemetryFault> Faults { get; internal set; } = [];

    internal double[] Shares { get; }

    internal double[] Power { get; }

    internal MovementMeter Movement { get; }

    internal OutageTable? Outages { get; set; }
}
