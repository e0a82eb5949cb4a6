using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>Tells the time that our process has run from the time that it was paused, as for a snapshot.</summary>
internal sealed class Heartbeat(TimeProvider time)
{
    /// <summary>Any longer between two beats is a pause.</summary>
    private static readonly TimeSpan LongestBeat = TimeSpan.FromSeconds(2);

    /// <summary>How long sources have to connect again after a pause of ours.</summary>
    private static readonly TimeSpan Waking = TimeSpan.FromSeconds(5);

    private volatile Beat _last = new(time.GetTimestamp(), TimeSpan.Zero, WokenAt: null);

    /// <summary>How long the process has run, without its pauses.</summary>
    public TimeSpan Awake => AsOfNow().Awake;

    public bool HasJustWoken => AsOfNow() is var now && now.Awake - now.WokenAt < Waking;

    /// <summary>Call it several times a second, from one loop.</summary>
    public void Pulse() => _last = new Beat(time.GetTimestamp(), Awake, AsOfNow().WokenAt);

    private (TimeSpan Awake, TimeSpan? WokenAt) AsOfNow()
    {
        var last = _last;
        var elapsed = time.GetElapsedTime(last.At);
        var awake = last.Awake + Times.Min(elapsed, LongestBeat);
        return (awake, elapsed > LongestBeat ? awake : last.WokenAt);
    }

    private sealed record Beat(long At, TimeSpan Awake, TimeSpan? WokenAt);
}
