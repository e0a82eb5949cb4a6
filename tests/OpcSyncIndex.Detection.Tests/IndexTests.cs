using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace OpcSyncIndex.Detection.Tests;

public sealed class IndexTests
{
    private const string Seed = "0N0XIzNsQ0O2";
    private static readonly DetectorOptions Paper = new() { Method = DetectionMethod.Paper, CalibrationScans = 150 };
    private static readonly Gen<(int Seed, int Tags)> Groups = Gen.Select(Gen.Int[0, 1_000_000], Gen.Int[2, 45]);

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(30)]
    [InlineData(31)]
    [InlineData(50)]
    public void The_papers_method_equals_its_equations_written_out(int tags)
    {
        var rows = Feed.SharedClock(tags, 260, tags, members: 2, 170..180);
        var detrended = Matrix<double>.Build.Dense(rows.Length - 29, tags, (k, i) => rows[k + 29][i] - rows[k..(k + 30)].Average(row => row[i]));
        var deviations = detrended.EnumerateColumns().Select(column => column.Take(60).StandardDeviation()).ToArray();
        var standardized = detrended.MapIndexed((_, i, value) => value / deviations[i]);

        var (feed, learning) = (new Feed(tags, Paper), new List<(double Index, bool IsNormal)>());
        var (sum, alarm) = (0.0, false);
        Assert.False(feed.Add(rows[..88]).Last.HasIndex);
        for (var scan = 88; scan < rows.Length; scan++)
        {
            var window = standardized.SubMatrix(scan - 58, 30, 0, tags);
            var (index, shares) = Exact(window);
            if (scan < Paper.CalibrationScans)
                learning.Add((index, (Correlation.PearsonMatrix(window.ToColumnArrays()) - Matrix<double>.Build.DenseIdentity(tags)).ForAll(rho => Math.Abs(rho) <= 0.6)));
            else
                sum = Math.Max(0, sum + index - learning.Where(one => one.IsNormal || !learning.Exists(any => any.IsNormal)).Select(one => one.Index).Median() - 0.05);
            alarm = sum > 1 || (alarm && sum > 0);

            var result = feed.Add(rows[scan]).Last;
            Assert.Equal(index, result.SynchronizationIndex, 1e-9);
            Assert.Equal(sum, result.Cusum, 1e-9);
            Assert.Equal(alarm, result.EpisodeActive);
            AssertClose(shares, result.Participation.ToArray());
        }
        Assert.NotEmpty(feed.Raised);
    }

    [Theory]
    [InlineData(3, 1e-3)]
    [InlineData(3, 1e-8)]
    [InlineData(12, 1e-4)]
    [InlineData(12, 1e-7)]
    [InlineData(12, 1e-12)]
    [InlineData(12, 0)]
    public void Near_equal_eigenvalues_give_the_exact_index(int size, double gap)
    {
        var basis = Matrix<double>.Build.Random(size, size, seed: size).QR().Q;
        var matrix = basis * Matrix<double>.Build.DenseDiagonal(size, size, i => i == 0 ? 1 : i == 1 ? 1 - gap : 0.5 / i) * basis.Transpose();
        var (stride, solver) = (Kernels.Stride(size), new DominantMode(size));
        var padded = Matrix<double>.Build.Dense(stride, stride, (i, j) => i < size && j < size ? matrix[i, j] : 0).ToRowMajorArray();

        Assert.Equal(1 / matrix.Trace(), solver.Solve(padded, matrix.Trace(), exactVector: true), 1e-12);

        // With equal eigenvalues any vector of their plane is right, so the test is that it is an eigenvector.
        var vector = Vector<double>.Build.Dense(solver.Vector[..size]);
        Assert.InRange((matrix * vector - vector).L2Norm(), 0, 1e-9);
        Assert.Equal(1, vector.L2Norm(), 1e-12);
    }

    [Theory]
    [InlineData(2, 0.5)]
    [InlineData(3, 0)]
    [InlineData(5, 0.3)]
    [InlineData(12, 0.9)]
    public void Uniform_correlation_gives_the_closed_form(int tags, double rho)
    {
        // Whole periods of different frequencies are exactly uncorrelated, and their moving mean is zero.
        static double Wave(int cycles, int scan) => Math.Sin(2 * Math.PI * cycles * scan / 30);
        var rows = Enumerable.Range(0, 120).Select(scan =>
            Enumerable.Range(0, tags).Select(i => 100 + Math.Sqrt(rho) * Wave(1, scan) + Math.Sqrt(1 - rho) * Wave(i + 2, scan)).ToArray());

        var result = new Feed(tags).Add(rows).Last;

        Assert.Equal((1 + (tags - 1) * rho) / tags, result.SynchronizationIndex, 1e-9);
        Assert.Equal((1 + (tags - 1) * rho) / tags, result.CorrelationIndex, 1e-6);
        Assert.Equal(Math.Sqrt(1 + (tags - 1) * rho), result.CoincidenceFactor, 1e-9);
        Assert.Equal(3 * Math.Sqrt(15.0 / 29 * tags) * (result.CoincidenceFactor - 1), result.ReserveImpact, 1e-9);
    }

    [Fact]
    public void The_index_is_bounded_and_the_shares_sum_to_one_whatever_comes_in() => Groups.Sample(group =>
    {
        var random = new Random(group.Seed);
        double[] odd = [double.NaN, double.PositiveInfinity, double.MinValue, 1e14, -1e14, 0, double.Epsilon];
        var feed = new Feed(group.Tags);
        foreach (var row in Feed.Noise(group.Seed, 250, group.Tags, (_, row) => row[random.Next(row.Length)] = random.Next(20) == 0 ? odd[random.Next(odd.Length)] : 100))
        {
            var result = feed.Add(row).Last;
            Assert.True(result.Quality != ScanQuality.Good || row.All(value => Math.Abs(value) < 1e15));
            Assert.True(result.State is DetectorState.Learning or DetectorState.NoData || double.IsFinite(result.Evidence));
            if (!result.HasIndex)
                continue;
            Assert.InRange(result.SynchronizationIndex, 1.0 / group.Tags, 1);
            Assert.InRange(result.CorrelationIndex, 1.0 / group.Tags, 1);
            Assert.Equal(1, result.Participation.ToArray().Sum(), 1e-9);
        }
        Assert.NotEqual(DetectorState.Learning, feed.Last.State);
    }, seed: Seed, iter: 25, threads: 1);

    [Fact]
    public void Order_unit_method_and_scan_period_do_not_change_the_index() => Groups.Sample(group =>
    {
        var rows = Feed.SharedClock(group.Seed, 130, group.Tags, members: 2, 100..);
        var plain = new Feed(group.Tags, Paper).Add(rows).Last;

        var other = new Feed(group.Tags, new() { ScanSeconds = 0.1 })
            .Add(rows.Select(row => row.Select((value, i) => value * Math.Pow(10, i % 7 - 3) + i).Reverse().ToArray())).Last;

        Assert.Equal(plain.SynchronizationIndex, other.SynchronizationIndex, 1e-9);
        AssertClose(plain.Participation.ToArray(), [.. other.Participation.ToArray().Reverse()]);
    }, seed: Seed, iter: 25, threads: 1);

    [Fact]
    public void A_flat_tag_waits_for_a_deviation()
    {
        var rows = Feed.Noise(1, 400, 3, (scan, row) => row[0] = scan < 200 ? 50 : row[0]);
        var feed = new Feed(3).Add(rows[..200]);
        Assert.Equal((0, 1), (feed.Last.Participation[0], Math.Round(feed.Last.Participation[1] + feed.Last.Participation[2], 9)));

        Assert.InRange(feed.Add(rows[200..]).Last.Participation[0], double.Epsilon, 1);
    }

    [Fact]
    public void Bad_tags_lower_the_quality_until_the_windows_have_refilled()
    {
        var feed = new Feed(3).Add(Feed.Noise(1, 150, 3));
        Assert.Equal((ScanQuality.Good, DetectorState.Monitoring), (feed.Last.Quality, feed.Last.State));

        var result = feed.Add([double.NaN, 100, 101]).Last;
        Assert.Equal((ScanQuality.Uncertain, DetectorState.Degraded, 0, 201), (result.Quality, result.State, result.Participation[0], result.AggregatePower));

        result = feed.Add([double.NaN, double.NaN, 101]).Last;
        Assert.Equal((ScanQuality.Bad, DetectorState.NoData, false), (result.Quality, result.State, result.HasIndex));

        Assert.Equal(ScanQuality.Uncertain, feed.Add(Feed.Noise(2, 58, 3)).Last.Quality);
        Assert.Equal(ScanQuality.Good, feed.Add(Feed.Noise(3, 1, 3)).Last.Quality);
    }

    [Fact]
    public void Every_option_out_of_bounds_is_listed() => Assert.Equal(
        ["ScanSeconds", "WindowScans", "FalseAlarmsPerDay"],
        new DetectorOptions { ScanSeconds = 0, WindowScans = 1, FalseAlarmsPerDay = double.NaN }.Validate().Select(fault => fault.Property));

    private static (double Index, double[] Shares) Exact(Matrix<double> window)
    {
        var means = window.ColumnSums() / window.RowCount;
        var centred = window.MapIndexed((_, i, value) => value - means[i]);
        var covariance = centred.TransposeThisAndMultiply(centred);
        var modes = covariance.Evd(Symmetricity.Symmetric);
        return (modes.EigenValues[^1].Real / covariance.Trace(), [.. modes.EigenVectors.Column(window.ColumnCount - 1).PointwisePower(2)]);
    }

    private static void AssertClose(double[] expected, double[] actual) => Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-9);
}
