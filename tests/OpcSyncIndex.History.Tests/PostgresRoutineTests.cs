using System.Diagnostics;
using Microsoft.Extensions.Logging.Abstractions;
using Npgsql;

namespace OpcSyncIndex.History.Tests;

/// <summary>What a database's administrators do to it: fail over, dump, restore and pool.</summary>
public sealed class PostgresRoutineTests(PostgresFixture fixture) : IClassFixture<PostgresFixture>, IDisposable
{
    private static readonly DateTime T0 = new(2026, 3, 1, 23, 59, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [NeedsTheory(Postgres.Program)]
    [InlineData("Target Session Attributes=read-write", true)]
    [InlineData("Load Balance Hosts=true;Target Session Attributes=primary", true)]
    [InlineData("Target Session Attributes=sometimes", false)]
    [InlineData("Minimum Pool Size=20", false)]
    [InlineData("SSL Mode=VerifyFull;Root Certificate=missing.pem", false)]
    [InlineData("Multiplexing=true;Pooling=false", false)]
    public async Task A_connection_string_works_or_is_refused_in_a_sentence(string setting, bool works)
    {
        try
        {
            using var archive = Open($"{fixture.Server.NewDatabase()};{setting}");
            Append(archive.OpenLog("North", ["a"]), T0, 1);
            Assert.Equal(works, await archive.FlushAsync());
            await Wait.Until(() => works == archive.Failure is null);
        }
        catch (HistoryRefusedException refusal) when (!works)
        {
            Assert.StartsWith("History.ConnectionString is not valid", refusal.Message);
        }
    }

    [NeedsFact(Postgres.Program)]
    public async Task History_goes_to_the_primary_and_follows_a_promotion()
    {
        using var primary = new Postgres();
        var database = NameOf(primary.NewDatabase());
        using var standby = new Postgres(primary);
        var both = $"Host=127.0.0.1:{standby.Port},127.0.0.1:{primary.Port};Username=test;Database={database}";
        using var archive = Open(both);
        var log = archive.OpenLog("North", ["a"]);
        Append(log, T0, 1);
        Assert.True(await archive.FlushAsync());
        await Wait.Until(() => HasArrived($"Host=127.0.0.1:{standby.Port};Username=test;Database={database}"));

        primary.Stop();
        Append(log, T0.AddSeconds(1), 2);
        Assert.False(await archive.FlushAsync());
        Assert.Equal([1], Read(both));
        standby.Promote();

        await Wait.Until(archive.FlushAsync);
        Assert.Equal([1, 2], Read(both));

        bool HasArrived(string connection)
        {
            try
            {
                return Read(connection) is [1];
            }
            catch (IOException)
            {
                return false;
            }
        }
    }

    [NeedsFact(Postgres.Program)]
    public async Task A_dump_across_midnight_holds_up_only_retention_and_can_be_restored()
    {
        const int Scans = 20_000;
        var connection = fixture.Server.NewDatabase();
        using var store = new PostgresStore(connection);
        using var archive = Open(connection);
        var log = archive.OpenLog("North", ["a"]);
        for (var scan = 0; scan < Scans; scan++)
            Append(log, T0.AddSeconds(-scan), 1);
        await Wait.Until(archive.FlushAsync);

        // Its output is more than a pipe holds, so it keeps its locks until we read on.
        using var dump = fixture.Server.StartClient("pg_dump", "--schema=opcsyncindex", NameOf(connection));
        var firstLine = await dump.StandardOutput.ReadLineAsync();
        var later = T0.AddDays(3);
        Append(log, T0.AddMinutes(1), 2);
        Append(log, later, 3);
        Assert.True(await archive.FlushAsync());
        Assert.Empty(store.Prune(later, TimeSpan.FromDays(1), long.MaxValue));
        Assert.Equal(Scans + 2, Read(connection).Count);
        Assert.Contains(store.Use(Partitions.Read), partition => partition.Day == later.Date.AddDays(2));

        File.WriteAllText(_folder["dump.sql"], $"{firstLine}\n{await dump.StandardOutput.ReadToEndAsync()}");
        await dump.WaitForExitAsync();
        await Wait.Until(() => store.Prune(later, TimeSpan.FromDays(1), long.MaxValue).ToList() is [_, ..]);
        Assert.Equal([3], Read(connection));

        var restored = fixture.Server.NewDatabase();
        Postgres.GiveToOwner(_folder);
        fixture.Server.RunClient("psql", "-q", "-v", "ON_ERROR_STOP=1", "-f", _folder["dump.sql"], NameOf(restored));
        Assert.Equal(Scans, Read(restored).Count);
    }

    [NeedsTheory(Postgres.Program, "pgbouncer")]
    [InlineData("session")]
    [InlineData("transaction")]
    public async Task A_pair_works_through_PgBouncer(string mode)
    {
        var port = Loopback.FreePort();
        var connection = $"Host=127.0.0.1;Port={port};Username=test;Database={NameOf(fixture.Server.NewDatabase())}";
        using var bouncer = StartBouncer(port, mode);
        try
        {
            using var one = Open(connection);
            using var other = Open(connection, "b");
            Append(one.OpenLog("North", ["a"]), T0, 1);
            Append(other.OpenLog("North", ["a"]), T0.AddDays(1), 2);
            await Wait.Until(one.FlushAsync);
            await Wait.Until(other.FlushAsync);
            Assert.Equal([1, 2], Read(connection));

            await one.JoinAsync([1], _ => { });
            await one.SaveAsync(new StoredState(StateKind.Learned, "North", [7]));
            await Wait.Until(() => other.LoadBest(StateKind.Learned, "North") is [7]);
        }
        finally
        {
            bouncer.Kill();
        }
    }

    private static string NameOf(string connection) => new NpgsqlConnectionStringBuilder(connection).Database!;

    private static void Append(ScanLog log, DateTime time, double value) =>
        log.Append(time, [new TagValue(TagQuality.Good, value)]);

    /// <summary>In transaction mode it wipes a session after each transaction, as a busy pool in effect does.</summary>
    private Process StartBouncer(int port, string mode)
    {
        File.WriteAllText(
            _folder["pgbouncer.ini"],
            $"""
            [databases]
            * = host=127.0.0.1 port={fixture.Server.Port} user=test
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = {mode}
            server_reset_query_always = 1
            """);
        Postgres.GiveToOwner(_folder);
        return Postgres.StartAsOwner("pgbouncer", "--quiet", _folder["pgbouncer.ini"]);
    }

    private Archive Open(string connection, string instance = "a") => Archive.Open(
        new HistoryOptions(_folder[instance]) { ConnectionString = connection, Instance = instance, AwaitsPresent = true },
        TimeProvider.System,
        NullLogger.Instance);

    private List<double> Read(string connection)
    {
        using var reader = HistoryReader.Open(new HistoryOptions(_folder.Path) { ConnectionString = connection });
        return [.. reader.Scans("North", ["a"], DateTime.MinValue, DateTime.MaxValue).Select(scan => scan.Values[0].Number)];
    }
}
