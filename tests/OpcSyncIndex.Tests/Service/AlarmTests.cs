namespace OpcSyncIndex.Tests.Service;

public sealed class AlarmTests(HmiHost hmis) : IClassFixture<HmiHost>
{
    [NeedsFact("node", "npm")]
    public async Task An_episode_and_its_swing_are_raised_held_through_lost_input_and_acknowledged_by_a_tag()
    {
        await using var grid = new Grid();
        using var relay = new Relay(grid.Port);
        using var service = grid.Install(relay.Url);
        (service.Group["SwingLimitMw"], service.Group["SwingSeconds"]) = (60, 1);
        await service.StartAsync();
        await using var hmi = await hmis.ConnectAsync(service.Url);
        await hmi.WatchEventsAsync();
        await hmi.UntilValueAsync("i=2267", seen => seen.Number == 255);

        grid.InStep = true;
        var episode = await hmi.UntilAsync("EpisodeAlarm", seen => seen.ActiveStateId == true);
        Assert.Matches(@"^North: [\d.]+ MW cycle.* at Bus\d+ \([\d.]+ MW\), ", episode.Message);
        Assert.Equal("High", (await hmi.UntilAsync("SwingAlarm", seen => seen.ActiveStateId == true)).LimitStateCurrentState);
        Assert.Equal(60, (await hmi.ReadAsync("North.SwingAlarm.HighLimit")).Number);

        relay.Refuses = true;
        relay.Cut();
        Assert.Contains("source ems is lost", (await hmi.UntilAsync("TelemetryAlarm", seen => seen.ActiveStateId == true)).Message);
        Assert.True((await hmi.UntilAsync("EpisodeAlarm", seen => seen.Quality == "BadNoCommunication")).ActiveStateId);
        Assert.Equal("BadNoCommunication", (await hmi.ReadAsync("North.SynchronizationIndex")).Status);
        Assert.Equal((1, 3, false), ((await hmi.ReadAsync("i=2267")).Number, (await hmi.ReadAsync("North.State")).Number, (await hmi.ReadAsync("Sources.ems.Connected")).IsTrue));

        Assert.True((await hmi.ReadAsync("North.Alarms.Episode.Active")).IsTrue);
        Assert.Equal("Good", await hmi.WriteAsync("North.Alarms.Episode.Acknowledged", true));
        Assert.True((await hmi.ReadAsync("North.Alarms.Episode.Acknowledged")).IsTrue);
        Assert.False((await hmi.ReadAsync("North.Alarms.Swing.Acknowledged")).IsTrue);

        (relay.Refuses, grid.InStep) = (false, false);
        await hmi.UntilAsync("EpisodeAlarm", seen => seen is { ActiveStateId: false, Retain: false });
        await hmi.UntilAsync("TelemetryAlarm", seen => seen is { ActiveStateId: false, Retain: true });
        await hmi.UntilAsync("SwingAlarm", seen => seen is { ActiveStateId: false, Retain: true });
        var told = await hmi.EventsAsync("EpisodeAlarm");
        Assert.Single(told.Where(seen => seen.ActiveStateId == true).DistinctBy(seen => seen.ActiveStateTransitionTime));
        Assert.Equal(told.OrderBy(seen => seen.EventId), (await hmi.StoredEventsAsync("EpisodeAlarm")).OrderBy(seen => seen.EventId));
    }

    [NeedsFact("node", "npm", "sh")]
    public async Task An_episode_during_an_outage_is_recorded_as_backfilled_and_raises_nothing()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        await service.StartAsync();
        await using var hmi = await hmis.ConnectAsync(service.Url);
        await hmi.UntilValueAsync("i=2267", seen => seen.Number == 255);
        await service.StopAsync();

        await grid.PlayAsync(scans: 30, inStep: true);
        await grid.PlayAsync(scans: 100, inStep: false);
        var restarted = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        await service.StartAsync();

        await using var later = await hmis.ConnectAsync(service.Url);
        List<Seen> stored = [];
        await Wait.Until(
            async () =>
            {
                stored = [.. (await later.HistoryAsync("North.EpisodeActive")).SkipWhile(scan => !scan.IsGood)];
                return stored.Exists(scan => scan.Time > restarted) && stored.TrueForAll(scan => scan.IsGood);
            },
            "every scan of the outage to be filled");
        Assert.All(stored.Zip(stored.Skip(1)), step => Assert.Equal(100, step.Second.Time - step.First.Time));
        Assert.Contains(stored, scan => scan.IsTrue);
        Assert.Matches(@"^\S+Z,\S+Z,.*,Bus4;Bus12;Bus15,.*,1,cycle,.*,North\s*$", Assert.Single((await service.CommandAsync("export", "episodes")).Output.Trim().Split('\n')[1..]));
        Assert.Empty(await later.StoredEventsAsync("EpisodeAlarm"));
    }

    [NeedsFact("node", "npm")]
    public async Task A_bad_tag_is_named_and_Recalibrate_learns_the_baseline_again()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        await service.StartAsync();
        await using var hmi = await hmis.ConnectAsync(service.Url);
        await hmi.WatchEventsAsync();
        await hmi.UntilValueAsync("North.Baseline", seen => seen.IsGood);

        grid.LastIsBad = true;
        Assert.Equal("Bus15 is bad or missing", (await hmi.UntilAsync("TelemetryAlarm", seen => seen.ActiveStateId == true)).Faults);
        Assert.Equal(("UncertainSubNormal", "Bad"), ((await hmi.ReadAsync("North.SynchronizationIndex")).Status, (await hmi.ReadAsync("North.Substations.Bus15.ActivePower")).Status));
        Assert.InRange((await hmi.ReadAsync("i=2267")).Number, 2, 199);
        Assert.True((await hmi.ReadAsync("North.Diagnostics.BadSamples")).Number > 0);

        Assert.Equal("Good", await hmi.CallAsync("North", "Recalibrate"));
        await hmi.UntilValueAsync("North.Baseline", seen => seen.Status == "BadWaitingForInitialData");
        Assert.Empty(await hmi.EventsAsync("SwingAlarm"));
    }
}
