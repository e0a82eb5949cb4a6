using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>A history in memory, which merges scans by the real stores' rule.</summary>
internal sealed class MemoryStore : IHistoryStore
{
    private readonly Dictionary<long, Layout> _layouts = [];
    private readonly Dictionary<long, SortedList<long, ScanRow>> _series = [];
    private readonly List<StoredEpisode> _episodes = [];
    private readonly Dictionary<object, StoredViolation> _violations = [];
    private readonly ScanMerger _merger = new();

    public MemoryStore() => Reader = new HistoryReader(this, () => { });

    public HistoryReader Reader { get; }

    /// <summary>The times at which a row of the group North has been written, until someone clears them.</summary>
    public HashSet<long> Touched { get; } = [];

    public void Write(Batch batch)
    {
        foreach (var layout in batch.Layouts)
        {
            _layouts[layout.Id] = layout;
            _merger.Know(layout);
            foreach (var series in layout.Series)
                _series.TryAdd(series, []);
        }

        foreach (var row in batch.Scans.Count == 0 ? [] : _merger.Merge(batch.Scans, ReadRanges, NewestOf))
        {
            _series[row.Series][row.Ticks] = row;
            if (_layouts.GetValueOrDefault(row.Series)?.Owner == "North")
                Touched.Add(row.Ticks);
        }

        foreach (var episode in batch.Episodes.Values)
        {
            var overlapping = _episodes.FindAll(episode.IsSameAs);
            _episodes.RemoveAll(overlapping.Contains);
            _episodes.Add(overlapping.Aggregate(episode, (newer, stored) => stored.Merge(newer)));
        }

        foreach (var (key, violation) in batch.Violations)
            _violations[key] = _violations.TryGetValue(key, out var earlier) ? earlier.Join(violation) : violation;
    }

    public IReadOnlyList<long> ReadLayoutIds(string? owner) =>
        [.. _layouts.Values.Where(one => owner is null || one.Owner == owner).Select(one => one.Id).Order()];

    public Layout ReadLayout(long id) => _layouts[id];

    public IReadOnlyList<ScanRow> ReadScans(long series, long first, long last, int limit)
    {
        var rows = _series[series];
        var from = CountBefore(rows, Math.Min(first, last));
        var count = CountBefore(rows, Math.Max(first, last) + 1) - from;
        var found = new ScanRow[Math.Min(count, limit)];
        for (var index = 0; index < found.Length; index++)
            found[index] = rows.GetValueAtIndex(first <= last ? from + index : from + count - 1 - index);
        return found;
    }

    public IReadOnlyList<(DateTime Start, byte[]?[] Tags)> ReadQuarters(
        string owner, IReadOnlyList<string> tags, long first, long last, int limit) => [];

    public IReadOnlyList<StoredEvent> ReadEvents(
        string? group, (long Ticks, byte[] Id) beyond, long last, bool forward, int limit) =>
        throw new NotSupportedException("The engine reads no events.");

    public IReadOnlyList<StoredEpisode> ReadEpisodes(string group, long first, long last, int limit) =>
    [
        .. _episodes
            .Where(stored => stored.Group == group)
            .Where(stored => stored.Episode.Start.Ticks >= Math.Min(first, last))
            .Where(stored => stored.Episode.Start.Ticks <= Math.Max(first, last))
            .OrderBy(stored => first <= last ? stored.Episode.Start.Ticks : -stored.Episode.Start.Ticks)
            .Take(limit),
    ];

    public IReadOnlyList<StoredEpisode> ReadEpisodesDuring(string group, long first, long last, int limit) =>
    [
        .. _episodes
            .Where(stored => stored.Group == group && stored.Through.Ticks >= first && stored.Episode.Start.Ticks <= last)
            .OrderByDescending(stored => stored.Through)
            .Take(limit),
    ];

    public IReadOnlyList<StoredViolation> ReadViolationsDuring(string group, long first, long last, int limit) =>
        throw new NotSupportedException();

    public IReadOnlyList<StoredViolation> ReadViolations(string group, Violation? after, long first, long last, int limit) =>
        after is null ? [.. _violations.Values.Where(stored => stored.Group == group)] : [];

    public IEnumerable<long> Prune(DateTime now, TimeSpan retention, long maxBytes) => [];

    public void Dispose()
    {
    }

    private static int CountBefore(SortedList<long, ScanRow> rows, long ticks)
    {
        var low = 0;
        var high = rows.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (rows.GetKeyAtIndex(middle) < ticks)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    private long NewestOf(long series) => _series[series].Keys is [.., var newest] ? newest : 0;

    private IEnumerable<ScanRow> ReadRanges(IEnumerable<SeriesRange> ranges) =>
        ranges.SelectMany(range => ReadScans(range.Series, range.First, range.Last, int.MaxValue));
}
