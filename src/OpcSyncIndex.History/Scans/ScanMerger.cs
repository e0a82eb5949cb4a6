using System.Buffers;

namespace OpcSyncIndex.History;

/// <summary>The times of one series for which stored rows are wanted.</summary>
internal readonly record struct SeriesRange(long Series, long First, long Last);

/// <summary>
/// The rule for a scan that is written again, by a backfill, an edited group or a partner: a Good value stays for
/// good, under whichever layout it was stored, and every other value gives way to a better one.
/// </summary>
internal sealed class ScanMerger
{
    private readonly Dictionary<long, Part> _parts = [];
    private readonly Dictionary<string, List<Part>> _partsOfOwner = [];
    private readonly ArrayBufferWriter<byte> _scratch = new();

    public int LayoutCount { get; private set; }

    public void Know(Layout layout)
    {
        if (_parts.ContainsKey(layout.Id))
            return;
        LayoutCount++;
        if (!_partsOfOwner.TryGetValue(layout.Owner, out var ofOwner))
            _partsOfOwner[layout.Owner] = ofOwner = [];
        foreach (var series in layout.Series)
        {
            var part = new Part(layout.Owner, series, layout.ColumnsOf(series));
            foreach (var other in ofOwner.Where(other => other.Columns.Intersect(part.Columns).Any()))
            {
                other.Overlapping.Add(part);
                part.Overlapping.Add(other);
            }

            ofOwner.Add(part);
            _parts[series] = part;
        }
    }

    public string? OwnerOf(long series) => _parts.GetValueOrDefault(series)?.Owner;

    /// <summary>The rows to write. Each outranks the stored row that it replaces.</summary>
    /// <param name="readStored">Gives the stored rows in some ranges.</param>
    /// <param name="newestOf">Gives a series' newest time. Null if another writer may add to it at any moment.</param>
    public List<ScanRow> Merge(
        List<ScanRow> incoming,
        Func<IEnumerable<SeriesRange>, IEnumerable<ScanRow>> readStored,
        Func<long, long>? newestOf = null)
    {
        if (newestOf is not null && AreAllNew(incoming, newestOf))
            return incoming;

        var current = new Dictionary<(long Series, long Ticks), ScanRow>(incoming.Count);
        foreach (var row in readStored(RangesOf(incoming)))
            current[(row.Series, row.Ticks)] = row;

        var changed = new List<ScanRow>(incoming.Count);
        foreach (var row in incoming)
        {
            if (Merge(row, current) is { } merged)
            {
                current[(row.Series, row.Ticks)] = merged;
                changed.Add(merged);
            }
        }

        return changed;
    }

    private static TagValue[]? Decode(ScanRow row, Part part)
    {
        try
        {
            var values = new TagValue[part.Columns.Length];
            ScanCodec.Decode(row.Data, [.. Enumerable.Range(0, values.Length)], values);
            return values;
        }
        catch (IOException)
        {
            // A damaged row has nothing to keep.
            return null;
        }
    }

    /// <summary>
    /// Whether each row is later than all that its tags have stored, as live scans are. It notes them.
    /// </summary>
    private bool AreAllNew(List<ScanRow> rows, Func<long, long> newestOf)
    {
        var areAllNew = true;
        foreach (var row in rows)
        {
            if (!_parts.TryGetValue(row.Series, out var part))
            {
                areAllNew = false;
                continue;
            }

            var newest = part.Newest ??= newestOf(part.Series);
            part.Newest = Math.Max(newest, row.Ticks);
            foreach (var other in part.Overlapping)
                newest = Math.Max(newest, other.Newest ??= newestOf(other.Series));
            areAllNew &= row.Ticks > newest;
        }

        return areAllNew;
    }

    /// <summary>Runs of times, so that a backfill beside live scans does not read all that lies between.</summary>
    private IEnumerable<SeriesRange> RangesOf(List<ScanRow> rows)
    {
        const long LongestStepInRun = 2 * TimeSpan.TicksPerMinute;
        var runs = new List<SeriesRange>();
        foreach (var row in rows.OrderBy(row => (row.Series, row.Ticks)))
        {
            if (runs is [.., var run] && run.Series == row.Series && row.Ticks - run.Last <= LongestStepInRun)
                runs[^1] = run with { Last = row.Ticks };
            else
                runs.Add(new SeriesRange(row.Series, row.Ticks, row.Ticks));
        }

        foreach (var run in runs)
        {
            yield return run;
            foreach (var other in _parts.GetValueOrDefault(run.Series)?.Overlapping ?? [])
                yield return run with { Series = other.Series };
        }
    }

    /// <summary>Null if the row adds nothing.</summary>
    private ScanRow? Merge(ScanRow row, Dictionary<(long Series, long Ticks), ScanRow> current)
    {
        var hasStored = current.TryGetValue((row.Series, row.Ticks), out var stored);
        if (hasStored && stored.Data.AsSpan().SequenceEqual(row.Data))
            return null;
        if (!_parts.TryGetValue(row.Series, out var part))
            return row;
        var hasRivals = part.Overlapping.Exists(other => current.ContainsKey((other.Series, row.Ticks)));
        if ((!hasStored && !hasRivals) || Decode(row, part) is not { } values)
            return hasStored ? null : row;

        var before = hasStored ? Decode(stored, part) : null;
        for (var column = 0; before is not null && column < values.Length; column++)
        {
            if (!Replaces(values[column], before[column], outranks: row.Rank > stored.Rank))
                values[column] = before[column];
        }

        foreach (var other in part.Overlapping)
        {
            if (current.TryGetValue((other.Series, row.Ticks), out var rival))
                KeepGoodValues(rival, other, values, part, before);
        }

        if (before is not null && before.AsSpan().SequenceEqual(values))
            return null;
        var rank = hasStored ? Math.Max(row.Rank, stored.Rank + 1) : row.Rank;
        return row with { Rank = rank, Data = ScanCodec.Encode(values, _scratch) };
    }

    private static bool Replaces(TagValue fresh, TagValue stored, bool outranks)
    {
        if (stored.Quality == TagQuality.Good)
            return false;
        if (fresh.HasValue != stored.HasValue)
            return fresh.HasValue;
        return fresh.Quality == TagQuality.Good || outranks;
    }

    /// <summary>Copies in what another layout has stored as Good for the same tags.</summary>
    private static void KeepGoodValues(ScanRow rival, Part rivalPart, TagValue[] values, Part part, TagValue[]? before)
    {
        foreach (var (name, value) in rivalPart.Columns.Zip(Decode(rival, rivalPart) ?? []))
        {
            var column = Array.IndexOf(part.Columns, name);
            if (column >= 0 && value.Quality == TagQuality.Good && before?[column].Quality != TagQuality.Good)
                values[column] = value;
        }
    }

    private sealed class Part(string owner, long series, string[] columns)
    {
        public string Owner => owner;

        public long Series => series;

        public string[] Columns => columns;

        /// <summary>No stored row is later than this; null until that is needed.</summary>
        public long? Newest { get; set; }

        /// <summary>The parts of the owner's other layouts that have some of the same tags.</summary>
        public List<Part> Overlapping { get; } = [];
    }
}
