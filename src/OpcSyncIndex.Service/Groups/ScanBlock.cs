using OpcSyncIndex.Service.Sources;

namespace OpcSyncIndex.Service.Groups;

/// <summary>Consecutive scans that are being pieced together. The first good value for a place stays.</summary>
internal sealed class ScanBlock(DateTime first, TimeSpan period, int count, int tags)
{
    private readonly double[]?[] _rows = new double[count][];
    private readonly bool[] _isFilled = new bool[count];

    public DateTime First => first;

    public DateTime Last => TimeOf(count - 1);

    public void Add(DateTime time, double[] powerMw, bool isFill)
    {
        for (var tag = 0; tag < tags && time >= first && time <= Last; tag++)
            Add(time, tag, powerMw[tag], isFill);
    }

    public void Add(DateTime time, int tag, double powerMw, bool isFill)
    {
        var (scan, rest) = Math.DivRem((time - first).Ticks, period.Ticks);
        if (rest != 0 || scan < 0 || scan >= count || double.IsNaN(powerMw))
            return;
        var row = _rows[scan] ??= [.. Enumerable.Repeat(double.NaN, tags)];
        if (double.IsNaN(row[tag]))
            (row[tag], _isFilled[scan]) = (powerMw, _isFilled[scan] || isFill);
    }

    /// <summary>The first and the last scan in which one of these tags has no value; null if there is none.</summary>
    public (DateTime From, DateTime To)? Missing(IReadOnlyList<InputTag> some)
    {
        var from = Array.FindIndex(_rows, Lacks);
        return from < 0 ? null : (TimeOf(from), TimeOf(Array.FindLastIndex(_rows, Lacks)));

        bool Lacks(double[]? row) => some.Any(tag => row is null || double.IsNaN(row[tag.Index]));
    }

    public IEnumerable<(DateTime Time, double[] PowerMw, bool IsFilled)> Scans() =>
        Enumerable.Range(0, count).Where(scan => _rows[scan] is not null).Select(scan => (TimeOf(scan), _rows[scan]!, _isFilled[scan]));

    private DateTime TimeOf(int scan) => first.AddTicks(scan * period.Ticks);
}
