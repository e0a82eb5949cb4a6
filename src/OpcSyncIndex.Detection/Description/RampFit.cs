using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The straight move from one level to another that fits a load best, by least squares. A step is the shortest.
/// </summary>
/// <param name="StartAge">The age of the last value at the old level.</param>
/// <param name="EndAge">The age of the first value at the new one.</param>
internal readonly record struct RampFit(int StartAge, int EndAge)
{
    /// <summary>How many values lie between the two levels.</summary>
    public int TransitTicks => StartAge - EndAge - 1;

    /// <param name="levels">The load, newest first; two values or more.</param>
    /// <param name="direction">1 for a move up and -1 for one down.</param>
    public static RampFit Of(ReadOnlySpan<float> levels, int direction)
    {
        // With running sums of y and of age × y, each candidate takes a few operations.
        var count = levels.Length;
        var mean = TensorPrimitives.Average(levels);
        Span<double> sums = stackalloc double[count + 1];
        Span<double> moments = stackalloc double[count + 1];
        for (var age = 0; age < count; age++)
        {
            sums[age + 1] = sums[age] + (levels[age] - mean);
            moments[age + 1] = moments[age] + (double)age * (levels[age] - mean);
        }

        var best = (Fit: new RampFit(1, 0), Explained: 0.0);
        for (var end = 0; end < count - 1; end++)
        {
            for (var start = end + 1; start < count; start++)
            {
                double ticks = start - end;
                var product = sums[end] + (start * (sums[start] - sums[end]) - (moments[start] - moments[end])) / ticks;
                var total = end + (ticks + 1) / 2;
                var squares = end + (ticks + 1) * (2 * ticks + 1) / (6 * ticks);
                var explained = direction * product * Math.Abs(product) / (squares - total * total / count);
                if (explained > best.Explained)
                    best = (new RampFit(start, end), explained);
            }
        }
        return best.Fit;
    }

    /// <summary>
    /// How far a load makes this move, by regression and no more than it spans, and its correlation with the move.
    /// </summary>
    public (double SizeMw, double Fit) In(ReadOnlySpan<float> levels)
    {
        Span<float> shape = stackalloc float[levels.Length];
        for (var age = 0; age < shape.Length; age++)
            shape[age] = Math.Clamp((float)(StartAge - age) / (StartAge - EndAge), 0, 1);
        TensorPrimitives.Subtract(shape, TensorPrimitives.Average<float>(shape), shape);
        var product = 0.0;
        for (var age = 0; age < shape.Length; age++)
            product += shape[age] * (double)(levels[age] - levels[0]);
        var span = TensorPrimitives.Max(levels) - TensorPrimitives.Min(levels);
        var squares = TensorPrimitives.SumOfSquares<float>(shape);
        var fit = span > 0 ? product / Math.Sqrt(squares * levels.Length) / TensorPrimitives.StdDev(levels) : 0;
        return (Math.Clamp(product / squares, -span, span), fit);
    }
}
