using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>The running service's history and saved state. No write blocks or throws: trouble shows in <see cref="Failure"/>.</summary>
public sealed class Archive : IDisposable
{
    /// <summary>No name holds it.</summary>
    internal const char InstanceMark = ';';

    private static readonly TimeSpan _longestCatchUp = TimeSpan.FromSeconds(1), _longestSave = TimeSpan.FromSeconds(5);

    private readonly SqliteStore _local;
    private readonly LocalWriter _writer;
    private readonly Forwarder? _forwarder;
    private readonly Pruner _pruner;
    private readonly HistoryOptions _options;

    /// <summary>Opens or creates the stores. A disk or a database that fails is no obstacle.</summary>
    /// <exception cref="HistoryRefusedException">A store is damaged, or of a later release.</exception>
    public Archive(HistoryOptions options, TimeProvider time, ILogger logger)
    {
        var database = options.ConnectionString is { } connection ? new PostgresStore(connection) : null;
        _local = new(database is null ? options.HistoryFile : options.SpoolFile);
        Prepare(_local);
        Prepare(database);
        IHistoryStore store = (IHistoryStore?)database ?? _local;
        (_pruner, _options, Reader) = (new(store, options, time), options, new(store, CheckReachable));
        _forwarder = database is null ? null : new(_local, database, _pruner, options.Instance, time, logger);
        _writer = _forwarder is null
            ? new(_local, _local.Write, _ => _pruner.Work(), options.MaxBufferedBytes, time, logger)
            : new(_local, Spool, _forwarder.Send, options.MaxBufferedBytes, time, logger);
    }

    public HistoryReader Reader { get; }

    public bool IsShared => _forwarder is not null;

    /// <summary>Why history is not reaching its store; null while it is.</summary>
    public string? Failure => _writer.Failure ?? _forwarder?.Failure;

    /// <summary>The bytes that wait in memory.</summary>
    public long BufferedBytes => _writer.BufferedBytes;

    /// <summary>The owner of tags that tell of this instance, and not of the grid. In a shared database each instance has its own.</summary>
    public string OwnedHere(string owner) => IsShared ? $"{owner}{InstanceMark}{_options.Instance}" : owner;

    public void SetRetention(TimeSpan age, long maxBytes) => _pruner.Limits = (age, maxBytes);

    /// <param name="period">For tags that are stored at each scan, so that missing scans can be marked.</param>
    /// <param name="last">The last scan that an earlier run stored, so that the time since can be marked.</param>
    public ScanLog OpenLog(string owner, IReadOnlyList<string> tags, TimeSpan? period = null, DateTime? last = null)
    {
        var layout = new Layout(owner, tags);
        _writer.Add(layout);
        return new(layout, _writer, period, last);
    }

    public void Add(StoredEvent stored) => _writer.Add(stored);

    public void Add(StoredEpisode episode) => _writer.Add(episode);

    /// <summary>Tells whether the state reached the local disk.</summary>
    public async Task<bool> SaveAsync(StoredState state)
    {
        var saved = _writer.SaveAsync(state);
        await ((Task)saved.WaitAsync(_longestSave)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return saved.IsCompleted && await saved;
    }

    /// <summary>This instance's own state; null if there is none, or it cannot be read.</summary>
    public byte[]? Load(StateKind kind, string key) => _writer.Unwritten(kind, key)?.Data ?? Try(() => _local.ReadState(kind, key));

    /// <summary>A running partner's state if there is one; else this instance's own; else that of any instance that ran before.</summary>
    public byte[]? LoadBest(StateKind kind, string key) => LoadShared(kind, key, livingOnly: true) ?? Load(kind, key) ?? LoadShared(kind, key, livingOnly: false);

    /// <summary>
    /// Announces this instance in the shared database. From then on <paramref name="onPeers"/> hears of the others four times a second,
    /// and gets null while the database is away. Completes after the first time.
    /// </summary>
    public Task JoinAsync(byte[] presence, Action<IReadOnlyList<Peer>?> onPeers) => _forwarder?.JoinAsync(presence, onPeers) ?? Task.CompletedTask;

    /// <summary>Tells whether all that was added so far is in the store.</summary>
    public async Task<bool> FlushAsync() => await _writer.FlushAsync() && (_forwarder is null || await _forwarder.FlushAsync());

    /// <summary>Waits a moment for what is buffered, so that a client finds in history the value that it has just seen live.</summary>
    public void CatchUp()
    {
        if (BufferedBytes > 0 && Failure is null)
            FlushAsync().Wait(_longestCatchUp);
    }

    public void Dispose()
    {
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

    private static byte[]? Try(Func<byte[]?> read)
    {
        try
        {
            return read();
        }
        catch (IOException)
        {
            return null;
        }
    }

    private byte[]? LoadShared(StateKind kind, string key, bool livingOnly) => _forwarder is { Failure: null } ? Try(() => _forwarder.States.Read(kind, key, livingOnly)) : null;

    private void Spool(Batch batch)
    {
        if (_local.UsedBytes >= _options.MaxSpooledBytes)
            throw new IOException($"The spool for PostgreSQL has reached its limit of {_options.MaxSpooledBytes >> 20} MB");
        _local.Spool(batch);
    }

    /// <summary>A database that is known to be away is not waited for.</summary>
    private void CheckReachable()
    {
        if (_forwarder?.Failure is { } failure)
            throw new IOException(failure);
    }
}
