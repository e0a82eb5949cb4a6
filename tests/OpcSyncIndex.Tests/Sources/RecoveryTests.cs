using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.History;
using static OpcSyncIndex.Tests.Sources.Bench;

namespace OpcSyncIndex.Tests.Sources;

public sealed class RecoveryTests(ScadaHost host) : IClassFixture<ScadaHost>
{
    [NeedsFact("node", "npm")]
    public async Task Bad_scans_come_until_the_source_does_and_reordered_namespaces_bind_no_wrong_tag()
    {
        await using var scada = await host.StartAsync(new { });
        await scada.StopAsync();
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(scada.Url));
        await bench.BadAsync();
        Assert.Equal(ConnectionState.Lost, bench.Status.State);
        Assert.Contains("unreachable", bench.Status.LastError);

        foreach (var namespacesBefore in (string[][])[[], ["urn:one", "urn:two"]])
        {
            await scada.RestartAsync(new { tags = Tags(), namespacesBefore });
            await RampAsync(scada);
            await bench.FlowingAsync();
        }

        Assert.Equal((ConnectionState.Connected, scada.Url), (bench.Status.State, bench.Status.Endpoint));
        Assert.NotNull(bench.Status.CertificateExpiry);
        AssertNothingWrong(bench.North.Live);
    }

    [NeedsFact("node", "npm")]
    public async Task A_degraded_server_is_left_for_a_healthy_one_which_is_then_kept()
    {
        await using var first = await host.StartAsync(new { tags = Tags() });
        await using var second = await host.StartAsync(new { tags = Tags(), namespacesBefore = new[] { "urn:one" }, serviceLevel = 210 });
        await Task.WhenAll(RampAsync(first), RampAsync(second));
        await using var bench = new Bench(first, second);
        await bench.ApplyAsync(SourceAt(first.Url, second.Url));
        await bench.FlowingAsync();

        await first.CallAsync("setServiceLevel", new { level = 100 });
        await bench.UntilAsync(() => bench.Status.Endpoint == second.Url);
        await first.CallAsync("setServiceLevel", new { level = 255 });
        await bench.FlowingAsync(scans: 30);
        Assert.Equal((second.Url, 0), (bench.Status.Endpoint, await first.CountAsync("sessions")));

        await second.CallAsync("setState", new { state = "Suspended" });
        await bench.UntilAsync(() => bench.Status.Endpoint == first.Url);
        await second.CallAsync("setState", new { state = "Running" });
        await first.StopAsync();
        await bench.UntilAsync(() => bench.Status.Endpoint == second.Url);
        await bench.FlowingAsync();
        AssertNothingWrong(bench.North.Live);
    }

    [NeedsTheory("node", "npm")]
    [InlineData("wrappedHistory")]
    [InlineData("shortHistory")]
    [InlineData("busyHistory")]
    public async Task The_sources_history_fills_the_start_and_an_outage_however_it_answers(string quirk)
    {
        await using var scada = await host.StartAsync(new { tags = Tags(history: true) });
        await scada.CallAsync("misbehave", new { quirk });
        await RampAsync(scada, past: 20_000);
        using var relay = new Relay(scada.Port);
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(relay.Url));
        await bench.FlowingAsync();
        var first = bench.North.Live.First().Time - (20 * Period);

        // With its session gone, the server has no message to send again.
        await CutAsync(bench, relay, () => scada.CallAsync("dropSessions"));
        await bench.AssertFilledAsync(first, bench.North.Latest!.Time);
        await bench.UntilAsync(() => bench.North.Latest.Quality == TagQuality.Good);
    }

    [NeedsFact("node", "npm")]
    public async Task What_the_server_sends_after_a_cut_fills_the_gap_without_any_history()
    {
        await using var scada = await host.StartAsync(new { tags = Tags() });
        await RampAsync(scada);
        using var relay = new Relay(scada.Port);
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(relay.Url));
        await bench.FlowingAsync();
        var first = bench.North.Latest!.Time;

        await CutAsync(bench, relay, () => Task.CompletedTask);
        await bench.AssertFilledAsync(first, bench.North.Latest.Time);
    }

    /// <summary>Keeps the link down until some scans have closed Bad, and waits for data again.</summary>
    private static async Task CutAsync(Bench bench, Relay relay, Func<Task> meanwhile)
    {
        relay.Refuses = true;
        relay.Cut();
        await bench.BadAsync();
        await meanwhile();
        await bench.UntilAsync(() => bench.North.Live.TakeLast(15).All(scan => !scan.IsWhole));
        relay.Refuses = false;
        await bench.FlowingAsync();
    }
}
