using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Service.Sources;

/// <summary>A value in MW, or NaN, with the time that it counts from.</summary>
/// <param name="Time">Default for an initial value without a usable one.</param>
internal readonly record struct Sample(InputTag Tag, DateTime Time, double PowerMw, bool IsInitial);

/// <summary>One substation of one group, as its source sees it.</summary>
internal sealed class InputTag(SubstationSettings settings, LiveGroup group, int index) : FeedTag(ExpandedNodeId.TryParse(settings.Node, out var node) ? node : default)
{
    public SubstationSettings Settings => settings;

    public LiveGroup Group => group;

    /// <summary>Its place in the group.</summary>
    public int Index => index;

    /// <summary>Of its latest value, as we judge it.</summary>
    public StatusCode Status { get; set; } = StatusCode.BadWaitingForInitialData;

    public StampHistory Stamps { get; } = new();
}

internal static class Readings
{
    /// <summary>The value in MW, or NaN with the reason. Only the severity counts, so a manual override passes where the server calls it Good.</summary>
    public static (double PowerMw, StatusCode Status) Judge(in DataValue value, double scale, bool acceptUncertain)
    {
        if (!value.Status.IsGood && !(acceptUncertain && value.Status.IsUncertain))
            return (double.NaN, value.Status.Code);
        if (!value.Value.TryGetNumber(out var number))
            return (double.NaN, value.Value.IsNull ? StatusCode.BadNoValue : StatusCode.BadTypeMismatch);
        return double.IsFinite(number * scale) ? (number * scale, value.Status.Code) : (double.NaN, StatusCode.BadOutOfRange);
    }
}
