using System.Text.Json.Nodes;

namespace OpcSyncIndex.Tests.Service;

/// <summary>What an operator does through plain tags, with node-opcua as the HMI.</summary>
public sealed class OperatingTests(HmiHost hmis) : IClassFixture<HmiHost>
{
    private const string Outage = "North.Substations.Bus15.OutOfServiceMinutes";
    private const string Shelve = "North.Alarms.Episode.ShelveMinutes";
    private const string Test = "North.TestAlarm";
    private const string Alarm = "EpisodeAlarm";

    [NeedsFact("node", "npm", Postgres.Program)]
    public async Task Orders_reach_the_partner_outlast_a_kill_and_hide_no_real_episode()
    {
        await using var grid = new Grid();
        using var database = new Postgres();
        using var one = grid.Install();
        using var two = grid.Install();
        var connection = database.NewDatabase();
        foreach (var instance in new[] { one, two })
        {
            instance.Settings["History"] = new JsonObject { ["ConnectionString"] = connection };
            instance.Group["Substations"]![0]!["Region"] = "East";
            instance.Group["Substations"]![1]!["Region"] = "West";
            await instance.StartAsync();
        }

        await using var onTwo = await hmis.ConnectAsync(two.Url);
        await onTwo.AskAsync<object>("watchEvents", new { unless = "SuppressedOrShelved" });
        Assert.True((await onTwo.ReadAsync("i=32060")).IsTrue);
        await using (var hmi = await hmis.ConnectAsync(one.Url))
        {
            await hmi.UntilValueAsync("i=2267", seen => seen.Number == 255);
            Assert.Equal("BadOutOfRange", await hmi.WriteAsync(Outage, 43_201));
            Assert.Equal("BadOutOfRange", await hmi.WriteAsync(Shelve, 481));
            Assert.Equal("BadTypeMismatch", await hmi.WriteAsync(Outage, -1, "Int32"));
            Assert.Equal("BadTypeMismatch", await hmi.WriteAsync(Test, 1));
            Assert.Equal("BadNotWritable", await hmi.WriteAsync("North.Heartbeat", 1));
            Assert.Equal((0, 0), ((await hmi.ReadAsync(Outage)).Number, (await hmi.ReadAsync(Shelve)).Number));

            Assert.Equal("Good", await hmi.WriteAsync(Outage, 90));
            Assert.Equal(90, (await hmi.ReadAsync(Outage)).Number);
            Assert.Equal("Good", await hmi.WriteAsync(Test, true));
            Assert.StartsWith("TEST", (await onTwo.UntilAsync(Alarm, seen => seen.Retain == true)).Message);

            // The filter lets no shelved alarm through, so the HMI must be told to drop it.
            Assert.Equal("Good", await hmi.WriteAsync(Shelve, 20));
            Assert.True((await onTwo.UntilAsync(Alarm, seen => seen.Retain == false)).ActiveStateId);
            await onTwo.UntilValueAsync(Outage, seen => seen.Number == 90);
        }

        grid.LastIsBad = true;
        one.Kill();
        await one.StartAsync();
        await using var onOne = await hmis.ConnectAsync(one.Url);
        Assert.Equal((90, 20), ((await onOne.ReadAsync(Outage)).Number, (await onOne.ReadAsync(Shelve)).Number));
        Assert.Equal("Good", await onTwo.WriteAsync(Shelve, 0));
        await onOne.UntilValueAsync("North.State", seen => seen is { IsGood: true, Number: 1 });

        grid.InStep = true;
        var real = await onTwo.UntilAsync(Alarm, seen => seen.Message.StartsWith("North: ", StringComparison.Ordinal));
        Assert.Matches(@"^(East|West) [\d.]+ MW; (East|West) [\d.]+ MW$", real.Regions);
        await onOne.UntilValueAsync("North.Substations.Bus4.EpisodeSwing", seen => seen is { IsGood: true, Number: > 10 });
        await onOne.UntilValueAsync("North.EpisodeKind", seen => seen is { IsGood: true, Number: 1 });
        Assert.True((await onOne.ReadAsync("North.Substations.Bus4.InEpisode")).IsTrue);

        // A scan's tags are shown before its alarm is raised.
        await onOne.UntilValueAsync(Test, seen => seen is { IsGood: true, IsTrue: false });
        Assert.Equal("BadInvalidState", await onOne.WriteAsync(Test, true));
        Assert.Empty(await onTwo.EventsAsync("TelemetryAlarm"));
        Assert.DoesNotContain("TEST", (await one.CommandAsync("export", "events")).Output);

        var audit = string.Concat(Directory.GetFiles(one.Folder["data/logs"], "audit-*").Select(File.ReadAllText));
        Assert.Matches("Anonymous at .*Write of 90 to .*Bus15.*: Good", audit);
        Assert.Matches("Anonymous at .*Write of True to .*TestAlarm.*: Good", audit);

        // The substation comes back and joins the episode, which the operator had not seen.
        Assert.Equal("Good", await onOne.CallAsync("North.EpisodeAlarm.ShelvingState", "OneShotShelve"));
        await onTwo.UntilAsync(Alarm, seen => seen.Retain == false);
        grid.LastIsBad = false;
        Assert.Equal("Good", await onOne.WriteAsync(Outage, 0));
        await onTwo.UntilAsync(Alarm, seen => seen.Retain == true && seen.Message.Contains("Bus15", StringComparison.Ordinal));

        grid.LastIsBad = true;
        await onTwo.UntilAsync("TelemetryAlarm", seen => seen.Faults == "Bus15 is bad or missing");
        Assert.Equal("Good", await onTwo.WriteAsync("North.Alarms.Telemetry.Acknowledged", true));
        await onTwo.UntilAsync("TelemetryAlarm", seen => seen.AckedStateId == true);
        grid.Added[1] = double.NaN;
        await onTwo.UntilAsync("TelemetryAlarm", seen => seen.AckedStateId == false && seen.Faults!.Contains("Bus12", StringComparison.Ordinal));
    }
}
