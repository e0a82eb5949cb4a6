using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Service.Sources;

/// <summary>What the clock remembers of one tag's time stamps.</summary>
internal sealed class StampHistory
{
    public DateTime Previous { get; set; }

    public Variant PreviousValue { get; set; }

    /// <summary>The stamp of its latest change, in the delivery numbered <see cref="Delivery"/>.</summary>
    public DateTime Newest { get; set; }

    public long Delivery { get; set; }

    /// <summary>Whether that stamp was far from the server's clock; null before any change.</summary>
    public bool? IsAstray { get; set; }
}

/// <summary>
/// The time on which a source's samples lie. Our own clock plays no part, so either may be wrong or may step.
/// A stamp far from the server's clock is a fault and gives way to the server's time, unless most tags are stamped so:
/// then the source is a replay, or its outstations keep another time, and the stamps lead.
/// </summary>
internal sealed class SampleClock(SampleTime preferred)
{
    public static readonly TimeSpan MostAhead = TimeSpan.FromSeconds(2), MostBehind = TimeSpan.FromSeconds(60);

    private readonly List<StampHistory> _changed = [];
    private DateTime _published, _frontier;
    private TimeSpan _lead;
    private long _delivery;
    private int _astray, _inStep;

    /// <summary>The sample time up to which the source has reported.</summary>
    public DateTime Horizon { get; private set; }

    /// <summary>Whether the latest delivery showed that time was set back.</summary>
    public bool SteppedBack { get; private set; }

    /// <summary>The present by the source's stamps, at the latest delivery.</summary>
    public DateTime Present => StampsLead ? Shifted(_published, _lead) : _published;

    private bool StampsLead => _astray > _inStep;

    /// <summary>Keeps a hostile or broken stamp from overflowing anything that is added to it.</summary>
    public static DateTime Shifted(DateTime time, TimeSpan by) =>
        new(Math.Clamp(time.Ticks + by.Ticks, 500 * 365 * TimeSpan.TicksPerDay, 9000 * 365 * TimeSpan.TicksPerDay), DateTimeKind.Utc);

    /// <summary>Looks at a whole delivery, before <see cref="TimeOf"/> is asked about each of its values in turn.</summary>
    public void Observe(ReadOnlySpan<TagValue> values, DateTime publishTime, DateTime completeThrough)
    {
        SteppedBack = _published - publishTime > MostAhead;
        (_published, _delivery) = (Shifted(publishTime, default), _delivery + 1);
        _changed.Clear();
        foreach (ref readonly var value in values)
        {
            var stamps = ((InputTag)value.Tag).Stamps;
            if (value.IsInitial || value.Value.Status.IsBad)
                continue;
            if (stamps.Delivery != _delivery)
                _changed.Add(stamps);
            (stamps.Newest, stamps.Delivery) = (StampOf(value.Value) is var stamp && stamp != default && !IsFrozen(stamps, stamp, value.Value) ? stamp : _published, _delivery);
        }

        var stampsLed = StampsLead;
        foreach (var stamps in _changed)
            Vote(stamps, !IsNear(stamps.Newest, _published));
        if (StampsLead)
            FollowStamps();
        else
            FollowServer(afresh: stampsLed || SteppedBack);
        Horizon = Shifted(completeThrough, _lead);
    }

    /// <summary>The time to give a value, and whether that is a stand-in for an unusable stamp.</summary>
    public (DateTime Time, bool IsFallback) TimeOf(StampHistory stamps, in DataValue value, bool isInitial)
    {
        var stamp = StampOf(value);
        if (isInitial)
            return (stamp == default ? default : Shifted(stamp, default), false);

        var usable = stamp != default && !IsFrozen(stamps, stamp, value) && (StampsLead && stamps.Delivery == _delivery
            ? (stamps.Newest - Present).Duration() <= MostBehind && stamp <= Shifted(stamps.Newest, MostBehind)
            : IsNear(stamp, Present));
        (stamps.Previous, stamps.PreviousValue) = (stamp, value.Value);
        if (usable)
            return (Shifted(stamp, default), false);
        return (value.ServerTimestamp != stamp && IsNear(value.ServerTimestamp, Present) ? value.ServerTimestamp : Present, !value.Status.IsBad);
    }

    /// <summary>Takes back the vote of a tag that is no longer followed.</summary>
    public void Forget(StampHistory stamps) => Vote(stamps, null);

    private static bool IsNear(DateTime stamp, DateTime present) => stamp - present <= MostAhead && present - stamp <= MostBehind;

    private bool IsFrozen(StampHistory stamps, DateTime stamp, in DataValue value) => preferred != SampleTime.Receipt && stamp == stamps.Previous && value.Value != stamps.PreviousValue;

    private DateTime StampOf(in DataValue value) => preferred switch
    {
        SampleTime.Source => value.SourceTimestamp,
        SampleTime.Server => value.ServerTimestamp,
        _ => _published,
    };

    private void Vote(StampHistory stamps, bool? isAstray)
    {
        _astray += (isAstray == true ? 1 : 0) - (stamps.IsAstray == true ? 1 : 0);
        _inStep += (isAstray == false ? 1 : 0) - (stamps.IsAstray == false ? 1 : 0);
        stamps.IsAstray = isAstray;
    }

    /// <summary>The horizon keeps to the newest stamp, so that the time a source takes to hand samples on is not held against them.</summary>
    private void FollowServer(bool afresh)
    {
        if (afresh)
            (_frontier, _lead) = (default, default);
        var newest = _changed.Where(stamps => stamps.IsAstray == false).Select(stamps => stamps.Newest).DefaultIfEmpty().Max();
        newest = newest < _published ? newest : _published;
        if (newest > _frontier)
            (_frontier, _lead) = (newest, newest - _published);
    }

    private void FollowStamps()
    {
        _changed.RemoveAll(stamps => stamps.IsAstray == false);
        if (_changed.Count == 0)
            return;
        _changed.Sort((one, other) => one.Newest.CompareTo(other.Newest));
        _lead = _changed[(_changed.Count - 1) / 2].Newest - _published;
        SteppedBack |= 2 * _changed.Count(stamps => stamps.Previous - stamps.Newest > MostAhead) > _changed.Count;
    }
}
