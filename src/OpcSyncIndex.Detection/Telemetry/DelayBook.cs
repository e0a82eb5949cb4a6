namespace OpcSyncIndex.Detection;

/// <summary>
/// Learns how late each tag's telemetry is, from the delays at which tags are seen to match. A delay shows only while
/// the loads have something in common, and counts once it has been seen three times running, in separate stretches of
/// time.
/// </summary>
internal sealed class DelayBook(int tags, double tickSeconds, double maxDelaySeconds)
{
    /// <summary>The longest delay that is learned, in ticks.</summary>
    public const int LongestDelay = 20;

    /// <summary>The longest delay that a test tries: one that was learned, and has wandered since.</summary>
    public const int WidestLag = 23;

    /// <summary>Two steady jobs that drift past each other can show one delay twice.</summary>
    private const int SightingsToLearn = 3;

    /// <summary>A delay that nothing has confirmed for a week is forgotten.</summary>
    private const double ExpirySeconds = 7 * 86400;

    /// <summary>Delays are measured in half ticks, so two this close are the same.</summary>
    private const double SameTicks = 0.5;

    private readonly Entry[] _entries = [.. Enumerable.Range(0, tags).Select(_ => new Entry())];

    /// <summary>How far apart two tags may be with nothing learned, in ticks.</summary>
    public int Reach { get; } = (int)Math.Min(LongestDelay, Math.Ceiling(Math.Round(maxDelaySeconds / tickSeconds, 6)));

    public bool HasLearned => Spread > 0;

    /// <summary>The most ticks that any two tags are known to be apart.</summary>
    public double Spread { get; private set; }

    /// <summary>Counts the changes of what was learned.</summary>
    public int Revision { get; private set; }

    /// <summary>The ticks by which a tag is known to show things before another.</summary>
    public double LeadOf(int tag, int other) => _entries[other].Delay - _entries[tag].Delay;

    /// <summary>
    /// Whether a stretch that begins at this tick is separate from the last one in which the tag was sighted.
    /// </summary>
    public bool IsNews(int tag, long firstTick) => firstTick >= _entries[tag].SightedAt;

    /// <summary>Takes the leads at which some tags matched over the last <paramref name="spanTicks"/>.</summary>
    public void Sight(ReadOnlySpan<Participant> participants, long tick, int spanTicks)
    {
        var origin = Origin(participants);
        var hasChanged = false;
        foreach (var (tag, lead) in participants)
        {
            if (!IsNews(tag, tick - spanTicks))
                continue;
            var entry = _entries[tag];
            var delay = Math.Clamp(origin - lead, -LongestDelay, LongestDelay);
            var isKnown = Math.Abs(delay - entry.Delay) <= SameTicks;
            var isRepeated = Math.Abs(delay - entry.Sighted) <= SameTicks;
            entry.Sightings = isRepeated ? Math.Min(entry.Sightings + 1, SightingsToLearn) : 1;
            entry.Sighted = isRepeated ? entry.Sighted : delay;
            entry.SightedAt = tick;
            if (isKnown || entry.Sightings < SightingsToLearn)
                continue;
            entry.Delay = Math.Abs(delay) <= SameTicks ? 0 : delay;
            hasChanged = true;
        }
        if (hasChanged)
            Revise();
    }

    public void Expire(long tick)
    {
        if (!HasLearned)
            return;
        foreach (var entry in _entries)
        {
            if (entry.Delay == 0 || (tick - entry.SightedAt) * tickSeconds < ExpirySeconds)
                continue;
            entry.Delay = 0;
            Revise();
        }
    }

    public void Recalibrate()
    {
        foreach (ref var entry in _entries.AsSpan())
            entry = new Entry();
        Revise();
    }

    /// <summary>Takes up a delay that an earlier release had learned.</summary>
    public void Adopt(int tag, double delay)
    {
        _entries[tag].Delay = Math.Clamp(delay, -LongestDelay, LongestDelay);
        Revise();
    }

    /// <summary>
    /// The tags that differ from the largest party, which is taken to be on time; of equal parties, the earliest.
    /// </summary>
    public IEnumerable<(int Tag, int OnTime, double Seconds)> Reports()
    {
        if (!HasLearned)
            yield break;
        var onTime = Enumerable.Range(0, tags)
            .GroupBy(tag => _entries[tag].Delay)
            .OrderByDescending(party => party.Count())
            .ThenBy(party => party.Key)
            .First()
            .First();
        for (var tag = 0; tag < tags; tag++)
        {
            var delay = LeadOf(onTime, tag);
            if (Math.Abs(delay) > SameTicks)
                yield return (tag, onTime, Math.Round(delay * tickSeconds, 6));
        }
    }

    public void Transfer(StateCodec state)
    {
        foreach (var entry in _entries)
        {
            entry.Delay = state.Field(entry.Delay);
            entry.Sighted = state.Field(entry.Sighted);
            entry.Sightings = state.Count(entry.Sightings, SightingsToLearn);
            entry.SightedAt = state.Field(entry.SightedAt);
        }
        if (state.IsLoading)
            Revise();
    }

    /// <summary>
    /// A sighting gives only differences. This picks the delay of a tag with no lead so that most tags keep their
    /// delays; failing that, so that the delays are smallest; and failing that, so that the earliest tag is on time.
    /// </summary>
    private double Origin(ReadOnlySpan<Participant> participants)
    {
        var best = (Keepers: 0, Smallness: 0.0, Origin: 0.0);
        foreach (var candidate in participants)
        {
            var origin = _entries[candidate.Tag].Delay + candidate.Lead;
            var choice = (Keepers: 0, Smallness: 0.0, Origin: origin);
            foreach (var (tag, lead) in participants)
            {
                choice.Keepers += Math.Abs(origin - lead - _entries[tag].Delay) <= SameTicks ? 1 : 0;
                choice.Smallness -= Math.Abs(origin - lead);
            }
            if (choice.CompareTo(best) > 0)
                best = choice;
        }
        return best.Origin;
    }

    private void Revise()
    {
        Spread = _entries.Max(entry => entry.Delay) - _entries.Min(entry => entry.Delay);
        Revision++;
    }

    private sealed class Entry
    {
        /// <summary>In ticks; positive when the tag is late.</summary>
        public double Delay { get; set; }

        /// <summary>The delay at the first of the last sightings that agree.</summary>
        public double Sighted { get; set; }

        public int Sightings { get; set; }

        public long SightedAt { get; set; }
    }
}
