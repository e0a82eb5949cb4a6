using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <summary>
/// Reads the history for one request at a time, each briefly and on a thread of its own, so that scans never wait for
/// a thread.
/// </summary>
internal sealed class HistoryRoutes(IService service, TimeProvider time) : IDisposable
{
    private const int MostWaiting = 32;
    private const int MostEpisodes = 500;
    private const int LargestDownload = 64 << 20;
    private static readonly TimeSpan LongestPart = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrencyLimiter _turns = new(new() { PermitLimit = 1, QueueLimit = MostWaiting });

    public Task<PlotPart> PlotsAsync(Query query, CancellationToken aborted)
    {
        var group = query.Group();
        var (from, to) = query.Range();
        var plots = new StoredPlots(group, query.Substations(group), from, to);
        var begin = query.Resume(from, to);
        return ReadAsync(
            history =>
            {
                var started = time.GetTimestamp();
                bool MustStop() => aborted.IsCancellationRequested || time.GetElapsedTime(started) > LongestPart;
                return plots.Read(history, begin, MustStop);
            },
            aborted);
    }

    /// <summary>Those that overlap the range, newest first.</summary>
    public async Task<EpisodeList> EpisodesAsync(Query query, CancellationToken aborted)
    {
        var group = query.Group();
        var (from, to) = query.Range();
        var stored = await ReadAsync(
            history => history.EpisodesDuring(group.Name, from, to, MostEpisodes + 1), aborted);
        var rows = stored.Take(MostEpisodes).Select(EpisodeRow.Of).OrderByDescending(row => row.Start);
        return new EpisodeList([.. rows], stored.Count > MostEpisodes);
    }

    public async Task<EpisodeDetail> EpisodeAsync(Query query, CancellationToken aborted)
    {
        var group = query.Group();
        var start = query.Start();
        return await ReadAsync(history => new EpisodePage(group, history, service.Decode).Read(start), aborted)
            ?? throw new RefusalException(
                StatusCodes.Status404NotFound, "The group has no episode at that time. /api/episodes lists them.");
    }

    /// <summary>Of the episodes and violations that start in the range.</summary>
    public Task<Summary> SummaryAsync(Query query, CancellationToken aborted)
    {
        var groups = query.GroupNames();
        var (from, to) = query.Range();
        return ReadAsync(
            history =>
            {
                var summary = new SummaryBuilder();
                foreach (var group in groups)
                {
                    aborted.ThrowIfCancellationRequested();
                    foreach (var stored in history.Episodes(group, from, to))
                        summary.Add(group, stored.Episode, stored.Episode.End ?? stored.Through);
                    foreach (var stored in history.Violations(group, from, to))
                        summary.Add(group, stored.Violation);
                }

                return summary.ToSummary();
            },
            aborted);
    }

    public async Task DownloadAsync(
        string name,
        Func<HistoryExport, Stream, long> write,
        Query query,
        HttpResponse response,
        CancellationToken aborted)
    {
        var groups = query.GroupNames();
        var (from, to) = query.Range();

        await using var file = new Download(LargestDownload);
        await ReadAsync(history => write(new HistoryExport(history, groups, from, to), file), aborted);
        response.ContentType = "text/csv; charset=utf-8";
        response.ContentLength = file.Length;
        response.Headers.ContentDisposition = $"attachment; filename={name}";
        await file.SendAsync(response.Body, aborted);
    }

    public void Dispose() => _turns.Dispose();

    private async Task<T> ReadAsync<T>(Func<HistoryReader, T> read, CancellationToken aborted)
    {
        using var turn = await _turns.AcquireAsync(1, aborted);
        if (!turn.IsAcquired)
        {
            throw new RefusalException(
                StatusCodes.Status429TooManyRequests,
                $"{MostWaiting} reads of the history are waiting already. Try again.");
        }

        try
        {
            return await service.Engine.Archive.ReadAsync(archive => read(archive.Reader));
        }
        catch (IOException error)
        {
            throw new RefusalException(
                StatusCodes.Status503ServiceUnavailable, $"The history cannot be read. {error.Message}");
        }
    }
}
