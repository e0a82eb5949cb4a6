using OpcSyncIndex.Recordings;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>Tags' units (Part 8, 5.6.3), and the scale to MW that follows from them.</summary>
public static class EngineeringUnits
{
    // The UNECE codes, which hold in whatever language the server names the unit.
    private static readonly Dictionary<int, string> ByCode = new()
    {
        [IdOf("WTT")] = "W",
        [IdOf("KWT")] = "kW",
        [IdOf("MAW")] = "MW",
        [IdOf("A90")] = "GW",
    };

    /// <summary>Null for anything but a unit of active power.</summary>
    public static double? ScaleOf(string? unit)
    {
        var symbol = unit?.Trim().ToLowerInvariant() switch
        {
            "watt" or "watts" => "W",
            "kilowatt" or "kilowatts" => "kW",
            "megawatt" or "megawatts" => "MW",
            "gigawatt" or "gigawatts" => "GW",
            _ => unit?.Trim(),
        };
        return Units.Power(symbol) is PowerUnit power ? Units.ToMegawatts(1, power) : null;
    }

    /// <summary>Each node's unit; null where it has none.</summary>
    public static async Task<string?[]> ReadAsync(
        ClientSession session, IEnumerable<NodeId> nodes, CancellationToken cancellation)
    {
        var children = await session.BrowseAsync(nodes, ReferenceTypeIds.Aggregates, cancellation);
        return await ReadAsync(session, children, cancellation);
    }

    /// <param name="children">What each variable holds.</param>
    internal static async Task<string?[]> ReadAsync(
        ClientSession session,
        IReadOnlyList<IReadOnlyList<ReferenceDescription>> children,
        CancellationToken cancellation)
    {
        var properties = children.Index()
            .Select(entry => (entry.Index, Node: entry.Item.FirstOrDefault(IsUnit)?.NodeId.Resolve(session.Namespaces)))
            .Where(entry => entry.Node is not null)
            .ToArray();
        var units = new string?[children.Count];
        var values = await session.ReadValuesAsync(properties.Select(entry => entry.Node!.Value), cancellation);
        foreach (var ((index, _), value) in properties.Zip(values))
        {
            var unit = value.Value.Value switch
            {
                EUInformation known => ByCode.GetValueOrDefault(known.UnitId) ?? known.DisplayName.Text,
                string or LocalizedText => value.Value.ToString(),
                _ => null,
            };
            units[index] = string.IsNullOrWhiteSpace(unit) ? null : PeerText.Printable(unit.Trim(), 30);
        }

        return units;
    }

    private static bool IsUnit(ReferenceDescription child) => child.BrowseName.Name is "EngineeringUnits" or "EngUnit";

    private static int IdOf(string code) => code.Aggregate(0, (id, letter) => (id << 8) | letter);
}
