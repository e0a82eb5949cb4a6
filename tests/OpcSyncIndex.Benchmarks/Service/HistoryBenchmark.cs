using System.Diagnostics;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>A historian's backfill: four days of ten tags at 1 s over an encrypted channel, while it also takes live values on the same session.</summary>
internal static class HistoryBenchmark
{
    private const int Scans = 4 * 86_400;

    public static async Task RunAsync()
    {
        await using var source = new SecureSource(3);
        using var service = new Published(source.Url, groups: 1, tagsPerGroup: 3);
        source.Secure(service);
        var (tags, end) = (ScanTags.Of(["Site1", "Site2", "Site3"]), DateTime.UtcNow.Date);
        var bytes = await FillAsync(new(Path.Combine(service.Directory, "data")), tags, end);
        service.Start();

        await using var client = await Subscriber.ConnectAsync(service.Url, source.Client);
        var delays = new List<double>();
        await client.SubscribeAsync([Subscriber.Tag("G0.AggregatePower")], (_, value) => delays.Add((DateTime.UtcNow - value.ServerTimestamp).TotalMilliseconds));
        await Task.Delay(TimeSpan.FromSeconds(10));
        var (quiet, clock, count) = (delays.Count, Stopwatch.StartNew(), 0L);

        var nodes = tags.Take(10).Select(tag => new HistoryReadValueId { NodeId = Subscriber.Tag($"G0.{tag}") }).ToArray();
        while (nodes.Length > 0)
        {
            var details = new ReadRawModifiedDetails { StartTime = end.AddSeconds(-Scans), EndTime = end };
            var results = (await client.SendAsync(new HistoryReadRequest { HistoryReadDetails = details, NodesToRead = nodes })).Results;
            count += results.Sum(result => ((HistoryData)result.HistoryData!).DataValues.Length);
            nodes = [.. nodes.Zip(results, (node, result) => new HistoryReadValueId { NodeId = node.NodeId, ContinuationPoint = result.ContinuationPoint }).Where(node => node.ContinuationPoint is not null)];
        }

        Console.WriteLine("| Values | Seconds | Longest live delay before, ms | And meanwhile, ms | Bytes a value on disk |\n|---|---|---|---|---|");
        Console.WriteLine($"| {count:N0} | {clock.Elapsed.TotalSeconds:0.0} | {delays[(quiet / 2)..quiet].Max():0} | {delays[quiet..].Max():0} | {bytes / (double)Scans / tags.Count:0.0} |");
    }

    /// <summary>Every value is a random double, the worst case for size.</summary>
    private static async Task<long> FillAsync(HistoryOptions options, IReadOnlyList<string> tags, DateTime end)
    {
        using (var archive = Archive.Open(options, TimeProvider.System, NullLogger.Instance))
        {
            var (log, random) = (archive.OpenLog("G0", tags), new Random(1));
            for (var scan = 0; scan < Scans; scan++)
            {
                log.Append(end.AddSeconds(scan - Scans), [.. tags.Select(_ => new TagValue(TagQuality.Good, random.NextDouble()))]);
                if (scan % 50_000 == 0)
                    await archive.FlushAsync();
            }
        }

        return new FileInfo(options.HistoryFile).Length;
    }
}
