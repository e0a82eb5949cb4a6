using System.Globalization;
using System.Text.Json.Nodes;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Testing;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>The whole service at a 1 s scan: encrypted on both sides, history on, and one client subscribed to every result.</summary>
internal static class LoadBenchmark
{
    private const int GroupSize = 25;

    /// <summary>With more tags, the client takes each group's own results, and not its substations'.</summary>
    private const int MostTagsWatched = 10_000;

    // Long enough for the detectors to arm, and then for each group to save its state once.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(120), Measured = TimeSpan.FromSeconds(60);

    // For the last scans to reach the client and the store.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(10);

    /// <param name="arguments">Numbers of tags, or postgres for 10,000 on PostgreSQL.</param>
    public static async Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Tags, in groups | Store | Share of a core | Peak memory, MB | Published after closing, 99%, ms | At the client after the stamp, 99%, ms | Values received | Scans stored |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach (var name in arguments is [] ? ["3", "1000", "10000", "postgres", "100000"] : arguments)
        {
            using var database = name == "postgres" ? new Postgres() : null;
            var tags = database is null ? int.Parse(name, CultureInfo.InvariantCulture) : MostTagsWatched;
            var size = Math.Min(tags, GroupSize);
            List<Task> runs = [RunAsync(tags / size, size, database?.NewDatabase(), baseline: null)];

            // OPCSYNCINDEX_BASELINE names another build, which then runs at the same time.
            if (Environment.GetEnvironmentVariable("OPCSYNCINDEX_BASELINE") is { } baseline)
                runs.Add(RunAsync(tags / size, size, database?.NewDatabase(), baseline));
            await Task.WhenAll(runs);
        }
    }

    private static async Task RunAsync(int groups, int size, string? connectionString, string? baseline)
    {
        await using var source = new SecureSource(groups * size);
        using var service = new Published(source.Url, groups, size) { Baseline = baseline };
        source.Secure(service);
        if (connectionString is not null)
            service.Settings["History"] = new JsonObject { ["ConnectionString"] = connectionString };
        service.Start();

        var watchedInGroup = groups * size <= MostTagsWatched ? size : 0;
        var tags = Enumerable.Range(0, groups).SelectMany(ResultsOf).ToList();
        await using var client = await Subscriber.ConnectAsync(service.Url, source.Client);

        // A large service takes a while to start, and its detectors must have armed all the same.
        var from = DateTime.UtcNow + WarmUp;
        from = from.AddTicks(-from.Ticks % TimeSpan.TicksPerSecond);
        var (received, published, arrived) = (0L, new List<(DateTime Scan, DateTime At)>(), new List<double>());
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
        await Task.Delay(Settling);

        // All groups' samples come in one delivery, so the first group's publication is taken as the moment at which all could close.
        var delays = published.GroupBy(scan => scan.Scan).SelectMany(scan => scan.Min(group => group.At) is var first ? scan.Select(group => (group.At - first).TotalMilliseconds) : []).ToList();
        using var history = HistoryReader.Open(new(Path.Combine(service.Directory, "data")) { ConnectionString = connectionString });
        var stored = Enumerable.Range(0, groups).Sum(group => history.Scans($"G{group}", [ScanTags.OfGroup[0]], from, from + Measured - TimeSpan.FromTicks(1)).Count(scan => scan.Values[0].HasValue));
        Console.WriteLine(
            $"| {groups * size:N0}, in {groups:N0}{(baseline is null ? "" : " (baseline)")} | {(connectionString is null ? "SQLite" : "PostgreSQL")} | {share:P2} | {peak} | {delays.Percentile(0.99):0} | {arrived.Percentile(0.99):0} "
            + $"| {received / (tags.Count * Measured.TotalSeconds):P1} | {stored / (groups * Measured.TotalSeconds):P1} |");

        IEnumerable<string> ResultsOf(int group)
        {
            var substations = Enumerable.Range((group * size) + 1, watchedInGroup).Select(site => $"Site{site}");

            // The first release does not have this one.
            var results = ScanTags.Of(substations).Where(tag => baseline is null || tag != ScanTags.EpisodePeriod);
            return results.Select(tag => $"G{group}.{tag}");
        }
    }
}
