using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>Finds a channel that is the sum of others. It would move in step with every one of them.</summary>
internal sealed class Sums(List<double[]> snapshots)
{
    /// <summary>Below this many channels, sums of only some of the others are looked for too.</summary>
    public const int MostForSubtotals = 64;

    private const int FewestRows = 20;

    /// <summary>How far a sum may stray, as a share of the range in which it moves.</summary>
    private const double Tolerance = 0.1;

    /// <summary>A column that is called a total may be metered by itself, with noise of its own.</summary>
    private const double ToleranceOfNamed = 0.3;

    /// <summary>Losses and small loads that are not listed.</summary>
    private const double MostUnmetered = 0.15;

    /// <summary>Loads that swing in step follow each other as well as they follow their sum. A sum does not.</summary>
    private const double GainOverOnePart = 3;

    /// <param name="parts">The channels that it may be made of.</param>
    public bool IsSum(int total, List<int> parts, bool isNamedTotal)
    {
        var rows = snapshots.FindAll(
            row => !double.IsNaN(row[total]) && !parts.Exists(part => double.IsNaN(row[part])));
        if (rows.Count < FewestRows)
            return false;
        if (Fits(rows, total, parts, isNamedTotal))
            return true;
        return parts.Count is > 2 and < MostForSubtotals
            && Fits(rows, total, LikelyParts(rows, total, parts), isNamedTotal);
    }

    private static bool Fits(List<double[]> rows, int total, List<int> parts, bool isNamedTotal)
    {
        // With one part that moves, it is a copy, which the detector reports.
        var moving = parts.FindAll(part => rows.Exists(row => row[part] != rows[0][part]));
        if (moving.Count < 2)
            return false;
        double[] totals = [.. rows.Select(row => row[total])];
        double[] sums = [.. rows.Select(row => parts.Sum(part => row[part]))];

        // A feed is often metered with the opposite sign, or in another unit.
        var ratio = Math.Abs(totals.Median() / sums.Median());
        var thousands = Math.Pow(1000, Math.Round(Math.Log(ratio, 1000)));
        if (!(Math.Abs(ratio / thousands - 1) <= MostUnmetered))
            return false;

        var misfit = Misfit(sums, totals);
        var range = totals.Percentile(95) - totals.Percentile(5);
        if (isNamedTotal)
            return misfit < ToleranceOfNamed * range;
        var roundOff = 1e-9 * range;
        return misfit < Tolerance * range && moving.TrueForAll(part =>
            Misfit([.. rows.Select(row => row[part])], totals) > GainOverOnePart * misfit + roundOff);
    }

    /// <summary>How far nine points in ten lie from the best straight line.</summary>
    private static double Misfit(double[] causes, double[] effects)
    {
        var (intercept, slope) = Fit.Line(causes, effects);
        return causes.Zip(effects, (cause, effect) => Math.Abs(effect - intercept - slope * cause)).Percentile(90);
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
        return [.. parts.Where((_, part) => Math.Abs(weights[part]) > 0.5)];
    }
}
