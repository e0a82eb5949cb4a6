namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// The span that a raw or event read covers (Part 11, 3.1.9 and 6.5.3). It includes its start and excludes its end.
/// </summary>
/// <param name="End">Null where the count alone ends the domain.</param>
internal readonly record struct TimeDomain(DateTime Start, DateTime? End, bool IsForward, uint Count)
{
    /// <summary>The last time that is inside. A domain whose ends are equal holds that one instant.</summary>
    public DateTime Last
    {
        get
        {
            if (End is not { } end)
                return Horizon(IsForward);
            return end == Start ? end : end.AddTicks(-Step);
        }
    }

    /// <summary>With both ends given, the count is the size of a page. With one, it is all that is wanted.</summary>
    public (int PageSize, int Total) Paging
    {
        get
        {
            var count = Count is 0 or > int.MaxValue ? int.MaxValue : (int)Count;
            return (count, End is null ? count : int.MaxValue);
        }
    }

    private int Step => IsForward ? 1 : -1;

    public static DateTime Horizon(bool forward) =>
        DateTime.SpecifyKind(forward ? DateTime.MaxValue : DateTime.MinValue, DateTimeKind.Utc);

    /// <exception cref="UaException">Fewer than two of the three are given.</exception>
    public static TimeDomain Of(DateTime start, DateTime end, uint count) =>
        (IsSet(start), IsSet(end), count > 0) switch
        {
            (true, true, _) => new(start, end, start <= end, count),
            (true, false, true) => new(start, null, IsForward: true, count),
            (false, true, true) => new(end, null, IsForward: false, count),
            _ => throw new UaException(StatusCode.BadHistoryOperationInvalid),
        };

    public static bool IsSet(DateTime time) => time.Year > 1601;

    public static DateTime Shift(DateTime time, long ticks) =>
        new(Math.Clamp(time.Ticks + ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);

    /// <summary>
    /// The values inside, and with <paramref name="bounds"/> the one on or just outside each edge (Part 11, 4.6).
    /// </summary>
    public IEnumerable<DataValue> ReadRaw(IValueHistory history, bool bounds)
    {
        var latest = Start;
        if (bounds)
        {
            var opening = Bound(history, Start, !IsForward, Start);
            if (opening.SourceTimestamp != Start || opening.Status == StatusCode.BadBoundNotFound)
            {
                latest = opening.SourceTimestamp;
                yield return opening;
            }
        }

        foreach (var value in history.Read(Start, Last))
        {
            latest = value.SourceTimestamp;
            yield return value;
        }

        if (!bounds)
            yield break;
        yield return End is { } end
            ? Bound(history, Shift(Last, Step), IsForward, end)
            : Missing(Shift(latest, Step * TimeSpan.TicksPerSecond));
    }

    private static DataValue Bound(IValueHistory history, DateTime from, bool forward, DateTime edge) =>
        history.Read(from, Horizon(forward)).FirstOrDefault(Missing(edge));

    private static DataValue Missing(DateTime edge) => new(default, StatusCode.BadBoundNotFound, edge, edge);
}
