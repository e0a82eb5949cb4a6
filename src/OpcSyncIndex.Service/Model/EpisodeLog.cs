using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Service.Model;

/// <summary>Stores the episodes of a stream of scans as they grow.</summary>
/// <param name="open">An episode that an earlier run left open.</param>
internal sealed class EpisodeLog(Archive archive, string group, bool backfilled, StoredEpisode? open = null)
{
    private static readonly TimeSpan _refresh = TimeSpan.FromSeconds(1);

    private StoredEpisode? _open = open;
    private bool _isInterrupted = true;

    public void Add(ScanResult scan)
    {
        _isInterrupted = scan.Quality == ScanQuality.Bad || (_isInterrupted && scan.Quality != ScanQuality.Good && _open is not null);
        if (scan.Quality == ScanQuality.Bad)
            return;
        if (_open is { } last && scan.Episode?.Start != last.Episode.Start && scan.State != DetectorState.Learning)
        {
            // The detector was replaced, or lost its state. If a better account of the end exists, the store keeps that.
            archive.Add(last with { Episode = last.Episode with { End = last.Through } });
            _open = null;
        }

        // Just after a gap the detector only assumes that its episode lasted. A backfill may yet show two.
        if (scan.Episode is not { } episode || (_open is { } known && episode.End is null && (_isInterrupted || scan.Time - known.Through < _refresh)))
            return;
        var stored = new StoredEpisode(group, episode, scan.Time, backfilled);
        archive.Add(stored);
        _open = episode.End is null ? stored : null;
    }
}
