using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Service.Model;

/// <summary>Stores the episodes of a stream of scans as they grow.</summary>
/// <param name="open">An episode that an earlier run left open.</param>
internal sealed class EpisodeLog(Archive archive, string group, bool backfilled, StoredEpisode? open = null)
{
    private static readonly TimeSpan _refresh = TimeSpan.FromSeconds(1);

    private StoredEpisode? _open = open;

    public void Add(ScanResult scan)
    {
        if (scan.Quality == ScanQuality.Bad)
            return;
        if (_open is { } last && scan.Episode?.Start != last.Episode.Start && scan.State != DetectorState.Learning)
        {
            // The detector was replaced, or lost its state. If a better account of the end exists, the store keeps that.
            archive.Add(last with { Episode = last.Episode with { End = last.Through } });
            _open = null;
        }

        // Across a gap nobody knows whether the episode lasted, so only a change or good data extends it.
        if (scan.Episode is not { } episode || (ReferenceEquals(episode, _open?.Episode) && (scan.Quality != ScanQuality.Good || scan.Time - _open.Through < _refresh)))
            return;
        var stored = new StoredEpisode(group, episode, scan.Time, backfilled);
        archive.Add(stored);
        _open = episode.End is null ? stored : null;
    }
}
