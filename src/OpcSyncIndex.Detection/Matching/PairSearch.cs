using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>A pair whose residuals correlate well enough to deserve a closer look. Early leads Late by Lag ticks.</summary>
internal readonly record struct Nomination(int Late, int Early, int Lag, int Window);

/// <summary>For each window, the r² that nominates a pair.</summary>
internal sealed class Bars(int windows)
{
    /// <summary>At no delay.</summary>
    public float[] Plain { get; } = new float[windows];

    /// <summary>At any other delay.</summary>
    public float[] Delayed { get; } = new float[windows];
}

/// <summary>
/// Screens pairs of tags, over nested windows and all delays. Every sum is computed afresh, so nothing is stored for a pair.
/// A vector's eight lanes hold eight delays, and four late tags share each load of an early one.
/// </summary>
/// <param name="tags">The group's signals.</param>
/// <param name="windows">The windows' lengths, rising.</param>
internal sealed class PairSearch(TagSignal[] tags, int[] windows)
{
    private const int Lanes = 8;
    private const int Batch = 4;

    /// <summary>Chosen: bounds the work when a whole large group falls in step at once.</summary>
    private const int MostNominationsPerBatch = 128;

    private readonly List<Nomination> _nominations = new(MostNominationsPerBatch);
    private readonly float[] _lateSquares = new float[Batch * windows.Length];

    public Bars Bars { get; set; } = new(windows.Length);

    public static int BatchesOf(int count) => (count + Batch - 1) / Batch;

    /// <summary>Compares one batch of late tags with every early one. The result holds until the next call.</summary>
    /// <param name="candidates">The tags that take part.</param>
    /// <param name="batch">Which of them are the late ones.</param>
    /// <param name="longestLag">The longest delay, in ticks.</param>
    /// <param name="group">Tells which pairs are known to be in step already.</param>
    public ReadOnlySpan<Nomination> Run(ReadOnlySpan<int> candidates, int batch, int longestLag, GroupSignals group)
    {
        _nominations.Clear();
        var late = candidates.Slice(batch * Batch, Math.Min(Batch, candidates.Length - batch * Batch));
        MeasureLate(late);

        // Starting elsewhere each time gives every tag its turn when the list fills up.
        var first = (int)(group.Tick % candidates.Length);
        for (var i = 0; i < candidates.Length && _nominations.Count < MostNominationsPerBatch; i++)
        {
            var early = candidates[(first + i) % candidates.Length];
            if (group.Tracks.Count > 0 && AreAllKnown(late, early, group))
                continue;
            for (var firstLag = 0; firstLag <= longestLag; firstLag += Lanes)
                Compare(late, early, firstLag, longestLag, group);
        }
        return CollectionsMarshal.AsSpan(_nominations);
    }

    private static bool AreAllKnown(ReadOnlySpan<int> late, int early, GroupSignals group)
    {
        foreach (var tag in late)
        {
            if (!group.AreInOneTrack(tag, early))
                return false;
        }
        return true;
    }

    private void MeasureLate(ReadOnlySpan<int> late)
    {
        Array.Fill(_lateSquares, float.PositiveInfinity);
        for (var row = 0; row < late.Length; row++)
        {
            var tag = tags[late[row]];
            var squares = 0f;
            var age = 0;
            for (var w = 0; w < windows.Length && windows[w] <= tag.FreshTicks; w++)
            {
                squares += TensorPrimitives.SumOfSquares<float>(tag.Residuals.Values[age..windows[w]]);
                _lateSquares[w * Batch + row] = squares;
                age = windows[w];
            }
        }
    }

    private void Compare(ReadOnlySpan<int> late, int early, int firstLag, int longestLag, GroupSignals group)
    {
        ref var earlyValues = ref tags[early].Residuals.Values[firstLag];
        ref var late0 = ref Newest(late, 0);
        ref var late1 = ref Newest(late, 1);
        ref var late2 = ref Newest(late, 2);
        ref var late3 = ref Newest(late, 3);
        var sum0 = Vector256<float>.Zero;
        var sum1 = Vector256<float>.Zero;
        var sum2 = Vector256<float>.Zero;
        var sum3 = Vector256<float>.Zero;
        var earlySquares = Vector256<float>.Zero;
        var lags = Vector256.CreateSequence<float>(firstLag, 1);
        var isPlain = Vector256.Equals(lags, Vector256<float>.Zero);
        var isTooLong = Vector256.GreaterThan(lags, Vector256.Create<float>(longestLag));
        var freshTicks = tags[early].FreshTicks;

        nuint age = 0;
        for (var w = 0; w < windows.Length && windows[w] <= freshTicks; w++)
        {
            // The series hold the longest window and the widest lag, so these loads stay inside them.
            for (var end = (nuint)windows[w]; age < end; age++)
            {
                var shifted = Vector256.LoadUnsafe(ref earlyValues, age);
                earlySquares = Vector256.MultiplyAddEstimate(shifted, shifted, earlySquares);
                sum0 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late0, age)), sum0);
                sum1 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late1, age)), sum1);
                sum2 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late2, age)), sum2);
                sum3 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late3, age)), sum3);
            }

            var bars = Vector256.ConditionalSelect(isPlain, Vector256.Create(Bars.Plain[w]), Vector256.Create(Bars.Delayed[w]));
            bars = Vector256.ConditionalSelect(isTooLong, Vector256.Create(float.PositiveInfinity), bars * earlySquares);
            var passed = Passed(sum0, bars, w, 0)
                | Passed(sum1, bars, w, 1)
                | Passed(sum2, bars, w, 2)
                | Passed(sum3, bars, w, 3);
            if (passed != 0)
                Nominate(passed, late, early, firstLag, windows[w], group);
        }
    }

    /// <summary>A batch that is not full repeats its last tag, whose infinite squares pass no bar.</summary>
    private ref float Newest(ReadOnlySpan<int> late, int row) =>
        ref tags[late[Math.Min(row, late.Length - 1)]].Residuals.Values[0];

    /// <summary>A bit for each lane whose correlation is positive and above its bar, in the row's own byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Passed(Vector256<float> sums, Vector256<float> bars, int window, int row)
    {
        var isAbove = Vector256.GreaterThan(sums * Vector256.Abs(sums), bars * _lateSquares[window * Batch + row]);
        return isAbove.ExtractMostSignificantBits() << (row * Lanes);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Nominate(uint passed, ReadOnlySpan<int> late, int early, int firstLag, int window, GroupSignals group)
    {
        for (; passed != 0 && _nominations.Count < MostNominationsPerBatch; passed &= passed - 1)
        {
            var bit = (int)uint.TrailingZeroCount(passed);
            var tag = late[bit / Lanes];
            var lag = firstLag + bit % Lanes;

            // With no delay, a pair comes up in both orders.
            var isRepeat = lag == 0 && tag < early;
            if (tag != early && !isRepeat && !group.AreInOneTrack(tag, early))
                _nominations.Add(new Nomination(tag, early, lag, window));
        }
    }
}
