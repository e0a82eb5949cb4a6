using System.Diagnostics;
using OpcSyncIndex.Tests.Service;

namespace OpcSyncIndex.Tests.Web;

public sealed class PageTests
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    [NeedsFact("chromium", "node", "sh")]
    public async Task The_demo_arms_at_once_shows_an_episode_and_ends_cleanly()
    {
        using var temp = new TempFolder();
        var (port, webPort) = (Loopback.FreePort(), Loopback.FreePort());
        using var demo = Process.Start(new ProcessStartInfo("dotnet", [typeof(CommandLine).Assembly.Location, "demo", "--port", $"{port}", "--web-port", $"{webPort}"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TMPDIR"] = temp.Path },
        })!;
        try
        {
            var (log, printed) = (demo.StandardError.ReadToEndAsync(), "");
            while (!printed.Contains("Ctrl+C"))
                printed += await demo.StandardOutput.ReadLineAsync().WaitAsync(Wait.Patience) ?? throw new InvalidOperationException(await log);
            Assert.Contains($"OPC UA  opc.tcp://127.0.0.1:{port}", printed);
            Assert.Contains($"Page    http://127.0.0.1:{webPort}", printed);

            await using var browser = await Browser.OpenAsync($"http://127.0.0.1:{webPort}/");
            await browser.SeeAsync("#verdict", "1 group armed");
            await browser.ClickAsync("#groups a", "North");
            await browser.SeeAsync("#episodes td", "Bus");
            await browser.SeeAsync("#plots .annotation-text", "Episode");
            await browser.SeeAsync("#alarms td", "Above the limit");
            await browser.SeeAsync("#plots text[class^=legend]", "Limit");
            Assert.Equal(3, await browser.CountAsync("#participation li"));
            Assert.Empty(await browser.AuditAsync());

            await browser.ClickAsync("#episodes a", "");
            await browser.SeeAsync("#members td", "operations desk");
            await browser.SeeAsync("#curves .legendtext", "Bus");
            await browser.SeeAsync("#events td", "Active, unacknowledged");
            await browser.ClickAsync("#theme", "Dark");
            Assert.Empty(await browser.AuditAsync());

            await browser.ClickAsync("#zone", "local");
            await browser.SeeAsync("#clock", "Asia/Tokyo");
            await browser.ClickAsync("#places a", "Summary");
            await browser.SeeAsync("#summary h2", "Worst violations");
            await browser.SeeAsync("#summary th", "Start (Asia/Tokyo)");
            Assert.Empty(await browser.AuditAsync());

            using var signal = Process.Start("sh", ["-c", $"kill -TERM {demo.Id}"]);
            await demo.WaitForExitAsync().WaitAsync(Wait.Patience);
            Assert.Equal(0, demo.ExitCode);
            Assert.DoesNotContain(" ERR ", await log);
            Assert.Empty(Directory.GetDirectories(temp.Path));
            await browser.SeeAsync("#banner", "CONNECTION LOST");
            Assert.Empty(await browser.TroublesAsync());
        }
        finally
        {
            demo.Kill();
        }
    }

    [NeedsFact("chromium", "node")]
    public async Task Names_stay_text_and_stale_data_and_a_lost_connection_are_marked()
    {
        await using var grid = new Grid();
        using var relay = new Relay(grid.Port);
        using var site = grid.Install(relay.Url);
        var url = $"http://127.0.0.1:{Loopback.FreePort()}/";
        var substations = site.Group["Substations"]!;
        (site.Settings["Web"]!["Url"], site.Group["Name"], substations[0]!["Name"], substations[1]!["Name"]) = (url, Markup, "=1+1", Markup);
        await site.StartAsync();
        await site.LoggedAsync("The page is at");
        await using var browser = await Browser.OpenAsync(url);

        await browser.SeeAsync("#verdict", "1 group armed");
        grid.InStep = true;
        await browser.SeeAsync("#alarms td.prose", $"{Markup} (");
        Assert.Equal(0, await browser.CountAsync("img"));
        Assert.Empty(await browser.AuditAsync());
        await browser.ClickAsync("#groups a", Markup);
        foreach (var place in (string[])["h1", "#participation .abnormal", "#episodes td", "#tags td", "#plots text[class^=legend]"])
            await browser.SeeAsync(place, Markup);
        Assert.Equal(0, await browser.CountAsync("img"));
        await browser.SeeAsync("#episodes td", "=1+1");
        Assert.Contains(",'=1+1;", await browser.DownloadAsync("#downloads a", "these"));

        await browser.DragAsync("#plots .nsewdrag");
        await browser.SeeAsync("#caption", "not live");
        await browser.ClickAsync("#spans a", "90 d");
        await browser.SeeAsync("#caption", "Live, as of");

        await browser.GoneAsync("#banner");
        relay.Refuses = true;
        relay.Cut();
        await browser.SeeAsync(".stale #banner", "STALE DATA");
        await browser.ClickAsync("header a", "OpcSyncIndex");
        await browser.SeeAsync("#groups tr.stale", "Stale");
        await browser.SeeAsync("#sources .doubt", "Lost");
        await browser.SeeAsync("#alarms td", "Source ems is lost");
        await browser.SeeAsync("#alarms p", "1 group, whose telemetry alarms are suppressed");

        site.Kill();
        await browser.SeeAsync(".lost #banner", "CONNECTION LOST");
        relay.Refuses = false;
        await site.StartAsync();
        await browser.GoneAsync("#banner");
        Assert.Empty(await browser.TroublesAsync());
    }
}
