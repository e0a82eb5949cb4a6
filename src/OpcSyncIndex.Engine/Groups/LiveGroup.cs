using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Backfill;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>
/// One group at work: it takes scans from its time line through its detector to its output. It has no thread; its
/// sources and the shared timer drive it. Each public member takes the group's lock, and none waits under it.
/// </summary>
internal sealed class LiveGroup : ISampleSink, IGroupControls
{
    private static readonly TimeSpan QuietAfterFault = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly EngineParts _engine;
    private readonly GroupOutput _output;
    private readonly GroupOutages _outages;
    private volatile GroupParts _parts;
    private GroupDetector _detector;
    private Diagnoser _diagnoser;
    private double[] _tagValues;
    private TimeSpan _saveDue;
    private TimeSpan? _faultLoggedAt;
    private long _lost;
    private long _bad;
    private int _gapsFilled;
    private bool _areAlarmsUnread;
    private bool _isLearnedUnread;
    private bool _areEpisodesUnread;
    private bool _isStopped;

    public LiveGroup(GroupSettings settings, GroupStart start, EngineParts engine)
    {
        _engine = engine;
        _areAlarmsUnread = start.Alarms is null;
        _isLearnedUnread = start.IsLearnedUnread;
        _areEpisodesUnread = start.Ends.OpenEpisodes is null;
        _outages = new GroupOutages(settings.Name, start.Outages, engine);
        _saveDue = engine.Heartbeat.Awake + engine.Saves.FirstWaitOf(settings.Name);
        lock (_lock)
        {
            _parts = PartsFor(settings, start.Resumed.Detector?.LastScanTime ?? start.Ends.Scan, previous: null);
            _tagValues = new double[Tags.Count];
            _detector = GroupDetector.AtStart(_parts, start.Resumed);
            _diagnoser = new Diagnoser(_parts, previous: null);
            _output = new GroupOutput(settings, this, _outages, _lock, engine, start.Ends);
            if (start.Alarms is { } alarms)
                _output.Alarms.Restore(alarms);
        }
    }

    public GroupSettings Settings => _parts.Settings;

    public IReadOnlyList<InputTag> Tags => _parts.Inputs.Tags;

    public IReadOnlyList<Alarm> Alarms => _output.Alarms.All;

    /// <summary>Whether something that an earlier run saved could not be read yet.</summary>
    public bool HasUnreadState => _areAlarmsUnread || _isLearnedUnread || _areEpisodesUnread || _outages.IsUnread;

    /// <summary>A time before all the scans that this run has stored.</summary>
    public DateTime BeforeOwnScans
    {
        get
        {
            lock (_lock)
                return _detector.EarliestTime ?? DateTime.MaxValue;
        }
    }

    public GroupHealth Health
    {
        get
        {
            lock (_lock)
                return _output.Health;
        }
    }

    public GroupStatus ReadStatus()
    {
        lock (_lock)
            return _output.Status;
    }

    public GroupReading ReadResults()
    {
        lock (_lock)
        {
            var latest = _output.Latest;
            return new GroupReading(_output.Status, latest.Substations(), latest.Episodes, latest.Bands());
        }
    }

    /// <summary>Each input tag with its newest sample, and whether its source is delivering.</summary>
    public List<(InputTag Tag, DateTime Time, double Value, bool IsLive)> ReadInputs()
    {
        lock (_lock)
        {
            var line = _parts.Line;
            var inputs = new List<(InputTag, DateTime, double, bool)>();
            foreach (var tag in Tags)
            {
                var (time, value) = line.NewestOf(tag.Position);
                inputs.Add((tag, time, value, line.LinkOf(tag.Position).IsLive));
            }

            return inputs;
        }
    }

    /// <summary>Changes its settings between two scans. It reads no store, so nothing can hold it up.</summary>
    public void Edit(GroupSettings settings)
    {
        lock (_lock)
        {
            _parts = PartsFor(settings, lastScan: null, _parts);
            _tagValues = new double[Tags.Count];
            _detector = _detector.AfterEdit(_parts);
            _diagnoser = new Diagnoser(_parts, _diagnoser);
            _gapsFilled = 0;
            _output.Configure(settings);
            if (_detector.IsBlank)
                _output.Alarms.AwaitDetector();
        }
    }

    /// <summary>Takes up what could not be read at the start. Null still cannot.</summary>
    /// <param name="lastStored">Where the stored scans of earlier runs end.</param>
    public void TakeUp(IReadOnlyDictionary<string, AlarmState>? alarms, byte[]? learned, DateTime? lastStored)
    {
        lock (_lock)
        {
            if (_isStopped)
                return;
            if (_areAlarmsUnread && alarms is not null)
            {
                _areAlarmsUnread = false;
                _output.Alarms.Restore(alarms);
            }

            if (!_isLearnedUnread || learned is null)
                return;
            _isLearnedUnread = false;
            if (SavedGroup.Restore(Settings, learned, _engine.Logger) is { } saved)
            {
                _detector.TakeUp(Checkpoint.Of(saved));
                _engine.Logger.Resumed(Settings.Name, saved.LastScanTime);
            }
            else if (lastStored is not null)
            {
                _detector.TakeUp(new Checkpoint(null, lastStored));
            }
        }
    }

    /// <summary>Takes up the episodes that earlier runs left open, if those could not be read at the start.</summary>
    public void TakeUp(IReadOnlyList<StoredEpisode> leftOpen)
    {
        lock (_lock)
        {
            _areEpisodesUnread = false;
            _output.Adopt(leftOpen);
        }
    }

    /// <summary>Takes up the outages that an earlier run saved, if those could not be read at the start.</summary>
    public void TakeUp(OutageList saved)
    {
        lock (_lock)
        {
            if (_outages.IsUnread && !_isStopped)
                _outages.TakeUp(saved);
        }
    }

    public void Merge(OutageList partners)
    {
        lock (_lock)
        {
            if (_isStopped)
                return;
            _outages.Merge(partners);
            _output.ShowOrders();
        }
    }

    public Task<ActionOutcome> SetOutOfServiceAsync(string substation, uint minutes, string user)
    {
        lock (_lock)
        {
            var setting = _outages.SetAsync(substation, minutes, user);
            _output.ShowOrders();
            return setting;
        }
    }

    public Task<ActionOutcome> TestAlarmAsync(string user) => _output.Alarms.Episode.TestAsync(user);

    public int Accept(in Delivery delivery, ReadOnlySpan<Sample> samples)
    {
        lock (_lock)
        {
            var late = 0;
            try
            {
                late = _parts.Line.Accept(delivery, samples);
                CloseScans();
            }
            catch (Exception error)
            {
                Fault(error);
            }

            return late;
        }
    }

    /// <summary>The scans that this closes go out at the next tick.</summary>
    public void Lose(string source, bool isReplaced)
    {
        lock (_lock)
            _parts.Line.Lose(source, isReplaced);
        _engine.AskForTick();
    }

    public void Count(long lostSamples, long badSamples)
    {
        Interlocked.Add(ref _lost, lostSamples);
        Interlocked.Add(ref _bad, badSamples);
    }

    /// <summary>Closes the scans that have waited their longest, and does what else is due.</summary>
    /// <returns>How long its next scan may still wait.</returns>
    public TimeSpan Tick()
    {
        lock (_lock)
        {
            if (_isStopped)
                return TimeSpan.MaxValue;
            try
            {
                CloseScans();
                _detector.Tick();
                if (_engine.Heartbeat.Awake >= _saveDue)
                    Save();
            }
            catch (Exception error)
            {
                Fault(error);
            }

            _output.Alarms.Tick();
            return _parts.Line.WaitLeft;
        }
    }

    /// <summary>Call it about once a second.</summary>
    public void UpdateStatus()
    {
        lock (_lock)
        {
            if (_isStopped)
                return;
            if (_diagnoser.OfStall() is { } stall)
                _output.PublishStall(_parts.Line.Present, stall);
            _output.UpdateStatusTags();
        }
    }

    public void Recalibrate()
    {
        lock (_lock)
        {
            // What an earlier run had learned is no longer wanted.
            _isLearnedUnread = false;
            _detector.Recalibrate();
            Save();
        }
    }

    /// <summary>Ends its scans, and saves what it has learned.</summary>
    public void Stop()
    {
        lock (_lock)
        {
            _detector.AbandonBackfill();
            Save();
            _isStopped = true;
        }
    }

    /// <summary>Marks the end of a stopped group's history.</summary>
    /// <param name="isCarriedOn">A partner goes on storing its scans.</param>
    public void Close(bool isCarriedOn)
    {
        lock (_lock)
            _output.Close(isCarriedOn);
    }

    /// <summary>Removes it for good. Only its history stays.</summary>
    public void Remove()
    {
        lock (_lock)
        {
            _isStopped = true;
            _detector.AbandonBackfill();
            _output.Remove();
            _outages.Erase();
            _ = _engine.Archive.SaveAsync(new StoredState(StateKind.Learned, Settings.Name, []));
        }
    }

    private GroupParts PartsFor(GroupSettings settings, DateTime? lastScan, GroupParts? previous)
    {
        var inputs = new GroupInputs(settings, this, previous?.Inputs);
        var line = new TimeLine(settings, inputs.Tags, _engine.Time, lastScan, previous?.Line);
        return new GroupParts(settings, inputs, line, _lock, _engine)
        {
            Adopt = open => _output.Adopt(open),
            Outages = _outages,
        };
    }

    private void CloseScans()
    {
        var line = _parts.Line;
        while (!_isStopped && line.TryTake(out var time, _tagValues))
        {
            if (_gapsFilled != _detector.GapsFilled)
                _diagnoser.NoteGapFilled();
            _gapsFilled = _detector.GapsFilled;

            _outages.Advance(time);
            var scan = _detector.Process(time, _tagValues);
            var diagnostics = new GroupDiagnostics(
                ScanDelay: Times.Max(line.Now - time, TimeSpan.Zero),
                line.LateSamples,
                Interlocked.Read(ref _lost) + line.LostSamples,
                Interlocked.Read(ref _bad));
            _output.Publish(scan, _diagnoser.OfScan(scan, _tagValues), diagnostics);
            _diagnoser.NotePublished();

            // A restart that cannot read the stored scans must still know of the episode.
            if (scan.HasEpisodeNews())
                _saveDue = TimeSpan.Zero;
        }
    }

    private void Save()
    {
        _saveDue = _engine.Heartbeat.Awake + _engine.Saves.Period;
        if (!_isLearnedUnread && !_isStopped && _detector.Learned() is { } state)
            _ = _engine.Archive.SaveAsync(new StoredState(StateKind.Learned, Settings.Name, state));
    }

    /// <summary>One group's trouble must stop neither its source nor the timer, which the others share.</summary>
    private void Fault(Exception error)
    {
        var now = _engine.Heartbeat.Awake;
        _diagnoser.NoteOwnFault(error.Message);
        if (now - _faultLoggedAt < QuietAfterFault)
            return;
        _faultLoggedAt = now;
        _engine.Logger.GroupFault(error, Settings.Name);
    }
}
