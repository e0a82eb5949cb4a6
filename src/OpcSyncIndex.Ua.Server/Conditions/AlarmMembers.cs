namespace OpcSyncIndex.Ua.Server;

/// <summary>Connects an alarm's variables and methods to its state, as they are made.</summary>
internal static class AlarmMembers
{
    private const int MaxCommentLength = 1000;

    // These stay readable on a disabled condition (Part 9, 5.5.2), as do its settings.
    private static readonly string[] _alwaysReadable =
        ["EventId", "EventType", "SourceNode", "SourceName", "Time", "ReceiveTime", "EnabledState", "Retain", "Condition", "InputNode", "MaxTimeShelved", "High"];

    public static void Bind(Alarm alarm, Node member)
    {
        var path = ((string)member.Id.Identifier!)[(((string)alarm.Node.Id.Identifier!).Length + 1)..].Replace('.', '/');
        if (member is Method method)
            method.Handler = async (caller, arguments) => new() { StatusCode = await Act(alarm, method.Name, caller.UserName, arguments) };
        else if (member is Variable variable && alarm.Current.Has(path))
            variable.Source = () => Read(alarm, path);
    }

    private static DataValue Read(Alarm alarm, string path)
    {
        var space = alarm.Node.Space;
        if (!alarm.State.Enabled && !_alwaysReadable.Any(name => path.StartsWith(name, StringComparison.Ordinal)))
            return space.Stamp(default, StatusCode.BadConditionDisabled);
        return path == "ShelvingState/UnshelveTime" ? space.Stamp(alarm.UnshelveTime.TotalMilliseconds) : new(alarm.Current[path], StatusCode.Good, alarm.State.Time, space.Now);
    }

    private static ValueTask<StatusCode> Act(Alarm alarm, string method, string user, Variant[] arguments)
    {
        var longest = alarm.Definition.MaxTimeShelved;
        return alarm.OperateAsync((state, now) => method switch
        {
            "Enable" or "Disable" => state.SetEnabled(method == "Enable", now),
            _ when !state.Enabled => throw new UaException(StatusCode.BadConditionDisabled),
            "Acknowledge" => Commented(state, now).Acknowledge(now),
            "AddComment" => Commented(state, now),
            "OneShotShelve" => state.Shelve(Shelving.OneShotShelved, longest, now),
            "Unshelve" => state.Shelve(Shelving.Unshelved, default, now),
            "TimedShelve" when arguments[0].Value is double milliseconds and > 0 && milliseconds <= longest.TotalMilliseconds =>
                state.Shelve(Shelving.TimedShelved, TimeSpan.FromMilliseconds(milliseconds), now),
            "TimedShelve" => throw new UaException(StatusCode.BadShelvingTimeOutOfRange),
            _ => throw new UaException(StatusCode.BadMethodInvalid),
        });

        AlarmState Commented(AlarmState state, DateTime now) =>
            !AlarmEventId.IsCurrent(alarm.Node.Id, state, arguments[0].Value as byte[]) ? throw new UaException(StatusCode.BadEventIdUnknown)
            : (arguments[1].Value as LocalizedText?)?.Text is var text && text?.Length > MaxCommentLength ? throw new UaException(StatusCode.BadInvalidArgument)
            : state.AddComment(user, text, now);
    }
}
