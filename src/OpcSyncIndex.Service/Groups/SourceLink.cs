using OpcSyncIndex.Service.Sources;

namespace OpcSyncIndex.Service.Groups;

/// <summary>One source, as one group sees it.</summary>
internal sealed class SourceLink(string name)
{
    public string Name => name;

    /// <summary>A reload may put another in its place.</summary>
    public Source? Source { get; set; }

    public bool IsLive { get; set; }

    /// <summary>Added to its times, where its clock disagrees with that of the group's other sources.</summary>
    public TimeSpan Shift { get; set; }

    /// <summary>Up to when it has reported, on the group's time.</summary>
    public DateTime Horizon { get; set; }

    /// <summary>When it did, on the monotonic clock.</summary>
    public long Heard { get; set; }

    /// <summary>How far the present may run on from the horizon before we must hear from it again.</summary>
    public TimeSpan Credit { get; set; }
}
