using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>What an operator can do to an alarm, and when it is refused.</summary>
public sealed partial class Alarm
{
    private const int MaxCommentLength = 1000;

    /// <param name="eventId">The event that the operator is looking at.</param>
    public Task<ActionOutcome> AcknowledgeAsync(string user, byte[]? eventId, string? comment)
    {
        lock (_lock)
        {
            if (RefusalOfComment(eventId, comment) is { } refusal)
                return Task.FromResult(refusal);
            if (State.Acked)
                return Task.FromResult(ActionOutcome.AlreadyAcknowledged);
            return ActAsync(now => State.AddComment(user, comment, now).Acknowledge(now));
        }
    }

    /// <summary>Acknowledges whatever is unacknowledged, for a client that knows no events.</summary>
    public Task<ActionOutcome> AcknowledgeAsync(string user)
    {
        lock (_lock)
        {
            if (State.Acked || !State.Enabled)
                return Task.FromResult(ActionOutcome.Saved);
            return ActAsync(now => State.AddComment(user, null, now).Acknowledge(now));
        }
    }

    public Task<ActionOutcome> CommentAsync(string user, byte[]? eventId, string? comment)
    {
        lock (_lock)
        {
            if (RefusalOfComment(eventId, comment) is { } refusal)
                return Task.FromResult(refusal);
            return ActAsync(now => State.AddComment(user, comment, now));
        }
    }

    public Task<ActionOutcome> SetEnabledAsync(bool enabled)
    {
        lock (_lock)
        {
            if (State.Enabled == enabled)
                return Task.FromResult(enabled ? ActionOutcome.AlreadyEnabled : ActionOutcome.AlreadyDisabled);
            return ActAsync(now => State.SetEnabled(enabled, now));
        }
    }

    /// <param name="seconds">How long a timed shelving lasts.</param>
    public Task<ActionOutcome> ShelveAsync(Shelving shelving, double seconds = 0)
    {
        lock (_lock)
        {
            if (RefusalOfShelving(shelving, seconds) is { } refusal)
                return Task.FromResult(refusal);
            var span = shelving switch
            {
                Shelving.TimedShelved => TimeSpan.FromSeconds(seconds),
                Shelving.OneShotShelved => Definition.MaxTimeShelved,
                _ => TimeSpan.Zero,
            };
            return ActAsync(now => State.Shelve(shelving, span, now));
        }
    }

    /// <summary>
    /// For a client that knows no methods: so many minutes from now, whatever it was before. 0 unshelves.
    /// </summary>
    public Task<ActionOutcome> ShelveForAsync(uint minutes)
    {
        lock (_lock)
        {
            var span = TimeSpan.FromMinutes(minutes);
            if (span > Definition.MaxTimeShelved)
                return Task.FromResult(ActionOutcome.OutOfRange);
            if (minutes == 0 && State.Shelving == Shelving.Unshelved)
                return Task.FromResult(ActionOutcome.Saved);
            if (!State.Enabled)
                return Task.FromResult(ActionOutcome.AlarmIsDisabled);
            return ActAsync(now => State.Shelve(minutes == 0 ? Shelving.Unshelved : Shelving.TimedShelved, span, now));
        }
    }

    internal Task<ActionOutcome> TestAsync(string user)
    {
        lock (_lock)
        {
            if (!State.Enabled)
                return Task.FromResult(ActionOutcome.AlarmIsDisabled);
            if (State.Active)
                return Task.FromResult(State.IsTest ? ActionOutcome.Saved : ActionOutcome.AlarmIsActive);
            return ActAsync(now => State.BeginTest(Definition.Owner, user, now));
        }
    }

    private ActionOutcome? RefusalOfComment(byte[]? eventId, string? comment)
    {
        if (!State.Enabled)
            return ActionOutcome.AlarmIsDisabled;
        if (!AlarmEventId.IsCurrent(Definition.Path, State, eventId))
            return ActionOutcome.UnknownEvent;
        return comment?.Length > MaxCommentLength ? ActionOutcome.CommentTooLong : null;
    }

    private ActionOutcome? RefusalOfShelving(Shelving shelving, double seconds)
    {
        if (!State.Enabled)
            return ActionOutcome.AlarmIsDisabled;
        if (shelving == Shelving.TimedShelved && !(seconds > 0 && seconds <= Definition.MaxTimeShelved.TotalSeconds))
            return ActionOutcome.ShelvingTimeOutOfRange;
        if (State.Shelving != shelving)
            return null;
        return shelving == Shelving.Unshelved ? ActionOutcome.NotShelved : ActionOutcome.AlreadyShelved;
    }

    /// <summary>The action takes effect before this first waits, and so under the caller's lock.</summary>
    private async Task<ActionOutcome> ActAsync(Func<DateTime, AlarmState> act)
    {
        // After every earlier action, whichever instance's clock stamped it, so that the later always wins a merge.
        var now = Times.Max(State.LastAction + Times.Instant, _parts.Now);
        var isSaved = await Commit(act(now), now, byOperator: true);
        return isSaved ? ActionOutcome.Saved : ActionOutcome.Unsaved;
    }
}
