using System.Diagnostics;
using OpcSyncIndex.Testing;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>From starting the process to the first activated session, beside a node-opcua server with three tags. Both have their certificates already.</summary>
internal static class StartBenchmark
{
    private const int Rounds = 7;

    public static async Task RunAsync()
    {
        await using var source = new SecureSource(3);
        using var service = new Published(source.Url, groups: 1, tagsPerGroup: 3);
        using var folder = new TempFolder();
        var (ours, theirs) = (new List<double>(), new List<double>());
        for (var round = 0; round <= Rounds; round++)
        {
            var clock = Stopwatch.StartNew();
            service.Start();
            await using (await Subscriber.ConnectAsync(service.Url))
                ours.Add(clock.Elapsed.TotalSeconds);
            service.Stop();

            var url = new EndpointUrl("127.0.0.1", Loopback.FreePort());
            clock.Restart();
            using var node = await NodePeer.StartAsync("scada.js");
            await node.CallAsync("start", new { port = url.Port, folder = folder.Path, tags = Enumerable.Range(1, 3).Select(site => new { name = $"Site{site}" }) });
            await using (await Subscriber.ConnectAsync(url))
                theirs.Add(clock.Elapsed.TotalSeconds);
        }

        var (ourMedian, theirMedian) = (ours[1..].Percentile(0.5), theirs[1..].Percentile(0.5));
        Console.WriteLine($"| Ours, s | node-opcua, s | Ratio |\n|---|---|---|\n| {ourMedian:0.00} | {theirMedian:0.00} | {ourMedian / theirMedian:0.00} |");
    }
}
