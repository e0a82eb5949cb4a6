using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace OpcSyncIndex.Detection;

/// <summary>Vector loops over row-major matrices whose rows are padded with zeros to whole vectors.</summary>
internal static class Kernels
{
    private const int BlockRows = 4;

    /// <summary>The padded length of a row: whole vectors, and whole blocks of four.</summary>
    public static int Stride(int columns)
    {
        var unit = Math.Max(BlockRows, Vector<double>.Count);
        return (columns + unit - 1) / unit * unit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Vectors(this Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Vectors(this double[] values) => values.AsSpan().Vectors();

    /// <summary>
    /// Writes scale · AᵀA, stride × stride, for the rows of A. It is symmetric, so half is computed and half copied.
    /// </summary>
    public static void Gram(ReadOnlySpan<double> a, int stride, double scale, Span<double> product)
    {
        var lanes = Vector<double>.Count;
        ref var source = ref MemoryMarshal.GetReference(a);
        ref var target = ref MemoryMarshal.GetReference(product[..(stride * stride)]);
        var step = (nuint)stride;
        var end = (nuint)(a.Length / stride * stride);
        for (var i = 0; i < stride; i += BlockRows)
        {
            // Starting on a whole pair of vectors from the row's end leaves at most one narrow block.
            var first = Math.Max(0, stride - (stride - i + 2 * lanes - 1) / (2 * lanes) * 2 * lanes);
            var j = first;
            for (; j + 2 * lanes <= stride; j += 2 * lanes)
                WideBlock(ref source, (nuint)i, (nuint)j, step, end, scale, ref Unsafe.Add(ref target, i * stride + j));
            if (j < stride)
                NarrowBlock(ref source, (nuint)i, (nuint)j, step, end, scale, ref Unsafe.Add(ref target, i * stride + j));
            for (j = 0; j < first; j++)
                Mirror(ref Unsafe.Add(ref target, j * stride + i), ref Unsafe.Add(ref target, i * stride + j), step);
        }
    }

    /// <summary>Writes Ax: the product of each of A's rows with x, whose length is the stride.</summary>
    public static void Apply(Span<double> a, Span<double> x, Span<double> result)
    {
        var factors = x.Vectors();
        var row = 0;
        for (; row + BlockRows <= result.Length; row += BlockRows)
        {
            ref var block = ref MemoryMarshal.GetReference(a.Slice(row * x.Length, BlockRows * x.Length).Vectors());
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
            for (var j = 0; j < factors.Length; j++)
            {
                s0 = Vector.MultiplyAddEstimate(factors[j], Unsafe.Add(ref block, j), s0);
                s1 = Vector.MultiplyAddEstimate(factors[j], Unsafe.Add(ref block, j + factors.Length), s1);
                s2 = Vector.MultiplyAddEstimate(factors[j], Unsafe.Add(ref block, j + 2 * factors.Length), s2);
                s3 = Vector.MultiplyAddEstimate(factors[j], Unsafe.Add(ref block, j + 3 * factors.Length), s3);
            }
            result[row] = Vector.Sum(s0);
            result[row + 1] = Vector.Sum(s1);
            result[row + 2] = Vector.Sum(s2);
            result[row + 3] = Vector.Sum(s3);
        }
        for (; row < result.Length; row++)
            result[row] = TensorPrimitives.Dot<double>(a.Slice(row * x.Length, x.Length), x);
    }

    /// <summary>Writes Aᵀw: the sum of A's rows, each times its weight. The result's length is the stride.</summary>
    public static void Combine(ReadOnlySpan<double> a, ReadOnlySpan<double> weights, Span<double> result)
    {
        var (lanes, step) = ((nuint)Vector<double>.Count, (nuint)result.Length);
        ref var source = ref MemoryMarshal.GetReference(a[..(weights.Length * result.Length)]);
        ref var target = ref MemoryMarshal.GetReference(result);
        nuint j = 0;
        for (; j + 4 * lanes <= step; j += 4 * lanes)
        {
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
            var at = j;
            foreach (var weight in weights)
            {
                Accumulate(weight, Vector.LoadUnsafe(ref source, at), Vector.LoadUnsafe(ref source, at + lanes), ref s0, ref s1);
                Accumulate(weight, Vector.LoadUnsafe(ref source, at + 2 * lanes), Vector.LoadUnsafe(ref source, at + 3 * lanes), ref s2, ref s3);
                at += step;
            }
            Store(ref Unsafe.Add(ref target, j), lanes, 1, s0, s1, s2, s3);
        }
        for (; j < step; j += lanes)
        {
            Vector<double> sum = default;
            var at = j;
            foreach (var weight in weights)
            {
                sum = Vector.MultiplyAddEstimate(new Vector<double>(weight), Vector.LoadUnsafe(ref source, at), sum);
                at += step;
            }
            sum.StoreUnsafe(ref target, j);
        }
    }

    public static double Trace(ReadOnlySpan<double> matrix, int size, int stride)
    {
        var trace = 0.0;
        for (var i = 0; i < size; i++)
            trace += matrix[i * stride + i];
        return trace;
    }

    /// <summary>Four rows by two vectors of a Gram matrix, which keeps eight independent sums in registers.</summary>
    private static void WideBlock(ref double source, nuint i, nuint j, nuint step, nuint end, double scale, ref double target)
    {
        var lanes = (nuint)Vector<double>.Count;
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        Vector<double> t0 = default, t1 = default, t2 = default, t3 = default;
        for (nuint row = 0; row < end; row += step)
        {
            ref var left = ref Unsafe.Add(ref source, row + i);
            var x = Vector.LoadUnsafe(ref source, row + j);
            var y = Vector.LoadUnsafe(ref source, row + j + lanes);
            Accumulate(left, x, y, ref s0, ref t0);
            Accumulate(Unsafe.Add(ref left, 1), x, y, ref s1, ref t1);
            Accumulate(Unsafe.Add(ref left, 2), x, y, ref s2, ref t2);
            Accumulate(Unsafe.Add(ref left, 3), x, y, ref s3, ref t3);
        }
        Store(ref target, step, scale, s0, s1, s2, s3);
        Store(ref Unsafe.Add(ref target, lanes), step, scale, t0, t1, t2, t3);
    }

    /// <summary>Four rows by one vector.</summary>
    private static void NarrowBlock(ref double source, nuint i, nuint j, nuint step, nuint end, double scale, ref double target)
    {
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        for (nuint row = 0; row < end; row += step)
        {
            ref var left = ref Unsafe.Add(ref source, row + i);
            var x = Vector.LoadUnsafe(ref source, row + j);
            s0 = Vector.MultiplyAddEstimate(new Vector<double>(left), x, s0);
            s1 = Vector.MultiplyAddEstimate(new Vector<double>(Unsafe.Add(ref left, 1)), x, s1);
            s2 = Vector.MultiplyAddEstimate(new Vector<double>(Unsafe.Add(ref left, 2)), x, s2);
            s3 = Vector.MultiplyAddEstimate(new Vector<double>(Unsafe.Add(ref left, 3)), x, s3);
        }
        Store(ref target, step, scale, s0, s1, s2, s3);
    }

    /// <summary>Copies four values of a row down a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mirror(ref double row, ref double column, nuint step)
    {
        column = row;
        Unsafe.Add(ref column, step) = Unsafe.Add(ref row, 1);
        Unsafe.Add(ref column, 2 * step) = Unsafe.Add(ref row, 2);
        Unsafe.Add(ref column, 3 * step) = Unsafe.Add(ref row, 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(double factor, Vector<double> x, Vector<double> y, ref Vector<double> xSum, ref Vector<double> ySum)
    {
        var broadcast = new Vector<double>(factor);
        xSum = Vector.MultiplyAddEstimate(broadcast, x, xSum);
        ySum = Vector.MultiplyAddEstimate(broadcast, y, ySum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref double target, nuint step, double scale, Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d)
    {
        (a * scale).StoreUnsafe(ref target);
        (b * scale).StoreUnsafe(ref target, step);
        (c * scale).StoreUnsafe(ref target, 2 * step);
        (d * scale).StoreUnsafe(ref target, 3 * step);
    }
}
