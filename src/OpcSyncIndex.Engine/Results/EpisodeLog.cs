using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Stores the episodes of a stream of scans as they grow.</summary>
/// <param name="leftOpen">The episodes that an earlier run left open.</param>
internal sealed class EpisodeLog(
    IArchive archive, string group, bool backfilled, IReadOnlyList<StoredEpisode>? leftOpen = null)
{
    /// <summary>No more than this many are ever open at once.</summary>
    private const int MostOpen = 128;

    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(1);

    private readonly Dictionary<DateTime, StoredEpisode> _open =
        (leftOpen ?? []).ToDictionary(stored => stored.Episode.Start);

    private bool _isInterrupted = true;
    private bool _isOver;

    /// <summary>
    /// Stands for the group's inputs, so that the store can tell a correction from an edited group's account.
    /// </summary>
    public string? Inputs { get; set; }

    public IEnumerable<StoredEpisode> Open => _open.Values;

    public static string InputsOf(GroupSettings group) => Convert.ToHexString(SavedGroup.LabelOf(group), 0, sizeof(long));

    /// <exception cref="IOException">The history cannot be read.</exception>
    public static IReadOnlyList<StoredEpisode> LeftOpen(string group, HistoryReader history) =>
    [
        .. history.EpisodesDuring(group, DateTime.MinValue, DateTime.MaxValue, MostOpen)
            .Where(stored => stored.Episode.End is null),
    ];

    public void Add(ScanResult scan)
    {
        if (scan.Quality == ScanQuality.Bad)
        {
            _isInterrupted = true;
            return;
        }

        if (scan.Quality == ScanQuality.Good || _open.Count == 0)
            _isInterrupted = false;
        for (var index = 0; index < scan.EndedEpisodes.Count; index++)
            Store(scan.EndedEpisodes[index], scan.Time);
        if (_open.Count > 0 && scan.State != DetectorState.Learning)
            EndForgotten(scan.OpenEpisodes);

        for (var index = 0; index < scan.OpenEpisodes.Count; index++)
        {
            // Just after a gap the detector only assumes that its episode lasted. A backfill may yet show two.
            var episode = scan.OpenEpisodes[index];
            var isKnown = _open.TryGetValue(episode.Start, out var known);
            if (!isKnown || (!_isInterrupted && scan.Time - known!.Through >= Refresh))
                Store(episode, scan.Time);
        }
    }

    /// <summary>Takes over what a backfill or an earlier run left open, to carry it on or to end it.</summary>
    public void Adopt(IEnumerable<StoredEpisode> episodes)
    {
        foreach (var stored in episodes)
        {
            if (!(_open.GetValueOrDefault(stored.Episode.Start)?.Through >= stored.Through))
                _open[stored.Episode.Start] = stored;
        }

        if (_isOver)
            EndAll();
    }

    /// <summary>Ends the open episodes of a group that is removed, where they were last seen.</summary>
    public void EndAll()
    {
        _isOver = true;
        EndForgotten(open: []);
    }

    private void Store(Episode episode, DateTime through)
    {
        var stored = new StoredEpisode(group, episode, through, backfilled) { Inputs = Inputs };
        archive.Add(stored);
        if (episode.End is null)
            _open[episode.Start] = stored;
        else
            _open.Remove(episode.Start);
    }

    /// <summary>
    /// The detector was replaced, or lost its state. If the store has a better account of an end, that stays.
    /// </summary>
    private void EndForgotten(IReadOnlyList<Episode> open)
    {
        foreach (var start in _open.Keys.Except(open.Select(episode => episode.Start)).ToList())
        {
            _open.Remove(start, out var last);
            archive.Add(last! with { Episode = last.Episode with { End = last.Through } });
        }
    }
}
