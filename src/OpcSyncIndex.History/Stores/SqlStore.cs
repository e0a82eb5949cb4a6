using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Text.Json;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.History;

/// <summary>
/// The statements that SQLite and PostgreSQL share. Times are .NET ticks, which lose none of OPC UA's 100 ns.
/// </summary>
internal abstract class SqlStore(string name) : IHistoryStore
{
    protected const string BetterRowWins = "ON CONFLICT (series, time) "
        + "DO UPDATE SET rank = excluded.rank, data = excluded.data WHERE excluded.rank > scans.rank";

    private const string Overlapping = "through >= @p1 AND start <= @p2";
    private const int RangesPerQuery = 400;

    private readonly Lock _preparing = new();
    private ScanMerger _merger = new();
    private volatile bool _isPrepared;

    protected string Name => name;

    /// <summary>Whether no other process writes scans to it.</summary>
    protected virtual bool IsSoleWriter => false;

    /// <summary>
    /// A store that is only read stays in the format that it has. Null for one that is brought up to date.
    /// </summary>
    protected long? KeptFormat { get; set; }

    /// <summary>It has no violations and no summaries.</summary>
    private bool IsOfFormat1 => KeptFormat == 1;

    private bool HasPeakTimes => KeptFormat != 2;

    /// <summary>
    /// Checks the store and brings its schema up to date. Every use does so first, until it has once succeeded.
    /// </summary>
    /// <exception cref="HistoryRefusedException">The store is damaged or newer.</exception>
    public void Prepare() => Use(_ => true);

    public void Write(Batch batch) => Transact(connection =>
    {
        BeginWrite(connection);
        foreach (var layout in batch.Layouts)
        {
            connection.Execute(
                "INSERT INTO layouts VALUES (@p0, @p1, @p2) ON CONFLICT DO NOTHING",
                [layout.Id, layout.Owner, layout.ColumnsJson]);
        }

        if (batch.Scans.Count > 0 && Merge(connection, batch.Scans) is { Count: > 0 } rows)
        {
            WriteScans(connection, rows);
            SummaryRows.Forget(connection, rows, _merger.OwnerOf);
        }

        foreach (var stored in batch.Events)
        {
            connection.Execute(
                "INSERT INTO events VALUES (@p0, @p1, @p2, @p3) ON CONFLICT DO NOTHING",
                [stored.Time.Ticks, stored.Id, stored.Group, stored.Data]);
        }

        foreach (var episode in batch.Episodes.Values)
            WriteEpisode(connection, episode);
        foreach (var violation in batch.Violations.Values)
            ViolationRows.Write(connection, violation);
    });

    public IReadOnlyList<long> ReadLayoutIds(string? owner)
    {
        var ofOwner = owner is null ? "" : "WHERE owner = @p0";
        return Use(connection => connection.Query(
            $"SELECT id FROM layouts {ofOwner} ORDER BY id", row => row.GetInt64(0), owner ?? ""));
    }

    public Layout ReadLayout(long id) =>
        Use(connection => connection.Query("SELECT owner, columns FROM layouts WHERE id = @p0", ToLayout, id)[0]);

    public IReadOnlyList<ScanRow> ReadScans(long series, long first, long last, int limit) =>
        Use(connection => connection.Query(
            $"""
            SELECT time, rank, data FROM scans WHERE series = @p0 AND time BETWEEN @p1 AND @p2
            ORDER BY time {Direction(first <= last)} LIMIT @p3
            """,
            row => new ScanRow(series, row.GetInt64(0), row.GetInt32(1), row.GetBlob(2)),
            [series, Math.Min(first, last), Math.Max(first, last), limit]));

    public IReadOnlyList<(DateTime Start, byte[]?[] Tags)> ReadQuarters(
        string owner, IReadOnlyList<string> tags, long first, long last, int limit) =>
        Use(connection => IsOfFormat1 ? [] : SummaryRows.Read(connection, owner, tags, first, last, limit));

    public IReadOnlyList<StoredEvent> ReadEvents(
        string? group, (long Ticks, byte[] Id) beyond, long last, bool forward, int limit)
    {
        var inRange = forward ? "(time, id) > (@p0, @p1) AND time <= @p2" : "(time, id) < (@p0, @p1) AND time >= @p2";
        var ofGroup = group is null ? "" : "AND owner = @p4";
        return Use(connection => connection.Query(
            $"""
            SELECT owner, time, id, data FROM events
            WHERE {inRange} {ofGroup}
            ORDER BY time {Direction(forward)}, id {Direction(forward)} LIMIT @p3
            """,
            row => new StoredEvent(row.GetString(0), row.GetUtc(1), row.GetBlob(2), row.GetBlob(3)),
            [beyond.Ticks, beyond.Id, last, limit, group ?? ""]));
    }

    public IReadOnlyList<StoredEpisode> ReadEpisodes(string group, long first, long last, int limit) =>
        Use(connection => QueryEpisodes(
            connection,
            $"start BETWEEN @p1 AND @p2 ORDER BY start {Direction(first <= last)} LIMIT @p3",
            [group, Math.Min(first, last), Math.Max(first, last), limit]));

    public IReadOnlyList<StoredEpisode> ReadEpisodesDuring(string group, long first, long last, int limit) =>
        Use(connection => QueryEpisodes(
            connection, $"{Overlapping} ORDER BY through DESC LIMIT @p3", [group, first, last, limit]));

    public IReadOnlyList<StoredViolation> ReadViolations(
        string group, Violation? after, long first, long last, int limit) =>
        Use(connection =>
            IsOfFormat1 ? [] : ViolationRows.ReadAfter(connection, HasPeakTimes, group, after, first, last, limit));

    public IReadOnlyList<StoredViolation> ReadViolationsDuring(string group, long first, long last, int limit) =>
        Use(connection =>
            IsOfFormat1 ? [] : ViolationRows.ReadDuring(connection, HasPeakTimes, group, first, last, limit));

    public abstract IEnumerable<long> Prune(DateTime now, TimeSpan retention, long maxBytes);

    public abstract void Dispose();

    internal virtual T Use<T>(Func<DbConnection, T> work) => Open(work);

    internal void Transact(Action<DbConnection> work) => Transact(connection =>
    {
        work(connection);
        return true;
    });

    internal virtual T Transact<T>(Func<DbConnection, T> work) => Open(connection =>
    {
        using var transaction = Begin(connection);
        var result = work(connection);
        transaction.Commit();
        return result;
    });

    /// <summary>A transaction that no write of scans overlaps, whichever instance makes it.</summary>
    internal T Change<T>(Func<DbConnection, T> work) => Transact(connection =>
    {
        BeginWrite(connection);
        return work(connection);
    });

    protected virtual DbTransaction Begin(DbConnection connection) => connection.BeginTransaction();

    protected abstract DbConnection Connect();

    protected abstract void Migrate();

    protected virtual void BeginWrite(DbConnection connection)
    {
    }

    protected abstract void WriteScans(DbConnection connection, List<ScanRow> rows);

    /// <summary>
    /// The steps from a stored version to ours. Step n leads to version n; a released step is never changed.
    /// </summary>
    protected string[] StepsFrom(long version, string[] migrations)
    {
        if (version >= 0 && version <= migrations.Length)
            return migrations[(int)version..];
        throw new HistoryRefusedException(
            $"{name} has format {version}, from a newer release; this one reads up to format {migrations.Length}. "
            + "It was not changed. Install the newer release again, or use another store.");
    }

    /// <summary>
    /// Age counts from the newest scan if the clock is ahead of it, so that a wrong clock alone does not empty the
    /// history.
    /// </summary>
    protected static long OldestKept(DateTime now, long newest, TimeSpan retention) =>
        Math.Min(now.Ticks, newest) - retention.Ticks;

    private static List<ScanRow> ReadRanges(DbConnection connection, SeriesRange[] ranges)
    {
        // Only numbers go into the statement. The outer bounds let PostgreSQL pass over the other days' partitions.
        var wanted = ranges.Select(
            range => FormattableString.Invariant($"({range.Series},{range.First},{range.Last})"));
        return connection.Query(
            $"""
            SELECT series, time, rank, data FROM (VALUES {string.Join(',', wanted)}) AS wanted CROSS JOIN scans
            WHERE series = wanted.column1 AND time BETWEEN wanted.column2 AND wanted.column3
            AND time BETWEEN @p0 AND @p1
            """,
            row => new ScanRow(row.GetInt64(0), row.GetInt64(1), row.GetInt32(2), row.GetBlob(3)),
            [ranges.Min(range => range.First), ranges.Max(range => range.Last)]);
    }

    private T Open<T>(Func<DbConnection, T> work)
    {
        try
        {
            if (!_isPrepared)
            {
                lock (_preparing)
                {
                    if (!_isPrepared)
                        Migrate();
                    _isPrepared = true;
                }
            }

            using var connection = Connect();
            return work(connection);
        }
        catch (Exception error) when (error is DbException or TimeoutException or UnauthorizedAccessException
            or InvalidCastException or InvalidOperationException or SocketException or JsonException
            or NotSupportedException or ArgumentException or AuthenticationException or CryptographicException)
        {
            throw new IOException($"{name}: {error.Message}", error);
        }
    }

    private List<ScanRow> Merge(DbConnection connection, List<ScanRow> rows)
    {
        // Layouts are only ever added, so their number tells whether we know them all.
        if (connection.Number("SELECT count(*) FROM layouts") != _merger.LayoutCount)
        {
            _merger = new ScanMerger();
            var layouts = connection.Query("SELECT owner, columns FROM layouts", ToLayout);
            layouts.ForEach(_merger.Know);
        }

        return _merger.Merge(rows, ReadStored, IsSoleWriter ? NewestOf : null);

        IEnumerable<ScanRow> ReadStored(IEnumerable<SeriesRange> ranges) =>
            ranges.Chunk(RangesPerQuery).SelectMany(chunk => ReadRanges(connection, chunk));

        long NewestOf(long series) => connection.Number("SELECT max(time) FROM scans WHERE series = @p0", series) ?? 0;
    }

    private static string Direction(bool forward) => forward ? "ASC" : "DESC";

    private static Layout ToLayout(DbDataReader row) => Layout.FromJson(row.GetString(0), row.GetString(1));

    private static StoredEpisode ToEpisode(DbDataReader row) =>
        Batch.ToEpisode(row.GetString(0), row.GetString(1), row.GetUtc(2), row.GetInt32(3) != 0);

    private static List<StoredEpisode> QueryEpisodes(DbConnection connection, string condition, object[] values) =>
        connection.Query(
            $"SELECT owner, data, through, backfilled FROM episodes WHERE owner = @p0 AND {condition}",
            ToEpisode,
            values);

    /// <summary>Joins it with what a partner, a backfill or an earlier scan has stored of the same episode.</summary>
    private static void WriteEpisode(DbConnection connection, StoredEpisode episode)
    {
        object[] span = [episode.Group, episode.Episode.Start.Ticks, episode.Through.Ticks];
        var accounts = QueryEpisodes(connection, Overlapping, span).FindAll(episode.IsSameAs);
        var merged = accounts.Aggregate(episode, (newer, stored) => stored.Merge(newer));
        foreach (var account in accounts)
        {
            connection.Execute(
                "DELETE FROM episodes WHERE owner = @p0 AND start = @p1", account.Group, account.Episode.Start.Ticks);
        }

        var backfilled = merged.Backfilled ? 1 : 0;
        connection.Execute(
            "INSERT INTO episodes VALUES (@p0, @p1, @p2, @p3, @p4)",
            [merged.Group, merged.Episode.Start.Ticks, merged.Through.Ticks, backfilled, Batch.ToJson(merged)]);
    }
}
