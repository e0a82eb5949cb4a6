namespace OpcSyncIndex.Ua.Server;

/// <summary>Stands for all of a variable's values from a start up to, but without, an end. There is at least one.</summary>
/// <param name="Count">Of any status, as are the first and the last.</param>
/// <param name="NotBad">The Good and the Uncertain ones.</param>
public sealed record ValueSummary(
    DateTime Start, DateTime End, long Count, DataValue First, DataValue Last, ValueRun Good, ValueRun NotBad);

/// <param name="Value">The earliest, if it is repeated.</param>
public readonly record struct Extreme(DataValue Value, bool IsRepeated);

/// <summary>Numbers in the order of their times. With a count of zero, nothing else has a meaning.</summary>
public sealed class ValueRun
{
    public long Count { get; set; }

    public double Sum { get; set; }

    /// <summary>Under straight lines from each value to the next, with time in ticks.</summary>
    public double Area { get; set; }

    public DataValue First { get; set; }

    public DataValue Last { get; set; }

    public Extreme Lowest { get; set; }

    public Extreme Highest { get; set; }

    internal void Append(in DataValue value)
    {
        var alone = new Extreme(value, IsRepeated: false);
        Join(value, alone, alone);
        Count++;
        Sum += NumberOf(value);
        Last = value;
    }

    internal void Append(ValueRun later)
    {
        if (later.Count == 0)
            return;
        Join(later.First, later.Lowest, later.Highest);
        Count += later.Count;
        Sum += later.Sum;
        Area += later.Area;
        Last = later.Last;
    }

    private static double NumberOf(in DataValue value) => value.Value.TryGetNumber(out var number) ? number : double.NaN;

    private void Join(in DataValue next, in Extreme lowest, in Extreme highest)
    {
        if (Count == 0)
        {
            First = next;
            Lowest = lowest;
            Highest = highest;
            return;
        }

        Area += (NumberOf(Last) + NumberOf(next)) / 2 * (next.SourceTimestamp - Last.SourceTimestamp).Ticks;
        var below = NumberOf(Lowest.Value) - NumberOf(lowest.Value);
        if (below >= 0)
            Lowest = below > 0 ? lowest : Lowest with { IsRepeated = true };
        var above = NumberOf(highest.Value) - NumberOf(Highest.Value);
        if (above >= 0)
            Highest = above > 0 ? highest : Highest with { IsRepeated = true };
    }
}
