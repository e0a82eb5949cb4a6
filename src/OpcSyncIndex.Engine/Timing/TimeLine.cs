using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>
/// A group's scans in time: which is next, when it closes, and what each input tag had then. Nothing else moves them.
/// An unchanged value stands only while its source is heard from, so a broken link never passes for a steady load.
/// docs/time.md has the rules. The group's lock guards it.
/// </summary>
internal sealed class TimeLine
{
    /// <summary>How far two sources' clocks may differ, beyond the group's MaxDelay, before one is shifted.</summary>
    private static readonly TimeSpan Disagreement = TimeSpan.FromSeconds(10);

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
        var closedThrough = _hurries ? Now : Now - _wait;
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

    private static DateTime EarliestOf(ReadOnlySpan<Sample> samples, DateTime latest)
    {
        foreach (ref readonly var sample in samples)
            latest = Times.Min(latest, sample.Time);
        return latest;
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

    /// <summary>Enough to close a quiet source's scans on time, and too little for one it has not lived to see.</summary>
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

    private void Hear(SourceLink link, in Delivery delivery, ReadOnlySpan<Sample> samples)
    {
        var hasMoved = delivery.MovedTo is not null;
        if (Array.Find(Links, other => other != link && other.WasHeard) is { } other)
            hasMoved |= Reconcile(link, other, delivery);

        var horizon = delivery.Horizon + link.Shift;
        var present = delivery.Present + link.Shift;
        if (!_hasStarted && _lastHeard is null)
            _samples.StartAt(horizon);

        // A connection that replaces another does not know what its source's clock did before.
        var isSetBack = link.State == LinkState.Awaited && link.Horizon - present > Times.MostAhead;
        if (hasMoved || isSetBack || NextScan - present > LongestDetour + _period)
        {
            var start = delivery.MovedTo ?? EarliestOf(samples, delivery.Horizon);
            var standing = Move(link, start + link.Shift, present);
            foreach (var (tag, _, value) in standing)
                CarryOver(tag, value, start, samples);
        }

        link.Settings = delivery.Source;
        link.Archive = delivery.Archive;
        link.Horizon = horizon;
        link.Present = present;
        link.Heard = _time.GetTimestamp();
        link.State = LinkState.Live;
        _lastHeard = link;
        _hurries = false;
    }

    /// <summary>Of two sources that are far apart, the one further from our clock is shifted to the other.</summary>
    /// <returns>Whether this source's times now mean something else.</returns>
    private bool Reconcile(SourceLink link, SourceLink other, in Delivery delivery)
    {
        var line = other.Present + _time.GetElapsedTime(other.Heard);
        if ((delivery.Present + link.Shift - line).Duration() <= Disagreement + _maxDelay)
            return false;
        var distance = delivery.Present - line;
        var isFurther = (delivery.Present - OurClock).Duration() > (line - OurClock).Duration();
        if (distance.Duration() <= Disagreement || isFurther)
        {
            link.ShiftBy(distance.Duration() <= Disagreement ? TimeSpan.Zero : -distance, line);
            return true;
        }

        link.ShiftBy(TimeSpan.Zero, delivery.Present);
        foreach (var follower in Links.Where(one => one != link && one.WasHeard))
        {
            var shift = follower.Shift + distance;
            var step = (shift.Duration() <= Disagreement ? TimeSpan.Zero : shift) - follower.Shift;
            var start = follower.Horizon + step;
            foreach (var (tag, time, value) in Move(follower, start, delivery.Present))
                Put(tag, Times.Max(start, time + step) + _offsets[tag], value);
            follower.Horizon += step;
            follower.Present += step;
            follower.ShiftBy(follower.Shift + step, delivery.Present);
        }

        if (!_hasStarted)
            _samples.StartAt(delivery.Horizon);
        return true;
    }

    /// <summary>A source's samples go on at another time. Returns the values that must be put there anew.</summary>
    /// <param name="present">The time now, after the move.</param>
    private List<(int Tag, DateTime Time, double Value)> Move(SourceLink link, DateTime start, DateTime present)
    {
        var standing = TagsOf(link).Select(tag => (Tag: tag, NewestOf(tag).Time, NewestOf(tag).Value)).ToList();
        var reached = Times.Max(standing.Max(newest => newest.Time), link.Horizon);
        if (Times.Max(reached, NextScan - _period) - start > Times.MostAhead)
        {
            StartOver(link, start, present);
            return standing;
        }

        if (start - reached <= Times.Max(Times.MostAhead, 2 * _period))
            return [];

        // The time in between never was, or went by unseen.
        link.Recovery = null;
        standing.ForEach(newest => MarkUnknown(newest.Tag));
        return standing;
    }

    /// <summary>Lets a value stand from where a move begins, up to its tag's next sample.</summary>
    private void CarryOver(int tag, double value, DateTime start, ReadOnlySpan<Sample> samples)
    {
        foreach (ref readonly var next in samples)
        {
            if (next.Tag != _tags[tag])
                continue;
            if (next.Kind == SampleKind.Initial || next.FollowsLoss || next.Time <= start)
                return;
            break;
        }

        Put(tag, start + _linkOf[tag].Shift + _offsets[tag], value);
    }

    /// <summary>
    /// Drops the samples of a source whose time has gone back. After a short step the scans wait for its clock, so that
    /// none is given twice. After a long one that would leave the group blind, and a new time line begins.
    /// </summary>
    private void StartOver(SourceLink link, DateTime start, DateTime present)
    {
        var goesBack = !_hasStarted || NextScan - present > LongestDetour + _period;
        var old = _samples;
        _lostBefore = LostSamples;
        _samples = new TagSamples(_tags.Count, _period, goesBack ? start : old.NextScan);
        int[] places = [.. Enumerable.Range(0, _tags.Count).Select(tag => _linkOf[tag] == link ? -1 : tag)];
        if (places.Any(place => place >= 0))
            old.PourInto(_samples, places);
        Array.Clear(_returnsAt);
        foreach (var moved in Links.Where(one => one == link || goesBack))
            moved.Recovery = null;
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
