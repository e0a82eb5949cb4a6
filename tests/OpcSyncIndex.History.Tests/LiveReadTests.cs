using Microsoft.Extensions.Logging.Abstractions;

namespace OpcSyncIndex.History.Tests;

/// <summary>The clock stands still, so nothing is committed unless someone asks for it.</summary>
public sealed class LiveReadTests(PostgresFixture fixture) : IClassFixture<PostgresFixture>, IDisposable
{
    private static readonly DateTime T0 = new(2026, 3, 1, 12, 0, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task SQLite_gives_what_was_seen_live() => GivesWhatWasSeenLiveAsync(connection: null);

    [NeedsFact(Postgres.Program)]
    public Task PostgreSQL_gives_what_was_seen_live() => GivesWhatWasSeenLiveAsync(fixture.Server.NewDatabase());

    private static List<double> Read(HistoryReader reader, int first = 0, int last = 100_000) =>
        [.. reader.Scans("North", ["a"], T0.AddSeconds(first), T0.AddSeconds(last)).Select(scan => scan.Values[0].Number)];

    private async Task GivesWhatWasSeenLiveAsync(string? connection)
    {
        var options = new HistoryOptions(_folder.Path) { ConnectionString = connection, AwaitsPresent = true };
        using var archive = Archive.Open(options, new StoppedClock(), NullLogger.Instance);
        var log = archive.OpenLog("North", ["a"]);
        Append(0, 5);

        // The server reads on a scheduler of one thread, which the wait for a new layout must not need.
        var serial = new TaskFactory(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
        Assert.Equal([0, 1, 2, 3, 4], await serial.StartNew(() => Read(archive.LiveReader)).WaitAsync(Wait.Patience));

        Append(5, 5);
        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], Read(archive.LiveReader));
        Assert.Equal([8, 7, 6, 5, 4, 3], Read(archive.LiveReader, 8, 3));
        Assert.Equal(5, Read(archive.Reader).Count);

        // A Good value stays, even before the commit.
        log.Append(T0, [new TagValue(TagQuality.Good, -1)]);
        Assert.Equal([0], Read(archive.LiveReader, 0, 0));

        // More than is kept in memory.
        Append(10, 21_000);
        Assert.Equal(21_010, Read(archive.LiveReader).Count);

        void Append(int first, int count)
        {
            foreach (var second in Enumerable.Range(first, count))
                log.Append(T0.AddSeconds(second), [new TagValue(TagQuality.Good, second)]);
        }
    }

    private sealed class StoppedClock : TimeProvider
    {
        public override long GetTimestamp() => 0;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }
}
