using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Reads the history of a group's tags, with those that are worked out from what is stored.</summary>
public static class ResultHistory
{
    /// <summary>A read that runs backwards works forwards through blocks of this many scans.</summary>
    private const int ScansPerBlock = 2000;

    /// <summary>Every tag of each group. The diagnostics are too few and too slow to need summaries.</summary>
    public static ISummarizedTags Summarized { get; } = new GroupTags();

    /// <summary>Every tag that the group has ever had.</summary>
    public static IReadOnlyList<string> TagsOf(HistoryReader history, string group)
    {
        var stored = history.Tags(group)
            .Where(tag => MovementTags.SpansOf(tag) is null)
            .Where(tag => !InputMeanings.IsColumn(tag) && !StoredLimits.IsColumn(tag))
            .ToList();
        var substations = stored.Select(ScanTags.SubstationOfInput).OfType<string>();

        // These came after the others were released, and an export's columns must keep their places.
        string[] later = [ScanTags.EpisodeKind, ScanTags.EpisodeSwing];
        return [.. stored.Except(later), .. ScanTags.MovementsOf(substations), .. later.Intersect(stored)];
    }

    /// <summary>As <see cref="HistoryReader.Scans"/>.</summary>
    public static IEnumerable<(DateTime Time, TagValue[] Values)> Scans(
        HistoryReader history, string owner, IReadOnlyList<string> tags, DateTime first, DateTime last)
    {
        if (tags.All(tag => ScanTags.SubstationOfMovement(tag) is null))
            return history.Scans(owner, tags, first, last);
        return first <= last ? Forwards(history, owner, tags, first, last) : Backwards(history, owner, tags, first, last);
    }

    private static IEnumerable<(DateTime, TagValue[])> Backwards(
        HistoryReader history, string group, IReadOnlyList<string> tags, DateTime newest, DateTime oldest)
    {
        var needed = tags.Select(tag => ScanTags.SubstationOfMovement(tag) is { } name ? ScanTags.ActivePower(name) : tag);
        string[] stored = [.. needed.Distinct()];
        foreach (var times in history.Scans(group, stored, newest, oldest).Select(scan => scan.Time).Chunk(ScansPerBlock))
        {
            var block = Forwards(history, group, tags, times[^1], times[0]).Select(scan => (scan.Time, scan.Values.ToArray()));
            foreach (var scan in block.Reverse())
                yield return scan;
        }
    }

    private static IEnumerable<(DateTime Time, TagValue[] Values)> Forwards(
        HistoryReader history, string group, IReadOnlyList<string> tags, DateTime first, DateTime last)
    {
        List<string> substations = [.. tags.Select(ScanTags.SubstationOfMovement).OfType<string>().Distinct()];
        var columns = history.Tags(group);
        var meanings = new InputMeanings(columns);
        List<string> spanColumns = [.. columns.Where(column => MovementTags.SpansOf(column) is not null)];
        var spans = spanColumns.ConvertAll(column => MovementTags.SpansOf(column)!);

        // The row that is read has the powers, the marks and the other stored tags; the movements are put after them.
        var others = tags.Where(tag => ScanTags.SubstationOfMovement(tag) is null);
        List<string> stored =
            [.. substations.Select(ScanTags.ActivePower).Concat(spanColumns).Concat(meanings.Columns).Union(others)];
        var places = stored.Concat(ScanTags.MovementsOf(substations)).Index().ToDictionary(tag => tag.Item, tag => tag.Index);
        int[] wanted = [.. tags.Select(tag => places[tag])];

        // Scans of format 1 name no spans.
        var usual = spans.FirstOrDefault() ?? new DetectorOptions();
        var leadSeconds = spans.Append(usual).Max(one => Math.Max(one.SwingSeconds, one.RampSeconds) + one.ScanSeconds);
        var begin = new DateTime(Math.Max(0, first.Ticks - TimeSpan.FromSeconds(leadSeconds).Ticks), DateTimeKind.Utc);

        var meters = substations.ConvertAll(_ => new StoredMovement());
        var row = new TagValue[places.Count];
        var values = new TagValue[tags.Count];
        foreach (var (time, read) in history.Scans(group, stored, begin, last))
        {
            var named = Array.FindIndex(read, substations.Count, spans.Count, value => value.Quality != TagQuality.Absent);
            var options = named < 0 ? usual : spans[named - substations.Count];
            read.CopyTo(row, 0);
            for (var at = 0; at < substations.Count; at++)
            {
                var marks = read.AsSpan(substations.Count + spans.Count, meanings.Columns.Count);
                var pair = row.AsSpan(stored.Count + (MovementTags.PerSubstation * at));
                meters[at].Add(time, read[at], meanings.MeaningIn(marks, substations[at]), options, pair);
            }

            for (var at = 0; at < values.Length; at++)
                values[at] = row[wanted[at]];
            if (time >= first && Array.Exists(values, value => value.Quality != TagQuality.Absent))
                yield return (time, values);
        }
    }

    /// <summary>One substation's swing and ramp, which start afresh where its input may have changed meaning.</summary>
    private sealed class StoredMovement
    {
        private MovementMeter _meter = new(loads: 1);
        private MovementTags _tags = new(substations: 1);
        private string? _meaning;

        public void Add(DateTime time, TagValue power, string? meaning, DetectorOptions options, Span<TagValue> pair)
        {
            if (power.HasValue && (meaning is null || meaning != _meaning))
            {
                _meter = new MovementMeter(loads: 1);
                _tags = new MovementTags(substations: 1);
                _meaning = meaning;
            }

            _meter.Add(time, [power.HasValue ? power.Number : double.NaN], options);
            _tags.Advance(time, options);
            _tags.Fill(substation: 0, power, _meter.Swings[0], _meter.Ramps[0], options, pair);
        }
    }

    private sealed class GroupTags : ISummarizedTags
    {
        public IReadOnlyList<string> TagsOf(HistoryReader history, string owner) =>
            history.Tags(owner).Contains(nameof(ScanResult.AggregatePower)) ? ResultHistory.TagsOf(history, owner) : [];

        public IEnumerable<(DateTime Time, TagValue[] Values)> Scans(
            HistoryReader history, string owner, IReadOnlyList<string> tags, DateTime first, DateTime last) =>
            ResultHistory.Scans(history, owner, tags, first, last);
    }
}
