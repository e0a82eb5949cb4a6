using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Scada.Model;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Conditions;

/// <summary>Connects a condition's variables to its state and its methods to the engine, as they are made.</summary>
internal static class AlarmMembers
{
    public const string ShelveMinutes = nameof(ShelveMinutes);

    private const string Acknowledged = nameof(Acknowledged);

    // These stay readable on a disabled condition (Part 9, 5.5.2), as do its settings.
    private static readonly string[] AlwaysReadable =
    [
        "EventId", "EventType", "SourceNode", "SourceName", "Time", "ReceiveTime", "EnabledState", "Retain",
        "Condition", "InputNode", "MaxTimeShelved", "High",
    ];

    public static void Bind(Alarm alarm, Condition condition, Node member)
    {
        var path = InformationModel.PathOf(member)[(InformationModel.PathOf(condition.Node).Length + 1)..];
        var field = path.Replace('.', '/');
        if (member is Method method)
        {
            method.Handler = async (caller, arguments) =>
                new() { StatusCode = StatusOf(await ActAsync(alarm, method.Name, caller.UserName, arguments)) };
        }
        else if (member is Variable variable && condition.Current.Has(field))
        {
            variable.Source = () => Read(condition, field);
        }
    }

    /// <summary>The paths below an alarm's plain tags that <see cref="BindPlain"/> is for.</summary>
    public static IReadOnlyList<string> PlainMembers { get; } =
        [Acknowledged, ShelveMinutes, $"{ShelveMinutes}.EURange"];

    public static void BindPlain(Alarm alarm, Variable member)
    {
        // An HMI's momentary button writes true and then false; the false does nothing.
        if (member.Name == Acknowledged)
        {
            member.Writer = async (caller, value) =>
                value.Value is true ? StatusOf(await alarm.AcknowledgeAsync(caller.UserName)) : StatusCode.Good;
        }
        else if (member.Name == ShelveMinutes)
        {
            member.Writer = async (_, value) => StatusOf(await alarm.ShelveForAsync((uint)value.Value!));
        }
        else
        {
            member.Source = () => member.Space.Stamp(
                Variant.Of(new UaRange { High = Math.Floor(alarm.Definition.MaxTimeShelved.TotalMinutes) }));
        }
    }

    private static DataValue Read(Condition condition, string field)
    {
        var space = condition.Node.Space;
        if (!condition.State.Enabled && !AlwaysReadable.Any(name => field.StartsWith(name, StringComparison.Ordinal)))
            return space.Stamp(default, StatusCode.BadConditionDisabled);
        if (field == "ShelvingState/UnshelveTime")
            return space.Stamp(condition.UnshelveTime.TotalMilliseconds);
        return new DataValue(condition.Current[field], StatusCode.Good, condition.State.Time, space.Now);
    }

    private static Task<ActionOutcome> ActAsync(Alarm alarm, string method, string user, Variant[] arguments)
    {
        return method switch
        {
            "Enable" => alarm.SetEnabledAsync(true),
            "Disable" => alarm.SetEnabledAsync(false),
            "Acknowledge" => alarm.AcknowledgeAsync(user, arguments[0].Value as byte[], Comment()),
            "AddComment" => alarm.CommentAsync(user, arguments[0].Value as byte[], Comment()),
            "OneShotShelve" => alarm.ShelveAsync(Shelving.OneShotShelved),
            "TimedShelve" => alarm.ShelveAsync(Shelving.TimedShelved, Milliseconds() / 1000),
            "Unshelve" => alarm.ShelveAsync(Shelving.Unshelved),
            _ => throw new UaException(StatusCode.BadMethodInvalid),
        };

        string? Comment() => (arguments[1].Value as LocalizedText?)?.Text;

        double Milliseconds() => arguments[0].Value as double? ?? 0;
    }

    /// <summary>Good means that the action survives a crash.</summary>
    public static StatusCode StatusOf(ActionOutcome outcome) => outcome switch
    {
        ActionOutcome.Saved => StatusCode.Good,
        ActionOutcome.Unsaved => StatusCode.Uncertain,
        ActionOutcome.AlarmIsDisabled => StatusCode.BadConditionDisabled,
        ActionOutcome.AlreadyEnabled => StatusCode.BadConditionAlreadyEnabled,
        ActionOutcome.AlreadyDisabled => StatusCode.BadConditionAlreadyDisabled,
        ActionOutcome.AlreadyAcknowledged => StatusCode.BadConditionBranchAlreadyAcked,
        ActionOutcome.AlreadyShelved => StatusCode.BadConditionAlreadyShelved,
        ActionOutcome.NotShelved => StatusCode.BadConditionNotShelved,
        ActionOutcome.ShelvingTimeOutOfRange => StatusCode.BadShelvingTimeOutOfRange,
        ActionOutcome.UnknownEvent => StatusCode.BadEventIdUnknown,
        ActionOutcome.OutOfRange => StatusCode.BadOutOfRange,
        ActionOutcome.AlarmIsActive => StatusCode.BadInvalidState,
        _ => StatusCode.BadInvalidArgument,
    };
}
