namespace OpcSyncIndex.Ua.Server;

/// <summary>The aggregates of Part 13, 5.4.3, over one variable.</summary>
internal sealed class Aggregates(Timeline timeline, AggregateConfiguration configuration)
{
    private const StatusCode Doubtful = StatusCode.UncertainDataSubNormal;

    private readonly BoundingValues _bounds = new(timeline, configuration);

    public static IReadOnlyList<NodeId> Offered { get; } =
    [
        ObjectIds.AggregateFunction_Interpolative, ObjectIds.AggregateFunction_Average, ObjectIds.AggregateFunction_TimeAverage,
        ObjectIds.AggregateFunction_Minimum, ObjectIds.AggregateFunction_Maximum, ObjectIds.AggregateFunction_Count,
    ];

    public static bool NeedsNumbers(NodeId aggregate) => aggregate != ObjectIds.AggregateFunction_Count && aggregate != ObjectIds.AggregateFunction_Interpolative;

    /// <summary>One value for each interval from start to end, which may run backwards. The last interval may be short (Part 13, 5.4.2.2).</summary>
    public IEnumerable<DataValue> Read(NodeId aggregate, DateTime start, DateTime end, double milliseconds)
    {
        var whole = (end - start).Duration().Ticks;
        var length = milliseconds == 0 ? whole : (long)Math.Clamp(milliseconds * TimeSpan.TicksPerMillisecond, 1, whole);
        for (var (done, sign) = (0L, end > start ? 1 : -1); done < whole; done += length)
        {
            var interval = new Interval(start.AddTicks(sign * done), start.AddTicks(sign * Math.Min(done + length, whole)), done + length > whole);
            yield return aggregate == ObjectIds.AggregateFunction_Interpolative ? _bounds.Interpolated(interval.Start, timeline.IsStepped)
                : aggregate == ObjectIds.AggregateFunction_Average ? Average(interval)
                : aggregate == ObjectIds.AggregateFunction_TimeAverage ? TimeAverage(interval)
                : aggregate == ObjectIds.AggregateFunction_Count ? Count(interval)
                : Extreme(interval, aggregate == ObjectIds.AggregateFunction_Maximum ? 1 : -1);
        }
    }

    private static double NumberOf(in DataValue value) => value.Value.TryGetNumber(out var number) ? number : double.NaN;

    private static DataValue Result(Interval interval, Variant value, StatusCode status, StatusCode bits) =>
        status.IsBad ? new(default, status, interval.Start) : new(value, status | bits, interval.Start);

    private DataValue Average(Interval interval)
    {
        var (tally, sum) = Sum(interval);
        return tally.Good == 0 ? BoundingValues.NoData(interval.Start) : Result(interval, sum / tally.Good, StatusOf(tally), StatusCodeBits.Calculated);
    }

    private DataValue Count(Interval interval)
    {
        if (!timeline.From(interval.Early).Any() || !timeline.Before(interval.Late).Any())
            return BoundingValues.NoData(interval.Start);
        var (tally, _) = Sum(interval);
        return Result(interval, (int)tally.Good, StatusOf(tally), StatusCodeBits.Calculated | PartialBit(interval));
    }

    /// <param name="sign">1 for the maximum, -1 for the minimum.</param>
    private DataValue Extreme(Interval interval, int sign)
    {
        DataValue? best = null;
        var (repeated, anyBad) = (false, false);
        foreach (var value in Inside(interval))
        {
            var number = sign * NumberOf(value);
            if (!value.Status.IsGood)
                anyBad |= !_bounds.IsUsable(value);
            else if (best is null || number > sign * NumberOf(best.Value))
                (best, repeated) = (value, false);
            else
                repeated |= number == sign * NumberOf(best.Value);
        }

        return best is not { } found ? BoundingValues.NoData(interval.Start) : Result(
            interval,
            found.Value,
            anyBad ? Doubtful : StatusCode.Good,
            (found.SourceTimestamp == interval.Start ? 0 : StatusCodeBits.Calculated) | (repeated ? StatusCodeBits.MultipleValues : 0) | PartialBit(interval));
    }

    /// <summary>The area under straight lines from bound to bound, even for a stepped variable.</summary>
    private DataValue TimeAverage(Interval interval)
    {
        var (area, ticks, doubtful) = (0d, 0L, false);
        DataValue? last = null;
        var inside = Inside(interval).Where(value => value.SourceTimestamp > interval.Early && value.SourceTimestamp < interval.Late);
        foreach (var value in inside.Prepend(_bounds.Interpolated(interval.Early, stepped: false)).Append(_bounds.Interpolated(interval.Late, stepped: false)))
        {
            doubtful |= !value.Status.IsGood;
            var isBound = value.SourceTimestamp == interval.Early || value.SourceTimestamp == interval.Late;
            if (isBound ? value.Status.IsBad : !_bounds.IsUsable(value))
                continue;
            if (last is { } previous && (value.SourceTimestamp - previous.SourceTimestamp).Ticks is var span)
                (area, ticks) = (area + (NumberOf(previous) + NumberOf(value)) / 2 * span, ticks + span);
            last = value;
        }

        return ticks == 0 || !timeline.From(interval.Early).Any()
            ? BoundingValues.NoData(interval.Start)
            : Result(interval, area / ticks, doubtful ? Doubtful : StatusCode.Good, StatusCodeBits.Calculated | PartialBit(interval));
    }

    private (Tally Tally, double Sum) Sum(Interval interval)
    {
        var (good, bad, all, sum) = (0L, 0L, 0L, 0d);
        foreach (var value in Inside(interval))
        {
            all++;
            if (value.Status.IsGood)
                (good, sum) = (good + 1, sum + NumberOf(value));
            else if (!_bounds.IsUsable(value))
                bad++;
        }

        return (new(good, bad, all), sum);
    }

    /// <summary>Part 13, 5.4.3.2.</summary>
    private StatusCode StatusOf(Tally tally) =>
        100 * tally.Good >= configuration.PercentDataGood * tally.All ? StatusCode.Good
        : 100 * tally.Bad >= configuration.PercentDataBad * tally.All ? StatusCode.Bad
        : Doubtful;

    /// <summary>The interval is short, or reaches past either end of the stored data (Part 13, 5.3.3.2).</summary>
    private StatusCode PartialBit(Interval interval) =>
        interval.IsShort || !timeline.From(interval.Late).Any() || !timeline.Before(TimeDomain.Shift(interval.Early, 1)).Any() ? StatusCodeBits.Partial : 0;

    private IEnumerable<DataValue> Inside(Interval interval) => interval.Start < interval.End
        ? timeline.From(interval.Start).TakeWhile(value => value.SourceTimestamp < interval.End)
        : timeline.From(interval.End.AddTicks(1)).TakeWhile(value => value.SourceTimestamp <= interval.Start);

    private readonly record struct Tally(long Good, long Bad, long All);

    private readonly record struct Interval(DateTime Start, DateTime End, bool IsShort)
    {
        public DateTime Early => Start < End ? Start : End;

        public DateTime Late => Start < End ? End : Start;
    }
}
