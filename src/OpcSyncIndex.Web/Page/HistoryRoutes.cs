using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Web.Page;

/// <param name="More">The range holds older episodes than these.</param>
internal sealed record EpisodeList(IReadOnlyList<EpisodeRow> Episodes, bool More);

/// <param name="Through">Its end, or the last scan known to belong to it.</param>
/// <param name="Leaders">The substations with the largest shares.</param>
internal sealed record EpisodeRow(
    DateTime Start, DateTime? End, DateTime Through, double PeakIndex, double SwingMw, double ReserveImpactMw, bool Backfilled, int Substations, IReadOnlyList<SubstationShare> Leaders);

/// <summary>Reads the history for one request at a time, each briefly and on a thread of its own, so that scans never wait for a thread.</summary>
internal sealed class HistoryRoutes(IService service, TimeProvider time) : IDisposable
{
    private const int MostWaiting = 32, MostEpisodes = 500, MostLeaders = 10, LargestDownload = 64 << 20;
    private static readonly TimeSpan _longestPart = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrencyLimiter _turns = new(new() { PermitLimit = 1, QueueLimit = MostWaiting });

    public Task<PlotPart> PlotsAsync(Query query, CancellationToken aborted)
    {
        var (group, (from, to)) = (query.Group(), query.Range());
        var (plots, begin) = (new StoredPlots(group, query.Substations(group), from, to), query.Resume(from, to));
        return ReadAsync(
            history =>
            {
                var started = time.GetTimestamp();
                return plots.Read(history, begin, () => aborted.IsCancellationRequested || time.GetElapsedTime(started) > _longestPart);
            },
            aborted);
    }

    /// <summary>Those that overlap the range, newest first.</summary>
    public async Task<EpisodeList> EpisodesAsync(Query query, CancellationToken aborted)
    {
        var (group, (from, to)) = (query.Group(), query.Range());
        var rows = await ReadAsync(history => history.Episodes(group.Name, to, DateTime.MinValue).Select(RowOf).TakeWhile(row => row.Through >= from).Take(MostEpisodes + 1).ToArray(), aborted);
        return new([.. rows.Take(MostEpisodes)], rows.Length > MostEpisodes);
    }

    public async Task DownloadEpisodesAsync(Query query, HttpResponse response, CancellationToken aborted)
    {
        var (group, (from, to)) = (query.Group(), query.Range());

        // Whole before it is sent, so that a slow reader holds no turn.
        await using var file = new FileBufferingWriteStream(memoryThreshold: 1 << 20, LargestDownload);
        await ReadAsync(history => new HistoryExport(history, group.Name, from, to).WriteEpisodes(file), aborted);
        (response.ContentType, response.ContentLength, response.Headers.ContentDisposition) = ("text/csv; charset=utf-8", file.Length, "attachment; filename=episodes.csv");
        await file.DrainBufferAsync(response.Body, aborted);
    }

    public void Dispose() => _turns.Dispose();

    private static EpisodeRow RowOf(StoredEpisode stored)
    {
        var episode = stored.Episode;
        return new(
            episode.Start, episode.End, episode.End ?? stored.Through, episode.PeakIndex, episode.SwingMw, episode.ReserveImpactMw, stored.Backfilled,
            episode.Substations.Count, [.. episode.Substations.OrderByDescending(one => one.Share).Take(MostLeaders)]);
    }

    private async Task<T> ReadAsync<T>(Func<HistoryReader, T> read, CancellationToken aborted)
    {
        using var turn = await _turns.AcquireAsync(1, aborted);
        if (!turn.IsAcquired)
            throw new RefusalException(StatusCodes.Status429TooManyRequests, $"{MostWaiting} reads of the history are waiting already. Try again.");
        try
        {
            return await service.Engine.Archive.ReadAsync(archive => read(archive.Reader));
        }
        catch (IOException error)
        {
            throw new RefusalException(StatusCodes.Status503ServiceUnavailable, $"The history cannot be read. {error.Message}");
        }
    }
}
