using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Scada.Conditions;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>Connects what an operator can call or write in a group or a substation to the engine.</summary>
internal static class GroupMembers
{
    /// <param name="substation">Empty for a member of the group.</param>
    public static void Bind(IGroupControls controls, Node member, string substation)
    {
        switch (member)
        {
            case Method { Name: nameof(controls.Recalibrate) } method:
                method.Handler = (_, _) =>
                {
                    controls.Recalibrate();
                    return new(new CallMethodResult());
                };
                break;

            // An HMI's momentary button writes true and then false; the false does nothing.
            case Variable { Name: OrderPoints.TestAlarm } test:
                test.Writer = async (caller, value) => value.Value is true
                    ? AlarmMembers.StatusOf(await controls.TestAlarmAsync(caller.UserName))
                    : StatusCode.Good;
                break;

            case Variable { Name: OrderPoints.OutOfServiceMinutes } minutes:
                minutes.Writer = async (caller, value) => AlarmMembers.StatusOf(
                    await controls.SetOutOfServiceAsync(substation, (uint)value.Value!, caller.UserName));
                break;
        }
    }
}
