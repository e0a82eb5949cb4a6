using MathNet.Numerics.Statistics;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Detection.Tests;

public sealed class LoadModelTests
{
    [Fact]
    public void A_seed_means_one_record()
    {
        Assert.Equal(Record(new() { Seed = 5 }, 50), Record(new() { Seed = 5 }, 50));
        Assert.NotEqual(Record(new() { Seed = 5 }, 50), Record(new() { Seed = 6 }, 50));
    }

    [Fact]
    public void Sites_change_together_only_on_a_shared_clock()
    {
        var rows = Record(new() { FirstEventSeconds = 500, EpisodeSeconds = (500, 500), Participants = (3, 3) }, 1000);
        double Together(Range scans) => Correlation.Pearson(Changes(rows[scans], 0), Changes(rows[scans], 1));

        Assert.InRange(Together(..500), -0.2, 0.2);
        Assert.InRange(Together(500..), 0.9, 1);
    }

    [Theory]
    [InlineData(EventKind.Dip, -1)]
    [InlineData(EventKind.Rise, 1)]
    public void Dips_go_down_and_rises_up(EventKind kind, int sign)
    {
        var rows = Record(new() { Events = [kind], FirstEventSeconds = 40, EpisodeSeconds = (40, 40), Participants = (3, 3) }, 80);

        Assert.InRange(sign * (rows[40..].Average(row => row.Sum()) - rows[..40].Average(row => row.Sum())), 20, 120);
    }

    private static IEnumerable<double> Changes(double[][] rows, int site) => rows.Zip(rows.Skip(1), (earlier, later) => later[site] - earlier[site]);

    private static double[][] Record(LoadModelOptions options, int scans)
    {
        var model = new LoadModel(options);
        return Feed.Noise(0, scans, 3, (_, row) => model.Next(row));
    }
}
