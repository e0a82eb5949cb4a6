using System.Collections.Concurrent;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>One scan as a client gets it.</summary>
/// <param name="Published">When it did, on the engine's clock.</param>
internal sealed record SeenScan(DateTime Time, IReadOnlyList<string> Tags, TagValue[] Values, DateTime Published)
{
    /// <summary>Each substation's power, with NaN where it is not Good.</summary>
    public double[] PowerMw => [.. Inputs.Select(input => input.Value.HasValue ? input.Value.Number : double.NaN)];

    public IEnumerable<(string Substation, TagValue Value)> Inputs =>
        Tags.Zip(
            Values, (tag, value) => (ScanTags.SubstationOfInput(tag)!, value)).Where(input => input.Item1 is not null);

    public bool IsWhole => Inputs.All(input => input.Value.HasValue);

    public TagQuality Quality => this["AggregatePower"].Quality;

    public double Index => this["SynchronizationIndex"] is { HasValue: true } index ? index.Number : double.NaN;

    public TagValue this[string tag] => Values[Tags.Index().First(one => one.Item == tag).Index];
}

/// <summary>Stands in for the server, and keeps what clients would get.</summary>
internal sealed class RecordingServer(TimeProvider time) : IResultServer
{
    private readonly ConcurrentDictionary<string, Recorder> _objects = [];

    public string Url => "memory:";

    public int Sessions => 0;

    public IServedObject Root => this[Paths.Root];

    public byte ServiceLevel { get; set; }

    /// <summary>What has been shown under a path, also before a removal.</summary>
    public Recorder this[string path] => _objects.GetOrAdd(path, _ => new Recorder(time));

    public Task StartAsync() => Task.CompletedTask;

    public IServedGroup AddGroup(string name, IGroupControls controls)
    {
        this[name].Controls = controls;
        return this[name];
    }

    public IServedObject AddSource(string name) => this[Paths.Join(Paths.Sources, name)];

    public void AnnounceAlarmsChanged()
    {
    }

    public void ShowPartners(IReadOnlyList<(string ApplicationUri, string Url)> partners)
    {
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}

/// <summary>What one group or source has shown.</summary>
internal sealed class Recorder(TimeProvider time) : IServedGroup, IServedAlarm
{
    public ConcurrentQueue<SeenScan> Live { get; } = [];

    public SeenScan? Latest { get; private set; }

    public ConcurrentDictionary<string, Alarm> Alarms { get; } = [];

    public ConcurrentQueue<(string Alarm, AlarmState State)> Events { get; } = [];

    public IGroupControls Controls { get; set; } = null!;

    /// <summary>The latest values of the tags that have no history, by each tag's name.</summary>
    public ConcurrentDictionary<string, IPointValues> Points { get; } = [];

    /// <summary>Is thrown at whoever shows a scan, or a source's tags.</summary>
    public Exception? Fault { get; set; }

    public IEnumerable<AlarmState> EventsOf(string alarm) =>
        Events.Where(told => told.Alarm == alarm).Select(told => told.State);

    public double Point(string name, string substation = "") => Points[name].Of(name, substation).Number;

    public IServedPoints ServePoints(IReadOnlyList<string> ofGroup, IReadOnlyList<string> ofSubstation) =>
        new PointSet(this, [.. ofGroup, .. ofSubstation]);

    public IServedTags Serve(string folder, IReadOnlyList<string> tags, string owner) =>
        new Tags(this, tags, isKept: folder.Length == 0);

    public IServedAlarm Serve(Alarm alarm)
    {
        Alarms[alarm.Definition.Name] = alarm;
        return this;
    }

    public void SetBands(IReadOnlyList<string> names)
    {
    }

    public void SetSubstations(IReadOnlyList<string> names)
    {
    }

    public void Show(AlarmDefinition definition, AlarmState state)
    {
    }

    public byte[] Raise(AlarmDefinition definition, AlarmState state)
    {
        Events.Enqueue((definition.Name, state));
        return state.EventId;
    }

    public void Remove()
    {
    }

    private void Keep(DateTime scanTime, IReadOnlyList<string> tags, TagValue[] values)
    {
        Latest = new SeenScan(scanTime, tags, values, time.GetUtcNow().UtcDateTime);
        Live.Enqueue(Latest);
    }

    private sealed class PointSet(Recorder recorder, List<string> names) : IServedPoints
    {
        public void Show(IPointValues values) => names.ForEach(name => recorder.Points[name] = values);
    }

    private sealed class Tags(Recorder recorder, IReadOnlyList<string> tags, bool isKept) : IServedTags
    {
        public void Show(DateTime time, ReadOnlySpan<TagValue> values)
        {
            if (!isKept)
                return;
            if (recorder.Fault is { } fault)
                throw fault;
            recorder.Keep(time, tags, values.ToArray());
        }
    }
}
