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
    private const int MostViolations = 200;
    private const int LargestDownload = 64 << 20;

    /// <summary>How long after its onset an episode's alarm may come.</summary>
    private static readonly TimeSpan LongestDelay = TimeSpan.FromHours(1);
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

    /// <summary>Those that overlap the range from their onset on, newest first.</summary>
    public async Task<EpisodeList> EpisodesAsync(Query query, CancellationToken aborted)
    {
        var group = query.Group();
        var (from, to) = query.Range();
        var stored = await ReadAsync(
            history => history.EpisodesDuring(group.Name, from, to + LongestDelay, MostEpisodes + 1), aborted);
        var (regions, region) = (group.Regions(), query.Region());
        var rows = stored.Take(MostEpisodes).Select(one => EpisodeRow.Of(one, regions))
            .Where(row => row.Start <= to || row.Onset <= to)
            .Where(row => region is null || row.Regions.Any(part => part.Name == region));
        return new EpisodeList([.. rows.OrderByDescending(row => row.Start)], stored.Count > MostEpisodes);
    }

    /// <summary>Those that overlap the range, newest first.</summary>
    public async Task<ViolationList> ViolationsAsync(Query query, CancellationToken aborted)
    {
        var group = query.Group();
        var (from, to) = query.Range();
        var stored = await ReadAsync(
            history => history.ViolationsDuring(group.Name, from, to, MostViolations + 1), aborted);
        var (regions, region) = (group.Regions(), query.Region());
        var violations = stored.Take(MostViolations).Select(one => one.Violation)
            .Where(one => region is null || regions.Of(one.Substation) == region);
        return new ViolationList([.. violations], stored.Count > MostViolations);
    }

    public async Task<EpisodeDetail> EpisodeAsync(Query query, CancellationToken aborted)
    {
        var start = query.Start();
        var detail = await ReadAsync(
            history => new EpisodePage(query.PastGroup(history), history, service.Decode).Read(start), aborted);
        return detail ?? throw new RefusalException(
            StatusCodes.Status404NotFound, "The group has no episode at that time. /api/episodes lists them.");
    }

    public Task<Summary> SummaryAsync(Query query, CancellationToken aborted)
    {
        var (from, to) = query.Range();
        var settings = service.Engine.Settings;
        var region = query.Region();
        return ReadAsync(
            history => new StoredSummary(history, settings, from, to) { Region = region }
                .Read(query.GroupNames(history), aborted),
            aborted);
    }

    public async Task DownloadAsync(
        string name,
        Func<HistoryExport, Stream, long> write,
        Query query,
        HttpResponse response,
        CancellationToken aborted)
    {
        var (from, to) = query.Range();
        HistoryExport ExportOf(HistoryReader history) => new(history, query.GroupNames(history), from, to.AddTicks(-1));

        await using var file = new Download(LargestDownload);
        await ReadAsync(history => write(ExportOf(history), file), aborted);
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
