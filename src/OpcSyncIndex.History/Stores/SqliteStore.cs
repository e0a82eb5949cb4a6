using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace OpcSyncIndex.History;

/// <summary>
/// The embedded store. Beside the history it keeps this instance's state, and the spool of what PostgreSQL has not
/// taken yet.
/// </summary>
internal sealed class SqliteStore(string file, bool readOnly = false) : SqlStore(file)
{
    private const int ApplicationId = 0x4F534958;
    private const int RowsPerPruneStep = 2000;

    // SQLite's result codes.
    private const int Corrupt = 11;
    private const int NotADatabase = 26;

    // A full check of a larger file would hold up the start for minutes. Damage in one shows when it is reached.
    private const long LargestFileChecked = 256 << 20;

    private static readonly string[] _migrations =
    [
        """
        CREATE TABLE layouts (id INTEGER PRIMARY KEY, owner TEXT NOT NULL, columns TEXT NOT NULL);
        CREATE INDEX layouts_by_owner ON layouts (owner);
        CREATE TABLE scans (series INTEGER, time INTEGER, rank INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (series, time)) WITHOUT ROWID;
        CREATE TABLE events (time INTEGER, id BLOB, owner TEXT NOT NULL, data BLOB NOT NULL, PRIMARY KEY (time, id));
        CREATE INDEX events_by_owner ON events (owner, time, id);
        CREATE TABLE episodes (owner TEXT, start INTEGER, through INTEGER NOT NULL, backfilled INTEGER NOT NULL, data TEXT NOT NULL, PRIMARY KEY (owner, start));
        CREATE INDEX episodes_by_end ON episodes (owner, through);
        CREATE TABLE states (kind INTEGER, key TEXT, data BLOB NOT NULL, PRIMARY KEY (kind, key));
        CREATE TABLE spool (id INTEGER PRIMARY KEY AUTOINCREMENT, batch BLOB NOT NULL);
        """,
        """
        CREATE TABLE violations (
            owner TEXT, start INTEGER, substation TEXT, rule TEXT, through INTEGER NOT NULL, peak REAL NOT NULL,
            bound REAL NOT NULL, PRIMARY KEY (owner, start, substation, rule)) WITHOUT ROWID;
        CREATE INDEX violations_by_end ON violations (owner, substation, rule, through);
        CREATE TABLE quarters (
            id INTEGER PRIMARY KEY AUTOINCREMENT, owner TEXT NOT NULL, time INTEGER NOT NULL, done INTEGER NOT NULL,
            UNIQUE (owner, time));
        CREATE INDEX quarters_by_time ON quarters (time);
        CREATE TABLE summaries (quarter INTEGER, tag INTEGER, data BLOB NOT NULL, PRIMARY KEY (quarter, tag)) WITHOUT ROWID;
        """ + Views.OfSqlite,
        "ALTER TABLE violations ADD COLUMN peak_at INTEGER;",
    ];

    private readonly string _connectionString = new SqliteConnectionStringBuilder
    {
        DataSource = file,
        Mode = readOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWriteCreate,
        DefaultTimeout = 5,
    }.ToString();

    private readonly Lock _writing = new();

    public string File => Name;

    protected override bool IsSoleWriter => true;

    public long UsedBytes => Use(connection => connection.Number("""
        SELECT (page_count - freelist_count) * page_size
        FROM pragma_page_count, pragma_freelist_count, pragma_page_size
        """) ?? 0);

    public void WriteStates(IEnumerable<StoredState> states) => Transact(connection =>
    {
        foreach (var state in states)
        {
            connection.Execute(
                "INSERT OR REPLACE INTO states VALUES (@p0, @p1, @p2)", (int)state.Kind, state.Key, state.Data);
        }
    });

    public byte[]? ReadState(StateKind kind, string key) => Use(connection => connection
        .Query("SELECT data FROM states WHERE kind = @p0 AND key = @p1", row => row.GetBlob(0), (int)kind, key)
        .FirstOrDefault());

    public IReadOnlyList<(StateKind Kind, string Key)> ReadStateKeys() => Use(connection => connection.Query(
        "SELECT kind, key FROM states", row => ((StateKind)row.GetInt32(0), row.GetString(1))));

    public void Spool(Batch batch) =>
        Use(connection => connection.Execute("INSERT INTO spool (batch) VALUES (@p0)", batch.ToBytes()));

    public IReadOnlyList<(long Id, byte[] Batch)> ReadSpool(int limit) => Use(connection => connection.Query(
        "SELECT id, batch FROM spool ORDER BY id LIMIT @p0", row => (row.GetInt64(0), row.GetBlob(1)), limit));

    public IReadOnlyList<(long Id, byte[] Batch)> ReadNewestSpooled(int limit) => Use(connection => connection.Query(
        "SELECT * FROM (SELECT id, batch FROM spool ORDER BY id DESC LIMIT @p0) ORDER BY id",
        row => (row.GetInt64(0), row.GetBlob(1)),
        limit));

    public void Unspool(long throughId) =>
        Use(connection => connection.Execute("DELETE FROM spool WHERE id <= @p0", throughId));

    /// <summary>The file does not shrink; the pages that are freed are used again.</summary>
    public override IEnumerable<long> Prune(DateTime now, TimeSpan retention, long maxBytes)
    {
        var spans = new List<(string Owner, long Series, long Oldest, long Newest)>();
        foreach (var id in ReadLayoutIds(null))
        {
            var layout = ReadLayout(id);
            foreach (var series in layout.Series)
            {
                var ends = ReadScans(series, 0, long.MaxValue, 1).Zip(ReadScans(series, long.MaxValue, 0, 1));
                spans.AddRange(ends.Select(end => (layout.Owner, series, end.First.Ticks, end.Second.Ticks)));
            }

            yield return 0;
        }

        var newest = spans.Count == 0 ? 0 : spans.Max(span => span.Newest);
        for (var before = OldestKept(now, newest, retention); before < newest;)
        {
            foreach (var (owner, series, _, _) in spans.Where(span => span.Oldest < before))
            {
                while (DeleteSomeScans(owner, series, before))
                    yield return before;
            }

            while (DeleteSomeEvents(before))
                yield return before;
            if (UsedBytes <= maxBytes)
                break;

            // Another fiftieth of what is left, but never so much that one scan stamped years ahead could cost the
            // whole history.
            before = Math.Max(before, spans.Min(span => span.Oldest));
            before += Math.Clamp((newest - before) / 50, TimeSpan.TicksPerSecond, 6 * TimeSpan.TicksPerHour);
            yield return before;
        }
    }

    public override void Dispose()
    {
        using var pooled = new SqliteConnection(_connectionString);
        SqliteConnection.ClearPool(pooled);
    }

    /// <summary>Our threads queue here. At SQLite's own lock, one would sleep and try again.</summary>
    internal override T Transact<T>(Func<DbConnection, T> work)
    {
        lock (_writing)
            return base.Transact(work);
    }

    protected override DbConnection Connect()
    {
        var connection = new SqliteConnection(_connectionString);
        connection.Open();
        return connection;
    }

    protected override void Migrate()
    {
        var version = Inspect();
        var steps = StepsFrom(version, _migrations);
        if (readOnly && version == 0)
            throw new IOException($"{Name} holds no history yet. Run the service first.");
        KeptFormat = readOnly ? version : null;
        if (readOnly)
            return;

        // In write-ahead mode readers never wait for the writer. SQLite's default, a sync at each commit, stays.
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(Name))!);
        using var connection = Connect();
        connection.Execute("PRAGMA journal_mode = WAL");
        if (steps.Length == 0)
            return;
        using var transaction = connection.BeginTransaction();
        connection.Execute(
            $"{string.Concat(steps)} PRAGMA application_id = {ApplicationId}; "
            + $"PRAGMA user_version = {_migrations.Length};");
        transaction.Commit();
    }

    protected override void WriteScans(DbConnection connection, List<ScanRow> rows)
    {
        using var insert = connection.Command(
            $"INSERT INTO scans VALUES (@p0, @p1, @p2, @p3) {BetterRowWins}", 0L, 0L, 0, Array.Empty<byte>());
        var parameters = insert.Parameters;
        foreach (var row in rows)
        {
            parameters[0].Value = row.Series;
            parameters[1].Value = row.Ticks;
            parameters[2].Value = row.Rank;
            parameters[3].Value = row.Data;
            insert.ExecuteNonQuery();
        }
    }

    /// <summary>The file's version, found without writing to it.</summary>
    private long Inspect()
    {
        if (new FileInfo(Name) is not { Exists: true, Length: > 0 and var length })
            return 0;
        try
        {
            var settings = new SqliteConnectionStringBuilder
            {
                DataSource = Name,
                Mode = SqliteOpenMode.ReadOnly,
                Pooling = false,
            };
            using var connection = new SqliteConnection(settings.ToString());
            connection.Open();
            var version = connection.Number("PRAGMA user_version") ?? 0;
            var isOurs = connection.Number("PRAGMA application_id") == ApplicationId;
            if (!isOurs && (version != 0 || connection.Number("SELECT count(*) FROM sqlite_schema") > 0))
                throw Damaged("it is another program's database", null);
            if (readOnly || length > LargestFileChecked)
                return version;
            if (connection.Query("PRAGMA quick_check(1)", row => row.GetString(0)) is not ["ok"])
                throw Damaged("it fails SQLite's check", null);
            return version;
        }
        catch (SqliteException error) when (error.SqliteErrorCode is Corrupt or NotADatabase)
        {
            throw Damaged(error.Message.TrimEnd('.'), error);
        }
    }

    private HistoryRefusedException Damaged(string how, Exception? cause) => new(
        $"{Name} is damaged or is not a history: {how}. It was not changed. "
        + "Restore it from a backup, or move it away to start an empty one.",
        cause);

    private bool DeleteSomeScans(string owner, long series, long before) => Transact(connection =>
    {
        if (connection.Number(LastOfStep("scans WHERE series = @p1 AND"), before, series) is not { } last)
            return false;
        connection.Execute("DELETE FROM scans WHERE series = @p0 AND time <= @p1", series, last);
        SummaryRows.ForgetThrough(connection, owner, last);
        return true;
    });

    private bool DeleteSomeEvents(long before) => Transact(connection =>
        connection.Execute($"DELETE FROM events WHERE time <= ({LastOfStep("events WHERE")})", before) > 0);

    private static string LastOfStep(string rows) =>
        $"SELECT max(time) FROM (SELECT time FROM {rows} time < @p0 ORDER BY time LIMIT {RowsPerPruneStep})";
}
