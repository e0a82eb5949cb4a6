namespace OpcSyncIndex.Recordings.Loads;

/// <summary>How one channel's good values range and move, gathered in one pass.</summary>
internal sealed class Shape
{
    private double _sum;
    private double _travel;
    private double _previous = double.NaN;

    public long Count { get; private set; }

    public long Rises { get; private set; }

    public long Falls { get; private set; }

    public double Lowest { get; private set; } = double.PositiveInfinity;

    public double NextLowest { get; private set; } = double.PositiveInfinity;

    public double Highest { get; private set; } = double.NegativeInfinity;

    public double NextHighest { get; private set; } = double.NegativeInfinity;

    public double Mean => _sum / Count;

    /// <summary>The mean step from one value to the next, as a share of the mean.</summary>
    public double Restlessness => _travel / Count / Math.Abs(Mean);

    public bool IsConstant => Lowest == Highest;

    public void Add(double value)
    {
        Count++;
        _sum += value;
        _travel += Count > 1 ? Math.Abs(value - _previous) : 0;
        Rises += value > _previous ? 1 : 0;
        Falls += value < _previous ? 1 : 0;
        _previous = value;
        if (value < NextLowest && value != Lowest)
        {
            NextLowest = Math.Max(value, Lowest);
            Lowest = Math.Min(value, Lowest);
        }
        if (value > NextHighest && value != Highest)
        {
            NextHighest = Math.Min(value, Highest);
            Highest = Math.Max(value, Highest);
        }
    }
}
