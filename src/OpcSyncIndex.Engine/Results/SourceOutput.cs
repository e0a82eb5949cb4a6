using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>All that a source shows. It outlasts edits of the source's settings.</summary>
internal sealed class SourceOutput
{
    private readonly Lock _lock = new();
    private readonly IServedObject _served;
    private readonly StatusTags _tags;
    private bool _isClosed;

    /// <param name="lastStored">When an earlier run last stored its tags, if it did not mark its end.</param>
    public SourceOutput(string name, EngineParts engine, DateTime? lastStored)
    {
        _served = engine.Server.AddSource(name);
        _tags = new StatusTags(_served, PathOf(name), folder: "", Tags, engine, lastStored);
        Alarm = FaultAlarm.OfSource(name, _served, engine);
    }

    public static IReadOnlyList<string> Tags { get; } =
        ["Connected", "Endpoint", "LateSamples", "LostSamples", "BadSamples", "TimeFallbacks", "ClockOffset"];

    public FaultAlarm Alarm { get; }

    public static string PathOf(string source) => Paths.Join(Paths.Sources, source);

    public void Update(SourceStatus status)
    {
        var isConnected = status.State == ConnectionState.Connected;
        var offset = status.ClockOffset is { } known
            ? new TagValue(isConnected ? TagQuality.Good : TagQuality.Uncertain, Math.Round(known.TotalSeconds, 2))
            : new TagValue(TagQuality.Waiting);
        ReadOnlySpan<TagValue> values =
        [
            TagValues.Good(isConnected),
            TagValues.Good(isConnected ? status.Endpoint ?? "" : ""),
            TagValues.Count(status.LateSamples),
            TagValues.Count(status.LostSamples),
            TagValues.Count(status.BadSamples),
            TagValues.Count(status.TimeFallbacks),
            offset,
        ];
        lock (_lock)
        {
            if (_isClosed)
                return;
            _tags.Update(values);
            Alarm.Update(status.State == ConnectionState.Connecting ? null : !isConnected, status.LastError);
        }
    }

    public void Close()
    {
        lock (_lock)
        {
            _isClosed = true;
            _tags.Close();
        }
    }

    public void Remove()
    {
        Close();
        Alarm.Remove();
        _served.Remove();
    }
}
