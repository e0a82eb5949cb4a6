namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>A substation's power in MW at a UTC time; NaN if bad. <paramref name="Order"/> keeps a sort stable.</summary>
internal readonly record struct Sample(long Ticks, int Channel, double Value, int Order = 0) : IComparable<Sample>
{
    /// <summary>An empty cell of a wide file, whose meaning only the whole file tells.</summary>
    public const double Empty = double.NegativeInfinity;

    public int CompareTo(Sample other) => Ticks != other.Ticks ? Ticks.CompareTo(other.Ticks) : Order.CompareTo(other.Order);
}
