namespace OpcSyncIndex.Ua.Server;

/// <summary>A variable's value at a time at which it may not have been stored (Part 13, 3.1.8 and 3.1.9).</summary>
internal sealed class BoundingValues(Timeline timeline, AggregateConfiguration configuration)
{
    private const StatusCode Doubtful = StatusCode.UncertainDataSubNormal;

    // How far to look past Bad values for a usable one.
    private const int MostSkipped = 10_000;

    public static DataValue NoData(DateTime time) => new(default, StatusCode.BadNoData, time);

    public bool IsUsable(in DataValue value) => value.Status.IsGood || (value.Status.IsUncertain && !configuration.TreatUncertainAsBad);

    /// <summary>From the nearest usable values. Whatever is drawn across a Bad one, or past the last, is Uncertain.</summary>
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
            return Derived(Between(before, later, time), time, skippedBefore || skippedAfter || !before.Status.IsGood || !later.Status.IsGood);
        return Derived(configuration.UseSlopedExtrapolation && FirstUsable(timeline.Before(before.SourceTimestamp)).Value is { } earlier ? Between(earlier, before, time) : before.Value, time, true);
    }

    /// <summary>From the nearest values, whatever their status, so nothing is drawn across a Bad one.</summary>
    public DataValue Simple(DateTime time)
    {
        var after = timeline.From(time).Select(value => (DataValue?)value).FirstOrDefault();
        if (after is not { } later || timeline.Before(time).FirstOrDefault(NoData(time)) is not { Status.IsBad: false } before)
            return NoData(time);
        return timeline.IsStepped || later.Status.IsBad
            ? Derived(before.Value, time, !before.Status.IsGood || !timeline.IsStepped)
            : Derived(Between(before, later, time), time, !before.Status.IsGood || !later.Status.IsGood);
    }

    /// <summary>Part 11, 6.5.5.</summary>
    public DataValue AtTime(DateTime time, bool simple) =>
        timeline.From(time).Take(1).Where(stored => stored.SourceTimestamp == time).Select(stored => (DataValue?)stored).FirstOrDefault()
        ?? (simple ? Simple(time) : Interpolated(time, timeline.IsStepped));

    private static DataValue Derived(Variant value, DateTime time, bool doubtful) => new(value, (doubtful ? Doubtful : StatusCode.Good) | StatusCodeBits.Interpolated, time);

    private static Variant Between(DataValue earlier, DataValue later, DateTime time) =>
        earlier.Value.TryGetNumber(out var from) && later.Value.TryGetNumber(out var to)
            ? FilterValues.Cast(from + (to - from) * ((time - earlier.SourceTimestamp) / (later.SourceTimestamp - earlier.SourceTimestamp)), earlier.Value.Type)
            : earlier.Value;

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
