namespace OpcSyncIndex.Detection;

/// <summary>The largest moves that a tag has made by itself, from which follows how rare another is for it.</summary>
internal sealed class PastMoves
{
    /// <summary>How many are kept in each direction.</summary>
    private const int Capacity = 16;

    /// <summary>A move is remembered for this many changes of the tag.</summary>
    private const int Memory = 20_000;

    private readonly List<Entry> _entries = new(2 * Capacity);

    /// <summary>How often the tag has changed. Only then had it a chance to move, however fast the scan.</summary>
    public long Changes { get; set; }

    /// <summary>
    /// The chance, at one change, of a move by this margin. A smaller one counts by the fourth power of its share of
    /// the margin, which gives a heavy tail beyond the record.
    /// </summary>
    /// <param name="marginMw">The margin, which is negative for a move down.</param>
    /// <param name="assumedCount">How many such moves are assumed before any is seen.</param>
    public double ChanceOf(double marginMw, double assumedCount)
    {
        var count = assumedCount;
        var larger = 0;
        foreach (var entry in _entries)
        {
            var share = Math.Min(1, entry.MarginMw / marginMw);
            if (share <= 0 || AgeOf(entry) >= Memory)
                continue;
            count += share * share * share * share;
            larger += share == 1 ? 1 : 0;
        }

        // Moves below the smallest of a full list were not counted, and may be any number.
        return larger == Capacity ? 1 : Math.Min(1, count / Math.Min(Changes + 1, Memory));
    }

    /// <summary>Keeps a move, unless it is smaller than all of a full list.</summary>
    /// <param name="marginMw">The margin, which is negative for a move down.</param>
    /// <param name="changesAgo">When it came.</param>
    public void Remember(double marginMw, int changesAgo = 0)
    {
        var latest = new Entry((float)marginMw, (int)Changes - changesAgo);
        var alike = 0;
        var least = -1;
        for (var i = 0; i < _entries.Count; i++)
        {
            if (_entries[i].MarginMw > 0 != marginMw > 0)
                continue;
            alike++;
            least = least < 0 || Worth(_entries[i]) < Worth(_entries[least]) ? i : least;
        }
        if (alike < Capacity)
            _entries.Add(latest);
        else if (Worth(latest) > Worth(_entries[least]))
            _entries[least] = latest;
    }

    public void Clear()
    {
        Changes = 0;
        _entries.Clear();
    }

    public void Transfer(StateCodec state)
    {
        Changes = state.Field(Changes);
        Entry Transfer(Entry entry) => new(state.Field(entry.MarginMw), state.Field(entry.Change));
        state.List(_entries, 2 * Capacity, () => default, Transfer);
    }

    private int AgeOf(Entry entry) => (int)Changes - entry.Change;

    private float Worth(Entry entry) => AgeOf(entry) >= Memory ? 0 : Math.Abs(entry.MarginMw);

    /// <summary>A move, and the change at which it came. Only differences matter, so that count may wrap.</summary>
    private readonly record struct Entry(float MarginMw, int Change);
}
