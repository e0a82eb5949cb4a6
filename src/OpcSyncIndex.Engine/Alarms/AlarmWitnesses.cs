using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>Decides whether an alarm is active, from what this instance sees and what a living partner does.</summary>
internal sealed class AlarmWitnesses
{
    /// <summary>The start of an activity that we still believed in after a partner had seen it end.</summary>
    private DateTime? _overruled;

    /// <summary>Null before the first scan.</summary>
    public AlarmReport? Own { get; set; }

    /// <summary>Null without a living partner that watches the same process.</summary>
    public AlarmState? Partner { get; set; }

    /// <summary>The start of the activity that an earlier run left open.</summary>
    public DateTime? LeftOpen { get; set; }

    private bool PartnerIsBlind => Partner?.IsBlind ?? true;

    /// <summary>The next state, and the time of its event.</summary>
    public (AlarmState State, DateTime Time) Decide(AlarmState state, DateTime cause, DateTime now)
    {
        if (Own is not { } own)
            return (state, cause);
        var isBlind = own.Quality == AlarmQuality.Lost;
        if (own.IsActive && (isBlind || own.Since == LeftOpen) && PartnerSawEndOf(own.Since))
            _overruled = own.Since;
        var isDetected = own.IsActive && own.Since != _overruled;
        var detectedUntil = state.Detected && !own.IsActive ? own.Time : state.DetectedUntil;
        state = state with { Quality = own.Quality, Detected = isDetected, DetectedUntil = detectedUntil };

        if (isDetected && (!isBlind || (PartnerIsBlind && state.Active)))
            return (state.WithoutTest(now).Raise(own.Since).Describe(own.Severity, own.Message, own.Details), cause);
        if (Partner is { Detected: true } peer && (!PartnerIsBlind || (isBlind && state.Active)))
        {
            var raised = state.WithoutTest(now).Raise(peer.Activation);
            return (raised.Describe(peer.Severity, peer.Message, peer.Details), cause);
        }

        // Lost input clears nothing, and a test ends by its own time.
        if (!state.Active || state.IsTest || (isBlind && !PartnerSawEndOf(state.Activation)))
            return (state, cause);
        var ended = Times.Max(state.DetectedUntil, Partner?.DetectedUntil ?? default);
        var time = ended >= state.Activation ? ended : Times.Max(own.Time, cause);
        if (state.DetectedUntil >= state.Activation)
            state = state.Describe(own.Severity, own.Message, own.Details);
        else if (Partner is { Active: false } last && last.Activation == state.Activation)
            state = state.Describe(last.Severity, last.Message, last.Details);
        return (state.Clear(time, now), time);
    }

    /// <summary>A partner that merely has not told of the activation yet is no witness of its end.</summary>
    private bool PartnerSawEndOf(DateTime activation) => !PartnerIsBlind && Partner!.DetectedUntil >= activation;
}
