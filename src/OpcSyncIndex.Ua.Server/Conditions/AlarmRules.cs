namespace OpcSyncIndex.Ua.Server;

/// <summary>The state changes of an alarm (Part 9, 5.5 to 5.8), as functions from one state to the next. A refusal is a <see cref="UaException"/>.</summary>
internal static class AlarmRules
{
    /// <summary>How far apart two servers may notice a fault of their own for it to count as one.</summary>
    private static readonly TimeSpan _together = TimeSpan.FromMinutes(1);

    public static AlarmState Raise(this AlarmState state, DateTime since)
    {
        // An activation that was thought over and turns out not to be is no new alarm.
        if (state.Active || (since >= state.Activation && since < state.Cleared))
            return state with { Active = true, Activation = Min(state.Activation, since), LatestActivation = Max(state.LatestActivation, since) };
        return state with { Active = true, Activation = since, LatestActivation = since, Acked = false, AckedChanged = since };
    }

    public static AlarmState Clear(this AlarmState state, DateTime time, DateTime now) =>
        (state.Shelving == Shelving.OneShotShelved ? state.Shelve(Shelving.Unshelved, default, now) : state) with { Active = false, Cleared = time };

    public static AlarmState Describe(this AlarmState state, ushort severity, string message, IReadOnlyDictionary<string, Variant> details) =>
        state with { Severity = severity, LastSeverity = severity == state.Severity ? state.LastSeverity : state.Severity, Message = message, Details = details };

    public static AlarmState Acknowledge(this AlarmState state, DateTime now) =>
        state.Acked ? throw new UaException(StatusCode.BadConditionBranchAlreadyAcked) : state with { Acked = true, AckedChanged = now };

    /// <summary>No text leaves the last comment standing (Part 9, 5.7.3).</summary>
    public static AlarmState AddComment(this AlarmState state, string user, string? comment, DateTime now) =>
        state with { Comment = string.IsNullOrEmpty(comment) ? state.Comment : comment, ClientUserId = user, Commented = now };

    public static AlarmState SetEnabled(this AlarmState state, bool enabled, DateTime now) => state.Enabled == enabled
        ? throw new UaException(enabled ? StatusCode.BadConditionAlreadyEnabled : StatusCode.BadConditionAlreadyDisabled)
        : state with { Enabled = enabled, EnabledChanged = now, Acked = state.Acked || (enabled && !state.Active && state.Activation > state.EnabledChanged) };

    public static AlarmState Shelve(this AlarmState state, Shelving shelving, TimeSpan span, DateTime now) => state.Shelving == shelving
        ? throw new UaException(shelving == Shelving.Unshelved ? StatusCode.BadConditionNotShelved : StatusCode.BadConditionAlreadyShelved)
        : state with { Shelving = shelving, ShelvingChanged = now, ShelvedUntil = now + span };

    /// <summary>Takes in what operators did on a redundant server: of each kind of action, the later wins.</summary>
    /// <param name="shared">Whether both servers watch the same process, and not each itself.</param>
    public static AlarmState Merge(this AlarmState state, AlarmState peer, bool shared)
    {
        if (peer.EnabledChanged > state.EnabledChanged)
            state = state with { Enabled = peer.Enabled, EnabledChanged = peer.EnabledChanged };
        if (peer.ShelvingChanged > state.ShelvingChanged)
            state = state with { Shelving = peer.Shelving, ShelvingChanged = peer.ShelvingChanged, ShelvedUntil = peer.ShelvedUntil };
        if (peer.Commented > state.Commented)
            state = state with { Comment = peer.Comment, ClientUserId = peer.ClientUserId, Commented = peer.Commented };
        if (peer.Activation == default)
            return state;

        if (state.Activation != default && peer.Activation <= EndOf(state) && state.Activation <= EndOf(peer) && (shared || (peer.Activation - state.Activation).Duration() <= _together))
        {
            state = state with { Activation = Min(state.Activation, peer.Activation), LatestActivation = Max(state.LatestActivation, peer.LatestActivation) };
            return peer.Acked && !state.Acked ? state with { Acked = true, AckedChanged = peer.AckedChanged } : state;
        }

        // This server missed an activation, or has not seen it yet.
        return !shared || EndOf(state) == DateTime.MaxValue || peer.Activation <= state.Activation ? state : state.Describe(peer.Severity, peer.Message, peer.Details) with
        {
            Active = peer.Active,
            Activation = peer.Activation,
            LatestActivation = peer.LatestActivation,
            Cleared = peer.Cleared,
            Acked = peer.Acked,
            AckedChanged = peer.AckedChanged,
        };
    }

    /// <summary>Whether a client can tell the two states apart.</summary>
    public static bool LooksLike(this AlarmState one, AlarmState other) =>
        (one.Enabled, one.Active, one.Acked, one.Cleared, one.Shelving, one.Commented, one.Severity, one.Message, one.Quality)
        == (other.Enabled, other.Active, other.Acked, other.Cleared, other.Shelving, other.Commented, other.Severity, other.Message, other.Quality);

    public static DateTime Max(DateTime one, DateTime other) => one > other ? one : other;

    private static DateTime Min(DateTime one, DateTime other) => one < other ? one : other;

    /// <summary>A server that has lost its input cannot say that its activation still lasts.</summary>
    private static DateTime EndOf(AlarmState state) => !state.Active ? state.Cleared : state.Quality.IsBad ? state.LatestActivation : DateTime.MaxValue;
}
