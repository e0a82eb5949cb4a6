using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>The detector as it was at some scan.</summary>
/// <param name="State">Null if it had learned nothing.</param>
/// <param name="Time">The last scan that it had seen; null if none.</param>
internal readonly record struct Checkpoint(byte[]? State, DateTime? Time)
{
    public static Checkpoint Of(Detector detector) =>
        new(detector.LastScanTime is null ? null : detector.SaveState(), detector.LastScanTime);
}

/// <summary>A stretch in which some input went unseen: the detector just before it, and the scans since.</summary>
internal sealed class Gap(Checkpoint start)
{
    /// <summary>Older live scans make room. Our own history still has them.</summary>
    public const int MostLiveScans = 600;

    private const int MostLiveValues = 500_000;
    private const int MostRecoveredValues = 4_000_000;

    private readonly Queue<(DateTime Time, double[] Values)> _live = [];
    private DateTime? _dropped;

    public Checkpoint Start { get; private set; } = start;

    /// <summary>The rows of input tags that sources brought after their scans had closed.</summary>
    public List<(DateTime Time, double[] Values)> Recovered { get; } = [];

    /// <summary>Whether every live scan since its start is still here.</summary>
    public bool IsShort => !(_dropped > Start.Time);

    /// <summary>Whether an episode has begun or ended since its start.</summary>
    public bool HasTransition { get; set; }

    /// <summary>Whether its start holds what an earlier run had learned, which the live detector lacks.</summary>
    public bool MustTakeOver { get; set; }

    /// <summary>From this scan on, what we stored may be placeholders, which must not be learned.</summary>
    public DateTime PlaceholdersFrom { get; set; } = DateTime.MaxValue;

    /// <summary>Why it could not be filled when that was last tried, so that the log does not repeat it.</summary>
    public string? LoggedFailure { get; set; }

    /// <summary>Scans before this one were stored under other settings.</summary>
    public DateTime OwnScansFrom { get; init; }

    /// <summary>The last scan that lacked a value, or that followed missing scans.</summary>
    public DateTime LastUnseen { get; set; }

    public void Record(DateTime time, ReadOnlySpan<double> values)
    {
        if (!values.ContainsAnyExcept(Unknown.Value))
            return;
        if (_live.Count >= MostLiveScans || _live.Count * values.Length > MostLiveValues)
            _dropped = _live.Dequeue().Time;
        _live.Enqueue((time, values.ToArray()));
    }

    public void AddRecovered(List<(DateTime Time, double[] Values)> rows)
    {
        Recovered.AddRange(rows);
        var room = MostRecoveredValues / rows[0].Values.Length;
        Recovered.RemoveRange(0, Math.Max(0, Recovered.Count - room));
    }

    /// <summary>The rows of input tags of the live scans after a time.</summary>
    public (DateTime Time, double[] Values)[] LiveAfter(DateTime time) => [.. _live.Where(scan => scan.Time > time)];

    /// <summary>All up to a checkpoint is settled.</summary>
    public void MoveStart(Checkpoint checkpoint)
    {
        Start = checkpoint;
        Recovered.RemoveAll(row => row.Time <= checkpoint.Time);
        if (checkpoint.State is not null)
            PlaceholdersFrom = DateTime.MaxValue;
    }
}
