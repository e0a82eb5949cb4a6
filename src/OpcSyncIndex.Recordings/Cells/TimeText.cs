namespace OpcSyncIndex.Recordings.Cells;

/// <summary>
/// A date, a time of day or both, as written. When <see cref="Order"/> is null the text does not say which of
/// <see cref="First"/>, <see cref="Second"/> and <see cref="Third"/> is the day.
/// </summary>
internal record struct TimeText
{
    public bool HasDate;
    public int First, Second, Third;
    public DateOrder? Order;
    public char DateSeparator;

    /// <summary>Ticks since midnight.</summary>
    public long? Clock;

    public int? OffsetMinutes;

    /// <summary>The text ends in an abbreviation that several zones share, such as CST.</summary>
    public bool NeedsZone;

    /// <summary>Ticks at the start of the day, or null if there is no such day in this order.</summary>
    public readonly long? Day(DateOrder fallback)
    {
        var (year, month, day) = (Order ?? fallback) switch
        {
            DateOrder.Ymd => (First, Second, Third),
            DateOrder.Mdy => (Third, First, Second),
            _ => (Third, Second, First),
        };
        if (year < 100)
            year += year < 70 ? 2000 : 1900;
        var exists = year is >= 1900 and <= 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateTime(year, month, day).Ticks : null;
    }
}
