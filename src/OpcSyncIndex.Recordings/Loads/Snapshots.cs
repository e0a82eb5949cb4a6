namespace OpcSyncIndex.Recordings.Loads;

/// <summary>
/// All channels' newest values, at a few hundred stamps spread evenly over a recording of any length.
/// </summary>
internal sealed class Snapshots(int channels)
{
    private const int MostRows = 512;

    private long _stamps;
    private long _stride = 1;

    public double[] Newest { get; } = [.. Enumerable.Repeat(double.NaN, channels)];

    public List<double[]> Rows { get; private set; } = [];

    /// <summary>Whether two channels go the same way, or the opposite one, at four steps in five.</summary>
    public bool MoveTogether(int one, int other)
    {
        const int FewestSteps = 25;
        const double LeastAgreement = 0.8;
        var along = 0;
        var against = 0;
        for (var row = 1; row < Rows.Count; row++)
        {
            var product = (Rows[row][one] - Rows[row - 1][one]) * (Rows[row][other] - Rows[row - 1][other]);
            along += product > 0 ? 1 : 0;
            against += product < 0 ? 1 : 0;
        }
        return along + against >= FewestSteps && Math.Max(along, against) >= LeastAgreement * (along + against);
    }

    public void EndStamp()
    {
        if ((_stamps++ & (_stride - 1)) != 0)
            return;
        if (Rows.Count == MostRows)
        {
            Rows = [.. Rows.Where((_, row) => row % 2 == 0)];
            _stride *= 2;
        }
        Rows.Add([.. Newest]);
    }
}
