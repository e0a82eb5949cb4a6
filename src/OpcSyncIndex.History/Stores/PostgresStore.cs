using System.Data.Common;
using Npgsql;

namespace OpcSyncIndex.History;

/// <summary>
/// The store that redundant instances share, in the schema <c>opcsyncindex</c>. Scans have a partition for each day,
/// so retention drops whole tables.
/// </summary>
internal sealed class PostgresStore : SqlStore
{
    private const string Schema = "opcsyncindex";
    private const int RowsPerStatement = 5000;

    private const int DaysAhead = 2;
    private const int QuartersPerPruneStep = 100;

    // Short waits: a database that hangs must soon count as away. A connection keeps no state, so it needs no reset.
    private const string Defaults = "Timeout=3;Command Timeout=10;Host Recheck Seconds=2;Maximum Pool Size=10;"
        + "GSS Encryption Mode=Disable;No Reset On Close=true";

    // Instances take turns to write, so that neither deadlocks nor makes a table twice. A silent one loses its turn.
    private const string TakeTurn =
        "SET LOCAL idle_in_transaction_session_timeout = '5s'; SELECT pg_advisory_xact_lock(1330858328)";

    private static readonly string[] _migrations =
    [
        """
        CREATE TABLE format (version bigint NOT NULL);
        INSERT INTO format VALUES (0);
        CREATE TABLE layouts (id bigint PRIMARY KEY, owner text NOT NULL, columns text NOT NULL);
        CREATE INDEX ON layouts (owner);
        CREATE TABLE scans (series bigint, time bigint, rank integer NOT NULL, data bytea NOT NULL, PRIMARY KEY (series, time)) PARTITION BY RANGE (time);
        CREATE TABLE events (time bigint, id bytea, owner text NOT NULL, data bytea NOT NULL, PRIMARY KEY (time, id));
        CREATE INDEX ON events (owner, time, id);
        CREATE TABLE episodes (owner text, start bigint, through bigint NOT NULL, backfilled integer NOT NULL, data text NOT NULL, PRIMARY KEY (owner, start));
        CREATE INDEX ON episodes (owner, through);
        CREATE TABLE states (instance text, kind integer, key text, data bytea NOT NULL, revision bigserial, written timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (kind, key, instance));
        """,
        """
        CREATE TABLE violations (
            owner text, start bigint, substation text, rule text, through bigint NOT NULL, peak float8 NOT NULL,
            bound float8 NOT NULL, PRIMARY KEY (owner, start, substation, rule));
        CREATE INDEX ON violations (owner, substation, rule, through);
        CREATE TABLE quarters (
            id bigserial PRIMARY KEY, owner text NOT NULL, time bigint NOT NULL, done integer NOT NULL,
            UNIQUE (owner, time));
        CREATE INDEX ON quarters (time);
        CREATE TABLE summaries (quarter bigint, tag bigint, data bytea NOT NULL, PRIMARY KEY (quarter, tag));
        """ + Views.OfPostgres,
        "ALTER TABLE violations ADD COLUMN peak_at bigint;",
    ];

    private readonly NpgsqlDataSource _source;
    private readonly bool _readOnly;

    /// <exception cref="HistoryRefusedException">The connection string cannot be understood.</exception>
    public PostgresStore(string connectionString, bool readOnly = false)
        : base("PostgreSQL")
    {
        try
        {
            _source = NpgsqlDataSource.Create(SettingsOf(connectionString, readOnly));
            _readOnly = readOnly;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The library's message may quote the string, password and all.
            throw new HistoryRefusedException(
                "History.ConnectionString is not valid. "
                + "Write it as Host=db;Database=opcsyncindex;Username=opcsyncindex;Password=…");
        }
    }

    public override IEnumerable<long> Prune(DateTime now, TimeSpan retention, long maxBytes)
    {
        var days = Use(Partitions.Read);
        var ahead = Enumerable.Range(0, DaysAhead + 1).Select(count => now.Date.AddDays(count));
        foreach (var day in ahead.Except(days.Select(partition => partition.Day)))
            TryAlter(connection => Partitions.Make(connection, day));

        if (days.FindLast(partition => partition.HasScans) is not { } newest)
            yield break;
        var oldestKept = OldestKept(now, newest.End, retention);
        var bytes = days.Sum(partition => partition.Bytes);
        foreach (var partition in days.Where(partition => partition.Day < now.Date && partition.Day < newest.Day))
        {
            if (partition.End > oldestKept && bytes <= maxBytes)
                break;
            var lastTick = partition.End - 1;
            while (Change(connection => SummaryRows.ForgetSomeThrough(connection, lastTick, QuartersPerPruneStep)))
                yield return partition.End;
            if (!TryAlter(connection => Drop(connection, partition)))
                break;
            bytes -= partition.Bytes;
            yield return partition.End;
        }
    }

    public override void Dispose() => _source.Dispose();

    /// <summary>Reads need a transaction too, since that is where the schema is chosen.</summary>
    internal override T Use<T>(Func<DbConnection, T> work) => Transact(work);

    internal override T Transact<T>(Func<DbConnection, T> work)
    {
        try
        {
            return base.Transact(work);
        }
        catch (IOException error) when (HasCode(error, PostgresErrorCodes.ReadOnlySqlTransaction))
        {
            // The host's name may lead to a new primary by now, which only a new connection finds.
            _source.Clear();
            throw;
        }
    }

    /// <summary>A pooler refuses a search path at the start, and may give each transaction another session.</summary>
    protected override DbTransaction Begin(DbConnection connection)
    {
        var transaction = connection.BeginTransaction();
        connection.Execute($"SET LOCAL search_path = {Schema}");
        return transaction;
    }

    protected override DbConnection Connect() => _source.OpenConnection();

    protected override void Migrate()
    {
        using var connection = Connect();
        using var transaction = Begin(connection);
        connection.Execute(TakeTurn);
        var hasFormat = connection.Number("SELECT count(to_regclass('format'))") > 0;
        var version = hasFormat ? connection.Number("SELECT version FROM format") ?? 0 : 0;
        var steps = StepsFrom(version, _migrations);
        if (_readOnly && version == 0)
            throw new IOException("The PostgreSQL database holds no history yet. Run the service first.");
        KeptFormat = _readOnly ? version : null;
        if (_readOnly || steps.Length == 0)
            return;
        if (connection.Number($"SELECT count(to_regnamespace('{Schema}'))") == 0)
            connection.Execute($"CREATE SCHEMA {Schema}");
        connection.Execute($"{string.Concat(steps)} UPDATE format SET version = {_migrations.Length}");
        transaction.Commit();
    }

    protected override void BeginWrite(DbConnection connection) => connection.Execute(TakeTurn);

    protected override void WriteScans(DbConnection connection, List<ScanRow> rows)
    {
        foreach (var day in rows.Select(row => new DateTime(row.Ticks).Date).Distinct())
            Partitions.Make(connection, day);

        // One statement may touch a row only once, and must end well within the command's timeout.
        var bestRows = rows.OrderByDescending(row => row.Rank).DistinctBy(row => (row.Series, row.Ticks));
        foreach (var chunk in bestRows.Chunk(RowsPerStatement))
        {
            connection.Execute(
                $"INSERT INTO scans SELECT * FROM unnest(@p0, @p1, @p2, @p3) {BetterRowWins}",
                [
                    Array.ConvertAll(chunk, row => row.Series),
                    Array.ConvertAll(chunk, row => row.Ticks),
                    Array.ConvertAll(chunk, row => row.Rank),
                    Array.ConvertAll(chunk, row => row.Data),
                ]);
        }
    }

    private static NpgsqlConnectionStringBuilder SettingsOf(string connectionString, bool readOnly)
    {
        var settings = new NpgsqlConnectionStringBuilder($"{Defaults};{connectionString}") { SearchPath = null };
        if (settings.Host?.Contains(',', StringComparison.Ordinal) == true)
            settings.TargetSessionAttributes ??= readOnly ? "prefer-primary" : "read-write";
        else
            settings.TargetSessionAttributes = null; // Npgsql refuses to choose among one host.
        return settings;
    }

    private static bool HasCode(IOException error, string code) =>
        error.InnerException is PostgresException cause && cause.SqlState == code;

    private static void Drop(DbConnection connection, Partition partition)
    {
        Partitions.Drop(connection, partition.Day);

        // Those that were made since the rest were deleted.
        SummaryRows.ForgetSomeThrough(connection, partition.End - 1, int.MaxValue);
        connection.Execute("DELETE FROM events WHERE time < @p0", partition.End);
    }

    /// <summary>
    /// Gives up if a table is in use, as by pg_dump: every read and write would queue behind a change that waits.
    /// </summary>
    private bool TryAlter(Action<DbConnection> change)
    {
        try
        {
            Transact(connection =>
            {
                connection.Execute($"{TakeTurn}; SET LOCAL lock_timeout = '200ms'");
                change(connection);
            });
            return true;
        }
        catch (IOException error) when (HasCode(error, PostgresErrorCodes.LockNotAvailable))
        {
            return false;
        }
    }
}
