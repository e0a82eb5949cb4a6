using System.Runtime.InteropServices;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>
/// A source's latest delivery: the verdict on each reading, corrected by the readings that follow it, and what the
/// changed values say of the time. One object serves all of a source's deliveries.
/// </summary>
internal sealed class JudgedDelivery
{
    private readonly List<Verdict> _verdicts = [];
    private readonly List<TimeSpan> _zones = [];

    public long Number { get; private set; }

    public ReadOnlySpan<Verdict> Verdicts => CollectionsMarshal.AsSpan(_verdicts);

    /// <summary>The time of the latest change of each tag whose stamp lies on the time line.</summary>
    public List<DateTime> InStep { get; } = [];

    /// <summary>Likewise, of each whose stamp lies elsewhere.</summary>
    public List<DateTime> Astray { get; } = [];

    /// <summary>
    /// Whether a tag changed on the time line after those that are astray had left it. A fast replay leaves it in the
    /// middle of a delivery, and a slow tag's change from before then says nothing against that.
    /// </summary>
    public bool IsMixed { get; private set; }

    /// <summary>The zone that most tags were in when any last changed.</summary>
    public TimeSpan UsualZone { get; set; }

    /// <param name="wasHeldUp">It follows a break, or a long silence.</param>
    public void Judge(ReadOnlySpan<Reading> readings, in StampJudge judge, bool wasHeldUp)
    {
        Number++;
        _verdicts.Clear();
        foreach (ref readonly var reading in readings)
        {
            var verdict = judge.Judge(reading);
            var memory = reading.Tag.Stamps;
            var place = (Number, _verdicts.Count);
            if (verdict.Evidence != Evidence.None)
                memory.LatestChange = place;

            // After a break, the time of sending says too little about when a value changed.
            var isUntimed = verdict.IsTimeless || judge.Preferred == SampleTime.Receipt;
            if (isUntimed && wasHeldUp)
                verdict.Sample = verdict.Sample with { FollowsLoss = true };
            if (verdict.IsTimeless && memory.FirstTimeless.Delivery != Number)
                memory.FirstTimeless = place;
            if (verdict.IsTimedChange && memory.FirstTimeless.Delivery == Number)
            {
                Supersede(reading.Tag);
                verdict.Sample = verdict.Sample with { FollowsLoss = true };
            }

            if (memory.Unproven is var (delivery, index) && delivery == Number)
                DropIfDisproved(index, ref verdict);
            var isUnproven = verdict.Sample is { Kind: SampleKind.Initial }
                or { Kind: SampleKind.Stamped, FollowsLoss: true };
            memory.Unproven = isUnproven ? place : null;
            _verdicts.Add(verdict);
        }

        GatherEvidence();
    }

    /// <summary>
    /// A tag's next reading may show that the time of the one before was wrong: an initial value had waited long in a
    /// queue, or the first stamp after a loss was a frozen one.
    /// </summary>
    private void DropIfDisproved(int index, ref Verdict next)
    {
        ref var earlier = ref CollectionsMarshal.AsSpan(_verdicts)[index];
        var isDisproved = earlier.Sample.Kind == SampleKind.Initial
            ? next.Sample.Kind == SampleKind.Stamped && next.Sample.Time < earlier.Sample.Time
            : next.Sample.Kind == SampleKind.Fallback && next.Sample.Stamp == earlier.Sample.Stamp;
        if (!isDisproved)
            return;
        earlier.IsSuperseded = true;
        next.Sample = next.Sample with { FollowsLoss = true };

        // The wrong time must not hold later readings back either.
        if (earlier.Sample.Kind == SampleKind.Initial)
            next.Sample.Tag.Stamps.LastTime = next.Sample.Time;
    }

    /// <summary>Readings with no time would be placed at the time of sending, and so after a later one.</summary>
    private void Supersede(InputTag tag)
    {
        foreach (ref var earlier in CollectionsMarshal.AsSpan(_verdicts)[tag.Stamps.FirstTimeless.Index..])
            earlier.IsSuperseded |= earlier.IsTimeless && earlier.Sample.Tag == tag;
        tag.Stamps.FirstTimeless = default;
    }

    /// <summary>Each tag speaks once, through its latest change.</summary>
    private void GatherEvidence()
    {
        InStep.Clear();
        Astray.Clear();
        _zones.Clear();
        var leftAt = Times.LongAgo;
        for (var index = 0; index < _verdicts.Count; index++)
        {
            ref readonly var verdict = ref Verdicts[index];
            var memory = verdict.Sample.Tag.Stamps;
            if (memory.LatestChange != (Number, index))
                continue;
            if (verdict.Evidence == Evidence.InStep)
            {
                InStep.Add(verdict.Sample.Time);
            }
            else
            {
                Astray.Add(verdict.OwnTime);
                leftAt = Times.Max(leftAt, memory.Trusted.Time);
            }

            if (memory.Zone != TimeSpan.Zero)
                _zones.Add(memory.Zone);
        }

        IsMixed = Astray.Count > 0 && InStep.Count > 0 && InStep.Max() > leftAt;
        var changed = InStep.Count + Astray.Count;
        if (changed > 0)
            UsualZone = 2 * _zones.Count > changed ? Times.Median(_zones) : TimeSpan.Zero;
    }
}
