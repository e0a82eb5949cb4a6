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
}
