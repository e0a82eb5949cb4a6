namespace OpcSyncIndex.Detection;

/// <summary>Follows each substation's violations of its limits.</summary>
/// <param name="names">The substations.</param>
/// <param name="limits">Each one's swing limit and then its ramp limit; infinity for none.</param>
internal sealed class ViolationLedger(IReadOnlyList<string> names, double[] limits)
{
    public const int Rules = 2;

    private readonly Violation?[] _open = new Violation?[limits.Length];
    private IReadOnlyList<Violation>? _snapshot = [];

    /// <summary>In the group's order. The list is immutable.</summary>
    public IReadOnlyList<Violation> Open => _snapshot ??= [.. _open.OfType<Violation>()];

    /// <summary>Those that the last scan ended.</summary>
    public IReadOnlyList<Violation> Ended { get; private set; } = [];

    public static int SlotOf(int tag, LimitRule rule) => Rules * tag + (int)rule;

    public void Add(DateTime time, MovementMeter meter)
    {
        Ended = [];
        for (var tag = 0; tag < names.Count; tag++)
        {
            Judge(time, tag, LimitRule.Swing, meter.Swings[tag]);
            Judge(time, tag, LimitRule.Ramp, meter.Ramps[tag]);
        }
    }

    public void Transfer(StateCodec state)
    {
        for (var slot = 0; slot < _open.Length; slot++)
        {
            if (!state.Field(_open[slot] is not null))
                continue;
            var open = _open[slot] ?? new Violation(default, default, names[slot / Rules], (LimitRule)(slot % Rules), 0, 0);
            _open[slot] = open with
            {
                Start = state.Field(open.Start),
                End = state.Field(open.End),
                PeakMw = state.Field(open.PeakMw),
                LimitMw = state.Field(open.LimitMw),
            };
            _snapshot = null;
        }
    }

    private void Judge(DateTime time, int tag, LimitRule rule, double megawatts)
    {
        var slot = SlotOf(tag, rule);
        var limit = limits[slot];
        if (_open[slot] is { } open && (time - open.End > Violation.LongestPause || time <= open.End || limit != open.LimitMw))
        {
            Ended = [.. Ended, open];
            _open[slot] = null;
            _snapshot = null;
        }
        if (!(megawatts > limit))
            return;
        var known = _open[slot] ?? new Violation(time, time, names[tag], rule, megawatts, limit);
        _open[slot] = known with { End = time, PeakMw = Math.Max(known.PeakMw, megawatts) };
        _snapshot = null;
    }
}
