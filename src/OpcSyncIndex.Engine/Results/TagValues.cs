using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

internal static class TagValues
{
    public static TagValue Good(double number) => new(TagQuality.Good, number);

    public static TagValue Good(bool truth) => Good(truth ? 1 : 0);

    public static TagValue Good(string text) => new(TagQuality.Good, Text: text);

    /// <summary>A counter rolls over at 2³², as SCADA counters do.</summary>
    public static TagValue Count(long count) => Good((uint)count);
}
