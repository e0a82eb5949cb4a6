using MathNet.Numerics.LinearAlgebra;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>Finds a channel that is the sum of others. It would move in step with every one of them.</summary>
internal sealed class Sums(List<double[]> snapshots)
{
    private const int FewestRows = 20;

    /// <summary>Up to this many channels, sums of only some of the others are looked for too.</summary>
    private const int MostForSubtotals = 64;

    /// <summary>How far a sum may stray, as a share of its deviation. Rounded digits stay well below it.</summary>
    private const double Tolerance = 0.03;

    /// <summary>A column that is called a total may be metered by itself, with losses and noise of its own.</summary>
    private const double ToleranceOfNamed = 0.5;

    /// <param name="parts">The channels that it may be made of.</param>
    public bool IsSum(int total, List<int> parts, bool isNamedTotal)
    {
        var rows = snapshots.FindAll(row => !double.IsNaN(row[total]) && !parts.Exists(part => double.IsNaN(row[part])));
        if (rows.Count < FewestRows)
            return false;
        var tolerance = isNamedTotal ? ToleranceOfNamed : Tolerance;
        if (Fits(rows, total, parts, tolerance))
            return true;
        return parts.Count is > 2 and < MostForSubtotals && Fits(rows, total, LikelyParts(rows, total, parts), tolerance);
    }

    private static bool Fits(List<double[]> rows, int total, List<int> parts, double tolerance)
    {
        // With one part that moves, it is a copy, which the detector reports.
        if (parts.Count(part => rows.Exists(row => row[part] != rows[0][part])) < 2)
            return false;
        var mean = rows.Average(row => row[total]);
        var deviation = Math.Sqrt(rows.Average(row => Math.Pow(row[total] - mean, 2)));

        // A feed is often metered with the opposite sign.
        var sign = mean * rows.Average(row => parts.Sum(part => row[part])) < 0 ? -1 : 1;
        var gaps = rows.Select(row => row[total] - sign * parts.Sum(part => row[part])).Order().ToList();
        var losses = gaps[gaps.Count / 2];
        var close = gaps.Count(gap => Math.Abs(gap - losses) < tolerance * deviation);
        return close >= 0.9 * gaps.Count && Math.Abs(losses) <= 0.1 * tolerance * Math.Abs(mean);
    }

    /// <summary>The parts whose least-squares weight is nearer to one than to zero.</summary>
    private static List<int> LikelyParts(List<double[]> rows, int total, List<int> parts)
    {
        var values = Matrix<double>.Build.Dense(rows.Count, parts.Count, (row, part) => rows[row][parts[part]]);
        var sums = Vector<double>.Build.Dense(rows.Count, row => rows[row][total]);
        var normal = values.TransposeThisAndMultiply(values);

        // A slight ridge keeps copies and idle channels from making the system singular.
        normal += Matrix<double>.Build.DenseIdentity(parts.Count) * (1e-12 * normal.Trace());
        var weights = normal.LU().Solve(values.TransposeThisAndMultiply(sums));
        return [.. parts.Where((_, part) => weights[part] > 0.5)];
    }
}
