using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The largest eigenvalue and its vector, of a positive semi-definite matrix. Each squaring of the matrix squares the ratio of its
/// eigenvalues, so a few leave only the dominant mode, whatever the start; nothing is carried from scan to scan, so nothing drifts.
/// </summary>
internal sealed class DominantMode(int size)
{
    /// <summary>Enough for eigenvalues a millionth apart. Closer ones go to MathNet.</summary>
    private const int MostSquarings = 26;

    /// <summary>The squaring ends when the scaled eigenvalues' squares sum to this.</summary>
    private const double EnoughPurity = 0.9;

    /// <summary>Work space, which the groups on a thread share. That keeps it in the processor's cache.</summary>
    [ThreadStatic]
    private static double[]? _workSpace;

    private readonly int _stride = Kernels.Stride(size);

    /// <summary>The unit eigenvector of the last <see cref="Solve"/>, padded to the stride.</summary>
    public double[] Vector { get; } = new double[Kernels.Stride(size)];

    /// <summary>
    /// Returns λ₁ / trace. With <paramref name="exactVector"/> false, the vector is only as good as that ratio needs.
    /// </summary>
    public double Solve(ReadOnlySpan<double> matrix, double trace, bool exactVector)
    {
        if (size <= 3)
            return SolveSmall(matrix, trace);

        var cells = _stride * _stride;
        if (_workSpace is null || _workSpace.Length < 2 * cells)
            _workSpace = new double[2 * cells];
        var power = _workSpace.AsSpan(0, cells);
        var square = _workSpace.AsSpan(cells, cells);

        // With the trace scaled to 1, the trace of the square is the sum of the squared eigenvalues, which reaches 1 at rank one.
        Kernels.Gram(matrix[..(size * _stride)], _stride, 1 / (trace * trace), power);
        var purity = Kernels.Trace(power, size, _stride);
        for (var squarings = 1; purity < EnoughPurity; squarings++)
        {
            if (squarings == MostSquarings)
                return SolveFully(matrix, trace);
            Kernels.Gram(power[..(size * _stride)], _stride, 1 / (purity * purity), square);
            var spare = power;
            power = square;
            square = spare;
            purity = Kernels.Trace(power, size, _stride);
        }

        // The other modes now sum to under 0.4% of the first, so products with a vector finish the job more cheaply.
        var largest = 0;
        for (var i = 1; i < size; i++)
            largest = power[i * _stride + i] > power[largest * _stride + largest] ? i : largest;
        power.Slice(largest * _stride, _stride).CopyTo(Vector);
        var next = square[.._stride];
        for (var pair = 0; pair < (exactVector ? 2 : 1); pair++)
        {
            Kernels.Combine(power, Vector.AsSpan(0, size), next);
            Kernels.Combine(power, next[..size], Vector);
        }
        TensorPrimitives.Multiply(Vector, 1 / TensorPrimitives.Norm<double>(Vector), Vector);
        Kernels.Combine(matrix, Vector.AsSpan(0, size), next);
        return TensorPrimitives.Dot<double>(Vector, next) / trace;
    }

    /// <summary>The same squaring in registers, for two or three substations.</summary>
    private double SolveSmall(ReadOnlySpan<double> matrix, double trace)
    {
        var scale = 1 / trace;
        double xx = matrix[0] * scale, xy = matrix[1] * scale, xz = matrix[2] * scale;
        double yy = matrix[_stride + 1] * scale, yz = matrix[_stride + 2] * scale, zz = matrix[2 * _stride + 2] * scale;
        double a = xx, b = xy, c = xz, d = yy, e = yz, f = zz, purity = 0;
        for (var squarings = 0; purity < 1 - 1e-6; squarings++)
        {
            if (squarings == MostSquarings)
                return SolveFully(matrix, trace);
            scale = squarings == 0 ? 1 : 1 / (purity * purity);
            (a, b, c, d, e, f) = (
                (a * a + b * b + c * c) * scale, (a * b + b * d + c * e) * scale, (a * c + b * e + c * f) * scale,
                (b * b + d * d + e * e) * scale, (b * c + d * e + e * f) * scale, (c * c + e * e + f * f) * scale);
            purity = a + d + f;
        }

        var (x, y, z) = a >= d && a >= f ? (a, b, c) : d >= f ? (b, d, e) : (c, e, f);
        scale = 1 / Math.Sqrt(x * x + y * y + z * z);
        (Vector[0], Vector[1], Vector[2]) = (x, y, z) = (x * scale, y * scale, z * scale);
        return xx * x * x + yy * y * y + zz * z * z + 2 * (xy * x * y + xz * x * z + yz * y * z);
    }

    private double SolveFully(ReadOnlySpan<double> matrix, double trace)
    {
        var dense = Matrix<double>.Build.Dense(size, size);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
                dense[i, j] = dense[j, i] = matrix[i * _stride + j] / trace;
        }
        var decomposition = dense.Evd(Symmetricity.Symmetric);
        for (var i = 0; i < size; i++)
            Vector[i] = decomposition.EigenVectors[i, size - 1];
        return decomposition.EigenValues[size - 1].Real;
    }
}
