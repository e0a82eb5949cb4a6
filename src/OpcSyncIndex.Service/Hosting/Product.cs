using System.Reflection;
using OpcSyncIndex.History;
using OpcSyncIndex.Service.Settings;

namespace OpcSyncIndex.Service.Hosting;

public static class Product
{
    /// <summary>The release and, after a plus sign, the commit.</summary>
    public static string Version { get; } = typeof(Product).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? "";

    /// <summary>The facets of Part 7 whose services are tested. docs/conformance.md lists the same, with the gaps.</summary>
    internal static IReadOnlyList<string> Facets { get; } =
    [
        "StandardDataChangeSubscription2017", "EnhancedDataChangeSubscription2017", "DataAccess", "Methods", "StandardEventSubscription", "AddressSpaceNotifier",
        "ACBaseCondition", "ACRefresh2", "ACAddressSpaceInstance", "ACEnable", "ACAckAlarm",
        "HistoricalRawData", "HistoricalDataAtTime", "AggregateHistorical", "BaseHistoricalEvent",
    ];

    public static HistoryOptions HistoryOptions(this ServiceSettings settings) => new(settings.DataDirectory)
    {
        ConnectionString = settings.History.ConnectionString?.Reveal(),
        Retention = TimeSpan.FromDays(settings.History.RetentionDays),
        MaxBytes = (long)settings.History.MaxSizeMb << 20,
    };
}
