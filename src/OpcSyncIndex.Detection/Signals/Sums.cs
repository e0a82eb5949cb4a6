using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Sums over a few dozen numbers, which are taken for every tag at every tick. At that length, a call to
/// TensorPrimitives costs several times the arithmetic.
/// </summary>
internal static class Sums
{
    /// <summary>Sets each sum to kept × sum + factor × value. The sums fill whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FadeAndAdd(Span<float> sums, float kept, ReadOnlySpan<float> values, float factor)
    {
        var sumVectors = MemoryMarshal.Cast<float, Vector256<float>>(sums);
        var valueVectors = MemoryMarshal.Cast<float, Vector256<float>>(values[..sums.Length]);
        for (var i = 0; i < sumVectors.Length; i++)
            sumVectors[i] = kept * sumVectors[i] + factor * valueVectors[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float OfSquares(ReadOnlySpan<float> values) => OfProducts(values, values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float OfProducts(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        var firstVectors = MemoryMarshal.Cast<float, Vector256<float>>(first);
        var secondVectors = MemoryMarshal.Cast<float, Vector256<float>>(second[..first.Length]);
        var sums = Vector256<float>.Zero;
        for (var i = 0; i < firstVectors.Length; i++)
            sums += firstVectors[i] * secondVectors[i];
        var sum = Vector256.Sum(sums);
        for (var i = firstVectors.Length * Vector256<float>.Count; i < first.Length; i++)
            sum += first[i] * second[i];
        return sum;
    }
}
