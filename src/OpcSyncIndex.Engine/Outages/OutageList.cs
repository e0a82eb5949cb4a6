using System.Text.Json;
using System.Text.Json.Serialization;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Outages;

/// <summary>
/// An operator's last word on one substation. Its minutes run on our clock. The scans that it covers are noted apart,
/// since a source's clock may be far from ours. The members' names are stored.
/// </summary>
/// <param name="Until">When the substation is back in service, or was.</param>
internal sealed record Order(string User, DateTime Given, DateTime Until)
{
    /// <summary>Null until a scan has been taken under it.</summary>
    public DateTime? FirstScan { get; init; }

    /// <summary>Scans from this time on are in service again; null until there has been one.</summary>
    public DateTime? Return { get; init; }

    public Order AsOfScan(DateTime scan, DateTime now)
    {
        var isOut = now < Until;
        if (FirstScan <= scan && (isOut ? Return is null : Return <= scan))
            return this;
        return this with
        {
            FirstScan = Times.Min(FirstScan ?? scan, scan),
            Return = isOut ? null : scan - Times.Min(now - Until, scan - Times.LongAgo),
        };
    }
}

/// <summary>Which of a group's substations are out of service, or lately were. It is immutable.</summary>
internal sealed partial class OutageList
{
    public const int LongestMinutes = 30 * 24 * 60;

    /// <summary>
    /// It is stored among the alarms' states, whose formats count from 1. Earlier releases pass over it.
    /// </summary>
    private const byte FormatVersion = 101;

    private OutageList(Dictionary<string, Order> orders)
    {
        Orders = orders;
        InScans =
        [
            .. from entry in orders
               where entry.Value.FirstScan is not null
               select new Outage(entry.Key, entry.Value.FirstScan!.Value, entry.Value.Return ?? DateTime.MaxValue),
        ];
    }

    public static OutageList Empty { get; } = new([]);

    /// <summary>By substation.</summary>
    public IReadOnlyDictionary<string, Order> Orders { get; }

    /// <summary>As a detector needs them.</summary>
    public IReadOnlyList<Outage> InScans { get; }

    /// <summary>Empty for bytes that are missing, damaged or of another format.</summary>
    public static OutageList FromBytes(byte[]? bytes)
    {
        if (bytes is not [FormatVersion, ..])
            return Empty;
        try
        {
            var orders = JsonSerializer.Deserialize(bytes.AsSpan(1), Json.Default.DictionaryStringOrder) ?? [];
            return new(orders.Where(entry => entry.Value is not null).ToDictionary());
        }
        catch (JsonException)
        {
            return Empty;
        }
    }

    public byte[] ToBytes() =>
        [FormatVersion, .. JsonSerializer.SerializeToUtf8Bytes(new(Orders), Json.Default.DictionaryStringOrder)];

    /// <summary>Rounded up, so that only a substation in service has 0.</summary>
    public uint MinutesLeft(string substation, DateTime now) => Orders.TryGetValue(substation, out var order)
        ? (uint)Math.Clamp(Math.Ceiling((order.Until - now).TotalMinutes), 0, LongestMinutes)
        : 0;

    public OutageList With(string substation, uint minutes, string user, DateTime now)
    {
        // After the last order, whichever instance's clock stamped that, so that this one wins a merge.
        var last = Orders.GetValueOrDefault(substation);
        var order = new Order(user, Times.Max(now, (last?.Given ?? default) + Times.Instant), now.AddMinutes(minutes))
        {
            FirstScan = last?.Return is null ? last?.FirstScan : null,
        };

        // An order is kept until any that it overrode would have run out, so that a partner cannot bring one back.
        var kept = Orders.Where(entry => entry.Value.Until.AddMinutes(LongestMinutes) > now).ToDictionary();
        kept[substation] = order;
        return new(kept);
    }

    /// <summary>For each substation, the later order wins. Returns this list if nothing is new.</summary>
    public OutageList Merge(OutageList other) =>
        With(other.Orders.Where(entry => !(Orders.GetValueOrDefault(entry.Key)?.Given >= entry.Value.Given)));

    /// <summary>Notes where the orders begin and end among the scans. Returns this list if nothing does.</summary>
    public OutageList AsOfScan(DateTime scan, DateTime now)
    {
        var list = this;
        foreach (var (substation, order) in Orders)
        {
            var next = order.AsOfScan(scan, now);
            if (!ReferenceEquals(next, order))
                list = list.With([new(substation, next)]);
        }

        return list;
    }

    private OutageList With(IEnumerable<KeyValuePair<string, Order>> changes) =>
        changes.ToList() is [_, ..] some ? new(some.UnionBy(Orders, entry => entry.Key).ToDictionary()) : this;

    [JsonSerializable(typeof(Dictionary<string, Order>))]
    private sealed partial class Json : JsonSerializerContext;
}
