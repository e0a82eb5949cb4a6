using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Redundancy;

/// <summary>How an alarm takes in the state that a partner has for it.</summary>
internal static class PairRules
{
    /// <summary>How far apart two instances may notice a fault of their own for it to count as one.</summary>
    private static readonly TimeSpan Together = TimeSpan.FromMinutes(1);

    /// <summary>An activation that a partner notices this much later is still the same one.</summary>
    private static readonly TimeSpan ShortestActivation = TimeSpan.FromSeconds(5);

    /// <summary>An instance that has stopped cannot say that its activation still lasts.</summary>
    public static AlarmState AsLeftBehind(this AlarmState state) =>
        state.Active ? state with { Active = false, Cleared = state.LatestActivation + Times.Instant } : state;

    /// <summary>Takes in what operators did elsewhere: of each kind of action, the later wins.</summary>
    public static AlarmState WithActionsOf(this AlarmState state, AlarmState peer)
    {
        if (peer.EnabledChanged > state.EnabledChanged)
            state = state with { Enabled = peer.Enabled, EnabledChanged = peer.EnabledChanged };
        if (peer.Commented > state.Commented)
            state = state with { Comment = peer.Comment, ClientUserId = peer.ClientUserId, Commented = peer.Commented };
        if (peer.ShelvingChanged <= state.ShelvingChanged)
            return state;
        return state with
        {
            Shelving = peer.Shelving,
            ShelvingChanged = peer.ShelvingChanged,
            ShelvedUntil = peer.ShelvedUntil,
        };
    }

    /// <param name="isOfProcess">Whether both watch the same process, and not each itself.</param>
    public static AlarmState Merge(this AlarmState state, AlarmState peer, bool isOfProcess)
    {
        state = state.WithActionsOf(peer);
        if (peer.Activation == default)
            return state;
        if (IsSameActivation(state, peer, isOfProcess))
        {
            state = state with
            {
                Activation = Times.Min(state.Activation, peer.Activation),
                LatestActivation = Times.Max(state.LatestActivation, peer.LatestActivation),
            };
            if (state.Acked && !peer.Acked && peer.VoidAck >= state.AckedChanged && peer.VoidAck != default)
                return state.Renew(peer.AckedChanged);
            var isNewAck = peer.Acked && !state.Acked && (peer.AckedChanged > state.VoidAck || state.VoidAck == default);
            return isNewAck ? state.Acknowledge(peer.AckedChanged) : state;
        }

        var endedBeforeRemoval = state.Activation == default && EndOf(peer) <= state.AckedChanged;
        var isNews = peer.Activation > state.Activation && EndOf(state) != DateTime.MaxValue && !endedBeforeRemoval;
        if (peer.IsTest)
            isNews = peer.Active && !state.Active;
        if (!isOfProcess || !isNews)
            return state;

        // This instance missed an activation, or has not seen it yet.
        return state.Describe(peer.Severity, peer.Message, peer.Details) with
        {
            Active = peer.Active,
            Activation = peer.Activation,
            LatestActivation = peer.LatestActivation,
            Cleared = peer.Cleared,
            Acked = peer.Acked,
            AckedChanged = peer.AckedChanged,
        };
    }

    private static bool IsSameActivation(AlarmState state, AlarmState peer, bool isOfProcess)
    {
        if (state.IsTest != peer.IsTest)
            return false;
        if (state.Activation == default || peer.Activation > EndOf(state) || state.Activation > EndOf(peer))
            return false;
        return isOfProcess || (peer.Activation - state.Activation).Duration() <= Together;
    }

    /// <summary>An instance that has lost its input cannot say that its activation still lasts.</summary>
    private static DateTime EndOf(AlarmState state)
    {
        if (!state.Active)
            return state.Cleared;
        return state.IsBlind ? state.LatestActivation + ShortestActivation : DateTime.MaxValue;
    }
}
