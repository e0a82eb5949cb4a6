namespace OpcSyncIndex.Reports;

/// <summary>Percentiles of any number of sizes, to a part in a thousand.</summary>
public sealed class SizeHistogram
{
    /// <summary>A size's bin is its single-precision form without this many of the lowest bits.</summary>
    private const int DroppedBits = 13;

    private readonly int[] _counts = new int[(int.MaxValue >> DroppedBits) + 1];
    private long _total;

    /// <summary>The sign is ignored.</summary>
    public void Add(double size)
    {
        _counts[(BitConverter.SingleToInt32Bits((float)size) & int.MaxValue) >> DroppedBits]++;
        _total++;
    }

    /// <summary>NaN with no sizes.</summary>
    public double Percentile(double percent)
    {
        var seen = 0L;
        for (var bin = 0; bin < _counts.Length; bin++)
        {
            seen += _counts[bin];
            if (seen > 0 && seen >= percent / 100 * _total)
                return BitConverter.Int32BitsToSingle(bin << DroppedBits);
        }
        return double.NaN;
    }
}
