using System.Data.Common;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.History;

/// <summary>The statements on the table of violations.</summary>
internal static class ViolationRows
{
    /// <summary>Joins it with what a partner, a backfill or an earlier scan has stored of the same violation.</summary>
    public static void Write(DbConnection connection, StoredViolation stored)
    {
        const string Same =
            "owner = @p0 AND substation = @p1 AND rule = @p2 AND bound = @p3 AND through >= @p4 AND start <= @p5";
        var (group, violation) = stored;
        var pause = Violation.LongestPause.Ticks;
        object[] key = [group, violation.Substation, violation.RuleName, violation.LimitMw];
        object[] near = [.. key, violation.Start.Ticks - pause, violation.End.Ticks + pause];
        var joined = connection.Query($"{Select(hasPeakTimes: true)} WHERE {Same}", Read, near)
            .Aggregate(stored, (one, other) => one.Join(other))
            .Violation;
        connection.Execute($"DELETE FROM violations WHERE {Same}", near);
        connection.Execute(
            """
            INSERT INTO violations (owner, substation, rule, bound, start, through, peak, peak_at)
            VALUES (@p0, @p1, @p2, @p3, @p4, @p5, @p6, NULLIF(@p7, 0)) ON CONFLICT DO NOTHING
            """,
            [.. key, joined.Start.Ticks, joined.End.Ticks, joined.PeakMw, joined.PeakAt?.Ticks ?? 0]);
    }

    /// <summary>Those that start in a range and come after a given one, in the order of start, substation and rule.</summary>
    public static List<StoredViolation> ReadAfter(
        DbConnection connection, bool hasPeakTimes, string group, Violation? after, long first, long last, int limit) =>
        connection.Query(
            $"""
            {Select(hasPeakTimes)} WHERE owner = @p0 AND (start, substation, rule) > (@p1, @p2, @p3) AND start <= @p4
            ORDER BY start, substation, rule LIMIT @p5
            """,
            Read,
            [group, after?.Start.Ticks ?? first, after?.Substation ?? "", after?.RuleName ?? "", last, limit]);

    public static List<StoredViolation> ReadDuring(
        DbConnection connection, bool hasPeakTimes, string group, long first, long last, int limit) => connection.Query(
        $"{Select(hasPeakTimes)} WHERE owner = @p0 AND through >= @p1 AND start <= @p2 ORDER BY start DESC LIMIT @p3",
        Read,
        [group, first, last, limit]);

    private static string Select(bool hasPeakTimes) =>
        $"SELECT owner, start, through, substation, rule, peak, bound, {(hasPeakTimes ? "peak_at" : "NULL")} "
        + "FROM violations";

    private static StoredViolation Read(DbDataReader row)
    {
        var ruleAndBand = row.GetString(4).Split(':', count: 2);
        var rule = Enum.Parse<LimitRule>(ruleAndBand[0], ignoreCase: true);
        var violation =
            new Violation(row.GetUtc(1), row.GetUtc(2), row.GetString(3), rule, row.GetDouble(5), row.GetDouble(6))
            {
                Band = ruleAndBand.ElementAtOrDefault(1),
                PeakAt = row.IsDBNull(7) ? null : row.GetUtc(7),
            };
        return new StoredViolation(row.GetString(0), violation);
    }
}
