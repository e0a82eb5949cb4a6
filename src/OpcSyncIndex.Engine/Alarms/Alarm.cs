using System.Diagnostics;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Redundancy;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>What an alarm needs of its surroundings.</summary>
/// <param name="Lock">That of the group or source that has it.</param>
internal sealed record AlarmParts(Lock Lock, IAlarmStore Store, TimeProvider Time, ILogger Logger)
{
    public DateTime Now => Time.GetUtcNow().UtcDateTime;
}

/// <summary>
/// One alarm: it follows the process and the partner, tells clients and saves its state. Its owner's lock guards it.
/// The members that an operator or a partner calls take that lock themselves.
/// </summary>
public sealed partial class Alarm
{
    private const int RecentIds = 16;

    private readonly Lock _lock;
    private readonly AlarmParts _parts;
    private readonly AlarmState _initial;
    private readonly IServedAlarm _served;
    private readonly AlarmWitnesses _witnesses = new();
    private byte[][] _recentIds = [];

    /// <summary>Until what an earlier run saved has been read, it must not be overwritten.</summary>
    private bool _isRestored;
    private bool _isRemoved;

    /// <param name="initial">Its state if nothing was saved.</param>
    internal Alarm(AlarmDefinition definition, AlarmState initial, Func<Alarm, IServedAlarm> serve, AlarmParts parts)
    {
        _lock = parts.Lock;
        _parts = parts;
        _initial = initial;
        Definition = definition;
        State = Stamp(AsAtStart(initial), parts.Now);
        _served = serve(this);
    }

    /// <summary>Comes with each event, under the lock.</summary>
    internal event Action? Changed;

    public AlarmDefinition Definition { get; private set; }

    public AlarmState State { get; private set; }

    internal void Redefine(AlarmDefinition definition)
    {
        Debug.Assert(_lock.IsHeldByCurrentThread);
        Definition = definition;
        _served.Show(definition, State);
    }

    /// <summary>Takes up what an earlier run saved. That is late if the disk could not be read at the start.</summary>
    /// <param name="saved">Null if it saved nothing.</param>
    /// <returns>Whether the activation is the saved one, and not one of this run.</returns>
    internal bool Restore(AlarmState? saved)
    {
        Debug.Assert(_lock.IsHeldByCurrentThread);
        var hasOwnActivation = State.Activation != default;
        var next = saved is null ? State : RestoredFrom(saved, hasOwnActivation);
        var isLate = _witnesses.Own is not null || hasOwnActivation;
        _isRestored = true;
        if (!hasOwnActivation)
            _witnesses.LeftOpen = next.Detected ? next.Activation : null;

        if (isLate && !next.LooksLike(State))
        {
            _ = Commit(next, _parts.Now);
            return !hasOwnActivation;
        }

        State = next;
        _served.Show(Definition, State);
        _ = SaveAsync();
        return !hasOwnActivation;
    }

    internal void Report(AlarmReport report)
    {
        Debug.Assert(_lock.IsHeldByCurrentThread);
        if (ReferenceEquals(report, _witnesses.Own))
            return;
        var isRenewed = report.Renewals > (_witnesses.Own?.Renewals ?? 0);
        var isWider = report.Additions > (_witnesses.Own?.Additions ?? 0);
        _witnesses.Own = report;
        var (next, time) = _witnesses.Decide(State, report.Time, _parts.Now);
        if (isWider && next.Active)
            next = next.EndOneShot(_parts.Now);
        _ = Commit(isRenewed && next.Active ? next.Renew(time) : next, time);
    }

    /// <summary>While the partner lives, an alarm of the process is active if either instance sees it so.</summary>
    internal void Merge(AlarmState partner, bool partnerIsAlive)
    {
        lock (_lock)
        {
            if (!partnerIsAlive)
                partner = partner.AsLeftBehind();
            _witnesses.Partner = partnerIsAlive && Definition.IsOfProcess ? partner : null;
            var merged = State.Merge(partner, Definition.IsOfProcess);
            var (next, time) = _witnesses.Decide(merged, partner.Time, _parts.Now);

            // An operator's action keeps its own time, however late it is heard of.
            var isAction = next.LastAction > State.LastAction && next.Active == State.Active;
            _ = Commit(next, isAction ? next.LastAction : time);
        }
    }

    /// <summary>
    /// Ends a test or a shelving whose time is up. The event has the time that was set, so that the two of a pair raise
    /// the same one.
    /// </summary>
    internal void EndWhatIsDue()
    {
        Debug.Assert(_lock.IsHeldByCurrentThread);
        if (State.Active && State.IsTest && (_parts.Now - State.Activation).Duration() >= AlarmTest.Length)
            _ = Commit(State.EndTest(_parts.Now), State.Activation + AlarmTest.Length);
        if (State.Shelving != Shelving.Unshelved && _parts.Now >= State.ShelvedUntil)
            _ = Commit(State.Shelve(Shelving.Unshelved, TimeSpan.Zero, State.ShelvedUntil), State.ShelvedUntil);
    }

    /// <summary>Removes it for good. If it was on the clients' lists, a last event takes it off.</summary>
    internal void Remove()
    {
        Debug.Assert(_lock.IsHeldByCurrentThread);
        var now = _parts.Now;
        var cleared = State.Active ? now : State.Cleared;
        if (State.Retain)
            _ = Commit(State with { Active = false, Detected = false, Acked = true, Cleared = cleared }, now);
        State = State.Erased(now);
        _isRestored = true;
        _isRemoved = true;
        _ = SaveAsync();
        _served.Remove();
    }

    /// <summary>Until the first scan, a state is only what was last known, and a partner must hear it so.</summary>
    private AlarmState AsAtStart(AlarmState state) =>
        Definition.IsOfProcess ? state with { Quality = AlarmQuality.Lost } : state;

    private AlarmState RestoredFrom(AlarmState saved, bool hasOwnActivation)
    {
        if (hasOwnActivation)
            return State.Merge(saved.AsLeftBehind(), Definition.IsOfProcess);
        if (saved.EventId.Length == 0)
        {
            var fresh = saved.Describe(_initial.Severity, _initial.Message, _initial.Details);
            saved = fresh with { EventId = State.EventId, Time = State.Time, LastSeverity = _initial.LastSeverity };
        }

        return saved.WithActionsOf(State) with { Quality = State.Quality };
    }

    /// <summary>Returns whether the new state is safe from a crash.</summary>
    private Task<bool> Commit(AlarmState next, DateTime time, bool byOperator = false)
    {
        var before = State;
        if (next == before || _isRemoved)
            return Task.FromResult(true);

        next = next with { SuppressedChanged = next.Suppressed == before.Suppressed ? before.SuppressedChanged : time };

        // The process speaks only for an alarm that is on the operators' lists; what an operator does is always told.
        var showsAction = next.Enabled != before.Enabled
            || next.Commented != before.Commented
            || (next.Enabled && next.Shelving != before.Shelving);
        var isTold = !next.LooksLike(before) && (byOperator || showsAction || next.Retain || before.Retain);
        State = isTold ? Stamp(next, time) : next;
        if (next.Active != before.Active)
        {
            var level = next.Active ? LogLevel.Warning : LogLevel.Information;
            LogChange(_parts.Logger, level, Definition.Path, next.Active ? "raised" : "cleared", next.Message);
        }

        if (isTold)
            Tell(isKept: !(next.IsTest && (next.Retain || before.Retain)));
        else
            _served.Show(Definition, State);
        return SaveAsync();
    }

    private void Tell(bool isKept)
    {
        var stored = _served.Raise(Definition, State);
        if (isKept)
            _parts.Store.Add(new StoredEvent(Definition.Owner, State.Time, State.EventId, stored));
        Changed?.Invoke();
    }

    private Task<bool> SaveAsync() => _isRestored
        ? _parts.Store.SaveAsync(new StoredState(StateKind.Alarm, Definition.Path, State.ToBytes()))
        : Task.FromResult(false);

    /// <summary>Two events at one instant are moved a tick apart, so that each has its own id.</summary>
    private AlarmState Stamp(AlarmState state, DateTime time)
    {
        var id = AlarmEventId.Of(Definition.Path, state with { Time = time });
        if (_recentIds.Append(state.EventId).Any(used => id.AsSpan().SequenceEqual(used)))
            return Stamp(state, time + Times.Instant);
        _recentIds = [.. _recentIds.TakeLast(RecentIds), id];
        return state with { Time = time, EventId = id };
    }

    [LoggerMessage("{Alarm} is {State}. {Message}")]
    private static partial void LogChange(ILogger logger, LogLevel level, string alarm, string state, string message);
}
