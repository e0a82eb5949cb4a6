using System.Data.Common;
using System.Globalization;
using Npgsql;

namespace OpcSyncIndex.History;

/// <summary>The store that redundant instances share, in the schema <c>opcsyncindex</c>. Scans have a partition for each day, so retention drops whole tables.</summary>
internal sealed class PostgresStore : SqlStore
{
    private const string Schema = "opcsyncindex", PartitionPrefix = "scans_";
    private const int RowsPerStatement = 5000;

    // Instances take turns to write, so that neither deadlocks nor makes a table twice. One that goes silent loses its turn.
    private const string TakeTurn = "SET LOCAL idle_in_transaction_session_timeout = '5s'; SELECT pg_advisory_xact_lock(1330858328)";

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
        """ + Views.OfPostgres,
    ];

    private readonly NpgsqlDataSource _source;
    private readonly bool _readOnly;

    /// <exception cref="HistoryRefusedException">The connection string cannot be understood.</exception>
    public PostgresStore(string connectionString, bool readOnly = false)
        : base("PostgreSQL")
    {
        try
        {
            // Short waits unless the user says otherwise: a database that hangs must soon count as away.
            var settings = new NpgsqlConnectionStringBuilder($"Timeout=3;Command Timeout=10;Maximum Pool Size=10;GSS Encryption Mode=Disable;{connectionString}") { SearchPath = Schema };
            (_source, _readOnly) = (NpgsqlDataSource.Create(settings), readOnly);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The library's message may quote the string, password and all.
            throw new HistoryRefusedException("History.ConnectionString is not valid. Write it as Host=db;Database=opcsyncindex;Username=opcsyncindex;Password=…");
        }
    }

    public override IEnumerable<long> Prune(DateTime now, TimeSpan retention, long maxBytes)
    {
        var days = Use(connection => connection.Query(
            "SELECT inhrelid::regclass::text, pg_total_relation_size(inhrelid) FROM pg_inherits WHERE inhparent = 'scans'::regclass ORDER BY 1",
            row => (Day: DateTime.ParseExact(row.GetString(0)[^8..], "yyyyMMdd", CultureInfo.InvariantCulture), Bytes: row.GetInt64(1))));
        var bytes = days.Sum(day => day.Bytes);
        foreach (var (day, size) in days.Where(day => day.Day < now.Date).Take(days.Count - 1))
        {
            var end = day.AddDays(1).Ticks;
            if (end > OldestKept(now, days[^1].Day.Ticks + TimeSpan.TicksPerDay, retention) && bytes <= maxBytes)
                break;
            Transact(connection => connection.Execute($"{TakeTurn}; DROP TABLE IF EXISTS {PartitionOf(day)}; DELETE FROM events WHERE time < @p0", end));
            bytes -= size;
            yield return end;
        }
    }

    public override void Dispose() => _source.Dispose();

    protected override DbConnection Connect() => _source.OpenConnection();

    protected override void Migrate()
    {
        using var connection = Connect();
        using var transaction = connection.BeginTransaction();
        connection.Execute(TakeTurn);
        var hasFormat = connection.Number("SELECT count(to_regclass('format'))") > 0;
        var version = hasFormat ? connection.Number("SELECT version FROM format") ?? 0 : 0;
        var steps = StepsFrom(version, _migrations);
        if (_readOnly && version == 0)
            throw new IOException("The PostgreSQL database holds no history yet. Run the service first.");
        IsOfFormat1 = _readOnly && version == 1;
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
        {
            if (connection.Number("SELECT count(to_regclass(@p0))", PartitionOf(day)) == 0)
                connection.Execute($"CREATE TABLE {PartitionOf(day)} PARTITION OF scans FOR VALUES FROM ({day.Ticks}) TO ({day.Ticks + TimeSpan.TicksPerDay})");
        }

        // One statement may touch a row only once, and must end well within the command's timeout.
        foreach (var best in rows.OrderByDescending(row => row.Rank).DistinctBy(row => (row.Series, row.Ticks)).Chunk(RowsPerStatement))
        {
            connection.Execute(
                $"INSERT INTO scans SELECT * FROM unnest(@p0, @p1, @p2, @p3) {BetterRowWins}",
                [Array.ConvertAll(best, row => row.Series), Array.ConvertAll(best, row => row.Ticks), Array.ConvertAll(best, row => row.Rank), Array.ConvertAll(best, row => row.Data)]);
        }
    }

    private static string PartitionOf(DateTime day) => PartitionPrefix + day.ToString("yyyyMMdd", CultureInfo.InvariantCulture);
}
