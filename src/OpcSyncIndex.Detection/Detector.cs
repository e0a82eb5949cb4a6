namespace OpcSyncIndex.Detection;

/// <summary>
/// Watches one group of substations, a scan at a time. It has no clock and does no I/O, so live and recorded runs
/// agree. One thread at a time may use it.
/// </summary>
public sealed class Detector
{
    /// <summary>The largest group.</summary>
    public const int MaxSubstations = 1000;

    private readonly double[]? _frozenSeconds;
    private readonly double[] _limits;
    private ScanPipeline _pipeline;

    /// <summary>Creates a detector that has learned nothing yet.</summary>
    /// <param name="substations">
    /// The names of up to 1,000 substations, in the order of each scan's values. A single one has only its limits and
    /// bands measured.
    /// </param>
    /// <param name="options">The settings.</param>
    /// <param name="frozenSeconds">For each substation, how long its value may stay unchanged before it counts as frozen; 0 for ever.</param>
    /// <exception cref="ArgumentException">The group's size or an option is out of bounds.</exception>
    public Detector(IReadOnlyList<string> substations, DetectorOptions options, IReadOnlyList<double>? frozenSeconds = null)
    {
        ArgumentNullException.ThrowIfNull(substations);
        ArgumentNullException.ThrowIfNull(options);
        if (substations.Count is < 1 or > MaxSubstations)
            throw new ArgumentException($"A group has 1 to {MaxSubstations} substations, not {substations.Count}.", nameof(substations));
        if (options.Validate() is { Count: > 0 } faults)
            throw new ArgumentException(string.Join(" ", faults.Select(fault => $"{fault.Property} {fault.Message}.")), nameof(options));
        if (frozenSeconds is not null && (frozenSeconds.Count != substations.Count || !frozenSeconds.All(seconds => seconds >= 0)))
            throw new ArgumentException("Give each substation a limit of 0 seconds or more.", nameof(frozenSeconds));

        Substations = [.. substations];
        Options = options;
        _frozenSeconds = frozenSeconds?.ToArray();
        _limits = new double[ViolationLedger.Rules * substations.Count];
        for (var substation = 0; substation < substations.Count; substation++)
            SetLimits(substation, null, null);
        _pipeline = new ScanPipeline(Substations, options, _frozenSeconds, _limits, Bands);
    }

    /// <summary>The substations' names.</summary>
    public IReadOnlyList<string> Substations { get; }

    /// <summary>The settings.</summary>
    public DetectorOptions Options { get; }

    /// <summary>The bands to measure; none by default. A state that was saved with other bands still loads.</summary>
    /// <exception cref="ArgumentException"><see cref="FrequencyBand.Validate"/> finds a fault.</exception>
    public IReadOnlyList<FrequencyBand> Bands
    {
        get;
        init
        {
            if (FrequencyBand.Validate(value, Options.ScanSeconds) is [var fault, ..])
                throw new ArgumentException($"{fault.Property} {fault.Message}.", nameof(value));
            field = [.. value];
            if (value.Count > 0)
                _pipeline = new ScanPipeline(Substations, Options, _frozenSeconds, _limits, field);
        }
    } = [];

    /// <summary>
    /// When substations are out of service; none by default. Set a new list to change them. They are no part of the
    /// saved state, and one that names no substation of the group is passed over.
    /// </summary>
    public IReadOnlyList<Outage> Outages
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(value));
    } = [];

    /// <summary>The time of the last scan, restored ones included; null before the first.</summary>
    public DateTime? LastScanTime => _pipeline.LastScanTime;

    /// <summary>The newest of <see cref="OpenEpisodes"/>, or null.</summary>
    public Episode? OpenEpisode => OpenEpisodes is [.., var newest] ? newest : null;

    /// <summary>The episodes that are open, restored ones included, oldest first.</summary>
    public IReadOnlyList<Episode> OpenEpisodes => _pipeline.OpenEpisodes;

    /// <summary>How many scans of good data pass before there is an index.</summary>
    public int ScansToIndex => Options.DetrendScans - 1 + Math.Max(Options.BaselineScans, Options.WindowScans);

    /// <summary>How many scans of good data pass before the alarm is armed.</summary>
    public int ScansToArm => Options.Method == DetectionMethod.Paper
        ? Math.Max(ScansToIndex, Options.CalibrationScans) + 1
        : Confirmer.ScansToArm(Options);

    /// <summary>
    /// Takes the next scan. A time that is not one period after the last is a gap: nothing learned is lost, the alarm
    /// stays as it was, and results are uncertain until the windows have refilled.
    /// </summary>
    /// <param name="utcTime">The scan's time.</param>
    /// <param name="powerMw">Each substation's active power; NaN or infinity for a bad sample.</param>
    /// <returns>The results, in an object that the next call overwrites.</returns>
    public ScanResult Process(DateTime utcTime, ReadOnlySpan<double> powerMw)
    {
        if (powerMw.Length != Substations.Count)
            throw new ArgumentException($"A scan has {Substations.Count} values, not {powerMw.Length}.", nameof(powerMw));
        _pipeline.Outages.List = Outages;
        return _pipeline.Process(DateTime.SpecifyKind(utcTime, DateTimeKind.Utc), powerMw);
    }

    /// <summary>Gives a substation limits of its own. Null stands for the limit in <see cref="Options"/>.</summary>
    /// <param name="substation">Its position in <see cref="Substations"/>.</param>
    /// <param name="swingMw">The limit on its swing.</param>
    /// <param name="rampMw">The limit on its ramp.</param>
    public void SetLimits(int substation, double? swingMw, double? rampMw)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(substation);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(substation, Substations.Count);
        const double None = double.PositiveInfinity;
        _limits[ViolationLedger.SlotOf(substation, LimitRule.Swing)] = swingMw ?? Options.SubstationSwingLimitMw ?? None;
        _limits[ViolationLedger.SlotOf(substation, LimitRule.Ramp)] = rampMw ?? Options.SubstationRampLimitMw ?? None;
    }

    /// <summary>
    /// Learns the deviations and the baseline afresh, as after a change of plant. An open episode ends when its
    /// evidence does.
    /// </summary>
    public void Recalibrate() => _pipeline.Recalibrate();

    /// <summary>Returns all that the detector knows, versioned and checksummed.</summary>
    public byte[] SaveState() => StateCodec.Save(_pipeline.Transfer);

    /// <summary>Continues exactly where the detector that saved <paramref name="state"/> left off.</summary>
    /// <returns>
    /// False, with nothing changed, if the state is damaged or was saved with a later format, other substations, or another method,
    /// scan period or window length. Thresholds may differ.
    /// </returns>
    public bool TryRestoreState(ReadOnlySpan<byte> state)
    {
        var restored = new ScanPipeline(Substations, Options, _frozenSeconds, _limits, Bands);
        if (!StateCodec.TryLoad(state, restored.Transfer))
            return false;
        _pipeline = restored;
        return true;
    }
}
