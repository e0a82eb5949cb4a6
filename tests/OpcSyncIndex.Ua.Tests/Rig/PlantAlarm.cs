using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.History;
using OpcSyncIndex.Scada.Conditions;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests;

/// <summary>One of the engine's alarms on a node of the test plant, with the test as its process.</summary>
internal sealed class PlantAlarm : IAlarmStore
{
    private static readonly Dictionary<string, AlarmDetail> Details = new() { ["Current"] = 12.5 };

    private readonly Lock _lock = new();
    private readonly Alarm _alarm;
    private readonly Action<Event> _keep;

    public PlantAlarm(UaServer server, Node node, AlarmState? saved, (double, double)? limit, Action<Event> keep)
    {
        Node = node;
        _keep = keep;
        var definition = new AlarmDefinition(node.Parent!.Name, node.Name, "Power")
        {
            IsOfProcess = true,
            MaxTimeShelved = TimeSpan.FromMinutes(1),
            HighLimit = limit,
        };
        var parts = new AlarmParts(_lock, this, server.Space.Time, NullLogger.Instance);
        _alarm = new Alarm(definition, new AlarmState(), alarm => new Condition(server.Events, node, alarm), parts);
        lock (_lock)
            _alarm.Restore(saved);
        if (saved is null)
            Report(isActive: false, severity: 1);
    }

    public Node Node { get; }

    public AlarmState State => _alarm.State;

    public void Report(bool isActive, ushort severity = 700, bool isLost = false)
    {
        var now = Node.Space.Now;
        var since = State.Active ? State.Activation : now;
        var quality = isLost ? AlarmQuality.Lost : AlarmQuality.Good;
        lock (_lock)
            _alarm.Report(new AlarmReport(now, isActive, since, severity, $"{Node.Name} is high", quality, Details));
    }

    public void EndWhatIsDue()
    {
        lock (_lock)
            _alarm.EndWhatIsDue();
    }

    public void Remove()
    {
        lock (_lock)
            _alarm.Remove();
    }

    void IAlarmStore.Add(StoredEvent stored) => _keep(Event.FromBytes(stored.Data));

    Task<bool> IAlarmStore.SaveAsync(StoredState state) => Task.FromResult(true);
}
