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
