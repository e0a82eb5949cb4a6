using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Benchmarks.Detection;

/// <summary>One scan's index and participation, on white noise: its eigenvalues lie closest, which is our solver's worst case.</summary>
internal static class IndexBenchmark
{
    private const int WindowScans = 30;

    public static void Run()
    {
        Console.WriteLine("| N | Ours, µs | numpy, µs | Ratio | Bytes allocated a scan |\n|---|---|---|---|---|");
        foreach (var tags in (int[])[3, 24, 100, 1000])
        {
            var (random, feed) = (new Random(tags), new Feed(tags));
            var scans = Enumerable.Range(0, 128).Select(_ => Noise(random, tags)).ToArray();
            var next = 0;
            var (ours, bytes) = Measure.Best(scans.Length, () => feed.Add(scans[next++ % scans.Length]));
            var numpy = double.Parse(Numpy.Run("index", $"{tags}").Output, provider: null);
            Console.WriteLine($"| {tags} | {ours:0.00} | {numpy:0.0} | {numpy / ours:0.0} | {bytes:0} |");
        }
    }

    /// <summary>Compares the index with MathNet's after 10 million scans whose size swings over six orders of magnitude.</summary>
    public static void Drift()
    {
        foreach (var tags in (int[])[3, 32])
        {
            var (random, feed) = (new Random(tags), new Feed(tags));
            var noise = Enumerable.Range(0, 1009).Select(_ => Noise(random, tags)).ToArray();
            var window = Enumerable.Range(0, WindowScans).Select(_ => new double[tags]).ToArray();
            var worst = 0.0;
            for (var scan = 1; scan <= 10_000_000; scan++)
            {
                var (row, source, size) = (window[scan % WindowScans], noise[random.Next(noise.Length)], Math.Pow(1000, Math.Sin(scan / 5000.0)));
                for (var i = 0; i < tags; i++)
                    row[i] = source[i] * size;
                var index = feed.Add(row);
                if (scan % 1000 == 0)
                    worst = Math.Max(worst, Math.Abs(index - ExactIndex(window)));
            }
            Console.WriteLine($"N = {tags}: the largest difference from MathNet over 10 million scans is {worst:0.0e0}");
        }
    }

    private static double[] Noise(Random random, int tags) => [.. Normal.Samples(random, 0, 1).Take(tags)];

    private static double ExactIndex(double[][] window)
    {
        var rows = Matrix<double>.Build.DenseOfRowArrays(window);
        var means = rows.ColumnSums() / rows.RowCount;
        rows.MapIndexedInplace((_, column, value) => value - means[column]);
        var covariance = rows.TransposeThisAndMultiply(rows);
        return covariance.Evd(Symmetricity.Symmetric).EigenValues.Max(value => value.Real) / covariance.Trace();
    }

    private sealed class Feed(int tags)
    {
        private readonly CovarianceWindow _window = new(tags, WindowScans);
        private readonly double[] _weights = [.. Enumerable.Range(0, Kernels.Stride(tags)).Select(i => i < tags ? 1.0 : 0)];
        private readonly double[] _shares = new double[tags];

        public double Add(double[] scan)
        {
            _window.Add(scan, _weights);
            return _window.Index(tags, _shares);
        }
    }
}
