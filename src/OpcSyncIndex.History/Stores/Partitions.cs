using System.Data.Common;
using System.Globalization;

namespace OpcSyncIndex.History;

/// <summary>One day's scans in PostgreSQL.</summary>
internal sealed record Partition(DateTime Day, long Bytes, bool HasScans)
{
    public long End => Day.Ticks + TimeSpan.TicksPerDay;
}

/// <summary>The statements on the partitions of the table of scans.</summary>
internal static class Partitions
{
    private const string DayFormat = "yyyyMMdd";

    /// <summary>Oldest first.</summary>
    public static List<Partition> Read(DbConnection connection) => connection.Query(
        """
        SELECT inhrelid::regclass::text, coalesce(pg_total_relation_size(inhrelid), 0),
            coalesce(pg_relation_size(inhrelid), 0) > 0
        FROM pg_inherits WHERE inhparent = 'scans'::regclass ORDER BY 1
        """,
        row => new Partition(DayOf(row.GetString(0)), row.GetInt64(1), row.GetBoolean(2)));

    /// <summary>Does nothing if the day has one.</summary>
    public static void Make(DbConnection connection, DateTime day)
    {
        var name = NameOf(day);
        if (connection.Number("SELECT count(to_regclass(@p0))", name) > 0)
            return;

        // CREATE TABLE ... PARTITION OF would wait for every reader of the table, pg_dump included. ATTACH does not.
        connection.Execute(
            $"""
            CREATE TABLE {name} (LIKE scans INCLUDING CONSTRAINTS);
            ALTER TABLE scans ATTACH PARTITION {name}
            FOR VALUES FROM ({day.Ticks}) TO ({day.Ticks + TimeSpan.TicksPerDay})
            """);
    }

    public static void Drop(DbConnection connection, DateTime day) =>
        connection.Execute($"DROP TABLE IF EXISTS {NameOf(day)}");

    private static string NameOf(DateTime day) => "scans_" + day.ToString(DayFormat, CultureInfo.InvariantCulture);

    private static DateTime DayOf(string name) =>
        DateTime.ParseExact(name[^DayFormat.Length..], DayFormat, CultureInfo.InvariantCulture);
}
