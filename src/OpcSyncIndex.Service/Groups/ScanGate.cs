using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Sources;

namespace OpcSyncIndex.Service.Groups;

/// <summary>
/// Puts a clock to a group's aligner. An unchanged value stands only while its source is heard from: a scan that lacks a sample waits
/// for word from the source, and takes NaN once the source is lost. So a broken link never passes for a steady load.
/// </summary>
internal sealed class ScanGate
{
    private static readonly TimeSpan Instant = TimeSpan.FromTicks(1), Disagreement = TimeSpan.FromSeconds(10);

    private readonly AlignerOptions _options;
    private readonly TimeProvider _time;
    private readonly TimeSpan _period, _maxDelay;
    private readonly TimeSpan[] _offsets;
    private readonly SourceLink[] _linkOf;

    // Each tag's newest sample, at its time before the tag's offset.
    private readonly (DateTime Time, double PowerMw)[] _newest;
    private ScanAligner _aligner;
    private SourceLink? _lastHeard;
    private long _lostBefore;
    private bool _hurries;

    public ScanGate(GroupSettings group, TimeProvider time)
    {
        _options = new() { ScanSeconds = group.Detector.ScanSeconds, MaxDelaySeconds = group.MaxDelaySeconds, TimeOffsetSeconds = [.. group.Substations.Select(tag => tag.TimeOffsetSeconds)], MaxPendingScans = 65_536 };
        (_time, _period, _maxDelay) = (time, PeriodOf(group), TimeSpan.FromSeconds(group.MaxDelaySeconds));
        Links = [.. group.Substations.Select(tag => tag.Source).Distinct().Select(name => new SourceLink(name))];
        _linkOf = [.. group.Substations.Select(tag => Array.Find(Links, link => link.Name == tag.Source)!)];
        _offsets = [.. group.Substations.Select(tag => TimeSpan.FromSeconds(tag.TimeOffsetSeconds))];
        _newest = [.. group.Substations.Select(_ => (DateTime.MinValue, double.NaN))];
        _aligner = new(_newest.Length, _options);
        _aligner.StartAt(time.GetUtcNow().UtcDateTime);
    }

    public SourceLink[] Links { get; }

    public DateTime NextScan => _aligner.NextScanTime!.Value;

    public long LateSamples { get; private set; }

    public long LostSamples => _lostBefore + _aligner.LostSamples;

    /// <summary>The present on the samples' time, as far as every live source vouches for it.</summary>
    public DateTime Now
    {
        get
        {
            var now = DateTime.MaxValue;
            foreach (var link in Links)
            {
                if (link.IsLive && link.Horizon + Min(_time.GetElapsedTime(link.Heard), link.Credit) is var vouched && vouched < now)
                    now = vouched;
            }

            return now != DateTime.MaxValue ? now : _lastHeard is { } last ? last.Horizon + _time.GetElapsedTime(last.Heard) : _time.GetUtcNow().UtcDateTime;
        }
    }

    public static TimeSpan PeriodOf(GroupSettings group) => TimeSpan.FromTicks((long)Math.Round(group.Detector.ScanSeconds * TimeSpan.TicksPerSecond));

    public static DateTime ScanAtOrAfter(DateTime time, TimeSpan period)
    {
        var past = (time - DateTime.UnixEpoch).Ticks % period.Ticks;
        return time.AddTicks(past > 0 ? period.Ticks - past : -past);
    }

    public (DateTime Time, double PowerMw) NewestOf(int tag) => _newest[tag];

    public SourceLink LinkOf(int tag) => _linkOf[tag];

    /// <summary>Notes that a source has reported. Its samples follow.</summary>
    public void Hear(SourceLink link, DateTime horizon)
    {
        if (Array.Find(Links, other => other != link && other.IsLive) is { } other)
            Reconcile(link, horizon, other.Horizon + _time.GetElapsedTime(other.Heard));
        (link.Horizon, link.Heard, link.IsLive, _lastHeard, _hurries) = (SampleClock.Shifted(horizon, link.Shift), _time.GetTimestamp(), true, link, false);

        // Enough to close a quiet source's scans on time, and too little to close one that the source has not lived to see.
        link.Credit = Min(TimeSpan.FromSeconds(1.25 * link.Source!.Settings.KeepAliveSeconds), 0.625 * _maxDelay);
    }

    public void Lose(SourceLink link)
    {
        link.IsLive = false;
        _hurries = _lastHeard is not null && !Array.Exists(Links, other => other.IsLive);
    }

    /// <summary>When a sample counts from, on the group's time and before its tag's offset.</summary>
    public DateTime TimeOf(in Sample sample) => SampleClock.Shifted(sample.Time, _linkOf[sample.Tag.Index].Shift);

    /// <summary>Says that nothing is known of a tag after its newest sample.</summary>
    public void Doubt(int tag) => Put(tag, SampleClock.Shifted(_newest[tag].Time, Instant), double.NaN);

    /// <summary>Returns whether the sample came too late for its scan.</summary>
    public bool Add(in Sample sample)
    {
        var (tag, time) = (sample.Tag.Index, TimeOf(sample));
        if (!sample.IsInitial)
        {
            var lateBefore = _aligner.LateSamples;
            Put(tag, time, sample.PowerMw);
            LateSamples += _aligner.LateSamples - lateBefore;
            return _aligner.LateSamples > lateBefore;
        }

        // However it is stamped, an initial value is the value now, and replaces whatever stood.
        Doubt(tag);
        var horizon = _linkOf[tag].Horizon;
        if (sample.Time == default || time > horizon + SampleClock.MostAhead)
            time = horizon;
        if (!double.IsNaN(sample.PowerMw))
            Put(tag, time > _newest[tag].Time ? time : _newest[tag].Time, sample.PowerMw);
        return false;
    }

    /// <summary>Moves the scans to another time. The values of <paramref name="link"/> stand from before it, whatever their stamps.</summary>
    public void RestartAt(DateTime time, SourceLink? link)
    {
        (_lostBefore, _aligner) = (LostSamples, new(_newest.Length, _options));
        for (var tag = 0; tag < _newest.Length; tag++)
        {
            var before = time - _period - _offsets[tag].Duration();
            if (_newest[tag].Time > before && (_linkOf[tag] == link || _newest[tag].Time > time + SampleClock.MostBehind))
                _newest[tag].Time = before;
            _aligner.Add(tag, SampleClock.Shifted(_newest[tag].Time, default), _newest[tag].PowerMw);
        }

        _aligner.StartAt(time);
    }

    /// <summary>Takes the next scan if it has closed by <paramref name="now"/>.</summary>
    public bool TryTake(DateTime now, out DateTime scanTime, Span<double> values) =>
        // With every source lost there is nothing to wait for, and the outputs must turn Bad at once.
        _aligner.TryTake(_hurries ? now + _maxDelay : now, out scanTime, values) && Screen(scanTime, values);

    /// <summary>Takes the next scan without waiting, if it is before <paramref name="end"/>.</summary>
    public bool TryTakeBefore(DateTime end, out DateTime scanTime, Span<double> values) => _aligner.TryTakeThrough(end - Instant, out scanTime, values) && Screen(scanTime, values);

    private bool Screen(DateTime scanTime, Span<double> values)
    {
        for (var tag = 0; tag < values.Length; tag++)
        {
            if (!_linkOf[tag].IsLive && scanTime - _offsets[tag] > _newest[tag].Time)
                (values[tag], _hurries) = (double.NaN, false);
        }

        return true;
    }

    private static TimeSpan Min(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private void Put(int tag, DateTime time, double powerMw)
    {
        _aligner.Add(tag, time, powerMw);
        if (time >= _newest[tag].Time)
            _newest[tag] = (time, powerMw);
    }

    /// <summary>Of two sources that are far apart, the one that is further from our own clock moves to the other.</summary>
    private void Reconcile(SourceLink link, DateTime horizon, DateTime others)
    {
        var (own, local) = (SampleClock.Shifted(horizon, link.Shift), _time.GetUtcNow().UtcDateTime);
        if ((own - others).Duration() <= Disagreement + _maxDelay || (own - local).Duration() <= (others - local).Duration())
            return;
        link.Shift = (others - horizon).Duration() <= Disagreement ? default : others - horizon;
        for (var tag = 0; tag < _newest.Length; tag++)
        {
            if (_linkOf[tag] == link)
                _newest[tag].Time = DateTime.MinValue;
        }

        RestartAt(NextScan, null);
    }
}
