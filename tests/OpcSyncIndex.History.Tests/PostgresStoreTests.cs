namespace OpcSyncIndex.History.Tests;

public sealed class PostgresFixture : IDisposable
{
    private readonly Lazy<Postgres> _server = new(() => new());

    internal Postgres Server => _server.Value;

    public void Dispose()
    {
        if (_server.IsValueCreated)
            Server.Dispose();
    }
}

public sealed class PostgresStoreTests(PostgresFixture fixture) : StoreTests, IClassFixture<PostgresFixture>
{
    protected override HistoryOptions Options => field ??= new(Folder.Path) { ConnectionString = fixture.Server.NewDatabase(), Instance = "a" };

    // The common tests are named again only so that they can skip where PostgreSQL is missing.
    [NeedsFact(Postgres.Program)]
    public override Task Values_come_back_exactly_in_both_directions() => base.Values_come_back_exactly_in_both_directions();

    [NeedsFact(Postgres.Program)]
    public override Task A_gap_is_marked_and_a_better_scan_replaces_a_worse_one() => base.A_gap_is_marked_and_a_better_scan_replaces_a_worse_one();

    [NeedsFact(Postgres.Program)]
    public override Task A_tag_keeps_its_history_when_its_group_is_edited() => base.A_tag_keeps_its_history_when_its_group_is_edited();

    [NeedsFact(Postgres.Program)]
    public override Task A_good_value_stays_whichever_layout_writes_its_scan_again() =>
        base.A_good_value_stays_whichever_layout_writes_its_scan_again();

    [NeedsFact(Postgres.Program)]
    public override Task Events_with_one_time_are_paged_without_loss_or_repeat() => base.Events_with_one_time_are_paged_without_loss_or_repeat();

    [NeedsFact(Postgres.Program)]
    public override Task Overlapping_accounts_are_one_episode() => base.Overlapping_accounts_are_one_episode();

    [NeedsFact(Postgres.Program)]
    public override Task Episodes_at_once_stay_apart_and_two_accounts_of_one_are_joined() => base.Episodes_at_once_stay_apart_and_two_accounts_of_one_are_joined();

    [NeedsFact(Postgres.Program)]
    public override Task Accounts_of_a_violation_within_a_minute_are_one() => base.Accounts_of_a_violation_within_a_minute_are_one();

    [NeedsFact(Postgres.Program)]
    public override Task Each_band_has_its_own_violations_with_the_time_of_their_peak() => base.Each_band_has_its_own_violations_with_the_time_of_their_peak();

    [NeedsFact(Postgres.Program)]
    public override Task State_survives_a_restart() => base.State_survives_a_restart();

    [NeedsFact(Postgres.Program)]
    public override Task Retention_by_age_drops_old_scans_and_keeps_episodes() => base.Retention_by_age_drops_old_scans_and_keeps_episodes();

    [NeedsFact(Postgres.Program)]
    public override Task Retention_by_size_drops_only_the_oldest_scans() => base.Retention_by_size_drops_only_the_oldest_scans();

    [NeedsFact(Postgres.Program)]
    public async Task Writes_wait_on_disk_while_the_database_is_away_even_across_a_restart()
    {
        var options = Options;
        fixture.Server.Stop();
        try
        {
            using var archive = Open(options);
            archive.OpenLog("North", ["a"]).Append(T0, [Good(1)]);
            Assert.True(await archive.SaveAsync(new(StateKind.Alarm, "x", [1])));
            Assert.False(await archive.FlushAsync());
            Assert.StartsWith("PostgreSQL", archive.Failure);
            Assert.Throws<IOException>(() => Read(archive.Reader, "a"));
        }
        finally
        {
            fixture.Server.Start();
        }

        using var reopened = Open(options);
        await Wait.Until(reopened.FlushAsync);
        Assert.Equal([(0, Good(1))], Read(reopened.Reader, "a"));
    }

    [NeedsFact(Postgres.Program)]
    public async Task A_refused_row_and_a_damaged_entry_are_set_aside_and_the_spool_drains()
    {
        var log = new LogBook();
        using var archive = Archive.Open(Options, TimeProvider.System, log);
        using var database = new PostgresStore(Options.ConnectionString!);
        using var spool = new SqliteStore(Options.SpoolFile);
        database.Use(connection => connection.Execute($"ALTER TABLE scans ADD CHECK (time <> {T0.AddSeconds(1).Ticks})"));
        spool.Use(connection => connection.Execute("INSERT INTO spool (batch) VALUES (x'ff')"));

        var scans = archive.OpenLog("North", ["a"]);
        for (var second = 0; second < 3; second++)
            scans.Append(T0.AddSeconds(second), [Good(second)]);
        await Wait.Until(archive.FlushAsync);

        Assert.Equal([(0, Good(0)), (2, Good(2))], Read(archive.Reader, "a"));
        Assert.Empty(spool.ReadSpool(limit: 1));
        Assert.Equal(2, archive.SavedKeys(StateKind.SetAside).Count);
        Assert.Equal(1, log.Count("is set aside"));
    }

    [NeedsFact(Postgres.Program)]
    public async Task Retention_runs_while_writes_fail()
    {
        using var archive = Open(Options with { Retention = TimeSpan.FromDays(1), AwaitsPresent = true });
        using var database = new PostgresStore(Options.ConnectionString!);
        var scans = archive.OpenLog("North", ["a"]);
        scans.Append(T0, [Good(0)]);
        scans.Append(T0.AddDays(5), [Good(5)]);
        await Wait.Until(archive.FlushAsync);

        database.Use(connection => connection.Execute("ALTER TABLE scans ADD CHECK (false) NOT VALID"));
        scans.Append(T0.AddDays(5).AddSeconds(1), [Good(6)]);
        await Wait.Until(() => archive.Failure is not null);
        archive.CountAgeFrom(() => T0.AddDays(5));

        using var reader = HistoryReader.Open(Options);
        await Wait.Until(() => Read(reader, "a") is [{ Value.Number: 5 }]);
        Assert.Empty(archive.SavedKeys(StateKind.SetAside));
    }

    [NeedsFact(Postgres.Program)]
    public async Task Instances_see_each_others_states()
    {
        using var one = Open(Options);
        using var other = Open(Options with { Directory = Folder["other"], Instance = "b" });
        var heard = new System.Collections.Concurrent.ConcurrentQueue<Peer>();
        await one.JoinAsync([1], _ => { });
        await other.JoinAsync([2], peers => peers?.ToList().ForEach(heard.Enqueue));
        await other.SaveAsync(new(StateKind.Learned, "North", [8]));
        await one.SaveAsync(new(StateKind.Learned, "North", [7]));
        await one.SaveAsync(new(StateKind.Alarm, "x", [3]));

        await Wait.Until(() => heard.Any(peer => peer is { Instance: "a", IsAlive: true, ChangedAlarms: [{ Key: "x", Data: [3] }] }));
        await Wait.Until(() => other.LoadBest(StateKind.Learned, "North") is [7]);
    }

    [NeedsFact(Postgres.Program)]
    public async Task A_SQLite_history_moves_over_whole_and_twice_is_as_once()
    {
        using (var archive = Open(Options with { ConnectionString = null }))
        {
            var log = archive.OpenLog("North", ["a"]);
            for (var second = 0; second < 6000; second++)
                log.Append(T0.AddSeconds(second), [Good(second)]);
            archive.Add(Episode(0, 10, true));
            archive.Add(new StoredEvent("North", T0, [1], [2]));
            await archive.SaveAsync(new(StateKind.Learned, "North", [7]));
        }

        HistoryMove.Run(Options, CancellationToken.None);
        Assert.Equal((6000, 1, 1), HistoryMove.Run(Options, CancellationToken.None));

        using var moved = Open(Options);
        Assert.Equal(Enumerable.Range(0, 6000).Select(second => ((double)second, Good(second))), Read(moved.Reader, "a"));
        Assert.Single(moved.Reader.Episodes("North", T0, T0));
        Assert.Equal([2], moved.Reader.Events("North", T0, T0).Single().Data);
        Assert.Equal([7], moved.Load(StateKind.Learned, "North"));
    }

    [NeedsFact(Postgres.Program)]
    public void A_newer_database_is_refused()
    {
        using (var store = new PostgresStore(Options.ConnectionString!))
            store.Use(connection => connection.Execute("UPDATE format SET version = 99"));
        Assert.Contains("format 99", Assert.Throws<HistoryRefusedException>(() => Open(Options)).Message);
    }

    [Fact]
    public void A_bad_connection_string_is_refused_without_being_quoted() =>
        Assert.DoesNotContain("hunter2", Assert.Throws<HistoryRefusedException>(() => Open(new(Folder.Path) { ConnectionString = "postgres://me:hunter2@127.0.0.1/db" })).ToString());
}
