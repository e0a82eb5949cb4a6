using System.Buffers.Binary;
using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using static System.FormattableString;

namespace OpcSyncIndex.History;

/// <summary>
/// The statements on the tables of quarter-hours and their summaries. Whatever writes or deletes scans deletes their
/// summaries in the same transaction, so a summary is either true or missing.
/// </summary>
internal static class SummaryRows
{
    private const int RowsPerStatement = 32;

    /// <summary>Null if the quarter-hour is summarized already. Two instances may share a claim.</summary>
    public static long? Claim(DbConnection connection, string owner, long start)
    {
        connection.Execute(
            "INSERT INTO quarters (owner, time, done) VALUES (@p0, @p1, 0) ON CONFLICT DO NOTHING", owner, start);
        return connection.Number("SELECT id FROM quarters WHERE owner = @p0 AND time = @p1 AND done = 0", owner, start);
    }

    /// <summary>Writes nothing if the claim is gone, or if a partner was quicker.</summary>
    public static bool Write(DbConnection connection, long claim, IEnumerable<(string Tag, byte[] Data)> rows)
    {
        if (connection.Execute("UPDATE quarters SET done = 1 WHERE id = @p0 AND done = 0", claim) == 0)
            return false;
        foreach (var chunk in rows.Chunk(RowsPerStatement))
        {
            var values = chunk.Select((row, index) => Invariant($"({claim}, {KeyOf(row.Tag)}, @p{index})"));
            connection.Execute(
                $"INSERT INTO summaries VALUES {string.Join(',', values)}", [.. chunk.Select(row => row.Data)]);
        }

        return true;
    }

    /// <summary>The starts of an owner's summarized quarter-hours, from a time on.</summary>
    public static HashSet<long> ReadStarts(DbConnection connection, string owner, long first) =>
    [
        .. connection.Query(
            "SELECT time FROM quarters WHERE owner = @p0 AND time >= @p1 AND done = 1",
            row => row.GetInt64(0),
            [owner, first]),
    ];

    /// <summary>The summarized quarter-hours that start in a range, each with the stored form of some tags.</summary>
    public static List<(DateTime Start, byte[]?[] Tags)> Read(
        DbConnection connection, string owner, IReadOnlyList<string> tags, long first, long last, int limit)
    {
        // A subquery for each tag is one look-up, however wide the group.
        var columns = tags.Select(tag =>
            Invariant($", (SELECT data FROM summaries WHERE quarter = quarters.id AND tag = {KeyOf(tag)})"));
        return connection.Query(
            $"""
            SELECT time{string.Concat(columns)} FROM
            (SELECT * FROM quarters WHERE owner = @p0 AND time BETWEEN @p1 AND @p2 AND done = 1 ORDER BY time LIMIT @p3)
            AS quarters ORDER BY time
            """,
            row => (row.GetUtc(0), Enumerable.Range(1, tags.Count).Select(at => row.GetValue(at) as byte[]).ToArray()),
            [owner, first, last, limit]);
    }

    /// <summary>Deletes those of the rows' quarter-hours, and of the next, whose swings reach back into them.</summary>
    public static void Forget(DbConnection connection, List<ScanRow> rows, Func<long, string?> ownerOfSeries)
    {
        foreach (var quarter in rows.GroupBy(row => Quarter.StartOf(row.Ticks), row => row.Series))
        {
            // Live scans find nothing here.
            var summarized = connection.Query(
                "SELECT id, owner FROM quarters WHERE time IN (@p0, @p1)",
                row => (Id: row.GetInt64(0), Owner: row.GetString(1)),
                [quarter.Key, quarter.Key + Quarter.Ticks]);
            if (summarized.Count == 0)
                continue;
            var owners = quarter.Select(ownerOfSeries).ToHashSet();
            foreach (var (id, _) in summarized.Where(one => owners.Contains(one.Owner)))
                Delete(connection, "id = @p0", id);
        }
    }

    /// <summary>Deletes an owner's that depend on scans up to a time.</summary>
    public static void ForgetThrough(DbConnection connection, string owner, long ticks) =>
        Delete(connection, "owner = @p0 AND time <= @p1", owner, ticks + Quarter.Ticks);

    /// <summary>Deletes the oldest of all that depend on scans up to a time. Tells whether there were any.</summary>
    public static bool ForgetSomeThrough(DbConnection connection, long ticks, int limit) => Delete(
        connection,
        "id IN (SELECT id FROM quarters WHERE time <= @p0 ORDER BY time, owner LIMIT @p1)",
        [ticks + Quarter.Ticks, limit]);

    private static bool Delete(DbConnection connection, string condition, params ReadOnlySpan<object> values)
    {
        connection.Execute($"DELETE FROM summaries WHERE quarter IN (SELECT id FROM quarters WHERE {condition})", values);
        return connection.Execute($"DELETE FROM quarters WHERE {condition}", values) > 0;
    }

    private static long KeyOf(string tag) =>
        BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(tag)));
}
