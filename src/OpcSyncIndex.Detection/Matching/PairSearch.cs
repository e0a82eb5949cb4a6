using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// A pair whose residuals correlate well enough to deserve a closer look. Early leads Late by Lag ticks.
/// </summary>
internal readonly record struct Nomination(int Late, int Early, int Lag, int Window);

/// <summary>
/// Screens pairs of tags, over nested windows and all delays. Every sum is computed afresh, so nothing is stored for a
/// pair. A vector's eight lanes hold eight delays, and four late tags share each load of an early one.
/// </summary>
internal sealed class PairSearch
{
    public const int Lanes = 8;
    public const int Batch = 4;

    /// <summary>Bounds the work when a whole large group falls in step at once.</summary>
    public const int MostNominationsPerBatch = 128;

    /// <summary>A correlation r in n samples has about this many nats, less n/2 ln(1 - r²).</summary>
    private const float LeadingNats = 1;

    /// <summary>Keeps the logarithm finite for a perfect match.</summary>
    private const float HighestSquare = 0.96f;

    private readonly Rung _rung;
    private readonly int[] _windows;
    private readonly float[] _leastNats;
    private readonly float[] _leastSquares;
    private readonly SearchRoom _room;

    /// <param name="rung">The signals.</param>
    /// <param name="windows">The windows' lengths, rising.</param>
    /// <param name="leastNats">For each window, the evidence that nominates a pair.</param>
    public PairSearch(Rung rung, int[] windows, IEnumerable<double> leastNats)
    {
        _rung = rung;
        _windows = windows;
        _leastNats = [.. leastNats.Select(nats => (float)Math.Max(nats, 2 * LeadingNats))];
        _leastSquares = [.. windows.Zip(_leastNats, (window, nats) => 1 - MathF.Exp(-2 * (nats - LeadingNats) / window))];
        _room = rung.Group.SearchRoom;
    }

    /// <summary>Whether it also compares tags that are known to follow one job.</summary>
    public bool IncludesKnownPairs { get; init; }

    public static int BatchesOf(int count) => (count + Batch - 1) / Batch;

    /// <summary>
    /// Compares one batch of late tags with every early one. The result holds until the group's next search.
    /// </summary>
    /// <param name="candidates">The tags that take part.</param>
    /// <param name="batch">Which of them are the late ones.</param>
    /// <param name="shortestLag">The shortest delay, in ticks.</param>
    /// <param name="longestLag">The longest delay, in ticks.</param>
    public ReadOnlySpan<Nomination> Run(ReadOnlySpan<int> candidates, int batch, int shortestLag, int longestLag)
    {
        _room.Nominations.Clear();
        var late = candidates.Slice(batch * Batch, Math.Min(Batch, candidates.Length - batch * Batch));
        MeasureLate(late);

        // Starting elsewhere each time gives every tag its turn when the list fills up.
        var place = (int)(_rung.Tick % candidates.Length);
        for (var i = 0; i < candidates.Length && _room.Nominations.Count < MostNominationsPerBatch; i++)
        {
            place = place + 1 < candidates.Length ? place + 1 : 0;
            var early = candidates[place];
            var windows = FreshWindows(early);
            var wanted = RowsToCompare(late, early);
            for (var firstLag = shortestLag; firstLag <= longestLag && wanted != 0; firstLag += Lanes)
            {
                for (var rows = wanted & Compare(late, early, firstLag, windows); rows != 0; rows &= rows - 1)
                    Nominate(late, int.TrailingZeroCount(rows), early, firstLag, longestLag, windows);
            }
        }
        return CollectionsMarshal.AsSpan(_room.Nominations);
    }

    /// <summary>A bit for each late tag that is not known to be in step with the early one already.</summary>
    private int RowsToCompare(ReadOnlySpan<int> late, int early)
    {
        var rows = 0;
        var isInTrack = !IncludesKnownPairs && _rung.Signals[early].Learning != Learning.Everything;
        for (var row = 0; row < late.Length; row++)
        {
            if (late[row] != early && !(isInTrack && _rung.Group.AreInOneCycle(late[row], early)))
                rows |= 1 << row;
        }
        return rows;
    }

    /// <summary>How many of the windows hold nothing of an episode that has ended.</summary>
    private int FreshWindows(int tag)
    {
        var freshTicks = Math.Min(_rung.Signals[tag].FreshTicks, _rung.MatchableTicks);
        var windows = _windows.Length;
        while (windows > 0 && _windows[windows - 1] > freshTicks)
            windows--;
        return windows;
    }

    private void MeasureLate(ReadOnlySpan<int> late)
    {
        Array.Clear(_room.LateScales);
        for (var row = 0; row < late.Length; row++)
        {
            var residuals = _rung.Signals[late[row]].Residuals.Values;
            var windows = FreshWindows(late[row]);
            var squares = 0f;
            for (var w = 0; w < windows; w++)
            {
                squares += Sums.OfSquares(residuals[(w == 0 ? 0 : _windows[w - 1]).._windows[w]]);
                _room.LateScales[w * Batch + row] = squares > 0 ? 1 / squares : 0;
            }
        }
    }

    /// <summary>
    /// A bit for each late tag whose correlation is high enough in some window and lane, if every tick counted.
    /// </summary>
    private int Compare(ReadOnlySpan<int> late, int early, int firstLag, int windows)
    {
        ref var earlyValues = ref _rung.Signals[early].Residuals.Values[firstLag];
        ref var late0 = ref Newest(late, 0);
        ref var late1 = ref Newest(late, 1);
        Accumulate(ref earlyValues, ref late0, ref late1, ref Newest(late, 2), ref Newest(late, 3), windows);

        var excess0 = Vector256<float>.Zero;
        var excess1 = Vector256<float>.Zero;
        var excess2 = Vector256<float>.Zero;
        var excess3 = Vector256<float>.Zero;
        for (var w = 0; w < windows; w++)
        {
            ref var sums = ref _room.Sums[w];
            var bars = _leastSquares[w] * sums.EarlySquares;
            var scales = _room.LateScales.AsSpan(w * Batch, Batch);
            excess0 = Vector256.MaxNative(excess0, Excess(sums.Row0, scales[0], bars));
            excess1 = Vector256.MaxNative(excess1, Excess(sums.Row1, scales[1], bars));
            excess2 = Vector256.MaxNative(excess2, Excess(sums.Row2, scales[2], bars));
            excess3 = Vector256.MaxNative(excess3, Excess(sums.Row3, scales[3], bars));
        }
        return BitIfAny(excess0, 0) | BitIfAny(excess1, 1) | BitIfAny(excess2, 2) | BitIfAny(excess3, 3);
    }

    /// <summary>The hot loop. It calls nothing, so that its sums stay in registers.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Accumulate(
        ref float early, ref float late0, ref float late1, ref float late2, ref float late3, int windows)
    {
        var row0 = Vector256<float>.Zero;
        var row1 = Vector256<float>.Zero;
        var row2 = Vector256<float>.Zero;
        var row3 = Vector256<float>.Zero;
        var earlySquares = Vector256<float>.Zero;
        nuint age = 0;
        for (var w = 0; w < windows; w++)
        {
            // The series hold the longest window, the widest lag and a vector, so these loads stay inside them.
            for (var end = (nuint)_windows[w]; age < end; age++)
            {
                var shifted = Vector256.LoadUnsafe(ref early, age);
                earlySquares = Vector256.MultiplyAddEstimate(shifted, shifted, earlySquares);
                row0 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late0, age)), row0);
                row1 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late1, age)), row1);
                row2 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late2, age)), row2);
                row3 = Vector256.MultiplyAddEstimate(shifted, Vector256.Create(Unsafe.Add(ref late3, age)), row3);
            }
            ref var sums = ref _room.Sums[w];
            sums.Row0 = row0;
            sums.Row1 = row1;
            sums.Row2 = row2;
            sums.Row3 = row3;
            sums.EarlySquares = earlySquares;
        }
    }

    /// <summary>A batch that is not full repeats its last tag, whose scale of zero passes no bar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref float Newest(ReadOnlySpan<int> late, int row) =>
        ref _rung.Signals[late[Math.Min(row, late.Length - 1)]].Residuals.Values[0];

    /// <summary>Positive in the lanes whose correlation is positive and above its bar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Excess(Vector256<float> sums, float lateScale, Vector256<float> bars) =>
        sums * lateScale * Vector256.Abs(sums) - bars;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BitIfAny(Vector256<float> excess, int row) =>
        Vector256.GreaterThanAny(excess, Vector256<float>.Zero) ? 1 << row : 0;

    /// <summary>
    /// Goes over one pair again, counting only the ticks that carry weight, and nominates its best window and delay.
    /// </summary>
    private void Nominate(ReadOnlySpan<int> late, int row, int early, int firstLag, int longestLag, int windows)
    {
        ref var earlyValues = ref _rung.Signals[early].Residuals.Values[firstLag];
        ref var lateValues = ref Newest(late, row);
        var weights = Vector256<float>.Zero;
        var bestScores = Vector256<float>.One;
        var bestWindows = Vector256<float>.Zero;
        var weighedTicks = 0;
        for (var w = 0; w < windows; w++)
        {
            var sums = _room.Sums[w].Of(row);
            var lateScale = _room.LateScales[w * Batch + row];
            if (BitIfAny(Excess(sums, lateScale, _leastSquares[w] * _room.Sums[w].EarlySquares), row) == 0)
                continue;
            var scales = _room.Sums[w].EarlySquares / lateScale;
            weights += SquaredProducts(ref earlyValues, ref lateValues, weighedTicks, _windows[w]);
            weighedTicks = _windows[w];
            var squares = Vector256.MinNative(sums * sums / scales, Vector256.Create(HighestSquare));
            var scores = RoughNats(squares, scales / weights, _windows[w]) / _leastNats[w];
            var isBetter = Vector256.GreaterThan(scores, bestScores) & Vector256.GreaterThan(sums, Vector256<float>.Zero);
            bestScores = Vector256.ConditionalSelect(isBetter, scores, bestScores);
            bestWindows = Vector256.ConditionalSelect(isBetter, Vector256.Create<float>(_windows[w]), bestWindows);
        }
        if (bestWindows == Vector256<float>.Zero)
            return;

        // With no delay, a pair comes up in both orders.
        var best = -1;
        var firstLane = firstLag == 0 && late[row] < early ? 1 : 0;
        for (var lane = firstLane; lane < Math.Min(Lanes, longestLag - firstLag + 1); lane++)
        {
            if (bestWindows[lane] > 0 && (best < 0 || bestScores[lane] > bestScores[best]))
                best = lane;
        }
        if (best >= 0)
            _room.Nominations.Add(new Nomination(late[row], early, firstLag + best, (int)bestWindows[best]));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<float> SquaredProducts(ref float early, ref float late, int fromAge, int toAge)
    {
        var sum = Vector256<float>.Zero;
        for (var age = (nuint)fromAge; age < (nuint)toAge; age++)
        {
            var products = Vector256.LoadUnsafe(ref early, age) * Vector256.Create(Unsafe.Add(ref late, age));
            sum += products * products;
        }
        return sum;
    }

    /// <summary>
    /// The evidence of <see cref="Match"/>, roughly, from r² and from 1 / Σ(xy)² of the standardized windows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> RoughNats(Vector256<float> squares, Vector256<float> spreads, int window)
    {
        var one = Vector256<float>.One;
        var samples = Vector256.MinNative((one + 2 * squares) * spreads - 2 * one, Vector256.Create<float>(window));

        // This fraction is within a fifth of -ln(1 - r²), and much quicker.
        var logarithm = squares * (6 * one - squares) / (6 * one - 4 * squares);
        return LeadingNats * one + (samples - 2 * one) / 2 * logarithm;
    }
}
