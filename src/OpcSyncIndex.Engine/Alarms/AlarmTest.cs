using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>
/// A test of the episode alarm. It lives in the alarm's state alone, so it is saved and shared as any action is, and
/// neither the detector nor the history knows of it.
/// </summary>
internal static class AlarmTest
{
    public static readonly TimeSpan Length = TimeSpan.FromMinutes(1);

    public static AlarmState BeginTest(this AlarmState state, string group, string user, DateTime now)
    {
        var quiet = EpisodeWatch.Initial;
        var details = new Dictionary<string, AlarmDetail>(quiet.Details) { [AlarmState.Kind] = AlarmState.TestKind };
        var message = $"TEST of the episode alarm of {group}, by {Printable.Line(user)}. There is no episode.";
        var raised = (state with { Cleared = Times.Min(state.Cleared, now) }).Raise(now);
        return raised.Describe(quiet.Severity, message, details).AddComment(user, null, now);
    }

    public static AlarmState EndTest(this AlarmState state, DateTime now) =>
        state.Clear(state.Activation + Length, now);

    /// <summary>
    /// A real activation inherits neither a test's start, nor its acknowledgement or one-shot shelving.
    /// </summary>
    public static AlarmState WithoutTest(this AlarmState state, DateTime now)
    {
        if (!state.IsTest)
            return state;
        return state.Active ? state.Clear(state.Activation, now) : state with { Cleared = state.Activation };
    }
}
