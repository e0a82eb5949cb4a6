using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Conditions;

/// <summary>An alarm's state as the fields of AlarmConditionType (Part 9, 5.5.2, 5.7.2 and 5.8.2).</summary>
internal static class AlarmEvents
{
    public static Event Of(Condition condition)
    {
        var state = condition.State;
        var definition = condition.Definition;
        var node = condition.Node;
        var space = node.Space;
        var conditionClass = definition.IsOfProcess
            ? ObjectTypeIds.ProcessConditionClassType
            : ObjectTypeIds.SystemConditionClassType;
        var shown =
            new Event(node.TypeDefinition!.Id, state.EventId, node.Parent!, state.Time, state.Severity, state.Message)
            {
                [Event.ConditionId] = node.Id,
                ["ConditionName"] = node.Name,
                ["ConditionClassId"] = conditionClass,
                ["ConditionClassName"] = new LocalizedText(space[conditionClass].Name),
                ["BranchId"] = default(NodeId),
                ["Retain"] = state.Retain,
                ["Quality"] = StatusOf(state.Quality),
                ["Quality/SourceTimestamp"] = state.Time,
                ["LastSeverity"] = state.LastSeverity,
                ["LastSeverity/SourceTimestamp"] = state.Time,
                ["Comment"] = new LocalizedText(state.Comment),
                ["Comment/SourceTimestamp"] = state.Commented,
                ["ClientUserId"] = state.ClientUserId,
                ["InputNode"] = definition.Input == "" ? default : AddressSpace.MemberId(node.Parent!, definition.Input),
                ["SuppressedOrShelved"] = state.Suppressed || state.Shelving != Shelving.Unshelved,
                ["MaxTimeShelved"] = definition.MaxTimeShelved.TotalMilliseconds,
                ["ShelvingState/UnshelveTime"] = condition.UnshelveTime.TotalMilliseconds,
            };
        var activeChanged = state.Active ? state.Activation : state.Cleared;
        AddTwoState(shown, "EnabledState", state.Enabled, state.Enabled ? "Enabled" : "Disabled", state.EnabledChanged);
        AddTwoState(shown, "ActiveState", state.Active, state.Active ? "Active" : "Inactive", activeChanged);
        AddTwoState(
            shown, "AckedState", state.Acked, state.Acked ? "Acknowledged" : "Unacknowledged", state.AckedChanged);
        var suppression = state.Suppressed ? "Suppressed" : "Unsuppressed";
        AddTwoState(shown, "SuppressedState", state.Suppressed, suppression, state.SuppressedChanged);

        // The engine's names for shelving are the browse names of the states (Part 9, 5.8.17).
        AddMachine(
            shown, "ShelvingState", space[ObjectTypeIds.ShelvedStateMachineType].Member(state.Shelving.ToString()));
        if (definition.HighLimit is { } high)
        {
            shown["HighLimit"] = high.Limit;
            shown["HighDeadband"] = high.Deadband;
            var limitState = state.Active ? space[ObjectTypeIds.ExclusiveLimitStateMachineType].Member("High") : null;
            AddMachine(shown, "LimitState", limitState);
        }

        foreach (var (name, detail) in state.Details)
            shown[name] = detail.Text is { } text ? (Variant)text : (Variant)detail.Number;
        return shown;
    }

    private static StatusCode StatusOf(AlarmQuality quality) => quality switch
    {
        AlarmQuality.Good => StatusCode.Good,
        AlarmQuality.Uncertain => StatusCode.UncertainSubNormal,
        _ => StatusCode.BadNoCommunication,
    };

    private static void AddTwoState(Event shown, string name, bool id, string text, DateTime changed)
    {
        shown[name] = new LocalizedText(text, "en");
        shown[$"{name}/Id"] = id;
        shown[$"{name}/TransitionTime"] = changed;
    }

    private static void AddMachine(Event shown, string name, Node? current)
    {
        shown[$"{name}/CurrentState"] = new LocalizedText(current?.Name);
        shown[$"{name}/CurrentState/Id"] = current?.Id ?? default;
    }
}
