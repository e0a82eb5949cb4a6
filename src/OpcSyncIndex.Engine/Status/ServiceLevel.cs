using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Status;

/// <summary>How well a group did at its last scan.</summary>
/// <param name="GoodShare">The share of its tags in service that are good; 0 if too few are for a result.</param>
internal readonly record struct GroupHealth(DetectorState State, double GoodShare, DateTime? ScanTime = null)
{
    public static GroupHealth None => new(DetectorState.NoData, 0);

    public static GroupHealth Of(ScanResult scan)
    {
        var good = scan.Quality == ScanQuality.Bad ? 0 : GoodSubstationsOf(scan);
        var inService = Math.Max(1, scan.OutOfService.Count(false));
        return new GroupHealth(scan.State, (double)good / inService, scan.Time);
    }

    public static int GoodSubstationsOf(ScanResult scan)
    {
        var good = 0;
        for (var at = 0; at < scan.ActivePower.Length; at++)
            good += double.IsFinite(scan.ActivePower[at]) && !scan.OutOfService[at] ? 1 : 0;
        return good;
    }
}

/// <summary>The number by which a client chooses between the two of a pair.</summary>
internal static class ServiceLevel
{
    public const byte Maintenance = 0;
    public const byte NoData = 1;
    public const byte Healthy = 200;

    private const byte LeastDegraded = 2;
    private const byte MostDegraded = 199;
    private const byte MostWhileUnwell = 190;

    /// <summary>
    /// With all tags good it is healthy, and the higher the more groups are armed. Else it falls with the share of
    /// good tags.
    /// </summary>
    /// <param name="isWell">Every source is connected, and history is being stored.</param>
    public static byte Of(IReadOnlyCollection<GroupHealth> groups, bool isWell)
    {
        var good = groups.Count == 0 ? 0 : groups.Average(group => group.GoodShare);
        if (good == 0)
            return NoData;
        if (good < 1 || !isWell)
            return (byte)(LeastDegraded + (good * ((isWell ? MostDegraded : MostWhileUnwell) - LeastDegraded)));
        var armed = groups.Count(group => group.State == DetectorState.Monitoring);
        return (byte)(Healthy + ((byte.MaxValue - Healthy) * armed / groups.Count));
    }
}
