using System.Diagnostics;
using System.Text.Json;
using OpcSyncIndex.Detection;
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
            await browser.SeeAsync("#summary th", "Onset (Asia/Tokyo)");
            Assert.Empty(await browser.AuditAsync());

            await browser.EvaluateAsync("history.back()");
            Assert.Contains("PNG", await browser.DownloadAsync("#curves .modebar-btn[data-title^=Download]", ""));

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
    public async Task Each_violation_has_its_own_time_and_limit_and_the_range_is_kept_on_the_way()
    {
        await using var grid = new Grid();
        using var site = grid.Install();
        var url = $"http://127.0.0.1:{Loopback.FreePort()}/";
        site.Settings["Web"]!["Url"] = url;
        site.Group["SubstationSwingLimitMw"] = 50;
        site.Group["SubstationRampLimitMw"] = 500;
        await site.StartAsync();
        await site.LoggedAsync("The page is at");
        await using var browser = await Browser.OpenAsync(url, new { timezoneId = "America/New_York" });
        await browser.SeeAsync("#verdict", "1 group armed");

        // Each load has up to 12 MW of noise.
        grid.Added[0] = 100;
        await browser.SeeAsync("#alarms tr", "Bus4 swing");
        await grid.PlayAsync(15, inStep: false);
        grid.Added[1] = 200;
        var second = await browser.SeeAsync("#alarms tr:has-text('Bus12 swing') td:last-child");
        Assert.True(string.CompareOrdinal(second, await browser.SeeAsync("#alarms tr:has-text('Bus4 swing') td:last-child")) > 0);
        await browser.FillAsync("#find-group", "Nor");
        await browser.ClickAsync("#alarms a", "Bus12 swing");
        Assert.Matches($"^Bus12swing2[01][0-9]50{second}", await browser.SeeAsync("#violations tr", "Bus12"));
        await browser.SeeAsync("#plots text", "Ramp (MW)");
        Assert.Equal("", await browser.EvaluateAsync("document.getElementById('find-group').value"));

        // The step has left the last 5 s, and the tile still holds it.
        await browser.SeeAsync("#tags tr:has-text('Bus12') td.number:nth-child(2):not(:has(.alarm))");
        Assert.Matches("^[23][0-9][0-9] MW", await browser.SeeAsync("#readings div:has-text('Recent swing') b"));

        site.Group["SubstationSwingLimitMw"] = 80;
        site.Save();
        const string Limits = "[...new Set(document.getElementById('plots').data.find((one) => one.name === 'Limit').y)].join()";
        await Wait.Until(async () => await browser.EvaluateAsync(Limits) == "50,80");

        const string From = "document.getElementById('from').value";
        var from = await browser.EvaluateAsync(From);
        await browser.ClickAsync("#places a", "Summary");
        await browser.SeeAsync("#verdict", "2 violations began in it");
        Assert.Equal(from, await browser.EvaluateAsync(From));
        await browser.FillAsync("#from", "2199-01-01T00:00");
        await browser.ClickAsync("#range button", "Show");
        await browser.SeeAsync("#range-problem", "From must be a time before To");
        Assert.Equal(0, await browser.CountAsync("#summary table"));
        await browser.EvaluateAsync("history.back()");
        await browser.SeeAsync("#verdict", "2 violations began in it");
        Assert.Equal(from, await browser.EvaluateAsync(From));

        await browser.ClickAsync("#zone", "local");
        Assert.Equal(
            "2026-11-01 01:30:00 (UTC-04:00),2026-11-01 01:30:00 (UTC-05:00),2026-11-01 02:30:00",
            await browser.EvaluateAsync("[5, 6, 7].map((hour) => Format.time(`2026-11-01T0${hour}:30Z`)).join()"));
        double[] awkward = [82.45, 82.449997, 1.005, 99.95, 100.5, 0.0004125];
        Assert.Equal(
            string.Join(',', awkward.Select(Megawatts.Text)),
            await browser.EvaluateAsync($"{JsonSerializer.Serialize(awkward)}.map(Format.figure).join()"));
        Assert.Empty(await browser.TroublesAsync());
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
        Assert.Equal("True", await browser.EvaluateAsync(
            "Math.abs(document.getElementById('from').valueAsNumber - Date.parse(new URLSearchParams(location.hash).get('from'))) < 1000"));
        await browser.ClickAsync("#spans a", "90 d");
        await browser.SeeAsync("#caption", "Live, as of");

        await browser.GoneAsync("#banner");
        relay.Refuses = true;
        relay.Cut();
        await browser.SeeAsync(".stale #banner", "Source ems is lost. STALE DATA");
        foreach (var place in (string[])[".lead b", "#alarms .prose", "#readings", "#episodes", "#tags .number"])
            await browser.SeeAsync($"{place} .not-current");
        await browser.SeeAsync("#alarms tbody tr:first-child", "Source ems is lost");
        await browser.ClickAsync("#alarms .prose a", "MW");
        await browser.SeeAsync("#verdict", "Not current");
        await browser.ClickAsync("header a", "OpcSyncIndex");
        Assert.DoesNotContain("MW", await browser.SeeAsync("#verdict", "1 source lost. No detection in 1 group."));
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
