namespace OpcSyncIndex.Detection;

/// <summary>
/// A time in which a substation is out of service. Its power, swing and ramp are still given, but it is in no sum, and
/// causes no episode, violation or fault.
/// </summary>
public sealed class Outage(string substation, DateTime from, DateTime until)
{
    /// <summary>The substation's name.</summary>
    public string Substation { get; } = substation;

    /// <summary>The time from which its scans are out of service.</summary>
    public DateTime From { get; } = from;

    /// <summary>The time from which they are in service again.</summary>
    public DateTime Until { get; } = until;
}
