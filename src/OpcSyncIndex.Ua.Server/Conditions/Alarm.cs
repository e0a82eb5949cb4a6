namespace OpcSyncIndex.Ua.Server;

/// <summary>What an alarm is, as against the state that it is in.</summary>
/// <param name="Save">
/// Told of each new state, with its event if it has one. It is called under the server's lock, so it must only queue the work.
/// The task says whether the state is safe from a crash.
/// </param>
public sealed record AlarmDefinition(NodeId ConditionClass, NodeId InputNode, TimeSpan MaxTimeShelved, Func<AlarmState, Event?, Task<bool>> Save)
{
    /// <summary>For an exclusive limit alarm.</summary>
    public (double Limit, double Deadband)? HighLimit { get; init; }

    /// <summary>Whether redundant servers watch the same process with this alarm, so that what one sees is true for all.</summary>
    public bool IsShared { get; init; }
}

/// <summary>An alarm with acknowledgement and shelving, and no branches (Part 9, 5.8). Safe to use from any thread.</summary>
public sealed class Alarm : IDisposable
{
    private const int RecentIds = 16;

    private readonly EventHub _hub;
    private readonly ITimer _unshelving;
    private readonly DateTime? _restored;
    private AlarmReport? _report;
    private AlarmState? _peer;
    private Event? _current;
    private byte[][] _recentIds = [];

    // The start of an activity that this server, blind or just restarted, still believed in after a sighted peer had seen it end.
    private DateTime? _overruled;

    /// <summary>Brings a new instance of AlarmConditionType to life as a condition of its parent, in a state that raises no event.</summary>
    public Alarm(EventHub hub, Node node, AlarmDefinition definition, AlarmState state)
    {
        (_hub, Node, Definition, _restored) = (hub, node, definition, state.Detected ? state.Activation : null);
        lock (Space.Gate)
        {
            node.Blueprint = (node.Blueprint ?? throw new ArgumentException($"The members of {node} are made already.", nameof(node))) with { OnMade = member => AlarmMembers.Bind(this, member) };
            Space.AddReference(Source, ReferenceTypeIds.HasCondition, node);
            State = state.EventId.Length > 0 ? state : Stamp(state, Space.Now);
            _unshelving = Space.Time.CreateTimer(_ => Unshelve(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            ArmUnshelving();
            hub.Alarms.Add(this);
        }
    }

    public Node Node { get; }

    public AlarmState State { get; private set; }

    public AlarmDefinition Definition
    {
        get;
        set => (field, _current) = (value, null);
    }

    internal Node Source => Node.Parent!;

    /// <summary>The last event, as a refresh repeats it.</summary>
    internal Event Current => _current ??= AlarmEvents.Of(this);

    internal TimeSpan UnshelveTime => State.Shelving == Shelving.Unshelved ? TimeSpan.Zero : TimeSpan.FromTicks(Math.Clamp((State.ShelvedUntil - Space.Now).Ticks, 0, Definition.MaxTimeShelved.Ticks));

    private AddressSpace Space => _hub.Space;

    public void Report(AlarmReport report)
    {
        lock (Space.Gate)
        {
            _report = report;
            Commit(Evaluate(State, report.Time, out var time), time);
        }
    }

    /// <summary>Takes in a redundant server's state. While that server lives, a shared alarm is active if either sees it so.</summary>
    public void Merge(AlarmState peer, bool peerIsAlive)
    {
        lock (Space.Gate)
        {
            if (!peerIsAlive && peer.Active)
                peer = peer with { Active = false, Cleared = peer.LatestActivation.AddTicks(1) };
            _peer = peerIsAlive && Definition.IsShared ? peer : null;
            var next = Evaluate(State.Merge(peer, Definition.IsShared), peer.Time, out var time);

            // An operator's action keeps its own time, however late it is heard of.
            Commit(next, next.LastAction > State.LastAction && next.Active == State.Active ? next.LastAction : time);
        }
    }

    /// <summary>Acknowledges whatever is unacknowledged, for a client that has no EventId.</summary>
    public ValueTask<StatusCode> AcknowledgeAsync(Caller caller) =>
        OperateAsync((state, now) => state.Acked || !state.Enabled ? state : state.AddComment(caller.UserName, null, now).Acknowledge(now));

    /// <summary>Removes the alarm. If it was retained, a last event takes it off the clients' lists.</summary>
    public void Dispose()
    {
        lock (Space.Gate)
        {
            _hub.Alarms.Remove(this);
            if (State.Retain)
                Commit(State with { Active = false, Detected = false, Acked = true, Cleared = State.Active ? Space.Now : State.Cleared }, Space.Now);
            _unshelving.Dispose();
            Space.Remove(Node);
        }
    }

    /// <summary>An action stands even if it cannot be saved, but it is then Uncertain: Good means that it survives a crash.</summary>
    internal async ValueTask<StatusCode> OperateAsync(Func<AlarmState, DateTime, AlarmState> act)
    {
        Task<bool> saved;
        lock (Space.Gate)
        {
            // After every earlier action, whichever server's clock stamped it, so that the later always wins a merge.
            var now = AlarmRules.Max(State.LastAction.AddTicks(1), Space.Now);
            saved = Commit(act(State, now), now, byOperator: true);
        }

        return await saved ? StatusCode.Good : StatusCode.Uncertain;
    }

    private AlarmState Evaluate(AlarmState state, DateTime cause, out DateTime time)
    {
        time = cause;
        if (_report is not { } own)
            return state;
        var (blind, peerIsBlind) = (own.Quality.IsBad, _peer?.Quality.IsBad ?? true);

        // A peer that merely has not told of the activation yet is no witness of its end.
        bool PeerSawEndOf(DateTime activation) => !peerIsBlind && _peer!.DetectedUntil >= activation;
        if (own.IsActive && (blind || own.Since == _restored) && PeerSawEndOf(own.Since))
            _overruled = own.Since;
        var detected = own.IsActive && own.Since != _overruled;
        state = state with { Quality = own.Quality, Detected = detected, DetectedUntil = state.Detected && !own.IsActive ? own.Time : state.DetectedUntil };

        if (detected && (!blind || (peerIsBlind && state.Active)))
            return state.Raise(own.Since).Describe(own.Severity, own.Message, own.Details);
        if (_peer is { Detected: true } peer && (!peerIsBlind || (blind && state.Active)))
            return state.Raise(peer.Activation).Describe(peer.Severity, peer.Message, peer.Details);

        // Lost input clears nothing.
        if (!state.Active || (blind && !PeerSawEndOf(state.Activation)))
            return state;
        var ended = AlarmRules.Max(state.DetectedUntil, _peer?.DetectedUntil ?? default);
        time = ended >= state.Activation ? ended : AlarmRules.Max(own.Time, cause);
        if (state.DetectedUntil >= state.Activation)
            state = state.Describe(own.Severity, own.Message, own.Details);
        else if (_peer is { Active: false } last && last.Activation == state.Activation)
            state = state.Describe(last.Severity, last.Message, last.Details);
        return state.Clear(time, Space.Now);
    }

    private Task<bool> Commit(AlarmState next, DateTime time, bool byOperator = false)
    {
        var before = State;
        if (next == before)
            return Task.FromResult(true);

        // The process speaks only for an alarm that is retained (Part 9, 5.5.2); what an operator does is always told.
        var isTold = !next.LooksLike(before)
            && (byOperator || next.Retain || before.Retain || (next.Enabled, next.Commented) != (before.Enabled, before.Commented) || (next.Enabled && next.Shelving != before.Shelving));
        (State, _current) = (isTold ? Stamp(next, time) : next, null);
        if (next.ShelvingChanged != before.ShelvingChanged)
            ArmUnshelving();
        if (isTold)
            _hub.Raise(Current, Source);
        return Definition.Save(State, isTold ? Current : null);
    }

    /// <summary>Two events at one instant are moved a tick apart, so that each has its own id.</summary>
    private AlarmState Stamp(AlarmState state, DateTime time)
    {
        var id = AlarmEventId.Of(Node.Id, state with { Time = time });
        if (_recentIds.Append(state.EventId).Any(used => id.AsSpan().SequenceEqual(used)))
            return Stamp(state, time.AddTicks(1));
        _recentIds = [.. _recentIds.TakeLast(RecentIds), id];
        return state with { Time = time, EventId = id };
    }

    /// <summary>A timer cannot wait for months, so a long shelving is looked at once a day.</summary>
    private void ArmUnshelving() => _unshelving.Change(
        State.Shelving == Shelving.Unshelved ? Timeout.InfiniteTimeSpan : TimeSpan.FromMilliseconds(Math.Min(Math.Ceiling(UnshelveTime.TotalMilliseconds), TimeSpan.MillisecondsPerDay)),
        Timeout.InfiniteTimeSpan);

    /// <summary>Stamped with the time that was set, so that redundant servers raise the same event.</summary>
    private void Unshelve()
    {
        lock (Space.Gate)
        {
            if (State.Shelving == Shelving.Unshelved || Node.IsRemoved)
                return;
            if (Space.Now < State.ShelvedUntil)
                ArmUnshelving();
            else
                Commit(State.Shelve(Shelving.Unshelved, default, State.ShelvedUntil), State.ShelvedUntil);
        }
    }
}
