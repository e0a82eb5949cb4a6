using Microsoft.Extensions.Logging.Abstractions;

namespace OpcSyncIndex.History.Tests;

/// <summary>A summary is true or missing, whatever happens to its scans.</summary>
public sealed class SummaryTests(PostgresFixture fixture) : IClassFixture<PostgresFixture>, IDisposable
{
    private const int Step = 5;
    private const int ScansPerQuarter = 900 / Step;
    private static readonly DateTime T0 = new(2026, 3, 1, 23, 30, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();
    private readonly StoredTags _tags = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task SQLite_keeps_them_true() => KeepsThemTrueAsync(connection: null);

    [NeedsFact(Postgres.Program)]
    public Task PostgreSQL_keeps_them_true() => KeepsThemTrueAsync(fixture.Server.NewDatabase());

    [Theory]
    [InlineData("UPDATE scans SET data = x'31' WHERE time = (SELECT min(time) FROM scans)", "DELETE FROM quarters")]
    [InlineData("UPDATE summaries SET data = x'ff' WHERE quarter = 1", "SELECT 1")]
    public async Task Damage_costs_only_its_own_quarter(string damage, string then)
    {
        var options = OptionsFor(null);
        using (var archive = Open(options))
            await FillAsync(archive);
        using var store = new SqliteStore(options.HistoryFile);
        store.Use(connection => connection.Execute($"{damage}; {then}"));

        using var reopened = Open(options);
        Assert.True(await reopened.SummarizeAsync());
        Assert.Equal([1, 2, 3], Summarized(reopened).Keys);
    }

    private static Archive Open(HistoryOptions options) => Archive.Open(options, TimeProvider.System, NullLogger.Instance);

    private static DateTime TimeOf(int scan) => T0.AddSeconds(Step * scan);

    /// <summary>Four whole quarter-hours and a scan. Every hundredth is lost.</summary>
    private static async Task FillAsync(Archive archive)
    {
        var log = archive.OpenLog("North", ["a"]);
        for (var scan = 0; scan <= 4 * ScansPerQuarter; scan++)
            log.Append(TimeOf(scan), [new TagValue(scan % 100 == 0 ? TagQuality.Lost : TagQuality.Good, scan)]);
        await Wait.Until(archive.FlushAsync);
        await Wait.Until(archive.SummarizeAsync);
    }

    private static async Task BackfillAsync(Archive archive, int scan, double value)
    {
        archive.OpenLog("North", ["new", "a"]).Append(TimeOf(scan), [new(TagQuality.Good), new(TagQuality.Good, value)]);
        await Wait.Until(archive.FlushAsync);
    }

    /// <summary>The highest value of each summarized quarter-hour, by its number. Each is checked against its scans.</summary>
    private static Dictionary<int, double> Summarized(Archive archive)
    {
        var highest = new Dictionary<int, double>();
        foreach (var quarter in archive.Reader.Quarters("North", ["a"], DateTime.MinValue, DateTime.MaxValue))
        {
            var scans = archive.Reader.Scans("North", ["a"], quarter.Start, quarter.End.AddTicks(-1));
            var good = scans.Select(scan => scan.Values[0]).Where(value => value.HasValue).Select(value => value.Number).ToList();
            var trace = quarter.Tags[0]!.Good;
            Assert.Equal((good.Count, good.Sum(), good.Max()), (trace.Count, trace.Sum, trace.Highest.Number));
            highest[(int)((quarter.Start - T0) / Quarter.Length)] = trace.Highest.Number;
        }

        return highest;
    }

    private HistoryOptions OptionsFor(string? connection) =>
        new(_folder["a"]) { ConnectionString = connection, Instance = "a", AwaitsPresent = true, Summarized = _tags };

    private async Task KeepsThemTrueAsync(string? connection)
    {
        var options = OptionsFor(connection);
        using var archive = Open(options);
        using var partner = connection is null ? null : Open(options with { Directory = _folder["b"], Instance = "b" });
        var other = partner ?? archive;
        await FillAsync(archive);
        Assert.Equal([179, 359, 539, 719], Summarized(archive).Values);

        await BackfillAsync(other, scan: 200, value: 1000);
        Assert.Equal(1000, Summarized(archive).GetValueOrDefault(1, 1000));
        await Wait.Until(other.SummarizeAsync);
        Assert.Equal([179, 1000, 539, 719], Summarized(archive).Values);

        // This one lands after the summarizer has read the scans, and before it writes.
        _tags.AfterNextRead = () => BackfillAsync(other, scan: 700, value: 3000).Wait();
        await BackfillAsync(archive, scan: 600, value: 2000);
        await Wait.Until(archive.SummarizeAsync);
        await Wait.Until(() => _tags.AfterNextRead is null);
        Assert.Equal(3000, Summarized(archive).GetValueOrDefault(3, 3000));
        await Wait.Until(other.SummarizeAsync);
        Assert.Equal([179, 1000, 539, 3000], Summarized(archive).Values);

        // Midnight ends the second quarter-hour, and the third one's swings reach back into it.
        using SqlStore store = connection is null ? new SqliteStore(options.HistoryFile) : new PostgresStore(connection);
        await BackfillAsync(archive, scan: 20_000, value: 0);
        var now = T0.AddMinutes(30).AddDays(1);
        await Wait.Until(() => store.Prune(now, TimeSpan.FromDays(1), long.MaxValue).ToList() is [_, ..]);
        Assert.DoesNotContain(Summarized(archive).Keys, number => number < 2);
        Assert.Equal(3000, Summarized(archive)[3]);
        Assert.Equal(0, store.Use(open => open.Number("SELECT count(*) FROM summaries WHERE quarter NOT IN (SELECT id FROM quarters)")));
    }

    private sealed class StoredTags : ISummarizedTags
    {
        public Action? AfterNextRead { get; set; }

        public IReadOnlyList<string> TagsOf(HistoryReader history, string owner) => history.Tags(owner);

        public IEnumerable<(DateTime Time, TagValue[] Values)> Scans(
            HistoryReader history, string owner, IReadOnlyList<string> tags, DateTime first, DateTime last)
        {
            foreach (var scan in history.Scans(owner, tags, first, last))
                yield return scan;
            AfterNextRead?.Invoke();
            AfterNextRead = null;
        }
    }
}
