namespace OpcSyncIndex.History;

/// <summary>The summaries of some tags for one quarter-hour of the clock.</summary>
/// <param name="Tags">Null for a tag that has nothing stored in it.</param>
public sealed record Quarter(DateTime Start, IReadOnlyList<TagSummary?> Tags)
{
    internal const long Ticks = 15 * TimeSpan.TicksPerMinute;

    public static TimeSpan Length => new(Ticks);

    /// <summary>The next one's start.</summary>
    public DateTime End => Start + Length;

    internal static long StartOf(long ticks) => ticks - (ticks % Ticks);
}

/// <summary>The tags to summarize, which may be worked out from the stored ones.</summary>
public interface ISummarizedTags
{
    /// <summary>None, for an owner that is to have no summaries.</summary>
    IReadOnlyList<string> TagsOf(HistoryReader history, string owner);

    /// <summary>As <see cref="HistoryReader.Scans"/>. No value may depend on a scan over a quarter-hour older.</summary>
    IEnumerable<(DateTime Time, TagValue[] Values)> Scans(
        HistoryReader history, string owner, IReadOnlyList<string> tags, DateTime first, DateTime last);
}
