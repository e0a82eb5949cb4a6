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

    private readonly int _stride = Kernels.Stride(size);
    private readonly double[] _next = new double[Kernels.Stride(size)];
    private double[] _power = new double[Kernels.Stride(size) * Kernels.Stride(size)];
    private double[] _square = new double[Kernels.Stride(size) * Kernels.Stride(size)];

    /// <summary>The unit eigenvector of the last <see cref="Solve"/>, padded to the stride.</summary>
    public double[] Vector { get; } = new double[Kernels.Stride(size)];

    /// <summary>Returns λ₁ / trace. With <paramref name="exactVector"/> false, the vector is only as good as that ratio needs.</summary>
    public double Solve(ReadOnlySpan<double> matrix, double trace, bool exactVector)
    {
        if (size <= 3)
            return SolveSmall(matrix, trace);

        // With the trace scaled to 1, the trace of the square is the sum of the squared eigenvalues, which reaches 1 at rank one.
        Kernels.Gram(matrix[..(size * _stride)], _stride, 1 / (trace * trace), _power);
        var purity = Kernels.Trace(_power, size, _stride);
        for (var squarings = 1; purity < 0.9; squarings++)
        {
            if (squarings == MostSquarings)
                return SolveFully(matrix, trace);
            Kernels.Gram(_power.AsSpan(0, size * _stride), _stride, 1 / (purity * purity), _square);
            (_power, _square) = (_square, _power);
            purity = Kernels.Trace(_power, size, _stride);
        }

        // The other modes now sum to under 0.4% of the first, so products with a vector finish the job more cheaply.
        var largest = 0;
        for (var i = 1; i < size; i++)
            largest = _power[i * _stride + i] > _power[largest * _stride + largest] ? i : largest;
        _power.AsSpan(largest * _stride, _stride).CopyTo(Vector);
        for (var pair = 0; pair < (exactVector ? 2 : 1); pair++)
        {
            Kernels.Combine(_power, Vector.AsSpan(0, size), _next);
            Kernels.Combine(_power, _next.AsSpan(0, size), Vector);
        }
        TensorPrimitives.Multiply(Vector, 1 / TensorPrimitives.Norm<double>(Vector), Vector);
        Kernels.Combine(matrix, Vector.AsSpan(0, size), _next);
        return TensorPrimitives.Dot<double>(Vector, _next) / trace;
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
