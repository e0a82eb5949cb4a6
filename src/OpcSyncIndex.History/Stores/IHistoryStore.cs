using OpcSyncIndex.Detection;

namespace OpcSyncIndex.History;

/// <summary>Where history is kept. Every failure is an <see cref="IOException"/>. One thread writes and prunes; any may read.</summary>
internal interface IHistoryStore : IDisposable
{
    /// <summary>Writes all or nothing. Writing a batch twice changes nothing.</summary>
    void Write(Batch batch);

    /// <param name="owner">Null for all.</param>
    IReadOnlyList<long> ReadLayoutIds(string? owner);

    Layout ReadLayout(long id);

    IReadOnlyList<ScanRow> ReadScans(long series, long first, long last, int limit);

    /// <summary>The summarized quarter-hours that start in a range, with the stored summaries of some tags.</summary>
    IReadOnlyList<(DateTime Start, byte[]?[] Tags)> ReadQuarters(
        string owner, IReadOnlyList<string> tags, long first, long last, int limit);

    /// <summary>The events beyond a time and id, up to and including <paramref name="last"/>.</summary>
    IReadOnlyList<StoredEvent> ReadEvents(string? group, (long Ticks, byte[] Id) beyond, long last, bool forward, int limit);

    IReadOnlyList<StoredEpisode> ReadEpisodes(string group, long first, long last, int limit);

    /// <summary>Those that overlap a range; the latest to end come first.</summary>
    IReadOnlyList<StoredEpisode> ReadEpisodesDuring(string group, long first, long last, int limit);

    /// <summary>Those that start in a range, oldest first, from the one after <paramref name="after"/> on.</summary>
    IReadOnlyList<StoredViolation> ReadViolations(string group, Violation? after, long first, long last, int limit);

    /// <summary>Those that overlap a range, newest first.</summary>
    IReadOnlyList<StoredViolation> ReadViolationsDuring(string group, long first, long last, int limit);

    /// <summary>Deletes what is too old or too much, a short step for each item. Yields the time before which it is deleting.</summary>
    IEnumerable<long> Prune(DateTime now, TimeSpan retention, long maxBytes);
}
