using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>How plainly a column's labels mark series that run side by side in time.</summary>
internal enum Interleaving { None, Irregular, Regular, SharedStamps }

/// <summary>
/// The combinations of labels in the columns that may name tags, over the whole file: its first rows may all be of one
/// tag.
/// </summary>
internal sealed class KeyCensus
{
    /// <summary>The earliest stamps of a series that are compared with another's.</summary>
    private const int Stamps = 64;

    private readonly Dictionary<string, Entry> _entries = new(StringComparer.Ordinal);

    private KeyCensus(List<Column> columns) => Columns = columns;

    public List<Column> Columns { get; }

    public long Rows { get; private set; }

    /// <summary>
    /// Columns with too many labels to count are dropped, unless their header says that they name tags.
    /// </summary>
    public static KeyCensus Take(
        TableFormat format, int firstLine, TimeColumn time, List<Column> columns, CancellationToken cancellation)
    {
        while (true)
        {
            var census = new KeyCensus(columns);
            using var table = format.Open();
            if (columns.Count == 0 || census.TryCount(table, firstLine, time, cancellation))
                return census;
            var most = columns.MaxBy(column => census.Labels(column).Count)!;
            if (Headers.Is(Headers.Tag, most.Header) && !Headers.IsBookkeeping(most.Header))
            {
                throw table.Error(
                    $"the file passes the limit of {Limits.Tags} tags. Export fewer, or check --tag-column.");
            }
            columns = columns.FindAll(column => column != most);
        }
    }

    /// <summary>The column's labels and the rows that have each, the commonest first.</summary>
    public List<KeyValuePair<string, long>> Labels(Column column)
    {
        var place = Columns.IndexOf(column);
        var labels = _entries.Values.AggregateBy(entry => entry.Cells[place], 0L, (rows, entry) => rows + entry.Rows);
        return [.. labels.OrderByDescending(label => label.Value)];
    }

    /// <summary>The combinations that occur in these columns, as <see cref="RowKey"/> spells them.</summary>
    public List<string> Keys(List<Column> columns) => [.. GroupBy(columns).Select(group => group.Key)];

    /// <summary>Whether the column splits the series that <paramref name="keys"/> name into several at once.</summary>
    public Interleaving Splits(List<Column> keys, Column column)
    {
        const int MostCompared = 50;
        var place = Columns.IndexOf(column);
        var best = Interleaving.None;
        var groups = GroupBy(keys)
            .Select(group =>
                group.Where(entry => entry.Cells[place] != "").GroupBy(entry => entry.Cells[place]).ToList())
            .Where(labels => labels.Count > 1);
        foreach (var labels in groups.Take(MostCompared))
        {
            var stamps = labels.OrderByDescending(label => label.Sum(entry => entry.Rows)).Take(MostCompared)
                .Select(label => label.SelectMany(entry => entry.Earliest).Distinct().Order().Take(Stamps).ToList())
                .ToList();
            best = stamps.Skip(1).Select(other => Compare(stamps[0], other)).Append(best).Max();
        }
        return best;
    }

    private static Interleaving Compare(List<long> one, List<long> other)
    {
        var fewer = Math.Min(one.Count, other.Count);
        if (one.Intersect(other).Count() * 2 >= fewer && (fewer > 1 || one.Count < 4))
            return Interleaving.SharedStamps;
        var merged = one.Concat(other).Order().Select(ticks => one.BinarySearch(ticks) >= 0).ToList();
        var turns = merged.Zip(merged.Skip(1)).Count(pair => pair.First != pair.Second);
        if (fewer < 4 || turns * 4 < fewer || turns < 6)
            return Interleaving.None;
        return IsRegular(one) && IsRegular(other) ? Interleaving.Regular : Interleaving.Irregular;
    }

    private static bool IsRegular(List<long> stamps)
    {
        var steps = stamps.Zip(stamps.Skip(1), (earlier, later) => later - earlier).Order().ToList();
        var usual = steps[steps.Count / 2];
        return steps.Count(step => Math.Abs(step - usual) <= usual / 4) >= 0.95 * steps.Count;
    }

    private IEnumerable<IGrouping<string, Entry>> GroupBy(List<Column> columns)
    {
        var places = columns.ConvertAll(column => Columns.IndexOf(column));
        return _entries.Values.GroupBy(
            entry => string.Join(RowKey.Separator, places.Select(place => entry.Cells[place])));
    }

    private bool TryCount(Table table, int firstLine, TimeColumn time, CancellationToken cancellation)
    {
        var rowKey = new RowKey([.. Columns.Select(column => column.Index)]);
        var entries = _entries.GetAlternateLookup<ReadOnlySpan<char>>();
        while (table.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (table.Line < firstLine || time.ReadRoughly(table) is not { } ticks)
                continue;
            var key = rowKey.Of(table);
            if (!entries.TryGetValue(key, out var entry))
            {
                if (_entries.Count == Limits.Tags)
                    return false;
                entry = new Entry(key.ToString().Split(RowKey.Separator));
                entries[key] = entry;
            }
            entry.Add(ticks);
            Rows++;
        }
        return true;
    }

    private sealed class Entry(string[] cells)
    {
        private long _cutOff = long.MaxValue;

        public string[] Cells { get; } = cells;

        public long Rows { get; private set; }

        public List<long> Earliest { get; } = [];

        public void Add(long ticks)
        {
            Rows++;
            if (ticks >= _cutOff)
                return;
            Earliest.Add(ticks);
            if (Earliest.Count < 2 * Stamps)
                return;
            Earliest.Sort();
            Earliest.RemoveRange(Stamps, Stamps);
            _cutOff = Earliest[^1];
        }
    }
}
