using OpcSyncIndex.History;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Service.Model;

/// <summary>The one mapping from a tag's value to OPC UA, which is why history and the live stream cannot differ.</summary>
internal static class TagValues
{
    public static TagValue Good(double number) => new(TagQuality.Good, number);

    public static TagValue Good(bool truth) => Good(truth ? 1 : 0);

    public static TagValue Good(string text) => new(TagQuality.Good, Text: text);

    /// <summary>A counter rolls over at 2³², as SCADA counters do.</summary>
    public static TagValue Count(long count) => Good((uint)count);

    public static DataValue ToDataValue(this TagValue value, BuiltInType type, DateTime sourceTime, DateTime serverTime = default) => new(
        !value.HasValue ? default : type switch
        {
            BuiltInType.Boolean => (Variant)(value.Number != 0),
            BuiltInType.UInt32 => (Variant)(uint)value.Number,
            BuiltInType.String => (Variant)value.Text,
            _ => (Variant)value.Number,
        },
        value.Quality switch
        {
            TagQuality.Good => StatusCode.Good,
            TagQuality.Uncertain => StatusCode.UncertainSubNormal,
            TagQuality.Waiting => StatusCode.BadWaitingForInitialData,
            TagQuality.Lost => StatusCode.BadNoCommunication,
            TagQuality.Down => StatusCode.BadOutOfService,
            _ => StatusCode.Bad,
        },
        sourceTime,
        serverTime);
}
