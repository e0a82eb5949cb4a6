namespace OpcSyncIndex.History;

/// <summary>
/// The running service's history and saved state. No member blocks, and no write throws: trouble shows in
/// <see cref="Failure"/>.
/// </summary>
public interface IArchive : IAlarmStore, IDisposable
{
    /// <summary>Whether other instances may write to the same store.</summary>
    bool IsShared { get; }

    /// <summary>Why history is not reaching its store; null while it is.</summary>
    string? Failure { get; }

    /// <summary>The bytes that wait in memory.</summary>
    long BufferedBytes { get; }

    /// <summary>The owner of tags that tell of this instance, and not of the grid.</summary>
    string OwnedHere(string owner);

    void SetRetention(TimeSpan age, long maxBytes);

    /// <summary>Gives the time from which age is counted, or null while that is not known.</summary>
    void CountAgeFrom(Func<DateTime?> present);

    /// <param name="period">For tags that are stored at each scan, so that missing scans can be marked.</param>
    /// <param name="last">The last scan that an earlier run stored, so that the time since can be marked.</param>
    ScanLog OpenLog(string owner, IReadOnlyList<string> tags, TimeSpan? period = null, DateTime? last = null);

    void Add(StoredEpisode episode);

    void Add(StoredViolation violation);

    /// <summary>Tells whether all that was added so far is in the store.</summary>
    Task<bool> FlushAsync();

    /// <summary>Runs reads that may block, on a thread that nothing else waits for.</summary>
    Task<T> ReadAsync<T>(Func<IArchiveReads, T> read);

    /// <summary>
    /// Announces this instance in the shared database. From then on <paramref name="onPeers"/> hears of the others
    /// four times a second, and gets null while the database is away. Completes after the first time.
    /// </summary>
    Task JoinAsync(byte[] presence, Action<IReadOnlyList<Peer>?> onPeers);
}

/// <summary>The part of the archive that an alarm needs.</summary>
public interface IAlarmStore
{
    void Add(StoredEvent stored);

    /// <summary>Tells whether the state reached the local disk.</summary>
    Task<bool> SaveAsync(StoredState state);
}

/// <summary>What can be read. Each member may block, and throws <see cref="IOException"/> if it cannot read.</summary>
public interface IArchiveReads
{
    HistoryReader Reader { get; }

    /// <summary>This instance's own state; null if none was saved.</summary>
    byte[]? Load(StateKind kind, string key);

    /// <summary>A running partner's state; else this instance's own; else that of any that ran before.</summary>
    byte[]? LoadBest(StateKind kind, string key);

    /// <summary>The keys under which this instance has saved a state.</summary>
    IReadOnlyList<string> SavedKeys(StateKind kind);
}
