namespace OpcSyncIndex.Ua.Server;

/// <summary>The aggregates of Part 13, 5.4.3, over one variable.</summary>
internal sealed class Aggregates(Timeline timeline, AggregateConfiguration configuration)
{
    private const StatusCode Doubtful = StatusCode.UncertainDataSubNormal;

    private readonly BoundingValues _bounds = new(timeline, configuration);

    public static IReadOnlyList<NodeId> Offered { get; } =
    [
        ObjectIds.AggregateFunction_Interpolative,
        ObjectIds.AggregateFunction_Average,
        ObjectIds.AggregateFunction_TimeAverage,
        ObjectIds.AggregateFunction_Minimum,
        ObjectIds.AggregateFunction_Maximum,
        ObjectIds.AggregateFunction_Count,
    ];

    public static bool NeedsNumbers(NodeId aggregate) =>
        aggregate != ObjectIds.AggregateFunction_Count && aggregate != ObjectIds.AggregateFunction_Interpolative;

    /// <summary>
    /// One value for each interval from start to end, which may run backwards. The last interval may be short
    /// (Part 13, 5.4.2.2).
    /// </summary>
    public IEnumerable<DataValue> Read(NodeId aggregate, DateTime start, DateTime end, double milliseconds)
    {
        var whole = (end - start).Duration().Ticks;
        var length = whole;
        if (milliseconds != 0)
            length = (long)Math.Clamp(milliseconds * TimeSpan.TicksPerMillisecond, 1, whole);
        var sign = end > start ? 1 : -1;
        for (var done = 0L; done < whole; done += length)
        {
            var from = start.AddTicks(sign * done);
            var to = start.AddTicks(sign * Math.Min(done + length, whole));
            yield return Compute(aggregate, new Interval(from, to, IsShort: done + length > whole));
        }
    }

    private static DataValue Result(Interval interval, Variant value, StatusCode status, StatusCode bits) =>
        status.IsBad ? new(default, status, interval.Start) : new(value, status | bits, interval.Start);

    private DataValue Compute(NodeId aggregate, Interval interval)
    {
        if (aggregate == ObjectIds.AggregateFunction_Interpolative)
            return _bounds.Interpolated(interval.Start, timeline.IsStepped);
        if (aggregate == ObjectIds.AggregateFunction_Average)
            return Average(interval);
        if (aggregate == ObjectIds.AggregateFunction_TimeAverage)
            return TimeAverage(interval);
        if (aggregate == ObjectIds.AggregateFunction_Count)
            return Count(interval);
        return Extreme(interval, highest: aggregate == ObjectIds.AggregateFunction_Maximum);
    }

    private DataValue Average(Interval interval)
    {
        var tally = TallyOf(interval, new ValueRun());
        return tally.Good == 0
            ? BoundingValues.NoData(interval.Start)
            : Result(interval, tally.Run.Sum / tally.Good, StatusOf(tally), StatusCodeBits.Calculated);
    }

    private DataValue Count(Interval interval)
    {
        if (!timeline.From(interval.Early).Any() || !timeline.Before(interval.Late).Any())
            return BoundingValues.NoData(interval.Start);
        var tally = TallyOf(interval, new ValueRun());
        return Result(interval, (int)tally.Good, StatusOf(tally), StatusCodeBits.Calculated | PartialBit(interval));
    }

    private DataValue Extreme(Interval interval, bool highest)
    {
        var tally = TallyOf(interval, new ValueRun());
        if (tally.Good == 0)
            return BoundingValues.NoData(interval.Start);
        var (found, isRepeated) = highest ? tally.Run.Highest : tally.Run.Lowest;
        var bits = PartialBit(interval);
        if (found.SourceTimestamp != interval.Start)
            bits |= StatusCodeBits.Calculated;
        if (isRepeated)
            bits |= StatusCodeBits.MultipleValues;
        return Result(interval, found.Value, tally.Bad > 0 ? Doubtful : StatusCode.Good, bits);
    }

    /// <summary>The area under straight lines from bound to bound, even for a stepped variable.</summary>
    private DataValue TimeAverage(Interval interval)
    {
        var line = new ValueRun();
        var opening = _bounds.Interpolated(interval.Early, stepped: false);
        if (!opening.Status.IsBad)
            line.Append(opening);
        var tally = TallyOf(interval, line, takesUncertain: !configuration.TreatUncertainAsBad);
        var closing = _bounds.Interpolated(interval.Late, stepped: false);
        if (!closing.Status.IsBad)
            line.Append(closing);

        var ticks = (line.Last.SourceTimestamp - line.First.SourceTimestamp).Ticks;
        if (ticks == 0 || !timeline.From(interval.Early).Any())
            return BoundingValues.NoData(interval.Start);
        var isGood = tally.Good == tally.All && opening.Status.IsGood && closing.Status.IsGood;
        var bits = StatusCodeBits.Calculated | PartialBit(interval);
        return Result(interval, line.Area / ticks, isGood ? StatusCode.Good : Doubtful, bits);
    }

    /// <summary>Counts the values of an interval, and appends the Good ones to a run.</summary>
    private Tally TallyOf(Interval interval, ValueRun run, bool takesUncertain = false)
    {
        var good = 0L;
        var usable = 0L;
        var all = 0L;

        // An interval has its start and not its end, whichever way it runs.
        var shift = interval.Start < interval.End ? 0 : 1;
        timeline.Walk(
            TimeDomain.Shift(interval.Early, shift), TimeDomain.Shift(interval.Late, shift), TakeValue, TakeSummary);
        return new Tally(good, all - usable, all, run);

        void TakeValue(DataValue value)
        {
            all++;
            if (!_bounds.IsUsable(value))
                return;
            usable++;
            if (value.Status.IsGood)
                good++;
            if (value.Status.IsGood || takesUncertain)
                run.Append(value);
        }

        void TakeSummary(ValueSummary summary)
        {
            all += summary.Count;
            usable += configuration.TreatUncertainAsBad ? summary.Good.Count : summary.NotBad.Count;
            good += summary.Good.Count;
            run.Append(takesUncertain ? summary.NotBad : summary.Good);
        }
    }

    /// <summary>Part 13, 5.4.3.2.</summary>
    private StatusCode StatusOf(Tally tally)
    {
        if (100 * tally.Good >= configuration.PercentDataGood * tally.All)
            return StatusCode.Good;
        if (100 * tally.Bad >= configuration.PercentDataBad * tally.All)
            return StatusCode.Bad;
        return Doubtful;
    }

    /// <summary>The interval is short, or reaches past either end of the stored data (Part 13, 5.3.3.2).</summary>
    private StatusCode PartialBit(Interval interval)
    {
        var isPartial = interval.IsShort || !HasBegunBy(interval.Early) || !timeline.From(interval.Late).Any();
        return isPartial ? StatusCodeBits.Partial : 0;
    }

    private bool HasBegunBy(DateTime time) =>
        timeline.Before(time).Any() || timeline.From(time).Take(1).Any(value => value.SourceTimestamp == time);

    private readonly record struct Tally(long Good, long Bad, long All, ValueRun Run);

    private readonly record struct Interval(DateTime Start, DateTime End, bool IsShort)
    {
        public DateTime Early => Start < End ? Start : End;

        public DateTime Late => Start < End ? End : Start;
    }
}
