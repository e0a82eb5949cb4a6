namespace OpcSyncIndex.Ua.Server;

/// <summary>What all services do with their list of operations (Part 4, 5.3).</summary>
internal static class Operations
{
    public static T[] Within<T>(this T[] operations, int limit) => operations.Length switch
    {
        0 => throw new UaException(StatusCode.BadNothingToDo),
        var count when count > limit =>
            throw new UaException(StatusCode.BadTooManyOperations, $"{count} operations exceed the limit of {limit}"),
        _ => operations,
    };

    public static TResult[] Each<T, TResult>(this T[] operations, int limit, Converter<T, TResult> perform) =>
        Array.ConvertAll(operations.Within(limit), perform);

    public static TimestampsToReturn Checked(this TimestampsToReturn timestamps) =>
        timestamps is >= TimestampsToReturn.Source and <= TimestampsToReturn.Neither
            ? timestamps
            : throw new UaException(StatusCode.BadTimestampsToReturnInvalid);

    /// <summary>Revises a requested duration; NaN becomes the least.</summary>
    public static TimeSpan Revise(this (TimeSpan Least, TimeSpan Most) range, double milliseconds)
    {
        var least = range.Least.TotalMilliseconds;
        var most = range.Most.TotalMilliseconds;
        var revised = double.IsNaN(milliseconds) ? least : Math.Clamp(Math.Round(milliseconds), least, most);
        return TimeSpan.FromMilliseconds(revised);
    }
}
