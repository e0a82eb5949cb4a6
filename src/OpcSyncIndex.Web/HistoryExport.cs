using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.History;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Web;

/// <summary>
/// The history of some groups, from one time through another, as CSV. A value that is not known is an empty cell. Each
/// method returns its number of rows.
/// </summary>
public sealed class HistoryExport(HistoryReader history, IReadOnlyList<string> groups, DateTime first, DateTime last)
{
    /// <summary>The only substation whose data is written, or named; null for all.</summary>
    public string? Substation { get; init; }

    /// <summary>The inputs in MW, a column for each substation.</summary>
    public long WriteInputs(Stream output, CancellationToken cancellation)
    {
        IReadOnlyList<string> InputsOf(string group) =>
            [.. history.Tags(group).Where(tag => ScanTags.SubstationOfInput(tag) is { } name && IsWanted(name))];

        return WriteScans(output, InputsOf, tag => ScanTags.SubstationOfInput(tag)!, cancellation);
    }

    /// <summary>Every tag, under its path below the group.</summary>
    public long WriteResults(Stream output, CancellationToken cancellation) =>
        WriteScans(output, WantedTags, tag => tag, cancellation);

    /// <summary>The columns of <c>analyze</c>'s episodes.csv, whether a backfill found each, and its group.</summary>
    public long WriteEpisodes(Stream output)
    {
        using var table = new EpisodeTable(output, isOfHistory: true);
        var episodes = InTimeOrder(group => history.Episodes(group, first, last), stored => stored.Episode.Start);
        var wanted = episodes.Where(
            one => Substation is null || one.Item.Episode.Substations.Any(member => IsWanted(member.Name)));
        return Each(wanted, one => table.Add(OwnPart(one.Item.Episode), (one.Item.Group, one.Item.Backfilled)));
    }

    /// <summary>The columns of <c>analyze</c>'s violations.csv, and the group.</summary>
    public long WriteViolations(Stream output)
    {
        using var table = new ViolationTable(output, isOfHistory: true);
        var violations = InTimeOrder(group => history.Violations(group, first, last), stored => stored.Violation.Start);
        var wanted = violations.Where(one => IsWanted(one.Item.Violation.Substation));
        return Each(wanted, one => table.Add(one.Item.Violation, one.Item.Group));
    }

    /// <param name="owner">The group whose alarms are wanted; null for all, with the sources' and the store's.</param>
    public long WriteEvents(Stream output, string? owner, Func<StoredEvent, AlarmEvent> decode)
    {
        using var csv = new CsvWriter(output);
        csv.Row(
        [
            "time", "owner", "alarm", "active", "acknowledged", "shelved", "suppressed", "enabled",
            "severity", "message", "user", "comment",
        ]);
        return Each(history.Events(owner, first, last).Select(decode), told =>
        {
            csv.Time(told.Time).Text(told.Owner).Text(told.Alarm);
            foreach (var flag in (bool[])[told.Active, told.Acknowledged, told.Shelved, told.Suppressed, told.Enabled])
                csv.Number(flag ? 1 : 0);
            csv.Number(told.Severity).Text(told.Message).Text(told.User).Text(told.Comment).EndRow();
        });
    }

    private bool IsWanted(string substation) => Substation is null || substation == Substation;

    private IReadOnlyList<string> WantedTags(string group) =>
        [.. ResultHistory.TagsOf(history, group).Where(tag => Substation is null || ScanTags.IsOf(Substation, tag))];

    /// <summary>The figures of all members together would tell what the others did.</summary>
    private Episode OwnPart(Episode episode)
    {
        if (episode.Substations.FirstOrDefault(member => member.Name == Substation) is not { } own)
            return episode;
        return episode with
        {
            Substations = [own],
            SwingMw = own.SwingMw ?? double.NaN,
            PeakIndex = double.NaN,
            CoincidenceFactor = double.NaN,
            ReserveImpactMw = double.NaN,
        };
    }

    private static long Each<T>(IEnumerable<T> items, Action<T> write)
    {
        var rows = 0L;
        foreach (var item in items)
        {
            write(item);
            rows++;
        }

        return rows;
    }

    private static void WriteRow(CsvWriter csv, DateTime time, TagValue[] row)
    {
        csv.Time(time);
        foreach (var value in row)
        {
            if (value.Text is { } text)
                csv.Text(text);
            else
                csv.Number(value.HasValue ? value.Number : double.NaN);
        }

        csv.EndRow();
    }

    /// <summary>Several groups share each row, and their names then come before the columns'.</summary>
    private long WriteScans(
        Stream output,
        Func<string, IReadOnlyList<string>> tagsOf,
        Func<string, string> titleOf,
        CancellationToken cancellation)
    {
        var tags = groups.ToDictionary(group => group, tagsOf);
        List<string> header = ["timestamp"];
        var offsets = new Dictionary<string, int>();
        foreach (var group in groups)
        {
            offsets[group] = header.Count - 1;
            header.AddRange(tags[group].Select(tag => groups.Count == 1 ? titleOf(tag) : $"{group}.{titleOf(tag)}"));
        }

        using var csv = new CsvWriter(output);
        csv.Row(header);
        var row = new TagValue[header.Count - 1];
        var rows = 0L;
        DateTime? pending = null;
        var scans = InTimeOrder(one => ResultHistory.Scans(history, one, tags[one], first, last), one => one.Time);
        foreach (var (group, scan) in scans)
        {
            cancellation.ThrowIfCancellationRequested();
            if (scan.Time != pending)
            {
                if (pending is { } time)
                    WriteRow(csv, time, row);
                Array.Clear(row);
                pending = scan.Time;
                rows++;
            }

            scan.Values.CopyTo(row, offsets[group]);
        }

        if (pending is { } lastTime)
            WriteRow(csv, lastTime, row);
        return rows;
    }

    /// <summary>Merges what each group gives in the order of time.</summary>
    private IEnumerable<(string Group, T Item)> InTimeOrder<T>(
        Func<string, IEnumerable<T>> read, Func<T, DateTime> timeOf)
    {
        var next = new PriorityQueue<IEnumerator<T>, (DateTime Time, int Group)>();
        foreach (var (index, group) in groups.Index())
            Advance(read(group).GetEnumerator(), index);
        while (next.TryDequeue(out var items, out var key))
        {
            yield return (groups[key.Group], items.Current);
            Advance(items, key.Group);
        }

        void Advance(IEnumerator<T> items, int group)
        {
            if (items.MoveNext())
                next.Enqueue(items, (timeOf(items.Current), group));
        }
    }
}
