using System.Text.Json.Nodes;

namespace OpcSyncIndex.Tests.Service;

public sealed class LimitTests(HmiHost hmis) : IClassFixture<HmiHost>
{
    [NeedsFact("node", "npm", "sh")]
    public async Task Swings_and_violations_are_the_same_live_in_history_in_export_and_in_analyze()
    {
        await using var grid = new Grid(pastScans: 900);
        using var service = grid.Install();
        service.Group["SubstationSwingLimitMw"] = 25;
        service.Group["SwingSeconds"] = 1;
        service.Group["RampSeconds"] = 2;

        // The past that is read for the calibration also fills the band's window of a minute.
        service.Group["CalibrationScans"] = 620;
        service.Group["Bands"] = JsonNode.Parse("""[{ "Name": "Fast", "FromHz": 1, "ToHz": 5, "LimitMw": 8 }]""");
        service.Group["Substations"]![2]!["SwingLimitMw"] = 100;
        await service.StartAsync();
        await using var hmi = await hmis.ConnectAsync(service.Url);
        await hmi.UntilValueAsync("i=2267", seen => seen.Number == 255);
        await hmi.WatchEventsAsync();
        string[] tags = ["North.Substations.Bus4.Swing", "North.Substations.Bus4.Ramp", "North.Substations.Bus4.Bands.Fast", "North.Bands.Fast"];
        await hmi.WatchAsync(tags);

        grid.InStep = true;
        var alarm = await hmi.UntilAsync("LimitAlarm", seen => seen.ActiveStateId == true);
        await grid.PlayAsync(scans: 40, inStep: true);

        Assert.Matches(@"^North: Above the limit: Bus\d+ swing [\d.]+ MW \(limit 25\)", alarm.Message);
        foreach (var tag in tags)
        {
            var live = (await hmi.SeenAsync(tag)).Where(seen => seen.IsGood).Select(seen => seen.ToString()).ToList();
            Assert.InRange(live.Count, 5, int.MaxValue);
            Assert.Subset((await hmi.HistoryAsync(tag)).Select(seen => seen.ToString()).ToHashSet(), live.ToHashSet());
        }

        // An open episode is stored only once a second, so this one must end first.
        grid.InStep = false;
        await hmi.UntilAsync("EpisodeAlarm", seen => seen.ActiveStateId == true);
        await hmi.UntilValueAsync("North.EpisodeActive", seen => seen is { IsGood: true, IsTrue: false });
        await service.StopAsync();
        var stored = (await service.CommandAsync("export", "violations")).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var scans = (await service.CommandAsync("export")).Output;
        var (status, _, _) = await Cli.CaptureAsync(["analyze", "-", "--config", service.Save(), "--out", service.Folder["out"]], scans);

        Assert.Equal(0, status);
        Assert.Equal("start,end,substation,rule,peak_mw,limit_mw,group,peak_at", stored[0]);
        Assert.Equal(["band:Fast", "band:Fast", "band:Fast", "swing", "swing"], stored.Skip(1).Select(row => row.Split(',')[3]).Order());
        Assert.Equal(File.ReadLines(service.Folder["out/violations.csv"]).Skip(1).Order(), stored.Skip(1).Select(row => row.Replace(",North,", ",")).Order());
        var episode = (await service.CommandAsync("export", "episodes")).Output.Split('\n')[1].Split(',');
        var analyzed = File.ReadAllLines(service.Folder["out/episodes.csv"])[1].Split(',');

        // The peak index rests on deviations that each detector learned from its own first scans.
        Assert.Equal([.. episode[..2], .. episode[3..7], .. episode[8..^1]], (string[])[.. analyzed[..2], .. analyzed[3..]]);
        foreach (var content in (string[])["scans", "results", "episodes", "violations"])
        {
            var own = (await service.CommandAsync("export", content, "--substation", "Bus4")).Output;
            Assert.Matches(@"Bus4[^\n]*\n", own);
            Assert.DoesNotMatch("Bus1|Aggregate", own);
        }

        Assert.Contains("Bus4, Bus12, Bus15", (await service.CommandAsync("export", "--substation", "Bus5")).Error);
        Assert.Contains(",North,LimitAlarm,1,0,0,0,1,650,", (await service.CommandAsync("export", "events")).Output);
    }

    [NeedsFact("node", "npm")]
    public async Task A_lost_source_is_one_alarm_and_suppresses_the_groups()
    {
        await using var grid = new Grid();
        using var relay = new Relay(grid.Port);
        using var service = grid.Install(relay.Url);
        await service.StartAsync();
        await using var hmi = await hmis.ConnectAsync(service.Url);
        await hmi.WatchEventsAsync();
        await hmi.UntilValueAsync("i=2267", seen => seen.Number == 255);

        relay.Refuses = true;
        relay.Cut();
        var cause = await hmi.UntilAsync("SourceAlarm", seen => seen.ActiveStateId == true);
        var effect = await hmi.UntilAsync("TelemetryAlarm", seen => seen.ActiveStateId == true);

        Assert.StartsWith("Source ems is lost", cause.Message);
        Assert.Equal((false, true), (cause.SuppressedOrShelved, effect.SuppressedOrShelved));
        Assert.True((await hmi.ReadAsync("North.TelemetryAlarm.SuppressedState.Id")).IsTrue);
        Assert.True((await hmi.ReadAsync("North.Alarms.Telemetry.Active")).IsTrue);
        Assert.True((await hmi.ReadAsync("North.Alarms.Telemetry.Suppressed")).IsTrue);
        Assert.Equal("Good", await hmi.CallAsync("Sources.ems.SourceAlarm", "Acknowledge", cause.EventId, "seen"));

        relay.Refuses = false;
        await hmi.UntilAsync("SourceAlarm", seen => seen is { ActiveStateId: false, Retain: false });
        grid.LastIsBad = true;
        await hmi.UntilAsync("TelemetryAlarm", seen => seen is { ActiveStateId: true, SuppressedOrShelved: false });
    }

    [Fact]
    public async Task A_value_that_cannot_be_megawatts_is_warned_of_and_a_taken_port_fails_the_check()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        service.Group["Substations"]![0]!["Scale"] = 1000;
        await service.StartAsync();
        await service.LoggedAsync("more than any substation carries");

        using var second = grid.Install();
        second.Group["Substations"]![0]!["Scale"] = 1000;
        second.Settings["Server"]!["Endpoint"] = service.Url;
        var (status, output, _) = await second.CommandAsync("check", "--seconds", "1");

        Assert.Equal(1, status);
        Assert.Matches("warning: North/Bus4: It reads 1[0-9]{5} MW", output);
        Assert.Contains($"failure: {service.Url} is in use", output);
        Assert.DoesNotContain("Ready to run", output);
    }
}
