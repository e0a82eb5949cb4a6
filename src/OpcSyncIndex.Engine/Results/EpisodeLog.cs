using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Stores the episodes of a stream of scans as they grow.</summary>
/// <param name="open">An episode that an earlier run left open.</param>
internal sealed class EpisodeLog(IArchive archive, string group, bool backfilled, StoredEpisode? open = null)
{
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(1);

    private StoredEpisode? _open = open;
    private bool _isInterrupted = true;

    /// <exception cref="IOException">The history cannot be read.</exception>
    public static StoredEpisode? LeftOpen(string group, HistoryReader history)
    {
        var last = history.Episodes(group, DateTime.MaxValue, DateTime.MinValue).FirstOrDefault();
        return last is { Episode.End: null } ? last : null;
    }

    public void Add(ScanResult scan)
    {
        if (scan.Quality == ScanQuality.Bad)
        {
            _isInterrupted = true;
            return;
        }

        if (scan.Quality == ScanQuality.Good || _open is null)
            _isInterrupted = false;
        if (_open is { } last && scan.Episode?.Start != last.Episode.Start && scan.State != DetectorState.Learning)
        {
            // The detector was replaced, or lost its state. If the store has a better account of the end, that stays.
            archive.Add(last with { Episode = last.Episode with { End = last.Through } });
            _open = null;
        }

        if (scan.Episode is not { } episode)
            return;

        // Just after a gap the detector only assumes that its episode lasted. A backfill may yet show two.
        if (_open is { } known && episode.End is null && (_isInterrupted || scan.Time - known.Through < Refresh))
            return;
        var stored = new StoredEpisode(group, episode, scan.Time, backfilled);
        archive.Add(stored);
        _open = episode.End is null ? stored : null;
    }
}
