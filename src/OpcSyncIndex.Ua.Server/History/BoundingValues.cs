namespace OpcSyncIndex.Ua.Server;

/// <summary>A variable's value at a time at which it may not have been stored (Part 13, 3.1.8 and 3.1.9).</summary>
internal sealed class BoundingValues(Timeline timeline, AggregateConfiguration configuration)
{
    private const StatusCode Doubtful = StatusCode.UncertainDataSubNormal;

    // How far to look past Bad values for a usable one.
    private const int MostSkipped = 10_000;

    public static DataValue NoData(DateTime time) => new(default, StatusCode.BadNoData, time);

    public bool IsUsable(in DataValue value) =>
        value.Status.IsGood || (value.Status.IsUncertain && !configuration.TreatUncertainAsBad);

    /// <summary>From the nearest usable values. What is drawn across a Bad one or past the last is Uncertain.</summary>
    public DataValue Interpolated(DateTime time, bool stepped)
    {
        var (after, skippedAfter) = FirstUsable(timeline.From(time));
        if (after?.SourceTimestamp == time)
            return after.Value;
        if (FirstUsable(timeline.Before(time)) is not ({ } before, var skippedBefore))
            return NoData(time);

        if (stepped)
        {
            var next = timeline.From(time).Select(value => (DateTime?)value.SourceTimestamp).FirstOrDefault();
            return Derived(before.Value, time, skippedBefore || !before.Status.IsGood || next is null || next == time);
        }

        if (after is { } later)
        {
            var isDoubtful = skippedBefore || skippedAfter || !before.Status.IsGood || !later.Status.IsGood;
            return Derived(Between(before, later, time), time, isDoubtful);
        }

        return Derived(Extrapolated(before, time), time, doubtful: true);
    }

    /// <summary>From the nearest values, whatever their status, so nothing is drawn across a Bad one.</summary>
    public DataValue Simple(DateTime time)
    {
        var after = timeline.From(time).Select(value => (DataValue?)value).FirstOrDefault();
        if (after is not { } later)
            return NoData(time);
        var before = timeline.Before(time).FirstOrDefault(NoData(time));
        if (before.Status.IsBad)
            return NoData(time);
        return timeline.IsStepped || later.Status.IsBad
            ? Derived(before.Value, time, !before.Status.IsGood || !timeline.IsStepped)
            : Derived(Between(before, later, time), time, !before.Status.IsGood || !later.Status.IsGood);
    }

    /// <summary>Part 11, 6.5.5.</summary>
    public DataValue AtTime(DateTime time, bool simple)
    {
        var next = timeline.From(time).Select(value => (DataValue?)value).FirstOrDefault();
        if (next is { } stored && stored.SourceTimestamp == time)
            return stored;
        return simple ? Simple(time) : Interpolated(time, timeline.IsStepped);
    }

    private static DataValue Derived(Variant value, DateTime time, bool doubtful) =>
        new(value, (doubtful ? Doubtful : StatusCode.Good) | StatusCodeBits.Interpolated, time);

    private static Variant Between(DataValue earlier, DataValue later, DateTime time)
    {
        if (!earlier.Value.TryGetNumber(out var from) || !later.Value.TryGetNumber(out var to))
            return earlier.Value;
        var share = (time - earlier.SourceTimestamp) / (later.SourceTimestamp - earlier.SourceTimestamp);
        return FilterValues.Cast(from + (to - from) * share, earlier.Value.Type);
    }

    private Variant Extrapolated(DataValue last, DateTime time)
    {
        if (!configuration.UseSlopedExtrapolation)
            return last.Value;
        var (earlier, _) = FirstUsable(timeline.Before(last.SourceTimestamp));
        return earlier is null ? last.Value : Between(earlier.Value, last, time);
    }

    private (DataValue? Value, bool Skipped) FirstUsable(IEnumerable<DataValue> values)
    {
        foreach (var (index, value) in values.Take(MostSkipped).Index())
        {
            if (IsUsable(value))
                return (value, index > 0);
        }

        return (null, true);
    }
}
