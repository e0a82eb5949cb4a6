namespace OpcSyncIndex.Detection;

/// <summary>The largest events of one kind that a tag has had, from which follows how rare another is for it.</summary>
/// <param name="memory">For how many chances an event is remembered.</param>
internal sealed class Habit(int memory)
{
    public const int Capacity = 48;

    /// <summary>Chosen: a tag may also be in a restless spell, which shows in the events of this many ticks.</summary>
    private const int RecentTicks = 300;

    /// <summary>Chosen: a dip has two edges, so two recent events are not yet a spell.</summary>
    private const int RecentEventsIgnored = 2;

    private readonly List<Event> _events = new(Capacity);

    /// <summary>How many chances the tag has had for an event.</summary>
    public long Chances { get; set; }

    /// <summary>
    /// The chance, at one tick, of an event of this size. A smaller event counts by the fourth power of its share of the
    /// size, which gives a heavy tail beyond the record.
    /// </summary>
    /// <param name="size">The event's size.</param>
    /// <param name="tick">The present tick.</param>
    /// <param name="priorCount">How many such events are assumed before any is seen.</param>
    public double ChanceOf(double size, long tick, double priorCount)
    {
        var count = priorCount;
        var recentCount = 0.0;
        var smallest = double.PositiveInfinity;
        var remembered = 0;
        foreach (var past in _events)
        {
            if (IsForgotten(past))
                continue;
            var share = Math.Min(1, past.Size / size);
            var weight = share * share * share * share;
            count += weight;
            recentCount += (int)tick - past.Tick < RecentTicks ? weight : 0;
            smallest = Math.Min(smallest, past.Size);
            remembered++;
        }

        // Events below the smallest of a full list were not counted, and may be any number.
        if (remembered == Capacity && size <= smallest)
            return 1;
        var lasting = count / Math.Min(Chances + 1, memory);
        var recent = (recentCount - RecentEventsIgnored) / RecentTicks;
        return Math.Min(1, Math.Max(lasting, recent));
    }

    public void Remember(double size, long tick) => Remember(new Event((float)size, (int)Chances, (int)tick));

    public void Remember(Event latest)
    {
        if (_events.Count < Capacity)
        {
            _events.Add(latest);
            return;
        }
        var least = 0;
        for (var i = 1; i < Capacity; i++)
        {
            if (Worth(_events[i]) < Worth(_events[least]))
                least = i;
        }
        if (latest.Size > Worth(_events[least]))
            _events[least] = latest;
    }

    public void Transfer(StateCodec state)
    {
        Chances = state.Field(Chances);
        state.List(_events, Capacity, () => default, past => new(state.Field(past.Size), state.Field(past.Chance), state.Field(past.Tick)));
    }

    private bool IsForgotten(Event past) => (int)Chances - past.Chance >= memory;

    private float Worth(Event past) => IsForgotten(past) ? 0 : past.Size;

    /// <summary>
    /// An event's size, and when it came, counted in chances and in ticks. Only differences matter, so the counts may
    /// wrap.
    /// </summary>
    public readonly record struct Event(float Size, int Chance, int Tick);
}
