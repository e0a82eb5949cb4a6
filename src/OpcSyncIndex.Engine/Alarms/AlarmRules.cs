using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>The changes of an alarm, as functions from one state to the next.</summary>
internal static class AlarmRules
{
    public static AlarmState Raise(this AlarmState state, DateTime since)
    {
        // An activation that was thought over and turns out not to be is no new alarm.
        if (state.Active || (since >= state.Activation && since < state.Cleared))
        {
            return state with
            {
                Active = true,
                Activation = Times.Min(state.Activation, since),
                LatestActivation = Times.Max(state.LatestActivation, since),
            };
        }

        return state with
        {
            Active = true,
            Activation = since,
            LatestActivation = since,
            Acked = false,
            AckedChanged = since,
        };
    }

    public static AlarmState Clear(this AlarmState state, DateTime time, DateTime now) =>
        state.EndOneShot(now) with { Active = false, Cleared = time };

    /// <summary>Stamped after the shelving, whichever instance's clock stamped that, so that it wins a merge.</summary>
    public static AlarmState EndOneShot(this AlarmState state, DateTime now) =>
        state.Shelving == Shelving.OneShotShelved
            ? state.Shelve(Shelving.Unshelved, TimeSpan.Zero, Times.Max(now, state.ShelvingChanged + Times.Instant))
            : state;

    public static AlarmState Describe(
        this AlarmState state, ushort severity, string message, IReadOnlyDictionary<string, AlarmDetail> details)
    {
        var lastSeverity = severity == state.Severity ? state.LastSeverity : state.Severity;
        return state with { Severity = severity, LastSeverity = lastSeverity, Message = message, Details = details };
    }

    public static AlarmState Acknowledge(this AlarmState state, DateTime now) =>
        state with { Acked = true, AckedChanged = now };

    /// <summary>Makes the acknowledgement void. Which one is noted, so that a partner's copy of it does not come back.</summary>
    public static AlarmState Renew(this AlarmState state, DateTime time) =>
        state.Acked ? state with { Acked = false, VoidAck = state.AckedChanged, AckedChanged = time } : state;

    /// <summary>No text leaves the last comment standing.</summary>
    public static AlarmState AddComment(this AlarmState state, string user, string? comment, DateTime now) => state with
    {
        Comment = string.IsNullOrEmpty(comment) ? state.Comment : comment,
        ClientUserId = user,
        Commented = now,
    };

    public static AlarmState SetEnabled(this AlarmState state, bool enabled, DateTime now)
    {
        var cameAndWentUnseen = enabled && !state.Active && state.Activation > state.EnabledChanged;
        return state with { Enabled = enabled, EnabledChanged = now, Acked = state.Acked || cameAndWentUnseen };
    }

    public static AlarmState Shelve(this AlarmState state, Shelving shelving, TimeSpan span, DateTime now) =>
        state with { Shelving = shelving, ShelvingChanged = now, ShelvedUntil = now + span };

    /// <summary>
    /// What is saved for an alarm whose owner is removed. It undoes every earlier action, also in a merge with a
    /// partner, so that none comes back with a new owner of that name.
    /// </summary>
    public static AlarmState Erased(this AlarmState state, DateTime now)
    {
        var time = Times.Max(now, state.LastAction + Times.Instant);
        return new AlarmState { EnabledChanged = time, ShelvingChanged = time, Commented = time, AckedChanged = time };
    }

    /// <summary>Whether a client can tell the two states apart.</summary>
    public static bool LooksLike(this AlarmState one, AlarmState other) =>
        one.Enabled == other.Enabled
        && one.Active == other.Active
        && one.Acked == other.Acked
        && one.Cleared == other.Cleared
        && one.Shelving == other.Shelving
        && (one.Shelving != Shelving.TimedShelved || one.ShelvedUntil == other.ShelvedUntil)
        && one.Suppressed == other.Suppressed
        && one.Commented == other.Commented
        && one.Severity == other.Severity
        && one.Message == other.Message
        && one.Quality == other.Quality;
}
