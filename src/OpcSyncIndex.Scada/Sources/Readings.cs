using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Scada.Sources;

internal static class Readings
{
    /// <summary>
    /// The value in MW, or NaN with the reason. Only the severity counts, so a manual override passes where the server
    /// calls it Good.
    /// </summary>
    public static (double PowerMw, StatusCode Status) Judge(in DataValue value, double scale, bool acceptUncertain)
    {
        if (!value.Status.IsGood && !(acceptUncertain && value.Status.IsUncertain))
            return (double.NaN, value.Status.Code);
        if (!value.Value.TryGetNumber(out var number))
            return (double.NaN, value.Value.IsNull ? StatusCode.BadNoValue : StatusCode.BadTypeMismatch);
        var power = number * scale;
        return double.IsFinite(power) ? (power, value.Status.Code) : (double.NaN, StatusCode.BadOutOfRange);
    }

    public static Reading Of(InputTag tag, in DataValue value, bool acceptUncertain)
    {
        var (power, status) = Judge(value, tag.Settings.Scale, acceptUncertain);
        var name = status == StatusCode.Good ? nameof(StatusCode.Good) : status.Name;
        return new Reading(tag, power, name, value.SourceTimestamp, value.ServerTimestamp);
    }

    public static ExpandedNodeId NodeOf(InputTag tag) =>
        ExpandedNodeId.TryParse(tag.Settings.Node, out var node) ? node : default;
}
