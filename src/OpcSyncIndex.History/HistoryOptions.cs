namespace OpcSyncIndex.History;

/// <param name="Directory">Holds the SQLite file: the history itself, or with PostgreSQL this instance's state and unsent writes.</param>
public sealed record HistoryOptions(string Directory)
{
    /// <summary>Makes PostgreSQL the store.</summary>
    public string? ConnectionString { get; init; }

    /// <summary>Tells this instance from the others that share the database.</summary>
    public string Instance { get; init; } = "";

    /// <summary>For scans and alarm events. Episodes and violations are kept.</summary>
    public TimeSpan Retention { get; init; } = TimeSpan.FromDays(90);

    /// <summary>Whether retention waits for <see cref="IArchive.CountAgeFrom"/>, and does not trust our clock.</summary>
    public bool AwaitsPresent { get; init; }

    /// <summary>Null to make no summaries.</summary>
    public ISummarizedTags? Summarized { get; init; }

    public long MaxBytes { get; init; } = 10L << 30;

    /// <summary>What is kept in memory while the local disk fails.</summary>
    public long MaxBufferedBytes { get; init; } = 64 << 20;

    /// <summary>What is kept on the local disk while PostgreSQL is away.</summary>
    public long MaxSpooledBytes { get; init; } = 1 << 30;

    public string HistoryFile => Path.Combine(Directory, "history.db");

    public string SpoolFile => Path.Combine(Directory, "spool.db");

    /// <summary>Not the connection string, which may hold a password.</summary>
    public override string ToString() => ConnectionString is null ? HistoryFile : "PostgreSQL";
}

/// <summary>The store is damaged, or of a later release. It has not been changed.</summary>
public sealed class HistoryRefusedException(string message, Exception? cause = null) : IOException(message, cause);
