using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.History;
using OpcSyncIndex.Service.Model;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Alarms;

/// <summary>A group's three conditions: what feeds them, where their state is kept, and their plain tags. Used under the server's lock.</summary>
internal sealed partial class GroupAlarms
{
    private static readonly string[] _plainTags = ["Active", "Acknowledged", "Shelved", "Enabled", "Message"];
    private static readonly TimeSpan _qualityRecovery = TimeSpan.FromSeconds(5);

    private readonly InformationModel _model;
    private readonly Node _group;
    private readonly ILogger _logger;
    private readonly Alarm _episode, _telemetry, _swing;
    private readonly EpisodeWatch _episodeWatch;
    private readonly TelemetryWatch _telemetryWatch;
    private readonly SwingWatch _swingWatch;
    private readonly AlarmReport?[] _reported = new AlarmReport?[3];
    private readonly StatusTags _tags;
    private (ScanQuality Quality, DateTime Seen) _worst = (ScanQuality.Bad, default);
    private GroupSettings _settings;

    public GroupAlarms(InformationModel model, Node group, GroupSettings settings, ILogger logger)
    {
        (_model, _group, _settings, _logger) = (model, group, settings, logger);
        _episode = Restore("EpisodeAlarm", nameof(ScanResult.Evidence), EpisodeWatch.Initial, ofProcess: true);
        _telemetry = Restore("TelemetryAlarm", nameof(ScanResult.State), TelemetryWatch.Initial, ofProcess: false);
        _swing = Restore("SwingAlarm", nameof(ScanResult.AggregateSwing), SwingWatch.Initial, ofProcess: true);
        (_episodeWatch, _telemetryWatch, _swingWatch) = (new(group.Name, _episode.State), new(group.Name, _telemetry.State), new(group.Name, _swing.State));
        All = [_episode, _telemetry, _swing];

        var folder = group.Member("Alarms");
        Node TagsOf(Alarm alarm) => folder.Member(alarm.Node.Name.Replace("Alarm", "", StringComparison.Ordinal));
        _tags = new(model, folder, All.SelectMany(alarm => _plainTags.Select(TagsOf(alarm).Variable)));

        // An HMI's momentary button writes true and then false; the false does nothing.
        foreach (var alarm in All)
            TagsOf(alarm).Variable("Acknowledged").Writer = (caller, value) => value.Value is true ? alarm.AcknowledgeAsync(caller) : new(StatusCode.Good);
    }

    public IReadOnlyList<Alarm> All { get; }

    public void Configure(GroupSettings settings)
    {
        _settings = settings;
        foreach (var alarm in All)
            alarm.Definition = alarm.Definition with { MaxTimeShelved = TimeSpan.FromMinutes(settings.MaxShelveMinutes), HighLimit = alarm == _swing ? SwingWatch.LimitFor(settings.SwingLimitMw) : null };
        UpdateTags();
    }

    public void Observe(ScanResult scan, IReadOnlyList<string> lostSources)
    {
        _episodeWatch.Observe(scan);
        _swingWatch.Observe(scan, _settings);
        _telemetryWatch.Observe(scan, lostSources, _model.Archive.Failure);

        // Quality falls at once and recovers slowly, so that a flickering tag gives no stream of events.
        if (scan.Quality >= _worst.Quality || scan.Transition != EpisodeTransition.None || (scan.Time - _worst.Seen).Duration() >= _qualityRecovery)
            _worst = (scan.Quality, scan.Time);
        var quality = _worst.Quality switch { ScanQuality.Good => StatusCode.Good, ScanQuality.Uncertain => StatusCode.UncertainSubNormal, _ => StatusCode.BadNoCommunication };
        _episodeWatch.SetQuality(quality, scan.Time);
        _swingWatch.SetQuality(quality, scan.Time);

        ReadOnlySpan<AlarmReport> reports = [_episodeWatch.Report, _telemetryWatch.Report, _swingWatch.Report];
        for (var index = 0; index < reports.Length; index++)
        {
            if (!ReferenceEquals(reports[index], _reported[index]))
                All[index].Report(_reported[index] = reports[index]);
        }
    }

    public void UpdateTags() => _tags.Update([.. ValuesOf(_episode.State), .. ValuesOf(_telemetry.State), .. ValuesOf(_swing.State)], urgent: ^0);

    public void Close() => _tags.Close();

    public void Remove()
    {
        foreach (var alarm in All)
            alarm.Dispose();
    }

    private static TagValue[] ValuesOf(AlarmState state) =>
    [
        new(state.Quality.IsGood ? TagQuality.Good : TagQuality.Uncertain, state is { Active: true, Enabled: true } ? 1 : 0),
        TagValues.Good(state.Acked),
        TagValues.Good(state.Shelving != Shelving.Unshelved),
        TagValues.Good(state.Enabled),
        TagValues.Good(state.Retain ? state.Message : ""),
    ];

    [LoggerMessage("{Alarm} is {State}. {Message}")]
    private static partial void LogAlarm(ILogger logger, LogLevel level, string alarm, string state, string message);

    private Alarm Restore(string name, string input, AlarmState initial, bool ofProcess)
    {
        var node = _group.Member(name);
        var key = InformationModel.PathOf(node);
        var state = (_model.Archive.Load(StateKind.Alarm, key) is { } saved ? AlarmState.FromBytes(saved) : null) ?? initial;
        var wasActive = state.Active;
        var conditionClass = ofProcess ? ObjectTypeIds.ProcessConditionClassType : ObjectTypeIds.SystemConditionClassType;
        var definition = new AlarmDefinition(conditionClass, _group.Member(input).Id, TimeSpan.FromMinutes(_settings.MaxShelveMinutes), Save) { IsShared = ofProcess };

        // Until the first scan, a restored state is only what was last known, and a redundant partner must hear it so.
        var alarm = new Alarm(_model.Server.Events, node, definition, ofProcess ? state with { Quality = StatusCode.BadNoCommunication } : state);
        _ = Save(alarm.State, null);
        return alarm;

        Task<bool> Save(AlarmState next, Event? raised)
        {
            if (next.Active != wasActive)
                LogAlarm(_logger, next.Active ? LogLevel.Warning : LogLevel.Information, key, next.Active ? "raised" : "cleared", next.Message);
            wasActive = next.Active;
            if (raised is not null)
            {
                _model.Archive.Add(new StoredEvent(_group.Name, raised.Time, raised.Id, raised.ToBytes()));
                UpdateTags();
            }

            return _model.Archive.SaveAsync(new(StateKind.Alarm, key, next.ToBytes()));
        }
    }
}
