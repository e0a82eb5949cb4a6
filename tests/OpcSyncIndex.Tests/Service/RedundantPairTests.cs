using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using Xunit.Abstractions;

namespace OpcSyncIndex.Tests.Service;

/// <summary>Two instances on one PostgreSQL database, and a node-opcua client that follows their ServiceLevel.</summary>
public sealed class RedundantPairTests(HmiHost hmis, ITestOutputHelper output) : IClassFixture<HmiHost>
{
    private const string Alarm = "EpisodeAlarm", Condition = "North.EpisodeAlarm", Level = "i=2267";

    [NeedsFact("node", "npm", "sh", Postgres.Program)]
    public async Task Kills_and_a_rolling_restart_in_an_episode_lose_and_repeat_nothing()
    {
        await using var pair = await Pair.StartAsync(hmis);
        var (a, b) = (pair.Instances[0], pair.Instances[1]);
        await using (var hmi = await hmis.ConnectAsync(a.Url))
        {
            await hmi.UntilValueAsync("i=11314", uris => uris.Value.GetArrayLength() == 2);
            Assert.Equal(3, (await hmi.ReadAsync("i=3709")).Number);
        }

        var raised = await pair.BeginEpisodeAsync();
        foreach (var instance in new[] { a, b })
        {
            instance.Kill();
            await pair.FollowsAsync(instance == a ? b : a);
            await pair.RestartAsync(instance);
        }

        // The EventId is from before both were killed.
        await using (var onA = await hmis.ConnectAsync(a.Url))
        await using (var onB = await hmis.ConnectAsync(b.Url))
        {
            Assert.Equal("Good", await onB.CallAsync(Condition, "Acknowledge", raised.EventId, "seen"));
            var spreading = Stopwatch.StartNew();
            await onA.UntilValueAsync($"{Condition}.AckedState.Id", seen => seen.IsTrue);
            output.WriteLine($"The acknowledgement showed on the other instance after {spreading.ElapsedMilliseconds} ms.");
            Assert.Equal("Good", await onA.CallAsync($"{Condition}.ShelvingState", "OneShotShelve"));
            await onB.UntilValueAsync("North.Alarms.Episode.Shelved", seen => seen.IsTrue);
        }

        foreach (var instance in pair.Instances)
        {
            await instance.StopAsync();
            await pair.RestartAsync(instance);
        }

        // One misses the end, and comes back believing that the episode goes on.
        a.Kill();
        await pair.FollowsAsync(b);
        var ended = await pair.EndEpisodeAsync();
        Assert.Equal((false, false), (ended.Retain, ended.SuppressedOrShelved));
        await pair.RestartAsync(a);
        await pair.AssertWholeAsync(episodes: 1);
    }

    /// <summary>OPCSYNCINDEX_TEST_OUTAGE sets the least number of seconds for which the database is stopped.</summary>
    [NeedsFact("node", "npm", Postgres.Program)]
    public async Task A_cut_source_and_a_stopped_database_lose_and_repeat_nothing()
    {
        await using var pair = await Pair.StartAsync(hmis);
        await using var onA = await hmis.ConnectAsync(pair.Instances[0].Url);
        await using var onB = await hmis.ConnectAsync(pair.Instances[1].Url);
        await onA.WatchEventsAsync();

        // The first instance goes blind in one episode, and misses its end and the start of the next.
        await pair.BeginEpisodeAsync();
        pair.Relay.Refuses = true;
        pair.Relay.Cut();
        await pair.FollowsAsync(pair.Instances[1]);
        await pair.EndEpisodeAsync();
        var second = await pair.BeginEpisodeAsync();
        await onA.UntilAsync(Alarm, seen => seen.ActiveStateTransitionTime == second.ActiveStateTransitionTime);
        pair.Relay.Refuses = false;
        await onA.UntilValueAsync(Level, seen => seen.Number == 255);
        await pair.EndEpisodeAsync();
        await onA.UntilAsync(Alarm, seen => seen.ActiveStateId == false);

        pair.Database.Stop();
        var stopped = Stopwatch.StartNew();
        foreach (var hmi in new[] { onA, onB })
            await hmi.UntilValueAsync(Level, seen => seen.Number is > 1 and < 200);
        await pair.BeginEpisodeAsync();
        var third = await onA.UntilAsync(Alarm, seen => seen.ActiveStateId == true);
        await onA.UntilAsync("TelemetryAlarm", seen => seen.Message.Contains("history is not being stored", StringComparison.Ordinal));
        Assert.Equal("Good", await onA.CallAsync(Condition, "Acknowledge", third.EventId));
        await pair.EndEpisodeAsync();
        await Wait.Until(() => stopped.Elapsed.TotalSeconds >= double.Parse(Environment.GetEnvironmentVariable("OPCSYNCINDEX_TEST_OUTAGE") ?? "0", CultureInfo.InvariantCulture));
        pair.Database.Start();
        await onB.UntilValueAsync($"{Condition}.AckedState.Id", seen => seen.IsTrue);
        foreach (var hmi in new[] { onA, onB })
            await hmi.UntilValueAsync(Level, seen => seen.Number == 255);

        await pair.AssertWholeAsync(episodes: 3);
        Assert.Equal(3, Pair.Activations(await onA.EventsAsync(Alarm)));
    }

    private sealed class Pair(HmiHost hmis) : IAsyncDisposable
    {
        private readonly Grid _grid = new();
        private Hmi _follower = null!;

        public Postgres Database { get; } = new();

        /// <summary>Between the first instance and the source.</summary>
        public Relay Relay => field ??= new(_grid.Port);

        public List<Installation> Instances { get; } = [];

        public static async Task<Pair> StartAsync(HmiHost hmis)
        {
            var pair = new Pair(hmis);
            var connection = pair.Database.NewDatabase();
            foreach (var source in new[] { pair.Relay.Url, null })
            {
                pair.Instances.Add(pair._grid.Install(source));
                pair.Instances[^1].Settings["History"] = new JsonObject { ["ConnectionString"] = connection };

                // The source's history must not mend what the pair loses.
                pair.Instances[^1].Settings["Sources"]![0]!["MaxBackfillHours"] = 0;
                await pair.RestartAsync(pair.Instances[^1]);
            }

            pair._follower = await hmis.OpenAsync();
            await pair._follower.AskAsync<object>("follow", new { urls = pair.Instances.Select(instance => instance.Url) });
            await pair.FollowsAsync(pair.Instances[0]);
            return pair;
        }

        /// <summary>How often an operator saw the alarm come: from inactive to active, or from acknowledged back to not.</summary>
        public static int Activations(IEnumerable<SeenEvent> events) => events.Prepend(null).Zip(events).Count(step =>
            (step.Second.ActiveStateId == true && step.First?.ActiveStateId != true) || (step.Second.AckedStateId == false && step.First is { AckedStateId: true, ActiveStateId: true }));

        public async Task RestartAsync(Installation instance)
        {
            await instance.StartAsync();
            await using var hmi = await hmis.ConnectAsync(instance.Url);
            await hmi.UntilValueAsync(Level, seen => seen.Number == 255);
        }

        public Task FollowsAsync(Installation instance) => Wait.Until(async () => await _follower.AskAsync<string>("followed") == instance.Url);

        public Task<SeenEvent> BeginEpisodeAsync()
        {
            _grid.InStep = true;
            return _follower.UntilAsync(Alarm, seen => seen.ActiveStateId == true);
        }

        public Task<SeenEvent> EndEpisodeAsync()
        {
            _grid.InStep = false;
            return _follower.UntilAsync(Alarm, seen => seen.ActiveStateId == false);
        }

        public async Task AssertWholeAsync(int episodes)
        {
            await using var hmi = await hmis.ConnectAsync(Instances[0].Url);

            // The newest rows may still wait for the partner's better ones, so history is judged up to now once it has moved on.
            var now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
            Seen[] history = [];
            await Wait.Until(async () => (history = await hmi.HistoryAsync("North.SynchronizationIndex"))[^1].Time > now + 3000);
            var stored = history.Where(scan => scan.Time <= now).SkipWhile(scan => !scan.IsGood).ToList();
            Assert.True(stored.Count > 100);
            Assert.All(stored.Zip(stored.Skip(1)), step => Assert.Equal((100, "Good"), (step.Second.Time - step.First.Time, step.Second.Status)));

            var followed = await _follower.EventsAsync(Alarm);
            Assert.True(Activations(followed) == episodes, string.Join('\n', followed));

            // An event that changes the active state has that change's time.
            SeenEvent[] changes = [];
            await Wait.Until(async () => (changes = [.. (await hmi.StoredEventsAsync(Alarm)).Where(seen => seen.Time == seen.ActiveStateTransitionTime)]) is [.., { ActiveStateId: false }] && changes.Length >= 2 * episodes);
            Assert.True(changes.Select(seen => seen.ActiveStateId).SequenceEqual(Enumerable.Range(0, 2 * episodes).Select(index => (bool?)(index % 2 == 0))), string.Join('\n', changes));
            var rows = (await Instances[1].CommandAsync("export", "episodes")).Output.Trim().Split('\n')[1..];
            Assert.Equal(episodes, rows.Length);
            Assert.All(rows, row => Assert.Matches(@"^\S+Z,\S+Z,.*,0,cycle,.*,North\s*$", row));
        }

        public async ValueTask DisposeAsync()
        {
            Instances.ForEach(instance => instance.Dispose());
            Relay.Dispose();
            Database.Dispose();
            await _grid.DisposeAsync();
        }
    }
}
