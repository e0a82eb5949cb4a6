using System.Collections.Concurrent;

namespace OpcSyncIndex.History;

/// <summary>
/// Reads the history, from any thread. A range includes both its ends, and runs newest first if the last is the
/// earlier. Sequences are lazy and hold no resource between items. Every failure is an <see cref="IOException"/>.
/// </summary>
public sealed class HistoryReader : IDisposable
{
    private const int RecordsPerQuery = 200;
    private const int QuartersPerQuery = 128;

    private readonly IHistoryStore _store;
    private readonly Action _checkReachable;
    private readonly ScanSource _scans;
    private readonly ConcurrentDictionary<long, Layout> _layouts = [];

    internal HistoryReader(IHistoryStore store, Action checkReachable, ScanSource? scans = null)
    {
        _store = store;
        _checkReachable = checkReachable;
        _scans = scans ?? store.ReadScans;
    }

    /// <summary>Opens a history that a service may be writing, without changing it.</summary>
    public static HistoryReader Open(HistoryOptions options)
    {
        IHistoryStore store = options.ConnectionString is { } connection
            ? new PostgresStore(connection, readOnly: true)
            : new SqliteStore(options.HistoryFile, readOnly: true);
        return new HistoryReader(store, () => { });
    }

    /// <summary>Every tag that was ever stored for an owner.</summary>
    public IReadOnlyList<string> Tags(string owner) =>
        [.. LayoutsOf(owner).SelectMany(layout => layout.Columns).Distinct()];

    /// <summary>Each scan that has any of these tags. The array is reused.</summary>
    public IEnumerable<(DateTime Time, TagValue[] Values)> Scans(
        string owner, IReadOnlyList<string> tags, DateTime first, DateTime last)
    {
        _checkReachable();
        var targets = tags.Index().ToDictionary(tag => tag.Item, tag => tag.Index);
        var cursors = LayoutsOf(owner)
            .SelectMany(layout => layout.Columns.Index()
                .Where(column => targets.ContainsKey(column.Item))
                .GroupBy(column => layout.Id + column.Index / Layout.ColumnsPerPart))
            .Select(part => new SeriesCursor(
                _scans,
                part.Key,
                [.. part.Select(column => column.Index % Layout.ColumnsPerPart)],
                [.. part.Select(column => targets[column.Item])],
                first.Ticks,
                last.Ticks))
            .Where(cursor => cursor.MoveNext())
            .ToList();
        var values = new TagValue[tags.Count];
        while (cursors.Count > 0)
        {
            // Where two layouts meet in one scan, the better row is copied last.
            cursors.Sort(static (one, other) => (one.Order, one.Rank).CompareTo((other.Order, other.Rank)));
            var ticks = cursors[0].Ticks;
            var count = 0;
            Array.Clear(values);
            for (; count < cursors.Count && cursors[count].Ticks == ticks; count++)
                cursors[count].CopyTo(values);
            yield return (new(ticks, DateTimeKind.Utc), values);
            for (var index = count - 1; index >= 0; index--)
            {
                if (!cursors[index].MoveNext())
                    cursors.RemoveAt(index);
            }
        }
    }

    /// <summary>The summarized quarter-hours that start in a range, oldest first. Scans may lie between them.</summary>
    public IEnumerable<Quarter> Quarters(string owner, IReadOnlyList<string> tags, DateTime from, DateTime to)
    {
        _checkReachable();
        for (var next = from.Ticks; ;)
        {
            var page = _store.ReadQuarters(owner, tags, next, to.Ticks, QuartersPerQuery);
            foreach (var (start, stored) in page)
            {
                // The scans stand in for a damaged summary.
                var summaries = Array.ConvertAll(
                    stored, data => data is null ? null : SummaryCodec.Decode(data, start));
                if (summaries.Count(summary => summary is null) == stored.Count(data => data is null))
                    yield return new Quarter(start, summaries);
            }

            if (page.Count < QuartersPerQuery)
                yield break;
            next = page[^1].Start.Ticks + 1;
        }
    }

    /// <param name="group">Null for all groups.</param>
    public IEnumerable<StoredEvent> Events(string? group, DateTime first, DateTime last)
    {
        _checkReachable();
        var ticks = first.Ticks;
        byte[] id = first <= last ? [] : [0xFF];
        while (true)
        {
            var events = _store.ReadEvents(group, (ticks, id), last.Ticks, first <= last, RecordsPerQuery);
            foreach (var stored in events)
                yield return stored;
            if (events.Count != RecordsPerQuery)
                yield break;
            ticks = events[^1].Time.Ticks;
            id = events[^1].Id;
        }
    }

    /// <summary>The episodes that start in a range.</summary>
    public IEnumerable<StoredEpisode> Episodes(string group, DateTime first, DateTime last)
    {
        _checkReachable();
        var ticks = first.Ticks;
        while (true)
        {
            var episodes = _store.ReadEpisodes(group, ticks, last.Ticks, RecordsPerQuery);
            foreach (var stored in episodes)
                yield return stored;
            if (episodes.Count != RecordsPerQuery || episodes[^1].Episode.Start == last)
                yield break;
            ticks = episodes[^1].Episode.Start.Ticks + (first <= last ? 1 : -1);
        }
    }

    /// <summary>Up to <paramref name="limit"/> of the episodes that overlap a range, latest end first.</summary>
    public IReadOnlyList<StoredEpisode> EpisodesDuring(string group, DateTime from, DateTime to, int limit)
    {
        _checkReachable();
        return _store.ReadEpisodesDuring(group, from.Ticks, to.Ticks, limit);
    }

    /// <summary>The violations that start in a range, oldest first.</summary>
    public IEnumerable<StoredViolation> Violations(string group, DateTime from, DateTime to)
    {
        _checkReachable();
        IReadOnlyList<StoredViolation> page = [];
        do
        {
            var after = page is [.., var last] ? last.Violation : null;
            page = _store.ReadViolations(group, after, from.Ticks, to.Ticks, RecordsPerQuery);
            foreach (var stored in page)
                yield return stored;
        }
        while (page.Count == RecordsPerQuery);
    }

    /// <summary>Up to <paramref name="limit"/> of the violations that overlap a range, newest first.</summary>
    public IReadOnlyList<StoredViolation> ViolationsDuring(string group, DateTime from, DateTime to, int limit)
    {
        _checkReachable();
        return _store.ReadViolationsDuring(group, from.Ticks, to.Ticks, limit);
    }

    /// <summary>The owners that have ever had this tag stored, but for those of one instance of a pair.</summary>
    public IEnumerable<string> OwnersOf(string tag) => OwnersByLayout()
        .Where(layout => !layout.Value.Contains(Archive.InstanceMark) && _layouts[layout.Key].Columns.Contains(tag))
        .Select(layout => layout.Value)
        .Distinct();

    /// <summary>Everything that has ever had tags stored.</summary>
    public IReadOnlyList<string> Owners() => [.. OwnersByLayout().Values.Distinct()];

    public void Dispose() => _store.Dispose();

    internal Dictionary<long, string> OwnersByLayout() =>
        _store.ReadLayoutIds(null).ToDictionary(id => id, id => _layouts.GetOrAdd(id, _store.ReadLayout).Owner);

    /// <summary>The time of the first scan that a read of a range would give.</summary>
    internal long? FirstTicks(string owner, long first, long last)
    {
        var times = LayoutsOf(owner)
            .SelectMany(layout => _scans(layout.Id, first, last, limit: 1))
            .Select(row => (long?)row.Ticks);
        return first <= last ? times.Min() : times.Max();
    }

    /// <summary>An instance's own tags also have what was stored before the database was shared.</summary>
    private IEnumerable<Layout> LayoutsOf(string owner)
    {
        string[] names = [owner, owner.Split(Archive.InstanceMark)[0]];
        return names.Distinct().SelectMany(_store.ReadLayoutIds).Select(id => _layouts.GetOrAdd(id, _store.ReadLayout));
    }
}
