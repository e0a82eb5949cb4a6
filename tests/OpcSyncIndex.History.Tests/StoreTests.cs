using System.Globalization;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.History.Tests;

/// <summary>What every store must do.</summary>
public abstract class StoreTests : IDisposable
{
    protected static readonly DateTime T0 = new(2026, 3, 1, 23, 59, 0, DateTimeKind.Utc);

    private protected TempFolder Folder { get; } = new();

    protected abstract HistoryOptions Options { get; }

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static TagValue Good(double number) => new(TagQuality.Good, number);

    protected static Archive Open(HistoryOptions options) => Archive.Open(options, TimeProvider.System, NullLogger.Instance);

    protected static List<(double Seconds, TagValue Value)> Read(HistoryReader reader, string tag, double first = -1e7, double last = 1e8) =>
        [.. reader.Scans("North", [tag], T0.AddSeconds(first), T0.AddSeconds(last)).Select(scan => ((scan.Time - T0).TotalSeconds, scan.Values[0]))];

    protected static StoredEpisode Episode(int start, int through, bool ended, bool backfilled = false) => new(
        "North", new(T0.AddSeconds(start), ended ? T0.AddSeconds(through) : null, 0.9, [new("Bus'4", 0.6), new("Bus12", 0.4)], through, 1.4, 20), T0.AddSeconds(through), backfilled);

    [Fact]
    public virtual async Task Values_come_back_exactly_in_both_directions()
    {
        var random = new Random(1);
        string[] tags = [.. Enumerable.Range(0, 150).Select(index => $"tag'{index}")];
        var scans = Enumerable.Range(0, 120).Select(_ => Array.ConvertAll(tags, _ => random.Next(7) switch
        {
            0 => new TagValue(TagQuality.Bad),
            1 => new(TagQuality.Uncertain, Text: "Zürich;=1+1"),
            2 => Good(random.Next(-2, 300)),
            3 => Good((float)random.NextDouble()),
            _ => Good(random.NextDouble() * 1e3),
        })).ToList();
        using (var archive = Open(Options))
        {
            var log = archive.OpenLog("North", tags);
            foreach (var (index, values) in scans.Index())
                log.Append(T0.AddSeconds(index).AddTicks(7), values);
            Assert.True(await archive.FlushAsync());
        }

        using var reader = HistoryReader.Open(Options);
        Assert.Equal(tags, reader.Tags("North"));
        Assert.Equal(scans, reader.Scans("North", tags, T0, T0.AddDays(1)).Select(scan => scan.Values.ToArray()));
        Assert.Equal(scans[10..101].Select(scan => scan[130]).Reverse(), Read(reader, tags[130], 101, 10).Select(entry => entry.Value));
        Assert.Equal(T0.AddTicks(7), reader.Scans("North", tags, T0.AddTicks(7), T0.AddTicks(7)).Single().Time);
    }

    [Fact]
    public virtual async Task Episodes_at_once_stay_apart_and_two_accounts_of_one_are_joined()
    {
        static StoredEpisode Of(int start, int through, params string[] names) => new(
            "North",
            new(T0.AddSeconds(start), null, 0.9, [.. names.Select(name => new SubstationShare(name, 0.5) { SwingMw = 7 })], 14, 1.4, 5)
            {
                Kind = EpisodeKind.Cycle,
                PeriodSeconds = 12,
                Onset = T0,
            },
            T0.AddSeconds(through),
            Backfilled: false);

        using var archive = Open(Options);
        foreach (var account in new[] { Of(10, 900, "A", "B"), Of(500, 600, "A", "B", "C"), Of(12, 901, "A", "B"), Of(20, 30, "D", "E") })
        {
            archive.Add(account);
            await archive.FlushAsync();
        }

        var during = archive.Reader.EpisodesDuring("North", T0.AddSeconds(550), T0.AddSeconds(560), limit: 10);
        Assert.Equal([(T0.AddSeconds(10), "A;B"), (T0.AddSeconds(500), "A;B;C")], during.Select(one => (one.Episode.Start, one.Episode.SubstationNames)));
        Assert.Equal(["North cycle 12 14 A;B", "North cycle 12 14 D;E", "North cycle 12 14 A;B;C"],
            Select("group_name, kind, period_s, swing_mw, substations FROM episode_list ORDER BY start_time"));
        Assert.Equal(["2026-03-01T23:59:20 2026-03-01T23:59:00"], Select("start_time, onset_time FROM episode_list WHERE substations = 'D;E'"));
        Assert.Equal(["A 14"], Select("substation, sum(swing_mw) FROM episode_members WHERE substation = 'A' GROUP BY substation"));
    }

    [Fact]
    public virtual async Task Accounts_of_a_violation_within_a_minute_are_one()
    {
        static Violation Of(int start, int end, double peak, string name = "Bus'4") =>
            new(T0.AddSeconds(start), T0.AddSeconds(end), name, LimitRule.Ramp, peak, 10);

        using var archive = Open(Options);
        Violation[] many = [.. Enumerable.Range(0, 450).Select(site => Of(300, 301, 11, $"Site{site}"))];
        foreach (var accounts in new[] { [Of(0, 5, 12)], [Of(65, 70, 15), Of(131, 131, 11)], many })
        {
            Array.ForEach(accounts, violation => archive.Add(new StoredViolation("North", violation)));
            await archive.FlushAsync();
        }

        var stored = archive.Reader.Violations("North", T0, T0.AddDays(1)).Select(one => one.Violation).ToList();
        Assert.Equal([Of(0, 70, 15), Of(131, 131, 11)], stored[..2]);
        Assert.Equal(many.OrderBy(one => one.Substation), stored[2..].OrderBy(one => one.Substation));
        Assert.Equal(["North 2026-03-01T23:59:00 2026-03-02T00:00:10 Bus'4 ramp 15 10"], Select("* FROM violation_list WHERE peak_mw > 12"));
    }

    [Fact]
    public virtual async Task Each_band_has_its_own_violations_with_the_time_of_their_peak()
    {
        static Violation Of(string band, int end, double peak, int peakAt) =>
            new(T0, T0.AddSeconds(end), "A", LimitRule.Band, peak, 10) { Band = band, PeakAt = T0.AddSeconds(peakAt) };

        using var archive = Open(Options);
        Violation[][] rounds = [[Of("Fast", 5, 12, 3), Of("Slow", 5, 20, 4)], [Of("Fast", 9, 15, 8), Of("Slow", 9, 11, 9)]];
        foreach (var accounts in rounds)
        {
            Array.ForEach(accounts, violation => archive.Add(new StoredViolation("North", violation)));
            await archive.FlushAsync();
        }

        var stored = archive.Reader.Violations("North", T0, T0.AddDays(1)).Select(one => one.Violation);
        Assert.Equal([Of("Fast", 9, 15, 8), Of("Slow", 9, 20, 4)], stored);
    }

    [Fact]
    public virtual async Task A_gap_is_marked_and_a_better_scan_replaces_a_worse_one()
    {
        using var archive = Open(Options);
        var live = archive.OpenLog("North", ["a"], TimeSpan.FromSeconds(1), last: T0);
        live.Append(T0.AddSeconds(5), [new(TagQuality.Lost)]);
        live.Append(T0.AddSeconds(6), [Good(6)]);
        await archive.FlushAsync();
        Assert.Equal([(1, new(TagQuality.Down)), (5, new(TagQuality.Lost)), (6, Good(6))], Read(archive.Reader, "a"));

        var past = archive.OpenLog("North", ["a"]);
        past.Append(T0.AddSeconds(1), [Good(1)]);
        past.Append(T0.AddSeconds(5), [Good(5)]);
        past.Append(T0.AddSeconds(6), [Good(-1)]);
        await archive.FlushAsync();
        Assert.Equal([(1, Good(1)), (5, Good(5)), (6, Good(6))], Read(archive.Reader, "a"));
    }

    [Fact]
    public virtual async Task A_tag_keeps_its_history_when_its_group_is_edited()
    {
        using var archive = Open(Options);
        var before = archive.OpenLog("North", ["a", "b"], TimeSpan.FromSeconds(1));
        before.Append(T0, [Good(1), Good(2)]);
        before.MarkDown();
        archive.OpenLog("North", ["c", "a"]).Append(T0.AddSeconds(1), [Good(3), Good(4)]);
        await archive.FlushAsync();

        Assert.Equal([(0, Good(1)), (1, Good(4))], Read(archive.Reader, "a"));
        Assert.Equal([(0, Good(2)), (1, new(TagQuality.Down))], Read(archive.Reader, "b"));
    }

    [Fact]
    public virtual async Task A_good_value_stays_whichever_layout_writes_its_scan_again()
    {
        using var archive = Open(Options);
        archive.OpenLog("North", ["sum", "a"]).Append(T0, [Good(603), new(TagQuality.Bad)]);
        await archive.FlushAsync();
        archive.OpenLog("North", ["sum", "a"]).Append(T0, [Good(1), new(TagQuality.Uncertain, 1)]);
        archive.OpenLog("North", ["sum", "a", "d"]).Append(T0, [Good(1004), Good(2), Good(401)]);
        await archive.FlushAsync();

        Assert.Equal([Good(603), Good(2), Good(401)], archive.Reader.Scans("North", ["sum", "a", "d"], T0, T0).Single().Values);
    }

    [Fact]
    public virtual async Task Events_with_one_time_are_paged_without_loss_or_repeat()
    {
        using var archive = Open(Options);
        var events = Enumerable.Range(0, 450).Select(index => new StoredEvent(index % 2 == 0 ? "North" : "South", T0.AddSeconds(index / 300), [(byte)(index >> 8), (byte)index], [1])).ToList();
        events.Concat(events).ToList().ForEach(archive.Add);
        await archive.FlushAsync();

        Assert.Equal(events.Select(stored => stored.Id), archive.Reader.Events(null, T0, T0.AddSeconds(1)).Select(stored => stored.Id));
        Assert.Equal(events.Where(stored => stored.Group == "South").Select(stored => stored.Id).Reverse(), archive.Reader.Events("South", T0.AddSeconds(1), T0).Select(stored => stored.Id));
    }

    [Fact]
    public virtual async Task Overlapping_accounts_are_one_episode()
    {
        using var archive = Open(Options);
        foreach (var account in new[] { Episode(11, 15, false), Episode(10, 30, true, backfilled: true), Episode(11, 20, false), Episode(40, 50, true, backfilled: true) })
        {
            archive.Add(account);
            await archive.FlushAsync();
        }

        var episodes = archive.Reader.Episodes("North", T0, T0.AddDays(1)).ToList();
        Assert.Equal([(T0.AddSeconds(10), T0.AddSeconds(30), false), (T0.AddSeconds(40), T0.AddSeconds(50), true)], episodes.Select(stored => (stored.Episode.Start, stored.Episode.End!.Value, stored.Backfilled)));
        Assert.Equal(Episode(0, 0, false).Episode.Substations, episodes[0].Episode.Substations);
    }

    [Fact]
    public virtual async Task State_survives_a_restart()
    {
        using (var archive = Open(Options))
            Assert.True(await archive.SaveAsync(new(StateKind.Alarm, "North.EpisodeAlarm", [1, 2])));
        using var reopened = Open(Options);
        Assert.Equal([1, 2], reopened.Load(StateKind.Alarm, "North.EpisodeAlarm"));
        Assert.Null(reopened.LoadBest(StateKind.Learned, "North.EpisodeAlarm"));
    }

    [Fact]
    public virtual Task Retention_by_age_drops_old_scans_and_keeps_episodes() => RetainAsync(bySize: false);

    [Fact]
    public virtual Task Retention_by_size_drops_only_the_oldest_scans() => RetainAsync(bySize: true);

    private async Task RetainAsync(bool bySize)
    {
        using (var archive = Open(Options with { Retention = TimeSpan.FromDays(1000) }))
        {
            var log = archive.OpenLog("North", ["a"]);
            for (var minute = 0; minute < 10 * 1440; minute++)
                log.Append(T0.AddMinutes(minute), [new(TagQuality.Good, Text: new('x', 100))]);
            if (bySize)
                log.Append(T0.AddYears(70), [Good(0)]);
            archive.Add(Episode(0, 10, true));
            archive.Add(new StoredEvent("North", T0, [1], [1]));
            await archive.FlushAsync();
        }

        using var reopened = Open(bySize ? Options with { Retention = TimeSpan.FromDays(1000), MaxBytes = 1 << 20 } : Options with { Retention = TimeSpan.FromDays(3) });
        await Wait.Until(() => Read(reopened.Reader, "a").Count < 6 * 1440 && !reopened.Reader.Events(null, T0, T0).Any());
        Assert.InRange(Read(reopened.Reader, "a").Count, 1440, 6 * 1440);
        Assert.Single(reopened.Reader.Episodes("North", T0, T0));
    }

    /// <summary>Each row as its cells, with times to the second.</summary>
    private List<string> Select(string query)
    {
        static string TextOf(object cell) => cell switch
        {
            DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
            string and [.., 'Z'] and var time => time[..19],
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture)!,
        };

        using SqlStore store = Options.ConnectionString is { } connection ? new PostgresStore(connection) : new SqliteStore(Options.HistoryFile);
        return store.Use(open => open.Query($"SELECT {query}", row => string.Join(' ', Enumerable.Range(0, row.FieldCount).Select(row.GetValue).Select(TextOf))));
    }
}
