using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The evidence for a common dip or rise: several tags leave their range at the same scan, in the same direction, each by a margin that
/// is rare for it. The weakest of them sets the evidence, so one huge step proves nothing.
/// </summary>
internal sealed class StepTest(int tags, double scanSeconds, Whitener whitener, CopyWatch copies, double logChances)
{
    private const int ScansBefore = 14, RememberedSteps = 48, MemoryMoves = 20_000, RecentScans = 300;

    /// <summary>A step that a tag makes more often than this is its habit, and no evidence.</summary>
    private const double LeastNats = 5;

    /// <summary>What a tag must show, beyond the luck of being one of many, to be named.</summary>
    private const double MemberNats = 3.5;

    /// <summary>What each tag past the second must pay, since a shared cycle makes small steps coincide.</summary>
    private const double DependenceNats = 2.2;

    private readonly int _scansAfter = Math.Clamp((int)Math.Ceiling(5 / scanSeconds), 2, 5);
    private readonly double _threshold = Math.Max(4, logChances + 1);
    private readonly Tag[] _tags = new Tag[tags];
    private readonly float[] _margins = new float[TagHistory.BlocksFor(tags) * TagHistory.Lanes];
    private readonly double[] _nats = new double[tags], _ranked = new double[tags];
    private long _scans;
    private int _direction;
    private double _weakest;

    /// <summary>How many of the newest changes the step lies within.</summary>
    public int Reach => _scansAfter + 1;

    /// <summary>Returns this scan's evidence over the threshold.</summary>
    public double Run(ReadOnlySpan<bool> inEpisode)
    {
        _scans++;
        for (var block = 0; block < whitener.Changes.Blocks; block++)
            Margins(whitener.Changes.Block(block)).CopyTo(_margins, block * TagHistory.Lanes);

        var stepping = 0;
        for (var i = 0; i < tags; i++)
        {
            ref var tag = ref _tags[i];
            tag.Moves += whitener.Changes[i, 0] != 0 ? 1 : 0;
            var margin = whitener.Run(i) >= _scansAfter + ScansBefore && !copies.IsCopy(i) ? _margins[i] : 0;
            _nats[i] = margin == 0 ? 0 : Math.CopySign(Rarity(tag, Math.Abs(margin), whitener.UsualChange(i)), margin);
            stepping += margin == 0 ? 0 : 1;

            // A step shows for two scans. It is learned after them, unless it has turned out to be part of an episode.
            if (margin == 0 && tag.Pending > 0 && !inEpisode[i])
                Remember(ref tag);
            tag.Pending = margin == 0 ? 0 : Math.Max(tag.Pending, Math.Abs(margin));
        }
        if (stepping < 2)
            return 0;
        var (up, down) = (Coincidence(1), Coincidence(-1));
        (_direction, _weakest) = up.Nats > down.Nats ? (1, up.Weakest) : (-1, down.Weakest);
        return Math.Max(up.Nats, down.Nats) / _threshold;
    }

    /// <summary>Whether the tag took part in the step behind the last evidence.</summary>
    /// <remarks>A long episode has many steps, and so many chances for a bystander to step with one: joining late takes more.</remarks>
    public bool IsMember(int tag, bool joinsLate) =>
        _nats[tag] * _direction >= (joinsLate ? Math.Log(tags) + MemberNats + 3 : Math.Min(_weakest, Math.Log(tags) + MemberNats)) && !copies.IsCopy(tag);

    public void Transfer(StateCodec state)
    {
        state.Values<Tag>(_tags);
        state.Value(ref _scans);
    }

    /// <summary>
    /// How far the newest values lie from those before, beyond the spread of both; zero for a spike or a ramp. The scan between the two
    /// is skipped, as it may be on its way.
    /// </summary>
    private Vector256<float> Margins(ReadOnlySpan<Vector256<float>> changes)
    {
        Vector256<float> level = default;
        var (after, spreadAfter, riseAfter) = Describe(changes[.._scansAfter], ref level);
        level -= changes[_scansAfter];
        var (before, spreadBefore, riseBefore) = Describe(changes.Slice(_scansAfter + 1, ScansBefore), ref level);

        var sign = Vector256.CopySign(Vector256<float>.One, after - before);
        var shift = sign * (after - before);
        var margin = shift - 1.25f * (spreadAfter + spreadBefore);

        // A step makes half its way in two scans or five eighths in three, and far exceeds what the slopes beside it explain.
        var jump = sign * (changes[_scansAfter - 1] + changes[_scansAfter]);
        jump = Vector256.MaxNative(jump, 0.8f * (jump + sign * changes[_scansAfter + 1]));
        var drift = (riseAfter + riseBefore) * ((_scansAfter + ScansBefore + 2f) / (2 * (_scansAfter + ScansBefore - 2)));
        var ramp = Vector256.MaxNative(2.5f * sign * drift, 2.5f * sign * riseAfter);
        return sign * margin & Vector256.GreaterThan(margin, default) & Vector256.GreaterThan(shift, ramp) & Vector256.GreaterThan(jump, 0.5f * shift);
    }

    /// <summary>The mean, deviation and net rise of a run of values, walking back from <paramref name="level"/>.</summary>
    private static (Vector256<float> Mean, Vector256<float> Spread, Vector256<float> Rise) Describe(ReadOnlySpan<Vector256<float>> changes, ref Vector256<float> level)
    {
        Vector256<float> offset = default, sum = default, squares = default;
        foreach (var change in changes[..^1])
        {
            offset -= change;
            sum += offset;
            squares += offset * offset;
        }
        var mean = sum / changes.Length;
        var description = (level + mean, Vector256.Sqrt(Vector256.Abs(squares / changes.Length - mean * mean)), -offset);
        level += offset - changes[^1];
        return description;
    }

    /// <summary>Minus the logarithm of how often the tag steps this far. Smaller steps count in part, which gives a heavy tail past the record.</summary>
    private double Rarity(in Tag tag, float margin, double usualChange)
    {
        var smallness = usualChange / margin;
        double count = smallness * smallness, recent = 0;
        var smallest = float.MaxValue;
        foreach (var step in tag.Steps)
        {
            var size = tag.Moves - step.Move < MemoryMoves ? step.Size : 0;
            var ratio = Math.Min(1, size / margin);
            var weight = ratio * ratio * ratio * ratio;
            count += weight;
            recent += _scans - step.Scan < RecentScans ? weight : 0;
            smallest = Math.Min(smallest, size);
        }
        var chance = Math.Max(count / Math.Min(tag.Moves + 1, MemoryMoves), (recent - 2) / RecentScans);

        // However rare, a margin no larger than the tag's everyday changes is weak evidence.
        chance = Math.Max(chance, 0.001 * smallness * smallness * smallness);
        return margin <= smallest ? 0 : -Math.Log(Math.Clamp(chance, 1e-6, 1));
    }

    private void Remember(ref Tag tag)
    {
        ref var least = ref tag.Steps[0];
        foreach (ref var step in tag.Steps)
        {
            if (tag.Moves - step.Move >= MemoryMoves)
                step.Size = 0;
            if (step.Size < least.Size)
                least = ref step;
        }
        if (tag.Pending > least.Size)
            least = new Step { Size = tag.Pending, Move = tag.Moves, Scan = _scans };
    }

    /// <summary>The chance that some k of the N tags are all as rare as the k-th rarest, at the k that makes it least.</summary>
    private (double Nats, double Weakest) Coincidence(int direction)
    {
        var count = 0;
        for (int i = 0, first = -1; i < tags; i++)
        {
            if (_nats[i] * direction < LeastNats || (first >= 0 && copies.Check(i, first)))
                continue;
            first = first < 0 ? i : first;
            _ranked[count++] = _nats[i] * direction;
        }
        _ranked.AsSpan(0, count).Sort();

        var (best, logChoices) = ((Nats: 0.0, Weakest: 0.0), Math.Log(tags));
        for (var k = 2; k <= count; k++)
        {
            logChoices += Math.Log((tags - k + 1.0) / k);
            var nats = k * _ranked[count - k] - logChoices - (k - 2) * DependenceNats;
            if (nats > best.Nats)
                best = (nats, _ranked[count - k]);
        }
        return best;
    }

    private struct Step
    {
        public long Move, Scan;
        public float Size;
    }

    [InlineArray(RememberedSteps)]
    private struct LargestSteps
    {
        private Step _first;
    }

    private struct Tag
    {
        public LargestSteps Steps;

        /// <summary>Only scans in which the value changed count as chances to step: tags that report together would else seem to step together.</summary>
        public long Moves;
        public float Pending;
    }
}
