namespace OpcSyncIndex.History;

/// <summary>
/// The views that format 2 gives other programs, with the same names and columns in both stores. docs/history.md lists
/// them. A released step is never changed: a later format replaces a view in a step of its own.
/// </summary>
internal static class Views
{
    /// <summary>The seconds from the year 1, where ticks start, to 1970.</summary>
    private const long EpochSeconds = 62_135_596_800;

    public static string OfSqlite { get; } =
        $"""
        CREATE VIEW episode_list AS SELECT
            owner AS group_name, {SqliteTime("start")} AS start_time, data ->> 'End' AS end_time,
            data ->> 'Onset' AS onset_time, data ->> 'Finish' AS finish_time, lower(data ->> 'Kind') AS kind,
            data ->> 'PeriodSeconds' AS period_s, data ->> 'SwingMw' AS swing_mw,
            data ->> 'ReserveImpactMw' AS reserve_impact_mw, data ->> 'CoincidenceFactor' AS coincidence_factor,
            data ->> 'PeakIndex' AS peak_si,
            (SELECT group_concat(value ->> 'Name', ';') FROM json_each(data, '$.Substations')) AS substations, backfilled
        FROM episodes;
        CREATE VIEW episode_members AS SELECT
            owner AS group_name, {SqliteTime("start")} AS start_time, value ->> 'Name' AS substation,
            value ->> 'SwingMw' AS swing_mw, value ->> 'DelaySeconds' AS delay_s, value ->> 'Share' AS share
        FROM episodes, json_each(data, '$.Substations');
        CREATE VIEW violation_list AS SELECT
            owner AS group_name, {SqliteTime("start")} AS start_time, {SqliteTime("through")} AS end_time,
            substation, rule, peak AS peak_mw, bound AS limit_mw
        FROM violations;
        """;

    public static string OfPostgres { get; } =
        $"""
        CREATE VIEW episode_list AS SELECT
            owner AS group_name, {PostgresTime("start")} AS start_time, (body ->> 'End')::timestamptz AS end_time,
            (body ->> 'Onset')::timestamptz AS onset_time, (body ->> 'Finish')::timestamptz AS finish_time,
            lower(body ->> 'Kind') AS kind, (body ->> 'PeriodSeconds')::float8 AS period_s,
            (body ->> 'SwingMw')::float8 AS swing_mw, (body ->> 'ReserveImpactMw')::float8 AS reserve_impact_mw,
            (body ->> 'CoincidenceFactor')::float8 AS coincidence_factor, (body ->> 'PeakIndex')::float8 AS peak_si,
            (SELECT string_agg(member ->> 'Name', ';') FROM json_array_elements(body -> 'Substations') AS member)
                AS substations,
            backfilled
        FROM episodes, CAST(data AS json) AS body;
        CREATE VIEW episode_members AS SELECT
            owner AS group_name, {PostgresTime("start")} AS start_time, member ->> 'Name' AS substation,
            (member ->> 'SwingMw')::float8 AS swing_mw, (member ->> 'DelaySeconds')::float8 AS delay_s,
            (member ->> 'Share')::float8 AS share
        FROM episodes, json_array_elements(data::json -> 'Substations') AS member;
        CREATE VIEW violation_list AS SELECT
            owner AS group_name, {PostgresTime("start")} AS start_time, {PostgresTime("through")} AS end_time,
            substation, rule, peak AS peak_mw, bound AS limit_mw
        FROM violations;
        """;

    private static string SqliteTime(string ticks) =>
        $"strftime('%Y-%m-%dT%H:%M:%fZ', {ticks} / 10000 / 1000.0 - {EpochSeconds}, 'unixepoch')";

    private static string PostgresTime(string ticks) =>
        $"timestamptz 'epoch' + ({ticks} / 10 - {EpochSeconds}000000) * interval '1 microsecond'";
}
