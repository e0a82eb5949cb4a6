using System.Globalization;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Tests.Service;

/// <summary>A node-opcua server in, our service, and a node-opcua client out.</summary>
public sealed class MainJobTests(ScadaHost scadaHost, HmiHost hmis) : IClassFixture<ScadaHost>, IClassFixture<HmiHost>
{
    private const string Index = "North.SynchronizationIndex";
    private const int Period = 100;

    [NeedsFact("node", "npm")]
    public async Task Every_index_equals_that_of_analyze_and_the_alarm_is_acknowledged()
    {
        var (names, rows) = Rows();
        await using var scada = await scadaHost.StartAsync(new { tags = names.Select(name => new { name }) });
        using var service = new Installation(scada.Url, names, NodeScada.NodeOf, Period / 1000.0);

        // A busy test machine may hold node-opcua up for longer than a real scan would wait.
        (service.Group["MaxDelaySeconds"], service.Settings["Sources"]![0]!["KeepAliveSeconds"]) = (20, 10);
        await service.StartAsync();
        await service.LoggedAsync("is delivering");
        await using var hmi = await hmis.ConnectAsync(service.Url);
        await hmi.WatchAsync(Index);
        await hmi.WatchEventsAsync();

        var start = (await scada.CallAsync("replay", new { names, rows, period = Period })).GetInt64();
        var end = start + Period * (rows.Count - 1);
        await Wait.Until(async () => (await hmi.SeenAsync(Index))[^1].Time >= end);

        var file = service.Folder.Write("rows.csv", string.Join('\n', rows.Select((row, k) => $"{Iso(start + k * Period)},{string.Join(',', row.Select(Text))}").Prepend($"timestamp,{string.Join(',', names)}")));
        var offline = await AnalyzeAsync(file, service.Folder["out"]);
        var live = (await hmi.SeenAsync(Index)).Where(seen => seen.Time <= end && !seen.Status.StartsWith("Bad", StringComparison.Ordinal)).ToList();
        Assert.True(offline.Count > 200);
        Assert.Equal(offline, live.Select(seen => (seen.Time, seen.Number)));
        Assert.All(live, seen => Assert.True(seen.IsGood));
        Assert.Equal(live.Select(seen => $"{seen}"), (await hmi.HistoryAsync(Index)).Where(seen => seen.IsGood && seen.Time <= end).Select(seen => $"{seen}"));

        var raised = (await hmi.EventsAsync("EpisodeAlarm"))[0];
        var episode = File.ReadLines(service.Folder["out/episodes.csv"]).ElementAt(1).Split(',');
        Assert.Equal((true, false, Milliseconds(episode[0])), (raised.ActiveStateId, raised.AckedStateId, raised.Time));
        Assert.Equal(offline.Single(scan => scan.Time == raised.Time).Index, raised.SynchronizationIndex);
        Assert.True(raised.LeadingSubstations!.Split(';').Intersect(names).Count() >= 2);
        var latest = (await hmi.EventsAsync("EpisodeAlarm"))[^1];
        Assert.Equal("Good", await hmi.CallAsync("North.EpisodeAlarm", "Acknowledge", latest.EventId, "seen"));
        await hmi.UntilAsync("EpisodeAlarm", seen => seen is { AckedStateId: true, Comment: "seen" });

        Assert.Equal(0, (await service.CommandAsync("export", "--from", Iso(start), "--to", Iso(end + 1), "--out", service.Folder["export.csv"])).Status);
        Assert.Equal(offline, await AnalyzeAsync(service.Folder["export.csv"], service.Folder["again"]));
        Assert.StartsWith(episode[0], (await service.CommandAsync("export", "episodes")).Output.Split('\n')[1]);
        Assert.Contains("--group takes one of: North", (await service.CommandAsync("export", "--group", "South")).Error);
        Assert.DoesNotContain((await scada.CallAsync("count")).GetProperty("services").EnumerateArray(), name => name.GetString() is "WriteRequest" or "CallRequest");
    }

    /// <summary>The load model; or the first rows of the recording that OPCSYNCINDEX_TEST_RECORDING names.</summary>
    private static (IReadOnlyList<string> Names, List<double[]> Rows) Rows()
    {
        if (Environment.GetEnvironmentVariable("OPCSYNCINDEX_TEST_RECORDING") is { } path)
        {
            using var recording = Recording.Open([path], new());
            return (recording.Names, [.. recording.ReadScans().Take(900).Select(scan => scan.Powers.ToArray())]);
        }

        var model = new LoadModel(new() { Events = [EventKind.SharedClock], FirstEventSeconds = 200, EpisodeSeconds = (100, 100), Gain = (3, 3) });
        return (model.Substations, [.. model.Scans().Take(300).Select(scan => scan.ToArray())]);
    }

    private static async Task<List<(long Time, double Index)>> AnalyzeAsync(string file, string folder)
    {
        Assert.Equal(0, (await Cli.CaptureAsync(["analyze", file, "--out", folder, "--calibration", "120"])).Status);
        return [.. File.ReadLines(Path.Combine(folder, "scans.csv")).Skip(1).Select(line => line.Split(',')).Select(cells => (Milliseconds(cells[0]), double.Parse(cells[1], CultureInfo.InvariantCulture)))];
    }

    private static string Text(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    private static string Iso(long milliseconds) => DateTimeOffset.FromUnixTimeMilliseconds(milliseconds).UtcDateTime.ToString("O");

    private static long Milliseconds(string iso) => DateTimeOffset.Parse(iso, CultureInfo.InvariantCulture).ToUnixTimeMilliseconds();
}
