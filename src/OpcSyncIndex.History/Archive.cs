using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>The archive in a SQLite file, or in PostgreSQL behind a local spool.</summary>
public sealed class Archive : IArchive, IArchiveReads
{
    /// <summary>No name holds it.</summary>
    internal const char InstanceMark = ';';

    private const int ReadsAtOnce = 2;
    private static readonly TimeSpan LongestCatchUp = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestSave = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestIdle = TimeSpan.FromMinutes(1);

    private readonly SemaphoreSlim _reads = new(ReadsAtOnce);
    private readonly SqliteStore _local;
    private readonly LocalWriter _writer;
    private readonly Forwarder? _forwarder;
    private readonly Pruner _pruner;
    private readonly Summarizer? _summarizer;
    private readonly RecentWrites _recent = new();
    private readonly HistoryOptions _options;
    private readonly TimeProvider _time;

    private Archive(
        HistoryOptions options, SqliteStore local, PostgresStore? database, TimeProvider time, ILogger logger)
    {
        var store = (SqlStore?)database ?? local;
        _options = options;
        _local = local;
        _time = time;
        _pruner = new Pruner(store, options, time);
        Reader = new HistoryReader(store, CheckReachable);
        LiveReader = new HistoryReader(store, CheckCaughtUp, ReadLive);
        if (options.Summarized is { } summarized)
            _summarizer = new Summarizer(store, Reader, summarized, time, logger);

        var intake = new Intake(store, local, batch => _summarizer?.Note(batch), time, logger);
        if (database is null)
        {
            _writer = new(local, intake.Write, ReleaseAndPrune, _recent, options.MaxBufferedBytes, time, logger);
        }
        else
        {
            _forwarder = new(local, database, intake, _pruner, _recent, options.Instance, time, logger);
            _writer = new(local, Spool, Forward, _recent, options.MaxBufferedBytes, time, logger);
        }

        IReadOnlyList<ScanRow> ReadLive(long series, long first, long last, int limit) =>
            _recent.ReadScans(store, WaitForFlush, series, first, last, limit);
    }

    /// <summary>Reads what is in the store.</summary>
    public HistoryReader Reader { get; }

    /// <summary>Also reads the scans that are on their way there: all that a client may have seen live.</summary>
    public HistoryReader LiveReader { get; }

    public bool IsShared => _forwarder is not null;

    public string? Failure => _writer.Failure ?? _forwarder?.Failure;

    public long BufferedBytes => _writer.BufferedBytes;

    /// <summary>Opens or creates the stores. A disk or a database that fails is no obstacle.</summary>
    /// <exception cref="HistoryRefusedException">A store is damaged, or of a later release.</exception>
    public static Archive Open(HistoryOptions options, TimeProvider time, ILogger logger)
    {
        var database = options.ConnectionString is { } connection ? new PostgresStore(connection) : null;
        var local = new SqliteStore(database is null ? options.HistoryFile : options.SpoolFile);
        var watch = new LossWatch(local.File);
        watch.Report(logger);
        Prepare(local);
        watch.NoteUsed();
        Prepare(database);
        return new Archive(options, local, database, time, logger);
    }

    public string OwnedHere(string owner) => IsShared ? $"{owner}{InstanceMark}{_options.Instance}" : owner;

    public void SetRetention(TimeSpan age, long maxBytes) => _pruner.Limits = (age, maxBytes);

    public void CountAgeFrom(Func<DateTime?> present) => _pruner.Present = present;

    public ScanLog OpenLog(string owner, IReadOnlyList<string> tags, TimeSpan? period = null, DateTime? last = null)
    {
        var layout = new Layout(owner, tags);
        _writer.Add(layout);
        return new ScanLog(layout, _writer, period, last);
    }

    public void Add(StoredEvent stored) => _writer.Add(stored);

    public void Add(StoredEpisode episode) => _writer.Add(episode);

    public void Add(StoredViolation violation) => _writer.Add(violation);

    public async Task<bool> SaveAsync(StoredState state)
    {
        var saved = _writer.SaveAsync(state);
        await ((Task)saved.WaitAsync(LongestSave, _time)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return saved.IsCompleted && await saved;
    }

    public async Task<T> ReadAsync<T>(Func<IArchiveReads, T> read)
    {
        // A database that hangs must not use up the thread pool, which the scans need.
        await _reads.WaitAsync();
        try
        {
            const TaskCreationOptions OwnThread =
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
            return await Task.Factory.StartNew(
                () => read(this), CancellationToken.None, OwnThread, TaskScheduler.Default);
        }
        finally
        {
            _reads.Release();
        }
    }

    public byte[]? Load(StateKind kind, string key)
    {
        var data = _writer.Unwritten(kind, key)?.Data ?? _local.ReadState(kind, key);
        return data is [] ? null : data;
    }

    public byte[]? LoadBest(StateKind kind, string key)
    {
        if (_forwarder is null)
            return Load(kind, key);
        try
        {
            CheckReachable();
            if (_forwarder.States.Read(kind, key, livingOnly: true) is { } partners)
                return partners;
        }
        catch (IOException) when (HasOwn(kind, key))
        {
            // Our own state serves.
        }

        return Load(kind, key) ?? _forwarder.States.Read(kind, key, livingOnly: false);
    }

    public IReadOnlyList<string> SavedKeys(StateKind kind) =>
        [.. _local.ReadStateKeys().Where(state => state.Kind == kind).Select(state => state.Key)];

    public Task JoinAsync(byte[] presence, Action<IReadOnlyList<Peer>?> onPeers) =>
        _forwarder?.JoinAsync(presence, onPeers) ?? Task.CompletedTask;

    /// <summary>It must not go on in its caller's scheduler, which the caller may be blocking while it waits.</summary>
    public async Task<bool> FlushAsync() =>
        await _writer.FlushAsync().ConfigureAwait(false)
        && (_forwarder is null || await _forwarder.FlushAsync().ConfigureAwait(false));

    /// <summary>Makes the missing summaries now, and tells whether that succeeded.</summary>
    public Task<bool> SummarizeAsync() => _summarizer?.RunNow() ?? Task.FromResult(false);

    /// <summary>Waits a moment for what <see cref="LiveReader"/> can only find in the store, such as events.</summary>
    public void CatchUp()
    {
        if (_recent.IsIncomplete)
            WaitForFlush();
    }

    public void Dispose()
    {
        _summarizer?.Dispose();
        _writer.Dispose();
        _forwarder?.Dispose();
        Reader.Dispose();
        _local.Dispose();
    }

    private static void Prepare(SqlStore? store)
    {
        try
        {
            store?.Prepare();
        }
        catch (IOException error) when (error is not HistoryRefusedException)
        {
            // The writer tries again, and reports it.
        }
    }

    private bool HasOwn(StateKind kind, string key) => Load(kind, key) is not null;

    private void CheckCaughtUp()
    {
        CheckReachable();
        CatchUp();
    }

    private void WaitForFlush()
    {
        if (Failure is null)
            Task.WaitAny(FlushAsync().WaitAsync(LongestCatchUp, _time));
    }

    private TimeSpan ReleaseAndPrune(IReadOnlyCollection<StoredState> states, long committed)
    {
        _recent.Release(committed);
        _pruner.Work();
        return _pruner.Pause;
    }

    private TimeSpan Forward(IReadOnlyCollection<StoredState> states, long committed)
    {
        _forwarder?.Send(states, committed);
        return LongestIdle;
    }

    private void Spool(Batch batch)
    {
        if (_local.UsedBytes >= _options.MaxSpooledBytes)
        {
            throw new IOException(
                $"The spool for PostgreSQL has reached its limit of {_options.MaxSpooledBytes >> 20} MB");
        }

        _local.Spool(batch);
    }

    /// <summary>A database that is known to be away is not waited for.</summary>
    private void CheckReachable()
    {
        if (_forwarder?.Failure is { } failure)
            throw new IOException(failure);
    }
}
