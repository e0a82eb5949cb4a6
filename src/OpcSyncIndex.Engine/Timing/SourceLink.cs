using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

internal enum LinkState
{
    /// <summary>The source has neither delivered nor failed yet.</summary>
    Awaited,

    Live,
    Lost,
}

/// <summary>One source, as one group's time line sees it. Times are on that time line.</summary>
internal sealed class SourceLink(string name)
{
    public string Name => name;

    public LinkState State { get; set; }

    public bool IsLive => State == LinkState.Live;

    public bool WasHeard => Settings is not null;

    /// <summary>Null until it has delivered.</summary>
    public SourceSettings? Settings { get; set; }

    /// <summary>Null until it has delivered.</summary>
    public ISourceArchive? Archive { get; set; }

    /// <summary>Added to its times, where its clock disagrees with that of the group's other sources.</summary>
    public TimeSpan Shift { get; private set; }

    /// <summary>From when that shift also holds for its history.</summary>
    public DateTime ShiftHoldsFrom { get; private set; }

    /// <summary>Up to when it has reported.</summary>
    public DateTime Horizon { get; set; } = Times.LongAgo;

    /// <summary>The time that it had when it was last heard.</summary>
    public DateTime Present { get; set; }

    /// <summary>When that was, on the monotonic clock.</summary>
    public long Heard { get; set; }

    /// <summary>Gathers what it brings for the scans that closed while it was lost; null if none did.</summary>
    public TagSamples? Recovery { get; set; }

    public void ShiftBy(TimeSpan shift, DateTime now)
    {
        // A clock that was set back gives some stamps twice.
        var repeated = WasHeard ? Times.Max(shift - Shift, TimeSpan.Zero) : TimeSpan.Zero;
        ShiftHoldsFrom = now + repeated;
        Shift = shift;
    }
}
