using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>
/// A group's scans in time: which is next, when it closes, and what each input tag had then. Nothing else moves them.
/// An unchanged value stands only while its source is heard from, so a broken link never passes for a steady load.
/// docs/time.md has the rules. The group's lock guards it.
/// </summary>
internal sealed partial class TimeLine
{
    /// <summary>How long the first scan waits for sources that neither deliver nor fail.</summary>
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(7);

    private const int MostRecoveredValues = 2_000_000;

    private readonly IReadOnlyList<InputTag> _tags;
    private readonly TimeProvider _time;
    private readonly TimeSpan _period;
    private readonly TimeSpan _maxDelay;
    private readonly TimeSpan _wait;
    private readonly TimeSpan[] _offsets;
    private readonly SourceLink[] _linkOf;
    private readonly bool[] _isFallback;

    /// <summary>For each tag, when it next has a value after a time without one.</summary>
    private readonly DateTime[] _returnsAt;

    /// <summary>For each tag, the time of the change that came last.</summary>
    private readonly DateTime[] _lastChanges;
    private readonly long _created;

    /// <summary>The time of its making, by our clock, but not before the last scan of an earlier run.</summary>
    private readonly DateTime _origin;
    private TagSamples _samples;
    private SourceLink? _lastHeard;
    private DateTime? _lastScan;
    private bool _hasStarted;
    private bool _hurries;
    private long _lostBefore;

    /// <param name="lastScan">The last scan of an earlier run, which is not given again.</param>
    /// <param name="previous">The time line before an edit of the group, which this one carries on.</param>
    public TimeLine(
        GroupSettings group, IReadOnlyList<InputTag> tags, TimeProvider time, DateTime? lastScan, TimeLine? previous)
    {
        _tags = tags;
        _time = time;
        _period = Times.PeriodOf(group);
        _maxDelay = TimeSpan.FromSeconds(group.MaxDelaySeconds);
        _offsets = [.. tags.Select(tag => TimeSpan.FromSeconds(tag.Settings.TimeOffsetSeconds))];

        // A tag that is moved back in time delivers that much later.
        _wait = _maxDelay - Times.Min(TimeSpan.Zero, _offsets.Min());
        var names = tags.Select(tag => tag.Settings.Source).Distinct();
        Links = [.. names.Select(name => previous?.LinkNamed(name) ?? new SourceLink(name))];
        _linkOf = [.. tags.Select(tag => LinkNamed(tag.Settings.Source)!)];
        _isFallback = new bool[tags.Count];
        _returnsAt = new DateTime[tags.Count];
        _created = time.GetTimestamp();
        _lastChanges = new DateTime[tags.Count];
        _lastScan = lastScan;
        _origin = previous?.Unvouched ?? Times.Max(OurClock, lastScan ?? default);
        FirstChange = new FirstChange(tags.Count, _period);
        _samples = new TagSamples(tags.Count, _period, previous?.NextScan ?? _origin);
        foreach (var (position, tag) in tags.Index())
            tag.Position = position;
        if (previous is not null)
            CarryOn(previous);
    }

    public SourceLink[] Links { get; }

    public FirstChange FirstChange { get; }

    public DateTime NextScan => _samples.NextScan;

    public long LateSamples { get; private set; }

    public long LostSamples => _lostBefore + _samples.LostSamples;

    /// <summary>The present, as far as every live source vouches for it. With none, it runs on from the last.</summary>
    public DateTime Now
    {
        get
        {
            var now = DateTime.MaxValue;
            foreach (var link in Links)
            {
                if (link.IsLive)
                    now = Times.Min(now, link.Horizon + Times.Min(_time.GetElapsedTime(link.Heard), CreditOf(link)));
            }

            if (now != DateTime.MaxValue)
                return now;
            return _lastHeard is { } last ? last.Horizon + _time.GetElapsedTime(last.Heard) : Unvouched;
        }
    }

    /// <summary>The present, whether or not a source has vouched for it.</summary>
    public DateTime Present => _lastHeard is { } last ? last.Present + _time.GetElapsedTime(last.Heard) : Unvouched;

    /// <summary>The live source that is furthest behind, which is the one that scans wait for.</summary>
    public SourceLink? Slowest => Links.Where(link => link.IsLive).MinBy(link => link.Horizon);

    /// <summary>How long a scan waits for a tag that has no sample for it.</summary>
    public TimeSpan Wait => _wait;

    /// <summary>How long until the next scan closes, if no delivery closes it before.</summary>
    public TimeSpan WaitLeft => _hasStarted ? NextScan - ClosedThrough : TimeSpan.MaxValue;

    private DateTime ClosedThrough => _hurries ? Now : Now - _wait;

    private DateTime OurClock => _time.GetUtcNow().UtcDateTime;

    /// <summary>The time while no source has been heard. It follows our clock forwards, and never back.</summary>
    private DateTime Unvouched => Times.Max(OurClock, _origin + _time.GetElapsedTime(_created));

    /// <summary>The longest stretch of scans that is waited out, or given as Bad. A longer one is jumped.</summary>
    private TimeSpan LongestDetour => Times.Max(Times.MostBehind, 2 * _period);

    public SourceLink LinkOf(int tag) => _linkOf[tag];

    /// <summary>A tag's newest sample, at its time before the tag's offset.</summary>
    public (DateTime Time, double Value) NewestOf(int tag)
    {
        var (time, value) = _samples.NewestOf(tag);
        return (time - _offsets[tag], value);
    }

    /// <summary>Takes one delivery of a source, and returns how many of its samples were late.</summary>
    public int Accept(in Delivery delivery, ReadOnlySpan<Sample> samples)
    {
        if (LinkNamed(delivery.Source.Name) is not { } link)
            return 0;
        Hear(link, delivery, samples);
        var late = 0;
        foreach (ref readonly var sample in samples)
        {
            // A tag that an edit has just removed may still be in a delivery.
            var position = sample.Tag.Position;
            if (position < _tags.Count && _tags[position] == sample.Tag && Add(position, sample))
                late++;
        }

        LateSamples += late;
        return late;
    }

    /// <param name="isReplaced">No value that the source has given stands any longer.</param>
    public void Lose(string source, bool isReplaced)
    {
        if (LinkNamed(source) is not { } link)
            return;
        if (link.IsLive)
        {
            link.State = LinkState.Lost;
            BeginRecovery(link);

            // With every source lost there is nothing to wait for, and the results must turn Bad at once.
            _hurries = !isReplaced && !Array.Exists(Links, other => other.IsLive);
        }

        link.State = isReplaced ? LinkState.Awaited : LinkState.Lost;
        foreach (var tag in isReplaced ? TagsOf(link) : [])
            MarkUnknown(tag);
    }

    /// <summary>Takes the next scan, if it has closed. A value is in MW, NaN or <see cref="Unknown"/>.</summary>
    public bool TryTake(out DateTime scanTime, Span<double> values)
    {
        scanTime = default;
        if (!_hasStarted && !TryStart())
            return false;
        var closedThrough = ClosedThrough;
        if (NextScan > closedThrough && !_samples.IsComplete)
            return false;

        scanTime = _samples.Take(values);
        _lastScan = scanTime;
        var hasValue = false;
        for (var tag = 0; tag < values.Length; tag++)
        {
            if (!_linkOf[tag].IsLive && scanTime > _samples.NewestOf(tag).Time)
            {
                values[tag] = Unknown.Value;
                _hurries = false;
            }

            hasValue |= double.IsFinite(values[tag]);
        }

        if (!hasValue && closedThrough - scanTime > LongestDetour)
            SkipEmptyScans(scanTime, closedThrough);
        return true;
    }

    /// <summary>
    /// What sources that are back have brought for the scans that closed without them. Ask just after a scan has
    /// closed, when all before it is settled.
    /// </summary>
    public List<(DateTime Time, double[] Values)>? TakeRecovered(DateTime before)
    {
        List<(DateTime, double[])>? rows = null;
        foreach (var link in Links)
        {
            if (!link.IsLive || link.Recovery is not { } recovery)
                continue;
            link.Recovery = null;
            recovery.StartAt(Times.Max(recovery.NextScan, before - (_period * (MostRecoveredValues / _tags.Count))));
            while (recovery.NextScan < before)
            {
                var values = new double[_tags.Count];
                var time = recovery.Take(values);
                if (values.AsSpan().ContainsAnyExcept(Unknown.Value))
                    (rows ??= []).Add((time, values));
            }
        }

        return rows;
    }

    private SourceLink? LinkNamed(string name)
    {
        foreach (var link in Links)
        {
            if (link.Name == name)
                return link;
        }

        return null;
    }

    private IEnumerable<int> TagsOf(SourceLink link) =>
        Enumerable.Range(0, _tags.Count).Where(tag => _linkOf[tag] == link);

    /// <summary>
    /// Enough to close a quiet source's scans on time, and too little for one it has not lived to see.
    /// </summary>
    private TimeSpan CreditOf(SourceLink link) =>
        Times.Min(TimeSpan.FromSeconds(1.25 * link.Settings!.KeepAliveSeconds), 0.625 * _maxDelay);

    private void CarryOn(TimeLine previous)
    {
        _lastHeard = previous._lastHeard;
        _lastScan = previous._lastScan;
        _hasStarted = previous._hasStarted;
        _lostBefore = previous.LostSamples;
        LateSamples = previous.LateSamples;
        var kept = _tags.ToHashSet();
        int[] places = [.. previous._tags.Select(tag => kept.Contains(tag) ? tag.Position : -1)];
        previous._samples.PourInto(_samples, places);
        foreach (var (before, place) in places.Index().Where(entry => entry.Item >= 0))
            _isFallback[place] = previous._isFallback[before];
        foreach (var link in Links)
        {
            link.Recovery = null;
            if (link.State == LinkState.Lost)
                BeginRecovery(link);
        }
    }

    private bool TryStart()
    {
        var isAwaiting = Array.Exists(Links, link => link.State == LinkState.Awaited);
        if (isAwaiting && _time.GetElapsedTime(_created) < LongestStart)
            return false;
        _hasStarted = true;
        if (_lastScan is { } last && last >= NextScan && last - NextScan <= LongestDetour)
            _samples.StartAt(last + Times.Instant);
        return true;
    }

    /// <summary>Returns whether the sample came too late for its scan.</summary>
    private bool Add(int tag, in Sample sample)
    {
        var shift = _linkOf[tag].Shift + _offsets[tag];
        var time = sample.Time + shift;
        var standing = _samples.NewestOf(tag);
        FirstChange.Observe(sample.Tag, sample, shift);
        if (sample.Kind is SampleKind.Initial or SampleKind.Resent)
        {
            var isNews = sample.Kind == SampleKind.Initial && !double.IsNaN(sample.Value);
            if (!isNews && sample.Value.Equals(standing.Value))
                return false;

            // However it is stamped, it is the value now, and replaces whatever stood.
            MarkUnknown(tag);
            if (!Unknown.Is(sample.Value))
                Put(tag, Times.Max(time, _samples.NewestOf(tag).Time), sample.Value);
            _isFallback[tag] = true;
            return false;
        }

        if (sample.FollowsLoss && time > standing.Time)
            MarkUnknown(tag);
        else if (sample.FollowsLoss && time > _lastChanges[tag])
            Put(tag, _lastChanges[tag] + Times.Instant, Unknown.Value);
        _lastChanges[tag] = time;
        Put(tag, time, sample.Value);

        // The time that an earlier value was given for want of a stamp must not let it outlast this one.
        if (time < standing.Time && (_isFallback[tag] || sample.Kind == SampleKind.Fallback))
            Put(tag, standing.Time, sample.Value);
        else
            _isFallback[tag] = sample.Kind == SampleKind.Fallback;
        return time <= NextScan - _period;
    }

    /// <summary>Says that nothing is known of a tag after its newest sample.</summary>
    private void MarkUnknown(int tag)
    {
        if (_samples.NewestOf(tag) is var (time, value) && !Unknown.Is(value))
            Put(tag, time + Times.Instant, Unknown.Value);
    }

    private void Put(int tag, DateTime time, double value)
    {
        if (double.IsFinite(value) && !double.IsFinite(_samples.NewestOf(tag).Value) && _returnsAt[tag] < NextScan)
            _returnsAt[tag] = time;
        _samples.Put(tag, time, value);
        _linkOf[tag].Recovery?.Put(tag, time, value);
    }

    private void BeginRecovery(SourceLink link)
    {
        if (link.Recovery is not null)
            return;
        link.Recovery = new TagSamples(_tags.Count, _period, NextScan);
        foreach (var tag in TagsOf(link))
        {
            var (time, value) = _samples.NewestOf(tag);
            link.Recovery.Put(tag, time, value);
        }
    }

    /// <summary>After a long pause or a step forward, Bad scans are not made up for all the time in between.</summary>
    private void SkipEmptyScans(DateTime after, DateTime closedThrough)
    {
        var resume = closedThrough;
        for (var tag = 0; tag < _tags.Count; tag++)
        {
            var (time, value) = _samples.NewestOf(tag);
            if (_returnsAt[tag] > after)
                resume = Times.Min(resume, _returnsAt[tag]);
            else if (time > after && double.IsFinite(value))
                return;
        }

        if (resume - after > LongestDetour)
            _samples.StartAt(resume);
    }
}
