using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>What each tag's surprises look like in each test window, taken alone.</summary>
internal sealed class WindowProfiles(int tags)
{
    private const int LoudnessWindow = 2, MemoryScans = 3600;

    /// <summary>One scan changes a long window little, so those past the short ones are tested only every few scans.</summary>
    public const int ShortWindows = 7;
    private const int LongInterval = 4;

    /// <summary>A deadband's silence says something too, so an update is worth a little more than one sample.</summary>
    private const float UpdateWorth = 1.25f;
    private const float LoudEnergy = 1.8f, RarestLoud = 0.07f;

    private readonly Habit[] _habits = new Habit[tags];
    private readonly float[] _usableScans = [.. Enumerable.Repeat<float>(TagHistory.Scans, TagHistory.BlocksFor(tags) * TagHistory.Lanes)];
    private int _phase;

    private static readonly int[] Lengths = [8, 10, 12, 16, 20, 26, 34, 48, 72, 120, TagHistory.Scans];

    public Profile[] Windows { get; } = [.. Lengths.Select(length => new Profile(length, TagHistory.BlocksFor(tags) * TagHistory.Lanes))];

    /// <summary>How many of the windows are tested at this scan.</summary>
    public int Due => _phase == 0 ? Windows.Length : ShortWindows;

    public void Update(TagHistory changes, TagHistory surprises, ReadOnlySpan<bool> inEpisode)
    {
        _phase = (_phase + 1) % LongInterval;
        for (var block = 0; block < surprises.Blocks; block++)
            Measure(changes.Block(block), surprises.Block(block), block * TagHistory.Lanes);

        var energies = Windows[LoudnessWindow].Energy;
        for (var i = 0; i < _habits.Length; i++)
        {
            if (inEpisode[i] || energies[i] == 0)
                continue;
            ref var habit = ref _habits[i];
            var rate = 1f / (habit.Scans = Math.Min(habit.Scans + 1, MemoryScans));
            habit.Energy += rate * (energies[i] - habit.Energy);
            habit.LoudShare += rate * ((energies[i] > LoudEnergy * habit.Energy ? 1 : 0) - habit.LoudShare);
        }
    }

    /// <summary>Keeps what the tag has done so far out of every window.</summary>
    public void Forget(int tag) => _usableScans[tag] = 0;

    /// <summary>The share of the time for which the tag is as loud as in this window; 1 unless it is louder than usual.</summary>
    public float Rarity(int tag, Profile window) =>
        window.Energy[tag] > LoudEnergy * _habits[tag].Energy ? Math.Max(RarestLoud, _habits[tag].LoudShare) : 1;

    /// <summary>The tag's variance in this window, over its usual one.</summary>
    public float Loudness(int tag, Profile window) => _habits[tag].Energy > 0 ? window.Energy[tag] / _habits[tag].Energy : 1;

    public void Transfer(StateCodec state)
    {
        state.Values<Habit>(_habits);
        state.Values<float>(_usableScans);
        state.Value(ref _phase);
    }

    private void Measure(ReadOnlySpan<Vector256<float>> changes, ReadOnlySpan<Vector256<float>> values, int firstTag)
    {
        Vector256<float> sum = default, squares = default, cubes = default, fourths = default, steps = default, updates = default, strides = default;
        var (oneBack, twoBack) = (values[0], values[1]);
        var (age, one) = (0, Vector256<float>.One);
        var usable = Vector256.MinNative(Vector256.Create(_usableScans, firstTag) + one, Vector256.Create((float)TagHistory.Scans));
        usable.CopyTo(_usableScans, firstTag);
        foreach (var window in Windows.AsSpan(0, Due))
        {
            for (; age < window.Length; age++)
            {
                var value = values[age];
                var square = value * value;
                sum += value;
                squares += square;
                cubes += square * value;
                fourths += square * square;
                steps += (value - oneBack) * (value - oneBack);
                updates += Vector256.AndNot(one, Vector256.Equals(changes[age] * value, default));
                strides += (value - twoBack) * (value - twoBack);
                (oneBack, twoBack) = (value, oneBack);
            }
            var mean = sum * (1f / age);
            var spread = squares - mean * sum;
            var moves = Vector256.GreaterThan(spread, squares * 0.01f + Vector256.Create(1e-6f)) & Vector256.GreaterThanOrEqual(usable, one * age);

            // A window in which the tag is seldom updated, or that a few spikes dominate, holds fewer samples than scans.
            var peaks = fourths - mean * (4 * cubes - mean * (6 * squares - 3 * mean * sum));
            var samples = Vector256.MinNative(Vector256.MinNative(one * age, updates * UpdateWorth), 3 * spread * spread / peaks - 2 * one);

            // Noise that alternates can hide a drift from one scan to the next, but not to the one after; short windows cannot tell.
            var memory = one - (age < 20 ? steps : Vector256.MinNative(steps, strides)) / (2 * spread);

            mean.CopyTo(window.Mean, firstTag);
            (spread * (1f / age)).CopyTo(window.Energy, firstTag);
            (moves & (one / Vector256.Sqrt(spread))).CopyTo(window.InverseNorm, firstTag);
            (moves & samples).CopyTo(window.Samples, firstTag);
            (moves & memory).CopyTo(window.Memory, firstTag);
        }
    }

    private struct Habit
    {
        public float Energy, LoudShare;
        public int Scans;
    }
}
