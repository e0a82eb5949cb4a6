using System.Diagnostics;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>An HMI's trend asks for a tag's last few values, of a service that scans at 0.1 s and of one that is idle.</summary>
internal static class SmallReadBenchmark
{
    private const int Reads = 1000;
    private const int Values = 20;

    public static async Task RunAsync()
    {
        await using var source = new SecureSource(3, TimeSpan.FromSeconds(0.1));
        using var service = new Published(source.Url, groups: 1, tagsPerGroup: 3);
        source.Secure(service);
        Console.WriteLine("| Scan, s | Median, ms | 99%, ms | Reads that lacked a value seen live |\n|---|---|---|---|");
        foreach (var scanSeconds in new[] { 0.1, 60 })
        {
            service.Settings["Groups"]![0]!["ScanSeconds"] = scanSeconds;
            service.Start();
            await MeasureAsync(service, scanSeconds);
            service.Stop();
        }
    }

    private static async Task MeasureAsync(Published service, double scanSeconds)
    {
        var tag = Subscriber.Tag("G0.AggregatePower");
        await using var client = await Subscriber.ConnectAsync(service.Url);
        await Task.Delay(TimeSpan.FromSeconds(10));
        var times = new List<double>();
        var lacking = 0;
        for (var read = 0; read < Reads; read++)
        {
            await Task.Delay(10);
            var value = new ReadValueId { NodeId = tag, AttributeId = (uint)AttributeId.Value };
            var live = (await client.SendAsync(new ReadRequest { NodesToRead = [value] })).Results[0];
            var details = new ReadRawModifiedDetails { EndTime = DateTime.UtcNow, NumValuesPerNode = Values };
            var clock = Stopwatch.StartNew();
            var response = await client.SendAsync(new HistoryReadRequest { HistoryReadDetails = details, NodesToRead = [new() { NodeId = tag }] });
            times.Add(clock.Elapsed.TotalMilliseconds);
            var stored = ((HistoryData)response.Results[0].HistoryData!).DataValues;
            if (live.Status.IsGood && !stored.Any(one => one.SourceTimestamp == live.SourceTimestamp))
                lacking++;
        }

        Console.WriteLine($"| {scanSeconds} | {times.Percentile(0.5):0.00} | {times.Percentile(0.99):0.00} | {lacking} |");
    }
}
