using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>
/// Takes writes without ever blocking, and commits them to the local disk a quarter of a second after the first.
/// While the disk fails they wait in memory; past the bound, new scans and events are dropped and the gap is marked.
/// </summary>
internal sealed class LocalWriter : IScanWriter, IDisposable
{
    private const int OverheadPerRow = 64;
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(250);

    private readonly SqliteStore _store;
    private readonly Action<Batch> _commit;
    private readonly AfterRound _afterRound;
    private readonly RecentWrites _recent;
    private readonly long _maxBytes;
    private readonly Lock _lock = new();
    private readonly Dictionary<(StateKind, string), StoredState> _states = [];
    private readonly Worker _worker;
    private Batch _filling = new();
    private Batch? _uncommitted;
    private TaskCompletionSource<bool>? _statesSaved;
    private long _bytes;
    private long _committed;

    public LocalWriter(
        SqliteStore store,
        Action<Batch> commit,
        AfterRound afterRound,
        RecentWrites recent,
        long maxBytes,
        TimeProvider time,
        ILogger logger)
    {
        _store = store;
        _commit = commit;
        _afterRound = afterRound;
        _recent = recent;
        _maxBytes = maxBytes;
        _worker = new Worker("Writing history", Gathering, Round, time, logger);
    }

    /// <summary>Follows each round, even one that failed. Returns the longest pause before the next.</summary>
    /// <param name="committed">The number of the last of the <see cref="RecentWrites"/> that is on disk.</param>
    public delegate TimeSpan AfterRound(IReadOnlyCollection<StoredState> states, long committed);

    public string? Failure => _worker.Failure;

    public bool HasRoom => BufferedBytes < _maxBytes;

    public long BufferedBytes => Volatile.Read(ref _bytes);

    public void Add(ScanRow[] rows)
    {
        lock (_lock)
        {
            _filling.Scans.AddRange(rows);
            foreach (var row in rows)
                _bytes += row.Data.Length + OverheadPerRow;
            _recent.Add(rows);
        }

        _worker.RunWithin(Gathering);
    }

    public void Add(Layout layout)
    {
        lock (_lock)
        {
            _filling.Layouts.Add(layout);
            _recent.AddOther();
        }

        _worker.RunWithin(Gathering);
    }

    /// <summary>Events are few and worth more than scans, so they may go a quarter past the bound.</summary>
    public void Add(StoredEvent stored)
    {
        lock (_lock)
        {
            if (_bytes >= _maxBytes + _maxBytes / 4)
                return;
            _filling.Events.Add(stored);
            _bytes += stored.Data.Length + OverheadPerRow;
            _recent.AddOther();
        }

        _worker.RunWithin(Gathering);
    }

    public void Add(StoredEpisode episode)
    {
        lock (_lock)
            _filling.Add(episode);
        _worker.RunWithin(Gathering);
    }

    public void Add(StoredViolation violation)
    {
        lock (_lock)
            _filling.Add(violation);
        _worker.RunWithin(Gathering);
    }

    /// <summary>Tells whether the state reached the disk at the first try.</summary>
    public Task<bool> SaveAsync(StoredState state)
    {
        lock (_lock)
        {
            _states[(state.Kind, state.Key)] = state;
            _worker.RunNow();
            return (_statesSaved ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    public StoredState? Unwritten(StateKind kind, string key)
    {
        lock (_lock)
            return _states.GetValueOrDefault((kind, key));
    }

    public Task<bool> FlushAsync() => _worker.RunNow();

    public void Dispose() => _worker.Dispose();

    /// <summary>States go first and on their own: an acknowledgement must be kept even when the spool is full.</summary>
    private TimeSpan Round()
    {
        StoredState[] states;
        TaskCompletionSource<bool>? saved;
        lock (_lock)
            (states, saved, _statesSaved) = ([.. _states.Values], _statesSaved, null);
        var areSaved = false;
        TimeSpan pause;
        try
        {
            if (states.Length > 0)
                _store.WriteStates(states);
            areSaved = true;
            lock (_lock)
            {
                foreach (var state in states.Where(state => ReferenceEquals(_states[(state.Kind, state.Key)], state)))
                    _states.Remove((state.Kind, state.Key));
            }

            Commit();
        }
        finally
        {
            // Only now, so that the event of an acknowledgement is on disk with it.
            saved?.SetResult(areSaved);
            pause = _afterRound(states, _committed);
        }

        return pause;
    }

    /// <summary>What failed before is tried again, together with what has come since.</summary>
    private void Commit()
    {
        Batch fresh;
        long bytes;
        long latest;
        lock (_lock)
        {
            fresh = _filling;
            bytes = _bytes;
            latest = _recent.Latest;
            _filling = new Batch();
        }

        if (_uncommitted is null)
            _uncommitted = fresh;
        else
            _uncommitted.Add(fresh);
        if (!_uncommitted.IsEmpty)
            _commit(_uncommitted);
        _uncommitted = null;
        _committed = latest;
        lock (_lock)
            _bytes -= bytes;
    }
}
