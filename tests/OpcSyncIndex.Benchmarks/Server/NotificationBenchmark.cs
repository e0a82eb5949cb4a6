using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Benchmarks.Service;
using OpcSyncIndex.Hosting;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Benchmarks.Server;

/// <summary>A server's processor time for each notification. Each server is a process of its own, and the same client takes from both.</summary>
internal static class NotificationBenchmark
{
    private const int Tags = 1000, PeriodMilliseconds = 100;
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(20), Measured = TimeSpan.FromSeconds(30);

    public static async Task RunAsync(string[] args)
    {
        if (args is [var served])
        {
            await ServeAsync(int.Parse(served, CultureInfo.InvariantCulture));
            return;
        }

        var ours = PublishTicker();
        var folder = Directory.CreateTempSubdirectory();
        var results = await Task.WhenAll(
            MeasureAsync(port => new(ours, ["server", port])),
            MeasureAsync(port => new("node", ["tests/peer/ticker.js", port, $"{Tags}", $"{PeriodMilliseconds}", folder.FullName])));
        folder.Delete(recursive: true);
        Console.WriteLine("| Server | Notifications | Processor seconds a million | Ratio |\n|---|---|---|---|");
        foreach (var (name, (count, cost)) in new[] { "Ours", "node-opcua" }.Zip(results))
            Console.WriteLine($"| {name} | {count:N0} | {cost:0.00} | {cost / results[0].Cost:0.#} |");
    }

    /// <summary>This program, built as the service is shipped and with its settings for the runtime.</summary>
    private static string PublishTicker()
    {
        const string Name = "OpcSyncIndex.Benchmarks";
        var program = Published.Publish($"tests/{Name}", Name);
        var folder = Path.GetDirectoryName(program)!;
        var settings = Path.Combine(folder, "opcsyncindex.runtimeconfig.json");
        File.Copy(settings, Path.Combine(folder, $"{Name}.runtimeconfig.json"), overwrite: true);
        return program;
    }

    private static async Task ServeAsync(int port)
    {
        await using var server = new UaServer(new() { Endpoint = new("127.0.0.1", port), ApplicationUri = "urn:ticker", ProductName = "Ticker", ProductUri = "urn:ticker", AllowInsecure = true }, ServiceTime.Shared, NullLogger.Instance);
        var space = server.Space;
        Variable[] tags = [.. Enumerable.Range(0, Tags).Select(index =>
            space.AddVariable(space[ObjectIds.ObjectsFolder], ReferenceTypeIds.Organizes, Id(index), new($"Tag{index}", 1), VariableTypeIds.BaseDataVariableType, DataTypeIds.Double))];
        var tick = 0.5;
        using var ticker = ServiceTime.Shared.CreateTimer(
            _ =>
            {
                var value = new DataValue(++tick, StatusCode.Good, space.Now, space.Now);
                lock (space.Gate)
                {
                    foreach (var tag in tags)
                        tag.Value = value;
                }
            },
            null,
            TimeSpan.Zero,
            TimeSpan.FromMilliseconds(PeriodMilliseconds));
        server.Start();
        Console.WriteLine("ready");
        await Console.In.ReadToEndAsync();
    }

    private static async Task<(long Count, double Cost)> MeasureAsync(Func<string, ProcessStartInfo> command)
    {
        var port = FreePort();
        var start = command($"{port}");
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        using var server = Process.Start(start)!;
        while ((await server.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("A server did not start. Run this from the repository's root, after npm install in tests/peer.")) != "ready")
            continue;

        await using var session = await ClientSession.ConnectAsync(new("127.0.0.1", port), new() { Mode = MessageSecurityMode.None });
        var id = (await session.SendAsync(new CreateSubscriptionRequest { RequestedPublishingInterval = PeriodMilliseconds, RequestedLifetimeCount = 1000, RequestedMaxKeepAliveCount = 10, PublishingEnabled = true })).SubscriptionId;
        await session.SendAsync(new CreateMonitoredItemsRequest
        {
            SubscriptionId = id,
            TimestampsToReturn = TimestampsToReturn.Both,
            ItemsToCreate = [.. Enumerable.Range(0, Tags).Select(index => new MonitoredItemCreateRequest
            {
                ItemToMonitor = { NodeId = Id(index), AttributeId = (uint)AttributeId.Value },
                MonitoringMode = MonitoringMode.Reporting,
                RequestedParameters = { ClientHandle = (uint)index, QueueSize = 10, DiscardOldest = true },
            })],
        });

        await TakeAsync(WarmUp);
        var before = server.TotalProcessorTime;
        var count = await TakeAsync(Measured);
        server.Refresh();
        var seconds = (server.TotalProcessorTime - before).TotalSeconds;
        server.StandardInput.Close();
        return (count, seconds * 1e6 / count);

        async Task<long> TakeAsync(TimeSpan span)
        {
            var (taken, request) = (0L, new PublishRequest());
            for (var clock = Stopwatch.StartNew(); clock.Elapsed < span;)
            {
                var message = (await session.SendAsync(request)).NotificationMessage;
                taken += message.NotificationData.OfType<DataChangeNotification>().Sum(data => data.MonitoredItems.Length);
                request = new() { SubscriptionAcknowledgements = message.NotificationData is [] ? [] : [new() { SubscriptionId = id, SequenceNumber = message.SequenceNumber }] };
            }

            return taken;
        }
    }

    private static NodeId Id(int tag) => new($"Tag{tag}", 1);

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
