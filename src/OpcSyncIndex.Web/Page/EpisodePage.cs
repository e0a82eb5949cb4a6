using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <param name="Members">The largest first.</param>
/// <param name="Curves">The largest members' loads, laid over each other.</param>
/// <param name="Events">Of the group's episode alarm, oldest first.</param>
internal sealed record EpisodeDetail(
    EpisodeRow Episode, IReadOnlyList<MemberRow> Members, IReadOnlyList<Series> Curves, IReadOnlyList<AlarmEvent> Events);

internal sealed record MemberRow(
    string Name, double Share, double? SwingMw, double? DelaySeconds, string? Contact, string? Region);

/// <summary>All that is known of one episode.</summary>
internal sealed class EpisodePage(GroupSettings group, HistoryReader history, Func<StoredEvent, AlarmEvent> decode)
{
    private const string AlarmName = "EpisodeAlarm";
    private const int Stretches = 1000;
    private const int MostEvents = 200;

    /// <summary>A longer episode shows only its last so many scans, in which single cycles can still be seen.</summary>
    private const int MostScans = 600;
    private const int MarginScans = 20;

    /// <summary>An episode is often acknowledged after its end.</summary>
    private static readonly TimeSpan LongestAftermath = TimeSpan.FromDays(1);

    /// <summary>Null if no episode has that start. A partner may have raised it a little earlier, which then stands.</summary>
    public EpisodeDetail? Read(DateTime start)
    {
        var candidates = history.EpisodesDuring(group.Name, start, start, MostEvents);
        if (candidates.MaxBy(one => one.Episode.Start) is not { } stored)
            return null;
        var row = EpisodeRow.Of(stored, group.Regions());
        var members = stored.Episode.Substations.OrderByDescending(member => (member.SwingMw, member.Share)).ToList();
        var settings = group.Substations.ToDictionary(substation => substation.Name);
        MemberRow RowOf(SubstationShare member)
        {
            var own = settings.GetValueOrDefault(member.Name);
            return new(member.Name, member.Share, member.SwingMw, member.DelaySeconds, own?.Contact, own?.Region);
        }

        return new EpisodeDetail(row, members.ConvertAll(RowOf), Curves(row, [.. members.Take(ScanPlots.MostCurves)]), Events(row));
    }

    /// <summary>Each member's load less its mean, and moved back by its delay.</summary>
    private List<Series> Curves(EpisodeRow episode, List<SubstationShare> members)
    {
        var period = TimeSpan.FromSeconds(group.Detector.ScanSeconds);
        var to = (episode.Finish ?? episode.Through) + (MarginScans * period);
        var from = (episode.Onset ?? episode.Start) - (MarginScans * period);
        if (to - from > MostScans * period)
            from = to - (MostScans * period);

        var envelopes = members.ConvertAll(_ => new Envelope(from, to, Stretches));
        var tags = members.ConvertAll(member => ScanTags.ActivePower(member.Name));
        foreach (var (time, values) in history.Scans(group.Name, tags, from, to))
        {
            foreach (var (at, value) in values.Index())
                envelopes[at].Add(time.AddSeconds(-members[at].DelaySeconds ?? 0), value.HasValue ? value.Number : double.NaN);
        }

        return [.. envelopes.Zip(members, (envelope, member) => Centred(envelope.ToSeries(member.Name)))];
    }

    private static Series Centred(Series series)
    {
        var mean = series.Y.Where(double.IsFinite).DefaultIfEmpty().Average();
        return series with { Y = [.. series.Y.Select(value => value - mean)] };
    }

    /// <summary>From its start until the alarm is raised for a later one. A long episode gives its first and its last events.</summary>
    private List<AlarmEvent> Events(EpisodeRow episode)
    {
        IEnumerable<AlarmEvent> Between(DateTime first, DateTime last) =>
            history.Events(group.Name, first, last).Select(decode).Where(told => told.Alarm == AlarmName);

        var early = Between(episode.Start, episode.Through).Take(MostEvents / 2);
        var late = Between(episode.Through, episode.Start).Take(MostEvents / 2);
        var aftermath = Between(episode.Through, episode.Through + LongestAftermath).TakeWhile(told => !told.Active).Take(MostEvents);
        return [.. early.Concat(late).Concat(aftermath).Distinct().OrderBy(told => told.Time)];
    }
}
