using System.Globalization;
using Microsoft.Data.Sqlite;

namespace OpcSyncIndex.Tests.Service;

public sealed class RestartTests(HmiHost hmis) : IClassFixture<HmiHost>
{
    private const string Power = "North.Substations.Bus4.ActivePower";

    [NeedsFact("node", "npm", "sh")]
    public async Task What_was_learned_and_what_operators_did_survive_and_raise_nothing_new()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        await service.StartAsync();
        await using var before = await hmis.ConnectAsync(service.Url);
        await before.WatchEventsAsync();
        await before.UntilValueAsync("North.Baseline", seen => seen.IsGood);
        grid.InStep = true;
        var raised = await before.UntilAsync("EpisodeAlarm", seen => seen.ActiveStateId == true);
        Assert.Equal("Good", await before.CallAsync("North.EpisodeAlarm.ShelvingState", "TimedShelve", milliseconds: 600_000));
        Assert.Equal("Good", await before.CallAsync("North.SwingAlarm", "Disable"));
        var baseline = (await before.ReadAsync("North.Baseline")).Number;
        await service.StopAsync();

        // With no backfill, the stop stays a gap.
        service.Settings["Sources"]![0]!["MaxBackfillHours"] = 0;
        await service.StartAsync();
        await using var after = await hmis.ConnectAsync(service.Url);
        await after.WatchEventsAsync();
        Assert.Equal("Good", await after.CallAsync("North.EpisodeAlarm", "Acknowledge", raised.EventId));
        await after.UntilAsync("EpisodeAlarm", seen => seen is { Quality: "Good", AckedStateId: true });

        Assert.All(await after.EventsAsync("EpisodeAlarm"), seen => Assert.Equal((true, true, raised.Time), (seen.ActiveStateId, seen.SuppressedOrShelved, seen.ActiveStateTransitionTime)));
        Assert.Empty(await after.EventsAsync("TelemetryAlarm"));
        Assert.False((await after.ReadAsync("North.Alarms.Swing.Enabled")).IsTrue);
        Assert.Equal(baseline, (await after.ReadAsync("North.Baseline")).Number);
        Assert.Contains(await after.HistoryAsync(Power), stored => stored.Status == "BadOutOfService");
        Assert.Equal(2, (await service.CommandAsync("export", "episodes")).Output.Trim().Split('\n').Length);
    }

    /// <summary>OPCSYNCINDEX_TEST_KILLS sets the number of rounds.</summary>
    [NeedsFact("node", "npm")]
    public async Task A_kill_at_any_moment_loses_no_acknowledgement_and_no_value_older_than_a_second()
    {
        var (random, rounds) = (new Random(1), int.Parse(Environment.GetEnvironmentVariable("OPCSYNCINDEX_TEST_KILLS") ?? "3", CultureInfo.InvariantCulture));
        await using var grid = new Grid { InStep = true };
        using var service = grid.Install();

        // The source's history must not mend what ours lost.
        service.Settings["Sources"]![0]!["MaxBackfillHours"] = 0;
        (service.Group["SwingLimitMw"], service.Group["SwingSeconds"]) = (1, 1);
        var published = new List<string>();
        for (var round = 0; ; round++)
        {
            await service.StartAsync();
            await using var hmi = await hmis.ConnectAsync(service.Url);
            await hmi.WatchAsync(Power);
            await hmi.WatchEventsAsync();
            var alarm = await hmi.UntilAsync("SwingAlarm", seen => seen.ActiveStateId == true);
            Assert.Equal((round > 0, round > 0 ? $"round {round - 1}" : ""), (alarm.AckedStateId, alarm.Comment));
            Assert.Empty(published.Except((await hmi.HistoryAsync(Power)).Select(stored => $"{stored}")));
            if (round == rounds)
                break;

            var scans = 12 + random.Next(15);
            await Wait.Until(async () => (await hmi.SeenAsync(Power)).Count(seen => seen.IsGood) >= scans);

            // Every other kill comes right on the heels of the operator's call, and the rest at a random later moment.
            Assert.Equal("Good", await hmi.CallAsync("North.SwingAlarm", round == 0 ? "Acknowledge" : "AddComment", alarm.EventId, $"round {round}"));
            if (round % 2 == 1)
            {
                scans += 3 + random.Next(10);
                await Wait.Until(async () => (await hmi.SeenAsync(Power)).Length >= scans);
            }

            var at = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
            service.Kill();
            published.AddRange((await hmi.SeenAsync(Power)).Where(value => value.IsGood && value.Received < at - 1000).Select(value => $"{value}"));
        }

        service.Kill();
        Assert.NotEmpty(published);
        using var database = new SqliteConnection($"Data Source={service.Folder["data/history.db"]};Pooling=false");
        database.Open();
        using var check = new SqliteCommand("PRAGMA integrity_check", database);
        Assert.Equal("ok", check.ExecuteScalar());
    }
}
