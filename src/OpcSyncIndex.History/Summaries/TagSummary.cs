namespace OpcSyncIndex.History;

public readonly record struct TimedValue(DateTime Time, TagQuality Quality, double Number);

/// <summary>What plots and aggregates need to know of one tag's scans, in place of the scans. It keeps no text.</summary>
public sealed class TagSummary
{
    private Trace? _known;

    /// <summary>Of every quality, as are <see cref="First"/> and <see cref="Last"/>.</summary>
    public int Count { get; internal set; }

    public TimedValue First { get; internal set; }

    public TimedValue Last { get; internal set; }

    public Trace Good { get; internal init; } = new();

    /// <summary>The Good and the Uncertain values.</summary>
    public Trace Known
    {
        get => _known ?? Good;
        internal set => _known = value;
    }

    internal void Add(DateTime time, in TagValue stored)
    {
        var value = new TimedValue(time, stored.Quality, stored.Number);
        if (Count++ == 0)
            First = value;
        Last = value;
        if (!stored.HasValue)
            return;
        if (stored.Quality == TagQuality.Good)
            Good.Add(value);
        else
            _known ??= Good.Copy();
        _known?.Add(value);
    }
}

/// <summary>Some values in the order of their times. With a count of zero, nothing else has a meaning.</summary>
public sealed class Trace
{
    public int Count { get; internal set; }

    public double Sum { get; internal set; }

    /// <summary>Under straight lines from each value to the next, with time in ticks.</summary>
    public double Area { get; internal set; }

    public TimedValue First { get; internal set; }

    public TimedValue Last { get; internal set; }

    /// <summary>The earliest, if there are several.</summary>
    public TimedValue Lowest { get; internal set; }

    /// <inheritdoc cref="Lowest"/>
    public TimedValue Highest { get; internal set; }

    public bool IsLowestRepeated { get; internal set; }

    public bool IsHighestRepeated { get; internal set; }

    internal Trace Copy() => (Trace)MemberwiseClone();

    internal void Add(in TimedValue value)
    {
        if (Count++ == 0)
        {
            First = Last = Lowest = Highest = value;
            Sum = value.Number;
            return;
        }

        Sum += value.Number;
        Area += (Last.Number + value.Number) / 2 * (value.Time - Last.Time).Ticks;
        Last = value;
        if (value.Number <= Lowest.Number)
        {
            IsLowestRepeated = value.Number == Lowest.Number;
            Lowest = IsLowestRepeated ? Lowest : value;
        }

        if (value.Number >= Highest.Number)
        {
            IsHighestRepeated = value.Number == Highest.Number;
            Highest = IsHighestRepeated ? Highest : value;
        }
    }
}
