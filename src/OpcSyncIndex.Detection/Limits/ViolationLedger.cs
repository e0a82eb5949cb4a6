namespace OpcSyncIndex.Detection;

/// <summary>Follows each substation's violations of its limits.</summary>
/// <param name="names">The substations.</param>
/// <param name="limits">Each one's swing limit and then its ramp limit; infinity for none.</param>
/// <param name="bands">The bands, whose limits hold for every substation.</param>
internal sealed class ViolationLedger(IReadOnlyList<string> names, double[] limits, BandReading[] bands)
{
    /// <summary>Swing and ramp. In a substation's row of open violations, the bands follow them.</summary>
    public const int Rules = 2;

    private readonly Violation?[,] _open = new Violation?[names.Count, Rules + bands.Length];
    private IReadOnlyList<Violation>? _snapshot = [];

    /// <summary>In the group's order. The list is immutable.</summary>
    public IReadOnlyList<Violation> Open => _snapshot ??= [.. _open.OfType<Violation>()];

    /// <summary>Those that the last scan ended.</summary>
    public IReadOnlyList<Violation> Ended { get; private set; } = [];

    public static int SlotOf(int tag, LimitRule rule) => Rules * tag + (int)rule;

    /// <summary>
    /// A bad sample prolongs no violation, so a bad scan and a missing one come to the same. A tag has no limit while a
    /// part of that limit's span was out of service.
    /// </summary>
    public void Add(
        DateTime time, ReadOnlySpan<double> power, MovementMeter meter, OutageTable outages, DetectorOptions options)
    {
        Ended = [];
        for (var tag = 0; tag < names.Count; tag++)
        {
            var swing = double.IsNaN(power[tag]) ? double.NaN : meter.Swings[tag];
            Judge(time, tag, (int)LimitRule.Swing, swing, LimitOf(tag, LimitRule.Swing, options.SwingSeconds));
            Judge(time, tag, (int)LimitRule.Ramp, meter.Ramps[tag], LimitOf(tag, LimitRule.Ramp, options.RampSeconds));
            for (var band = 0; band < bands.Length; band++)
            {
                var limit = outages.IsOut[tag] ? null : bands[band].Band.LimitMw;
                Judge(time, tag, Rules + band, bands[band].Amplitudes[tag], limit ?? double.PositiveInfinity);
            }
        }

        double LimitOf(int tag, LimitRule rule, double spanSeconds) =>
            outages.HasServed(tag, spanSeconds + options.ScanSeconds)
                ? limits[SlotOf(tag, rule)] : double.PositiveInfinity;
    }

    /// <summary>The violations of swing and ramp.</summary>
    public void Transfer(StateCodec state)
    {
        for (var tag = 0; tag < names.Count; tag++)
        {
            for (var rule = 0; rule < Rules; rule++)
                _open[tag, rule] = Transfer(state, _open[tag, rule], Blank(tag, rule));
        }
    }

    /// <summary>The violations of one band; null reads those of a band that is gone.</summary>
    public void TransferBand(StateCodec state, int? band)
    {
        for (var tag = 0; tag < names.Count; tag++)
        {
            if (Rules + band is { } rule)
                _open[tag, rule] = Transfer(state, _open[tag, rule], Blank(tag, rule));
            else
                Transfer(state, null, Blank(tag, rule: 0));
        }
    }

    private Violation? Transfer(StateCodec state, Violation? open, Violation blank)
    {
        if (!state.Field(open is not null))
            return null;
        if (state.IsLoading)
            _snapshot = null;
        open ??= blank;
        return open with
        {
            Start = state.Field(open.Start),
            End = state.Field(open.End),
            PeakMw = state.Field(open.PeakMw),
            LimitMw = state.Field(open.LimitMw),
            PeakAt = state.Format >= 3 ? state.Field(open.PeakAt) : open.PeakAt,
        };
    }

    private Violation Blank(int tag, int rule) => rule < Rules
        ? new Violation(default, default, names[tag], (LimitRule)rule, 0, 0)
        : new Violation(default, default, names[tag], LimitRule.Band, 0, 0) { Band = bands[rule - Rules].Band.Name };

    private void Judge(DateTime time, int tag, int rule, double megawatts, double limit)
    {
        ref var open = ref _open[tag, rule];
        if (open is not null && (time - open.End > Violation.LongestPause || time <= open.End || limit != open.LimitMw))
        {
            Ended = [.. Ended, open];
            open = null;
            _snapshot = null;
        }
        if (!(megawatts > limit))
            return;
        open ??= Blank(tag, rule) with { Start = time, LimitMw = limit };
        open = megawatts > open.PeakMw
            ? open with { End = time, PeakMw = megawatts, PeakAt = time }
            : open with { End = time };
        _snapshot = null;
    }
}
