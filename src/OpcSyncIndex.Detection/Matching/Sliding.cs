using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Sums of products at many lags at once. A vector's lanes hold the lags, which is far faster than a dot product for
/// each.
/// </summary>
internal static class Sliding
{
    private const int Lanes = 8;
    private const int LagsPerPass = 2 * Lanes;

    /// <summary>Writes sums[k] = Σ pattern[i] × values[i + firstLag + k]. Values beyond either end count as zero.</summary>
    public static void Products(ReadOnlySpan<float> pattern, ReadOnlySpan<float> values, int firstLag, Span<float> sums)
    {
        Span<float> padded = stackalloc float[pattern.Length + sums.Length + LagsPerPass];
        var room = padded[Math.Clamp(-firstLag, 0, padded.Length)..];
        var known = values[Math.Clamp(firstLag, 0, values.Length)..];
        known[..Math.Min(known.Length, room.Length)].CopyTo(room);

        Span<float> pass = stackalloc float[LagsPerPass];
        for (var lag = 0; lag < sums.Length; lag += LagsPerPass)
        {
            Pass(pattern, padded.Slice(lag, pattern.Length + LagsPerPass), pass);
            pass[..Math.Min(LagsPerPass, sums.Length - lag)].CopyTo(sums[lag..]);
        }
    }

    /// <summary>Even and odd terms have sums of their own, so that the processor can work on four at a time.</summary>
    private static void Pass(ReadOnlySpan<float> pattern, ReadOnlySpan<float> values, Span<float> sums)
    {
        ref var first = ref MemoryMarshal.GetReference(values);
        var evenLow = Vector256<float>.Zero;
        var evenHigh = Vector256<float>.Zero;
        var oddLow = Vector256<float>.Zero;
        var oddHigh = Vector256<float>.Zero;
        var i = 0;
        for (; i + 1 < pattern.Length; i += 2)
        {
            Accumulate(pattern[i], ref Unsafe.Add(ref first, i), ref evenLow, ref evenHigh);
            Accumulate(pattern[i + 1], ref Unsafe.Add(ref first, i + 1), ref oddLow, ref oddHigh);
        }
        if (i < pattern.Length)
            Accumulate(pattern[i], ref Unsafe.Add(ref first, i), ref evenLow, ref evenHigh);
        (evenLow + oddLow).CopyTo(sums);
        (evenHigh + oddHigh).CopyTo(sums[Lanes..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(float factor, ref float values, ref Vector256<float> low, ref Vector256<float> high)
    {
        var factors = Vector256.Create(factor);
        low = Vector256.MultiplyAddEstimate(factors, Vector256.LoadUnsafe(ref values), low);
        high = Vector256.MultiplyAddEstimate(factors, Vector256.LoadUnsafe(ref values, Lanes), high);
    }
}
