using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>
/// The one alarm for a fault that many groups share: a lost source, or a failing store. Their telemetry alarms are
/// suppressed by it. It is on our own clock, and has its own lock.
/// </summary>
internal sealed class FaultAlarm
{
    public const string SourceAlarmName = "SourceAlarm";
    public const string StoreAlarmName = "StoreAlarm";

    private const ushort SourceSeverity = 600;
    private const ushort StoreSeverity = 300;
    private static readonly TimeSpan LongestShelving = TimeSpan.FromHours(8);

    private readonly Lock _lock = new();
    private readonly EngineParts _engine;
    private readonly Wording _wording;
    private FaultWatch _watch;

    private FaultAlarm(AlarmDefinition definition, Wording wording, IServedObject served, EngineParts engine)
    {
        _engine = engine;
        _wording = wording;
        var initial = new AlarmState { Severity = wording.Severity, Message = wording.Recovered };
        var parts = new AlarmParts(_lock, engine.Archive, engine.Time, engine.Logger);
        lock (_lock)
            Alarm = new Alarm(definition with { MaxTimeShelved = LongestShelving }, initial, served.Serve, parts);
        _watch = new FaultWatch(wording, Alarm.State);
        engine.SharedAlarms[definition.Path] = Alarm;
    }

    public static string StorePath { get; } = Paths.Join(Paths.Root, StoreAlarmName);

    public Alarm Alarm { get; }

    /// <summary>Whether what an earlier run saved has been taken up.</summary>
    public bool IsRestored { get; private set; }

    /// <summary>Null unless it is active, unacknowledged, shelved or disabled.</summary>
    public AlarmStatus? Status => AlarmStatus.Of(_wording.Kind, Alarm.State);

    public static string PathOfSource(string source) => Paths.Join(Results.SourceOutput.PathOf(source), SourceAlarmName);

    public static FaultAlarm OfSource(string source, IServedObject served, EngineParts engine) => new(
        new AlarmDefinition(Results.SourceOutput.PathOf(source), SourceAlarmName, "Connected"),
        new Wording(AlarmKind.Source, SourceSeverity, $"Source {source} is lost", $"Source {source} is delivering"),
        served,
        engine);

    public static FaultAlarm OfStore(EngineParts engine) => new(
        new AlarmDefinition(Paths.Root, StoreAlarmName, Input: ""),
        new Wording(AlarmKind.Store, StoreSeverity, "History is not being stored", "History is being stored"),
        engine.Server.Root,
        engine);

    /// <summary>Reads what an earlier run saved and takes it up. It blocks.</summary>
    /// <exception cref="IOException">That cannot be read yet.</exception>
    public void Restore(IArchiveReads archive)
    {
        var saved = archive.Load(StateKind.Alarm, Alarm.Definition.Path);
        lock (_lock)
        {
            if (Alarm.Restore(saved is null ? null : AlarmStateCodec.FromBytes(saved)))
                _watch = new FaultWatch(_wording, Alarm.State);
            IsRestored = true;
        }
    }

    /// <summary>Call it several times a second.</summary>
    /// <param name="isFaulty">Null while that is not known.</param>
    /// <param name="cause">What is known of the fault's cause and remedy.</param>
    public void Update(bool? isFaulty, string? cause)
    {
        lock (_lock)
        {
            _watch.Observe(_engine.Now, _engine.Heartbeat.HasJustWoken ? null : isFaulty, cause);
            Alarm.Report(_watch.Report);
            Alarm.EndWhatIsDue();
        }
    }

    public void Remove()
    {
        _engine.SharedAlarms.TryRemove(Alarm.Definition.Path, out _);
        lock (_lock)
            Alarm.Remove();
    }

    private sealed record Wording(AlarmKind Kind, ushort Severity, string Failed, string Recovered);

    private sealed class FaultWatch : Watch
    {
        private readonly Wording _wording;
        private readonly Debounce _debounce = new(onDelay: TimeSpan.FromSeconds(2), offDelay: TimeSpan.FromSeconds(5));

        public FaultWatch(Wording wording, AlarmState restored)
            : base(restored)
        {
            _wording = wording;
            _debounce.Restore(restored.Detected, restored.Activation);
        }

        public void Observe(DateTime now, bool? isFaulty, string? cause)
        {
            // The cause is told once. It changes with each endpoint that is tried, and the page has the latest.
            if (!_debounce.Update(isFaulty, now))
                return;
            var failed = cause is null ? _wording.Failed : $"{_wording.Failed}. {Printable.Line(cause)}";
            var message = _debounce.IsOn ? failed : _wording.Recovered;
            Describe(now, _debounce.IsOn, _debounce.Since, _wording.Severity, message, Report.Details);
        }
    }
}
