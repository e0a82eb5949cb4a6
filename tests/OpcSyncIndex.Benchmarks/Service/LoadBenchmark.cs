using System.Text.Json.Nodes;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Testing;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>The whole service at a 1 s scan: encrypted on both sides, history on, and one client subscribed to every result.</summary>
internal static class LoadBenchmark
{
    // Long enough for the detectors to arm, and then for each group to save its state once.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(110), Measured = TimeSpan.FromSeconds(60);

    /// <param name="arguments">Which of 3, 1000, 10000 and postgres to run; all by default.</param>
    public static async Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Tags, in groups | Store | Share of a core | Peak memory, MB | Published after closing, 99%, ms | At the client after the stamp, 99%, ms | Values received | Scans stored |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach (var name in arguments is [] ? ["3", "1000", "10000", "postgres"] : arguments)
        {
            using var database = name == "postgres" ? new Postgres() : null;
            var (groups, size) = name switch { "3" => (1, 3), "1000" => (40, 25), _ => (400, 25) };
            await RunAsync(groups, size, database?.NewDatabase());
        }
    }

    private static async Task RunAsync(int groups, int size, string? connectionString)
    {
        await using var source = new SecureSource(groups * size);
        using var service = new Published(source.Url, groups, size);
        source.Secure(service);
        if (connectionString is not null)
            service.Settings["History"] = new JsonObject { ["ConnectionString"] = connectionString };
        service.Start();

        var tags = Enumerable.Range(0, groups).SelectMany(group => ScanTags.Of(Enumerable.Range(group * size + 1, size).Select(site => $"Site{site}")).Select(tag => $"G{group}.{tag}")).ToList();
        var from = DateTime.UtcNow + WarmUp;
        from = from.AddTicks(-from.Ticks % TimeSpan.TicksPerSecond);
        var (received, published, arrived) = (0L, new List<(DateTime Scan, DateTime At)>(), new List<double>());
        await using var client = await Subscriber.ConnectAsync(service.Url, source.Client);
        await client.SubscribeAsync(tags.Select(Subscriber.Tag), (index, value) =>
        {
            if (value.SourceTimestamp < from || value.SourceTimestamp >= from + Measured)
                return;
            received++;
            if (index % (tags.Count / groups) != 0)
                return;
            published.Add((value.SourceTimestamp, value.ServerTimestamp));
            arrived.Add((DateTime.UtcNow - value.SourceTimestamp).TotalMilliseconds);
        });

        await Task.Delay(from - DateTime.UtcNow);
        var before = service.Process.TotalProcessorTime;
        await Task.Delay(Measured);
        service.Process.Refresh();
        var (share, peak) = ((service.Process.TotalProcessorTime - before) / Measured, service.Process.PeakWorkingSet64 >> 20);
        await Task.Delay(TimeSpan.FromSeconds(2));

        // All groups' samples come in one delivery, so the first group's publication is taken as the moment at which all could close.
        var delays = published.GroupBy(scan => scan.Scan).SelectMany(scan => scan.Min(group => group.At) is var first ? scan.Select(group => (group.At - first).TotalMilliseconds) : []).ToList();
        using var history = HistoryReader.Open(new(Path.Combine(service.Directory, "data")) { ConnectionString = connectionString });
        var stored = Enumerable.Range(0, groups).Sum(group => history.Scans($"G{group}", [ScanTags.OfGroup[0]], from, from + Measured - TimeSpan.FromTicks(1)).Count(scan => scan.Values[0].HasValue));
        Console.WriteLine(
            $"| {groups * size:N0}, in {groups} | {(connectionString is null ? "SQLite" : "PostgreSQL")} | {share:P1} | {peak} | {delays.Percentile(0.99):0} | {arrived.Percentile(0.99):0} "
            + $"| {received / (tags.Count * Measured.TotalSeconds):P1} | {stored / (groups * Measured.TotalSeconds):P1} |");
    }
}
