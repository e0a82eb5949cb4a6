using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Sources;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Service.Groups;

/// <summary>One group at work. It has no thread: its sources and the shared timer drive it, under its lock.</summary>
internal sealed class LiveGroup : IAsyncDisposable
{
    private static readonly TimeSpan SaveEvery = TimeSpan.FromSeconds(60), QuietAfterFault = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly IGroupOutput _output;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly ScanGate _gate;
    private readonly GroupDetector _detector;
    private readonly TimeSpan _period;
    private readonly double[] _row;
    private IReadOnlyList<string> _lostSources = [];
    private TimeSpan _saveAfter = SaveEvery * Random.Shared.NextDouble();
    private long _lost, _bad, _savedAt, _faultAt;
    private DateTime _lastWithData;
    private bool _hasPublished, _isStopped;

    public LiveGroup(GroupSettings settings, IGroupOutput output, SemaphoreSlim backfills, TimeProvider time, ILogger logger)
    {
        (Settings, _output, _time, _logger) = (settings, output, time, logger);
        Tags = [.. settings.Substations.Select((substation, index) => new InputTag(substation, this, index))];
        (_gate, _period, _row, _savedAt) = (new(settings, time), ScanGate.PeriodOf(settings), new double[Tags.Count], time.GetTimestamp());
        _detector = new(settings, output, () => new PastInputs(settings, output, Tags, _gate.Links, logger), _lock, backfills, time, logger);
    }

    public GroupSettings Settings { get; }

    public IReadOnlyList<InputTag> Tags { get; }

    public void Attach(IReadOnlyDictionary<string, Source> sources)
    {
        lock (_lock)
        {
            foreach (var link in _gate.Links.Where(link => link.Source != sources[link.Name]))
            {
                if (link.Source is not null)
                    Lose(link.Source);
                link.Source = sources[link.Name];
                foreach (var tag in Tags.Where(tag => tag.Settings.Source == link.Name))
                {
                    _gate.Doubt(tag.Index);
                    tag.Stamps.IsAstray = null;
                    tag.Stamps.Delivery = 0;
                }
            }
        }
    }

    /// <summary>Takes one delivery of a source, and returns how many of its samples were late.</summary>
    public int Accept(Source source, ReadOnlySpan<Sample> samples, DateTime horizon, bool steppedBack)
    {
        lock (_lock)
        {
            if (LinkOf(source) is not { } link)
                return 0;
            var (wasLive, late) = (link.IsLive, 0);
            _gate.Hear(link, horizon);
            if (!wasLive)
                Regain(link, samples);
            if (StartOfChanges(link, samples, steppedBack || !wasLive) is { } start)
                RestartAt(start, link);
            foreach (ref readonly var sample in samples)
                late += _gate.Add(sample) ? 1 : 0;
            CloseScans();
            return late;
        }
    }

    public void Lose(Source source)
    {
        lock (_lock)
        {
            if (LinkOf(source) is not { } link || _lostSources.Contains(link.Name))
                return;
            _lostSources = [.. _lostSources, link.Name];
            _gate.Lose(link);
            _detector.OpenGap();
            CloseScans();
        }
    }

    public void CountLost(long count) => Interlocked.Add(ref _lost, count);

    public void CountBad() => Interlocked.Increment(ref _bad);

    public void Tick()
    {
        lock (_lock)
        {
            if (_isStopped)
                return;

            // Before any source is heard the time is our own, which may be set back.
            if (_gate.Now is var now && _gate.NextScan - now > SampleClock.MostBehind + _period && !Array.Exists(_gate.Links, link => link.IsLive))
                RestartAt(now, null);
            CloseScans();
            _detector.Tick();
            if (_time.GetElapsedTime(_savedAt) > _saveAfter)
                Save();
        }
    }

    public void Recalibrate()
    {
        lock (_lock)
        {
            _detector.Recalibrate();
            if (!Array.TrueForAll(_gate.Links, link => link.IsLive))
                _detector.OpenGap();
            Save();
        }
    }

    public async ValueTask DisposeAsync()
    {
        lock (_lock)
            _isStopped = true;
        await _detector.DisposeAsync();
        lock (_lock)
            Save();
    }

    public IReadOnlyList<TagStatus> TagStatuses()
    {
        lock (_lock)
            return [.. Tags.Select(StatusOf)];
    }

    private TagStatus StatusOf(InputTag tag)
    {
        var (link, (time, power)) = (_gate.LinkOf(tag.Index), _gate.NewestOf(tag.Index));
        var (status, problem) = !link.IsLive ? (StatusCode.BadNoCommunication, $"Source {link.Name} is not delivering.")
            : (tag.Status, double.IsNaN(power) ? Remedies.ForTag(tag.Status, tag.Node, link.Source?.Session?.Namespaces) : null);
        return new(tag.Settings.Name, link.Name, tag.Settings.Node, problem is null ? power : double.NaN, time > DateTime.UnixEpoch ? time : null, status.Name, problem);
    }

    private SourceLink? LinkOf(Source source)
    {
        foreach (var link in _gate.Links)
        {
            if (link.Source == source && !_isStopped)
                return link;
        }

        return null;
    }

    private void Regain(SourceLink link, ReadOnlySpan<Sample> samples)
    {
        // A tag that changed while we were cut off may have changed more often than the server's queue holds.
        foreach (ref readonly var sample in samples)
            _gate.Doubt(sample.Tag.Index);
        _lostSources = [.. _lostSources.Where(name => name != link.Name)];
        if (Array.TrueForAll(_gate.Links, other => other.IsLive))
            _detector.DataIsBack(link.Horizon);
    }

    /// <summary>Where the scans must move to for this delivery; null if they go on as they are.</summary>
    private DateTime? StartOfChanges(SourceLink link, ReadOnlySpan<Sample> samples, bool mayHaveStepped)
    {
        var first = DateTime.MaxValue;
        foreach (ref readonly var sample in samples)
        {
            if (!sample.IsInitial && !double.IsNaN(sample.PowerMw) && _gate.TimeOf(sample) is var time && time < first)
                first = time;
        }

        if (first != DateTime.MaxValue && _detector.AwaitsFirstChange)
        {
            var scan = ScanGate.ScanAtOrAfter(first, _period);
            scan -= InitialValuesFill(scan - _period, samples) ? _period : default;

            // The scans that were still waiting go out first, so that the record has no hole.
            if (_hasPublished && scan - _gate.NextScan < SampleClock.MostBehind)
                CloseScans(before: scan);
            _detector.BeginLearning();
            return scan;
        }

        var start = first < link.Horizon ? first : link.Horizon;
        if (!_hasPublished && mayHaveStepped)
            return _detector.LastScanTime is { } last && last >= start && last - start < SampleClock.MostAhead ? last + _period : start;
        var tolerated = (mayHaveStepped ? SampleClock.MostAhead : SampleClock.MostBehind + SampleClock.MostAhead) + _period;
        return _gate.NextScan - link.Horizon > tolerated ? start : null;
    }

    /// <summary>Whether every tag's initial value is stamped for this scan, and so is the first row and not a leftover.</summary>
    private bool InitialValuesFill(DateTime scan, ReadOnlySpan<Sample> samples)
    {
        var initial = Tags.Select(tag => _gate.NewestOf(tag.Index)).ToArray();
        foreach (ref readonly var sample in samples)
        {
            if (sample.IsInitial)
                initial[sample.Tag.Index] = (_gate.TimeOf(sample), sample.PowerMw);
        }

        return Array.TrueForAll(initial, value => !double.IsNaN(value.PowerMw) && ScanGate.ScanAtOrAfter(value.Time, _period) == scan);
    }

    private void RestartAt(DateTime time, SourceLink? link)
    {
        if (_hasPublished && _gate.NextScan - time > SampleClock.MostAhead + _period)
            _logger.TimeWentBack(Settings.Name, _gate.NextScan, time);
        _gate.RestartAt(time, link);
        _detector.ForgetFrom(time);
    }

    /// <param name="before">Closes the scans up to this one at once, and no others.</param>
    private void CloseScans(DateTime? before = null)
    {
        try
        {
            for (var now = _gate.Now; before is { } end ? _gate.TryTakeBefore(end, out var time, _row) : _gate.TryTake(now, out time, _row); _hasPublished = true)
            {
                var delay = now > time ? now - time : default;
                var scan = _detector.Process(time, _row);

                // Learning may start with the scan that has just shown the initial values.
                if (time == _lastWithData)
                    continue;
                _lastWithData = scan.Quality == ScanQuality.Bad ? default : time;
                _output.Publish(scan, new(delay, _gate.LateSamples, Interlocked.Read(ref _lost) + _gate.LostSamples, Interlocked.Read(ref _bad), _lostSources));

                // A restart that cannot read the stored scans must still know of the episode.
                if (scan.Transition != EpisodeTransition.None)
                    _saveAfter = TimeSpan.Zero;
            }
        }
        catch (Exception error)
        {
            Fault(error);
        }
    }

    private void Save()
    {
        (_savedAt, _saveAfter) = (_time.GetTimestamp(), SaveEvery);
        try
        {
            if (_detector.Learned() is { } state)
                _output.SaveLearned(state);
        }
        catch (Exception error)
        {
            Fault(error);
        }
    }

    /// <summary>One group's trouble must stop neither its source nor the timer, which the others share.</summary>
    private void Fault(Exception error)
    {
        if (_faultAt != 0 && _time.GetElapsedTime(_faultAt) < QuietAfterFault)
            return;
        _faultAt = _time.GetTimestamp();
        _logger.GroupFault(error, Settings.Name);
    }
}
