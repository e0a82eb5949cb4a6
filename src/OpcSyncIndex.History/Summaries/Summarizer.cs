using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>
/// Summarizes each quarter-hour that is over and has no summary, on a thread of its own. That one job serves live scans,
/// backfills and a history of format 1. Readers take the scans wherever it has not been yet.
/// </summary>
internal sealed class Summarizer : IDisposable
{
    /// <summary>Fewer are quick to read as they are, and their summaries would add much to the store's size.</summary>
    private const int FewestScans = 180;

    /// <summary>A day's worth. A round that makes more for one owner is worth a line in the log.</summary>
    private const int MostUnreported = 96;

    private static readonly TimeSpan FirstAfter = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(5);

    private readonly SqlStore _store;
    private readonly HistoryReader _reader;
    private readonly ISummarizedTags _tags;
    private readonly ILogger _logger;
    private readonly Worker _worker;
    private readonly Lock _lock = new();

    /// <summary>For each owner, the quarter-hour before which nothing is left to do.</summary>
    private readonly Dictionary<string, long> _doneUntil = [];
    private readonly HashSet<string> _due = [];

    /// <summary>For each layout, the oldest scan that was written since the last round.</summary>
    private Dictionary<long, long> _written = [];
    private bool _knowsOwners;
    private volatile bool _stopping;

    public Summarizer(SqlStore store, HistoryReader reader, ISummarizedTags tags, TimeProvider time, ILogger logger)
    {
        _store = store;
        _reader = reader;
        _tags = tags;
        _logger = logger;
        _worker = new Worker("Summarizing history", FirstAfter, Round, time, logger);
    }

    /// <summary>Hears of a batch once it is in the store.</summary>
    public void Note(Batch batch)
    {
        lock (_lock)
        {
            foreach (var row in batch.Scans)
            {
                var layout = Layout.IdOf(row.Series);
                _written[layout] = Math.Min(row.Ticks, _written.GetValueOrDefault(layout, long.MaxValue));
            }
        }
    }

    public Task<bool> RunNow() => _worker.RunNow();

    public void Dispose()
    {
        _stopping = true;
        _worker.Dispose();
    }

    private TimeSpan Round()
    {
        if (_stopping)
            return Period;
        FindDue();
        foreach (var owner in _due.ToList().TakeWhile(_ => !_stopping))
        {
            if (_tags.TagsOf(_reader, owner).Count > 0)
                CatchUp(owner);
            _due.Remove(owner);
        }

        return Period;
    }

    private void FindDue()
    {
        var owners = _reader.OwnersByLayout();
        if (!_knowsOwners)
            _due.UnionWith(owners.Values);
        _knowsOwners = true;

        lock (_lock)
        {
            // A layout that is newer than the list waits for the next round.
            foreach (var (layout, oldest) in _written.Where(entry => owners.ContainsKey(entry.Key)))
            {
                var owner = owners[layout];
                _doneUntil[owner] = Math.Min(_doneUntil.GetValueOrDefault(owner), Quarter.StartOf(oldest));
                _due.Add(owner);
            }

            _written = _written.Where(entry => !owners.ContainsKey(entry.Key)).ToDictionary();
        }
    }

    private void CatchUp(string owner)
    {
        if (_reader.FirstTicks(owner, long.MaxValue, 0) is not { } newest)
            return;
        var unfinished = Quarter.StartOf(newest);
        var start = _doneUntil.GetValueOrDefault(owner);
        var done = _store.Use(connection => SummaryRows.ReadStarts(connection, owner, start));
        var made = 0;
        while (start < unfinished && !_stopping)
        {
            if (!done.Contains(start))
            {
                var next = Quarter.StartOf(_reader.FirstTicks(owner, start, newest) ?? newest);
                if (next > start)
                {
                    start = next;
                    continue;
                }

                made += TrySummarize(owner, new DateTime(start, DateTimeKind.Utc)) ? 1 : 0;
            }

            start += Quarter.Ticks;
            _doneUntil[owner] = start;
        }

        if (made > MostUnreported && !_stopping)
            _logger.Summarized(owner, made * Quarter.Length.TotalDays);
    }

    /// <summary>No lock is held while the scans are read. A write to them meanwhile deletes the claim.</summary>
    private bool TrySummarize(string owner, DateTime start)
    {
        if (_store.Change(connection => SummaryRows.Claim(connection, owner, start.Ticks)) is not { } claim)
            return false;
        var tags = _tags.TagsOf(_reader, owner);
        if (Summarize(owner, tags, start) is not { } summaries)
            return false;
        var rows = tags.Zip(summaries)
            .Where(pair => pair.Second.Count > 0)
            .Select(pair => (pair.First, SummaryCodec.Encode(pair.Second, start)))
            .ToList();
        return _store.Change(connection => SummaryRows.Write(connection, claim, rows));
    }

    /// <summary>Null if the quarter-hour is to be read from its scans.</summary>
    private TagSummary[]? Summarize(string owner, IReadOnlyList<string> tags, DateTime start)
    {
        TagSummary[] summaries = [.. tags.Select(_ => new TagSummary())];
        var scans = 0;
        try
        {
            foreach (var (time, values) in _tags.Scans(_reader, owner, tags, start, start.AddTicks(Quarter.Ticks - 1)))
            {
                if (_stopping)
                    return null;
                scans++;
                for (var index = 0; index < summaries.Length; index++)
                {
                    if (values[index].Quality != TagQuality.Absent)
                        summaries[index].Add(time, values[index]);
                }
            }
        }
        catch (IOException)
        {
            // A damaged scan must not hold up the rest. If the store is away, this throws and the round is repeated.
            _store.Prepare();
            return null;
        }

        return scans < FewestScans ? null : summaries;
    }
}
