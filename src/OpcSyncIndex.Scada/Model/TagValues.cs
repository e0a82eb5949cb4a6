using OpcSyncIndex.History;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Scada.Model;

/// <summary>The one mapping from a tag's value to OPC UA, for the live stream and history alike.</summary>
internal static class TagValues
{
    public static DataValue ToDataValue(
        this TagValue value, BuiltInType type, DateTime sourceTime, DateTime serverTime = default) =>
        new(value.HasValue ? VariantOf(value, type) : default, StatusOf(value.Quality), sourceTime, serverTime);

    private static Variant VariantOf(TagValue value, BuiltInType type) => type switch
    {
        BuiltInType.Boolean => (Variant)(value.Number != 0),
        BuiltInType.UInt32 => (Variant)(uint)value.Number,
        BuiltInType.String => (Variant)value.Text,
        _ => (Variant)value.Number,
    };

    private static StatusCode StatusOf(TagQuality quality) => quality switch
    {
        TagQuality.Good => StatusCode.Good,
        TagQuality.Uncertain => StatusCode.UncertainSubNormal,
        TagQuality.Waiting => StatusCode.BadWaitingForInitialData,
        TagQuality.Lost => StatusCode.BadNoCommunication,
        TagQuality.Down => StatusCode.BadOutOfService,
        _ => StatusCode.Bad,
    };
}
