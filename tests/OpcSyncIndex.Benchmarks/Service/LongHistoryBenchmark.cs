using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Simulation;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using TagValue = OpcSyncIndex.History.TagValue;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>Long reads of one service's history: first from its scans alone, and then from its summaries.</summary>
internal sealed class LongHistoryBenchmark(Published service, int days)
{
    private const string Group = "G0";
    private static readonly IReadOnlyList<string> Sites = LoadModelOptions.Sites(3);

    private readonly HistoryOptions _options = new(Path.Combine(service.Directory, "data")) { AwaitsPresent = true };
    private readonly DateTime _end = DateTime.UtcNow.Date;

    private DateTime Start => _end.AddDays(-days);

    /// <param name="arguments">The number of days, if not 90.</param>
    public static async Task RunAsync(string[] arguments)
    {
        await using var source = new SecureSource(Sites.Count);
        using var service = new Published(source.Url, groups: 1, Sites.Count);
        source.Secure(service);
        service.Settings["History"] = new JsonObject { ["RetentionDays"] = 400 };
        service.Settings["Groups"]![0]!["SubstationSwingLimitMw"] = 10;
        var days = arguments is [var given] ? int.Parse(given, System.Globalization.CultureInfo.InvariantCulture) : 90;
        await new LongHistoryBenchmark(service, days).RunAsync();
    }

    private static async Task<(double Seconds, double[] Values)> TimeAsync(Func<Task<double[]>> read)
    {
        var clock = Stopwatch.StartNew();
        var values = await read();
        return (clock.Elapsed.TotalSeconds, values);
    }

    private async Task RunAsync()
    {
        var firstRelease = _options with { Directory = Path.Combine(service.Directory, "first") };
        await FillAsync(firstRelease, isFormat1: true);
        var firstBytes = new FileInfo(firstRelease.HistoryFile).Length;
        File.Delete(firstRelease.HistoryFile);
        await FillAsync(_options, isFormat1: false);

        Query("CREATE TRIGGER no_summaries BEFORE INSERT ON quarters BEGIN SELECT RAISE(IGNORE); END");
        service.Start();
        var raw = await ReadAllAsync();
        service.Stop();
        Query("DROP TRIGGER no_summaries");

        await SummarizeAsync();
        var quick = await ReadAllAsync();
        Console.WriteLine("| Read | From scans, s | From summaries, s | Ratio | Largest relative difference |\n|---|---|---|---|---|");
        foreach (var (name, (before, expected)) in raw)
        {
            var (after, values) = quick[name];
            if (values.Length != expected.Length || values.Length == 0)
                throw new InvalidOperationException($"{name}: {values.Length} values, and not {expected.Length}.");
            var difference = expected.Zip(values, (one, other) => one == other ? 0 : Math.Abs((other / one) - 1)).Max();
            Console.WriteLine($"| {name} | {before:0.0} | {after:0.00} | {before / after:0} | {difference:0e0} |");
        }

        var bytes = Query("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");
        Console.WriteLine($"The store has {bytes / 1e6:0} MB, {(bytes / (double)firstBytes) - 1:0.0%} more than with format 1's columns and no summaries.");
    }

    /// <summary>Starts the service as after an upgrade, and watches a live tag until it has its summaries.</summary>
    private async Task SummarizeAsync()
    {
        var clock = Stopwatch.StartNew();
        service.Start();
        await using var client = await Subscriber.ConnectAsync(service.Url);
        var started = clock.Elapsed.TotalSeconds;
        var arrivals = new List<double>();
        await client.SubscribeAsync([Subscriber.Tag($"{Group}.AggregatePower")], (_, _) => arrivals.Add(clock.Elapsed.TotalSeconds));
        while (Query("SELECT count(*) FROM quarters WHERE done = 1") < TimeSpan.FromDays(days) / Quarter.Length)
            await Task.Delay(TimeSpan.FromSeconds(1));

        // The first ones come while the source is being connected.
        var longestPause = arrivals[3..].Zip(arrivals[4..], (earlier, later) => later - earlier).Max();
        Console.WriteLine($"Served after {started:0.0} s, and summarized after {clock.Elapsed.TotalSeconds:0} s. "
            + $"Live scans were at most {longestPause:0.00} s apart meanwhile.");
    }

    private async Task<Dictionary<string, (double Seconds, double[] Values)>> ReadAllAsync()
    {
        await using var client = await Subscriber.ConnectAsync(service.Url);
        using var page = new HttpClient { BaseAddress = new Uri((string)service.Settings["Web"]!["Url"]!) };
        await Task.Delay(TimeSpan.FromSeconds(3));
        return new()
        {
            ["The page's plots, episodes and summary"] = await TimeAsync(() => ReadPageAsync(page)),
            ["Hourly Average"] = await TimeAsync(() => ReadHourlyAsync(client, ObjectIds.AggregateFunction_Average)),
            ["Hourly TimeAverage"] = await TimeAsync(() => ReadHourlyAsync(client, ObjectIds.AggregateFunction_TimeAverage)),
        };
    }

    /// <summary>Asks as the page does, and gives each curve's lowest and highest value.</summary>
    private async Task<double[]> ReadPageAsync(HttpClient page)
    {
        var range = $"group={Group}&from={Start:O}&to={_end:O}";
        await page.GetStringAsync($"api/episodes?{range}");
        await page.GetStringAsync($"api/summary?{range}");
        var curves = new List<(int Place, double Value)>();
        for (var resume = $"{Start:O}"; resume is not null;)
        {
            var part = JsonNode.Parse(await page.GetStringAsync($"api/plots?{range}&resume={resume}"))!;
            var panels = part["panels"]!.AsArray().Concat(part["swings"]!.AsArray());
            foreach (var (place, series) in panels.SelectMany(panel => panel!["series"]!.AsArray()).Index())
                curves.AddRange(series!["y"]!.AsArray().OfType<JsonNode>().Select(value => (place, (double)value)));
            resume = (string?)part["resume"];
        }

        var ordered = curves.GroupBy(point => point.Place, point => point.Value).OrderBy(curve => curve.Key);
        return [.. ordered.SelectMany(curve => new[] { curve.Min(), curve.Max() })];
    }

    private async Task<double[]> ReadHourlyAsync(ClientSession client, NodeId aggregate)
    {
        var details = new ReadProcessedDetails
        {
            StartTime = Start,
            EndTime = _end,
            ProcessingInterval = TimeSpan.MillisecondsPerHour,
            AggregateType = [aggregate],
            AggregateConfiguration = { UseServerCapabilitiesDefaults = true },
        };
        var values = new List<double>();
        byte[]? point = null;
        do
        {
            var node = new HistoryReadValueId { NodeId = Subscriber.Tag($"{Group}.AggregatePower"), ContinuationPoint = point };
            var result = (await client.SendAsync(new HistoryReadRequest { HistoryReadDetails = details, NodesToRead = [node] })).Results[0];
            values.AddRange(((HistoryData)result.HistoryData!).DataValues.Select(value => (double)value.Value.Value!));
            point = result.ContinuationPoint;
        }
        while (point is not null);
        return [.. values];
    }

    /// <summary>The detector's results and episodes for the load model, with another seed for each day.</summary>
    private async Task FillAsync(HistoryOptions options, bool isFormat1)
    {
        const int ScansPerDay = 86_400;
        var settings = new DetectorOptions();
        string[] columns = [MovementTags.SpansColumn(settings), .. ScanTags.Of(Sites)];
        var kept = isFormat1 ? 1..^1 : ..;
        var detector = new Detector(Sites, settings);
        var load = new LoadModelOptions { Substations = Sites, SpacingSeconds = 3 * 3600 };
        var model = new LoadModel(load);
        var power = new double[Sites.Count];
        var values = new TagValue[columns.Length];

        using var archive = Archive.Open(options, TimeProvider.System, NullLogger.Instance);
        var log = archive.OpenLog(Group, columns[kept]);
        for (var scan = 0; scan < days * ScansPerDay; scan++)
        {
            if (scan % ScansPerDay == 0)
            {
                model = new LoadModel(load with { Seed = scan });
                await archive.FlushAsync();
            }

            model.Next(power);
            var result = detector.Process(Start.AddSeconds(scan), power);
            ScanTags.Fill(result, TagQuality.Bad, values);
            log.Append(result.Time, values.AsSpan(kept));
            foreach (var episode in result.OpenEpisodes)
                archive.Add(new StoredEpisode(Group, episode with { End = result.Time }, result.Time, Backfilled: false));
        }

        await archive.FlushAsync();
    }

    private long Query(string statement)
    {
        using var connection = new SqliteConnection($"Data Source={_options.HistoryFile};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        return command.ExecuteScalar() as long? ?? 0;
    }
}
