using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Service.Model;

/// <summary>How well a group did at its last scan.</summary>
/// <param name="GoodShare">The share of its tags that are good; 0 if too few are for a result.</param>
internal readonly record struct GroupHealth(DetectorState State, double GoodShare, DateTime? ScanTime = null)
{
    public static GroupHealth None => new(DetectorState.NoData, 0);

    public static GroupHealth Of(ScanResult scan)
    {
        var good = 0;
        foreach (var power in scan.ActivePower)
            good += double.IsFinite(power) ? 1 : 0;
        return new(scan.State, scan.Quality == ScanQuality.Bad ? 0 : (double)good / scan.ActivePower.Length, scan.Time);
    }
}

/// <summary>The number by which a client chooses among redundant servers (Part 4, 6.6.2.4.2).</summary>
internal static class ServiceLevel
{
    public const byte Maintenance = 0, NoData = 1, Healthy = 200;

    /// <summary>With all tags good it is healthy, and the higher the more groups are armed. Else it falls with the share of good tags.</summary>
    /// <param name="isWell">Every source is connected, which is known before a slow scan shows it, and history is being stored.</param>
    public static byte Of(IReadOnlyCollection<GroupHealth> groups, bool isWell)
    {
        var good = groups.Count == 0 ? 0 : groups.Average(group => group.GoodShare);
        if (good == 0)
            return NoData;
        if (good < 1 || !isWell)
            return (byte)(2 + good * (isWell ? 197 : 188));
        return (byte)(Healthy + (byte.MaxValue - Healthy) * groups.Count(group => group.State == DetectorState.Monitoring) / groups.Count);
    }
}
