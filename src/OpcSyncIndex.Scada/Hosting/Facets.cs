namespace OpcSyncIndex.Scada.Hosting;

internal static class Facets
{
    /// <summary>
    /// The profile and the facets of Part 7 whose services are tested. docs/conformance.md lists them, with the gaps.
    /// </summary>
    public static IReadOnlyList<string> Claimed { get; } =
    [
        "EmbeddedUA2017", "ReverseConnect",
        "StandardDataChangeSubscription2017", "EnhancedDataChangeSubscription2017", "DataAccess", "Methods",
        "StandardEventSubscription", "AddressSpaceNotifier",
        "ACBaseCondition", "ACRefresh2", "ACAddressSpaceInstance", "ACEnable", "ACAckAlarm",
        "HistoricalRawData", "HistoricalDataAtTime", "AggregateHistorical", "BaseHistoricalEvent",
    ];
}
