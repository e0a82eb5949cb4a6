using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Service.Groups;

/// <summary>How well a group's input is arriving. The counts run from the group's start.</summary>
/// <param name="ScanDelay">From the scan's time to its results, on the samples' clock.</param>
/// <param name="LostSources">The group's sources that deliver nothing now; the same object until that changes.</param>
public readonly record struct GroupDiagnostics(TimeSpan ScanDelay, long LateSamples, long LostSamples, long BadSamples, IReadOnlyList<string> LostSources);

/// <summary>Where one group's results go, and where its past is kept. A <see cref="ScanResult"/> is valid only during the call.</summary>
public interface IGroupOutput
{
    /// <summary>Takes each live scan, one at a time and in order, Bad ones included. It must not block.</summary>
    void Publish(ScanResult scan, GroupDiagnostics diagnostics);

    /// <summary>Takes each past scan that was computed again after a gap. It may block, and may run beside <see cref="Publish"/>.</summary>
    void Backfill(ScanResult scan);

    /// <summary>Keeps what the detector has learned. It is never called beside <see cref="Publish"/>.</summary>
    void SaveLearned(byte[] state);

    byte[]? LoadLearned();

    /// <summary>The inputs that our own history holds, oldest first, with NaN for a bad tag and without the scans in which all are bad.</summary>
    /// <exception cref="IOException">The history cannot be read.</exception>
    IEnumerable<(DateTime Time, double[] PowerMw)> ReadStored(DateTime after, DateTime through);
}
