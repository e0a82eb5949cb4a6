using System.Diagnostics;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Conditions;

/// <summary>
/// One of the engine's alarms as an instance of AlarmConditionType (Part 9, 5.8), with no branches. It keeps a copy of
/// the state under the address space's lock, so that a read never waits for the engine.
/// </summary>
internal sealed class Condition : ICondition, IServedAlarm
{
    private readonly EventHub _hub;
    private Event? _current;

    public Condition(EventHub hub, Node node, Alarm alarm)
    {
        _hub = hub;
        Node = node;
        Definition = alarm.Definition;
        State = alarm.State;
        hub.Add(this, member => AlarmMembers.Bind(alarm, this, member));
    }

    public Node Node { get; }

    public AlarmDefinition Definition { get; private set; }

    public AlarmState State { get; private set; }

    public bool IsRetained => State.Retain;

    public Event Current
    {
        get
        {
            Debug.Assert(Node.Space.Gate.IsHeldByCurrentThread);
            return _current ??= AlarmEvents.Of(this);
        }
    }

    public TimeSpan UnshelveTime => State.ShelvingLeft(Node.Space.Now, Definition.MaxTimeShelved);

    public void Show(AlarmDefinition definition, AlarmState state)
    {
        lock (Node.Space.Gate)
        {
            Definition = definition;
            State = state;
            _current = null;
        }
    }

    public byte[] Raise(AlarmDefinition definition, AlarmState state)
    {
        lock (Node.Space.Gate)
        {
            Show(definition, state);
            _hub.Raise(Current, Node.Parent!);
            return Current.ToBytes();
        }
    }

    public void Remove() => _hub.Remove(this);
}
