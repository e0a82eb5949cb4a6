using System.Buffers;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>A group's alarms: what feeds them, and their plain tags. The group's lock guards it.</summary>
internal sealed class GroupAlarms
{
    public const string Folder = "Alarms";

    private const string Suffix = "Alarm";
    private static readonly string[] PlainTags =
        ["Active", "Acknowledged", "Shelved", "Enabled", "Message", "Suppressed", "ShelveMinutes"];

    private static readonly TimeSpan QualityRecovery = TimeSpan.FromSeconds(5);

    private readonly Alarm _episode;
    private readonly Alarm _telemetry;
    private readonly Alarm _swing;
    private readonly Alarm _limit;
    private readonly StatusTags _tags;
    private readonly EngineParts _engine;
    private EpisodeWatch _episodeWatch;
    private TelemetryWatch _telemetryWatch;
    private SwingWatch _swingWatch;
    private LimitWatch _limitWatch;
    private ScanQuality _worstQuality = ScanQuality.Bad;
    private DateTime _worstSeen;
    private GroupSettings _settings;
    private RegionMap _regions;

    /// <param name="lastStored">When an earlier run last stored the plain tags, if it did not mark its end.</param>
    public GroupAlarms(GroupSettings settings, IServedObject served, Lock gate, EngineParts engine, DateTime? lastStored)
    {
        var group = settings.Name;
        var parts = new AlarmParts(gate, engine.Archive, engine.Time, engine.Logger);
        _engine = engine;
        _settings = settings;
        _regions = settings.Regions();
        _episode = Make(Kinds[0], nameof(ScanResult.Evidence), EpisodeWatch.Initial, isOfProcess: true);
        _telemetry = Make(Kinds[1], nameof(ScanResult.State), TelemetryWatch.Initial, isOfProcess: false);
        _swing = Make(Kinds[2], nameof(ScanResult.AggregateSwing), SwingWatch.Initial, isOfProcess: true);
        _limit = Make(Kinds[3], input: "", LimitWatch.Initial, isOfProcess: true);
        _episodeWatch = new EpisodeWatch(group, _episode.State);
        _telemetryWatch = new TelemetryWatch(group, _telemetry.State);
        _swingWatch = new SwingWatch(group, _swing.State);
        _limitWatch = new LimitWatch(group, _limit.State);
        _tags = new StatusTags(served, group, Folder, Tags, engine, lastStored);
        All = [_episode, _telemetry, _swing, _limit];

        Alarm Make(string kind, string input, AlarmState initial, bool isOfProcess)
        {
            var definition = new AlarmDefinition(group, kind + Suffix, input)
            {
                IsOfProcess = isOfProcess,
                PlainTags = Paths.Join(Folder, kind),
            };
            var alarm = new Alarm(Configured(definition), initial, served.Serve, parts);
            alarm.Changed += UpdateTags;
            return alarm;
        }
    }

    /// <summary>The plain tags, by their paths below <see cref="Folder"/>.</summary>
    public static IReadOnlyList<string> Tags { get; } =
        [.. Kinds.SelectMany(kind => PlainTags.Select(tag => Paths.Join(kind, tag)))];

    /// <summary>In the order of <see cref="Status.AlarmKind"/>.</summary>
    public IReadOnlyList<Alarm> All { get; }

    public Alarm Episode => _episode;

    private static string[] Kinds => Enum.GetNames<Status.AlarmKind>()[..(int)Status.AlarmKind.Source];

    /// <summary>The keys under which a group's alarms save their states.</summary>
    public static IEnumerable<string> PathsOf(string group) => Kinds.Select(kind => Paths.Join(group, kind + Suffix));

    /// <param name="saved">What an earlier run saved, by each alarm's path.</param>
    public void Restore(IReadOnlyDictionary<string, AlarmState> saved)
    {
        if (Restore(_episode))
            _episodeWatch = new EpisodeWatch(_settings.Name, _episode.State);
        if (Restore(_telemetry))
            _telemetryWatch = new TelemetryWatch(_settings.Name, _telemetry.State);
        if (Restore(_swing))
            _swingWatch = new SwingWatch(_settings.Name, _swing.State);
        if (Restore(_limit))
            _limitWatch = new LimitWatch(_settings.Name, _limit.State);
        UpdateTags();

        bool Restore(Alarm alarm) => alarm.Restore(saved.GetValueOrDefault(alarm.Definition.Path));
    }

    public void Configure(GroupSettings settings)
    {
        _settings = settings;
        _regions = settings.Regions();
        foreach (var alarm in All)
            alarm.Redefine(Configured(alarm.Definition));
    }

    /// <summary>After an edit that has the detector start over. Its silence must not end an active alarm.</summary>
    public void AwaitDetector()
    {
        _episodeWatch.AwaitDetector();
        _swingWatch.AwaitDetector();
        _limitWatch.AwaitDetector();
    }

    public void Observe(ScanResult scan, Diagnosis diagnosis)
    {
        _episodeWatch.Regions = _regions;
        _episodeWatch.Observe(scan);
        _swingWatch.Observe(scan, _settings);
        _limitWatch.Observe(scan);

        // Quality falls at once and recovers slowly, so that a flickering tag gives no stream of events.
        var hasRecovered = (scan.Time - _worstSeen).Duration() >= QualityRecovery;
        if (scan.Quality >= _worstQuality || scan.Transition != EpisodeTransition.None || hasRecovered)
        {
            _worstQuality = scan.Quality;
            _worstSeen = scan.Time;
        }

        Report(scan.Time, diagnosis);
    }

    /// <summary>For a group that has long had no scan at all.</summary>
    public void ObserveStall(DateTime time, Diagnosis diagnosis)
    {
        _worstQuality = ScanQuality.Bad;
        _worstSeen = time;
        Report(time, diagnosis);
    }

    /// <summary>Call it several times a second.</summary>
    public void Tick()
    {
        _episode.EndWhatIsDue();
        _telemetry.EndWhatIsDue();
        _swing.EndWhatIsDue();
        _limit.EndWhatIsDue();
    }

    public void UpdateTags()
    {
        var values = ArrayPool<TagValue>.Shared.Rent(Tags.Count);
        for (var index = 0; index < All.Count; index++)
            Fill(All[index], _engine.Now, values.AsSpan(index * PlainTags.Length));
        _tags.Update(values.AsSpan(0, Tags.Count));
        ArrayPool<TagValue>.Shared.Return(values);
    }

    public void Close() => _tags.Close();

    public void Remove()
    {
        foreach (var alarm in All)
            alarm.Remove();
    }

    private static void Fill(Alarm alarm, DateTime now, Span<TagValue> plainTags)
    {
        var state = alarm.State;
        ReadOnlySpan<TagValue> values =
        [
            new(
                state.Quality == AlarmQuality.Good ? TagQuality.Good : TagQuality.Uncertain,
                state is { Active: true, Enabled: true } ? 1 : 0),
            TagValues.Good(state.Acked),
            TagValues.Good(state.Shelving != Shelving.Unshelved),
            TagValues.Good(state.Enabled),
            TagValues.Good(state.Retain ? state.Message : ""),
            TagValues.Good(state.Suppressed),
            TagValues.Good(MinutesOf(state.ShelvingLeft(now, alarm.Definition.MaxTimeShelved))),
        ];
        values.CopyTo(plainTags);
    }

    /// <summary>Rounded up, but not for the few ticks by which an action may be stamped ahead of the clock.</summary>
    private static double MinutesOf(TimeSpan left) => Math.Ceiling(Math.Round(left.TotalSeconds) / 60);

    private AlarmDefinition Configured(AlarmDefinition definition)
    {
        var hasLimit = definition.Input == nameof(ScanResult.AggregateSwing);
        return definition with
        {
            MaxTimeShelved = TimeSpan.FromMinutes(_settings.MaxShelveMinutes),
            HighLimit = hasLimit ? SwingWatch.LimitFor(_settings.SwingLimitMw) : null,
        };
    }

    private void Report(DateTime time, Diagnosis diagnosis)
    {
        var quality = _worstQuality switch
        {
            ScanQuality.Good => AlarmQuality.Good,
            ScanQuality.Uncertain => AlarmQuality.Uncertain,
            _ => AlarmQuality.Lost,
        };
        _episodeWatch.SetQuality(quality, time);
        _swingWatch.SetQuality(quality, time);
        _limitWatch.SetQuality(quality, time);
        _telemetryWatch.Observe(time, diagnosis);
        _episode.Report(_episodeWatch.Report);
        _telemetry.Report(_telemetryWatch.Report);
        _swing.Report(_swingWatch.Report);
        _limit.Report(_limitWatch.Report);
    }
}
