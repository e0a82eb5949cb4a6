namespace OpcSyncIndex.Detection;

/// <summary>Screens the input for bad and frozen tags, and reports them after on- and off-delays.</summary>
internal sealed class TagHealth(int tags, double scanSeconds, IReadOnlyList<double>? frozenSeconds)
{
    /// <summary>
    /// No power in any unit comes near this; it is how some systems write "no value", and its powers would overflow.
    /// </summary>
    private const double LargestValue = 1e15;

    private readonly int _onDelay = Math.Max(3, (int)Math.Ceiling(5 / scanSeconds));
    private readonly int _offDelay = Math.Max(10, (int)Math.Ceiling(30 / scanSeconds));
    private readonly double[] _frozenScans = [.. Enumerable.Range(0, tags).Select(i => (frozenSeconds?[i] ?? 0) / scanSeconds)];
    private readonly Tag[] _tags = new Tag[tags];

    public TelemetryFaultKind? FaultOf(int tag) => _tags[tag].IsFaulty ? _tags[tag].Kind : null;

    /// <summary>Copies the input with NaN for what cannot be used, and says whether a fault came or went.</summary>
    public bool Screen(ReadOnlySpan<double> input, ReadOnlySpan<bool> isOutOfService, Span<double> screened)
    {
        var changed = false;
        for (var i = 0; i < input.Length; i++)
        {
            ref var tag = ref _tags[i];
            var bad = !(Math.Abs(input[i]) <= LargestValue);
            if (isOutOfService[i])
            {
                changed |= tag.IsFaulty;
                tag = default;
                screened[i] = bad ? double.NaN : input[i];
                continue;
            }
            if (!bad)
                (tag.Unchanged, tag.Value) = (input[i] == tag.Value ? tag.Unchanged + 1 : 0, input[i]);
            var frozen = !bad && _frozenScans[i] > 0 && tag.Unchanged >= _frozenScans[i];
            screened[i] = bad || frozen ? double.NaN : input[i];

            if (bad || frozen)
            {
                tag.GoodRun = 0;
                if (!tag.IsFaulty && (frozen || ++tag.BadCount >= _onDelay))
                    (tag.IsFaulty, tag.Kind, changed) = (true, frozen ? TelemetryFaultKind.Frozen : TelemetryFaultKind.Bad, true);
            }
            else if (tag.GoodRun < _offDelay && ++tag.GoodRun == _offDelay)
            {
                changed |= tag.IsFaulty;
                (tag.IsFaulty, tag.BadCount) = (false, 0);
            }
        }
        return changed;
    }

    public void Transfer(StateCodec state)
    {
        foreach (ref var tag in _tags.AsSpan())
        {
            tag.Value = state.Field(tag.Value);
            tag.Unchanged = state.Field(tag.Unchanged);
            tag.BadCount = state.Field(tag.BadCount);
            tag.GoodRun = state.Field(tag.GoodRun);
            tag.Kind = (TelemetryFaultKind)state.Count((int)tag.Kind, (int)TelemetryFaultKind.Frozen);
            tag.IsFaulty = state.Field(tag.IsFaulty);
            state.SkipInFormat1(3);
        }
    }

    private struct Tag
    {
        public double Value;
        public long Unchanged;
        public int BadCount, GoodRun;
        public TelemetryFaultKind Kind;
        public bool IsFaulty;
    }
}
