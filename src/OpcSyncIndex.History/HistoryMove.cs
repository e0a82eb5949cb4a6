namespace OpcSyncIndex.History;

/// <summary>
/// Copies a SQLite history into PostgreSQL. The file is left as it is, and a second run adds only what is missing.
/// </summary>
public static class HistoryMove
{
    private const int RowsPerBatch = 5000;

    /// <param name="options">Its directory holds the file; its connection string names the database.</param>
    /// <exception cref="IOException">Either store cannot be used.</exception>
    public static (long ScanRows, long Events, long Episodes) Run(
        HistoryOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options.ConnectionString);
        using var source = new SqliteStore(options.HistoryFile, readOnly: true);
        using var reader = new HistoryReader(source, () => { });
        using var target = new PostgresStore(options.ConnectionString);
        using var spool = new SqliteStore(options.SpoolFile);
        var layouts = source.ReadLayoutIds(null).Select(source.ReadLayout).ToList();

        // The service goes on from its old state, unless it has run on PostgreSQL already.
        var states = source.ReadStateKeys().Except(spool.ReadStateKeys())
            .Select(state => new StoredState(state.Kind, state.Key, source.ReadState(state.Kind, state.Key)!));
        spool.WriteStates(states.ToList());

        Copy(layouts, (batch, layout) => batch.Layouts.Add(layout));
        var violations = reader.Owners()
            .SelectMany(group => reader.Violations(group, DateTime.MinValue, DateTime.MaxValue));
        Copy(violations, (batch, violation) => batch.Add(violation));

        var scanRows = layouts.SelectMany(layout => layout.Series).SelectMany(RowsOf);
        var scanRowCount = Copy(scanRows, (batch, row) => batch.Scans.Add(row));
        var events = reader.Events(null, DateTime.MinValue, DateTime.MaxValue);
        var eventCount = Copy(events, (batch, stored) => batch.Events.Add(stored));
        var episodes = layouts.Select(layout => layout.Owner).Distinct()
            .SelectMany(group => reader.Episodes(group, DateTime.MinValue, DateTime.MaxValue));
        var episodeCount = Copy(episodes, (batch, episode) => batch.Add(episode));
        return (scanRowCount, eventCount, episodeCount);

        IEnumerable<ScanRow> RowsOf(long series)
        {
            var next = 0L;
            while (source.ReadScans(series, next, long.MaxValue, RowsPerBatch) is [.., var last] rows)
            {
                foreach (var row in rows)
                    yield return row;
                next = last.Ticks + 1;
            }
        }

        long Copy<T>(IEnumerable<T> records, Action<Batch, T> add) => records.Chunk(RowsPerBatch).Sum(chunk =>
        {
            cancellation.ThrowIfCancellationRequested();
            var batch = new Batch();
            Array.ForEach(chunk, record => add(batch, record));
            target.Write(batch);
            return chunk.LongLength;
        });
    }
}
