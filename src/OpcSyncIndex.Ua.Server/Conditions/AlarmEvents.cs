namespace OpcSyncIndex.Ua.Server;

/// <summary>An alarm's state as the fields of AlarmConditionType (Part 9, 5.5.2, 5.7.2 and 5.8.2).</summary>
internal static class AlarmEvents
{
    public static Event Of(Alarm alarm)
    {
        var (state, definition, space) = (alarm.State, alarm.Definition, alarm.Node.Space);
        var shown = new Event(alarm.Node.TypeDefinition!.Id, state.EventId, alarm.Source, state.Time, state.Severity, state.Message)
        {
            [Event.ConditionId] = alarm.Node.Id,
            ["ConditionName"] = alarm.Node.Name,
            ["ConditionClassId"] = definition.ConditionClass,
            ["ConditionClassName"] = new LocalizedText(space[definition.ConditionClass].Name),
            ["BranchId"] = default(NodeId),
            ["Retain"] = state.Retain,
            ["Quality"] = state.Quality,
            ["Quality/SourceTimestamp"] = state.Time,
            ["LastSeverity"] = state.LastSeverity,
            ["LastSeverity/SourceTimestamp"] = state.Time,
            ["Comment"] = new LocalizedText(state.Comment),
            ["Comment/SourceTimestamp"] = state.Commented,
            ["ClientUserId"] = state.ClientUserId,
            ["InputNode"] = definition.InputNode,
            ["SuppressedOrShelved"] = state.Shelving != Shelving.Unshelved,
            ["MaxTimeShelved"] = definition.MaxTimeShelved.TotalMilliseconds,
            ["ShelvingState/UnshelveTime"] = alarm.UnshelveTime.TotalMilliseconds,
        };
        AddTwoState(shown, "EnabledState", state.Enabled, state.Enabled ? "Enabled" : "Disabled", state.EnabledChanged);
        AddTwoState(shown, "ActiveState", state.Active, state.Active ? "Active" : "Inactive", state.Active ? state.Activation : state.Cleared);
        AddTwoState(shown, "AckedState", state.Acked, state.Acked ? "Acknowledged" : "Unacknowledged", state.AckedChanged);
        AddMachine(shown, "ShelvingState", space[ObjectTypeIds.ShelvedStateMachineType].Member(state.Shelving.ToString()));
        if (definition.HighLimit is { } limit)
        {
            (shown["HighLimit"], shown["HighDeadband"]) = limit;
            AddMachine(shown, "LimitState", state.Active ? space[ObjectTypeIds.ExclusiveLimitStateMachineType].Member("High") : null);
        }

        foreach (var (name, value) in state.Details)
            shown[name] = value;
        return shown;
    }

    private static void AddTwoState(Event shown, string name, bool id, string text, DateTime changed) =>
        (shown[name], shown[$"{name}/Id"], shown[$"{name}/TransitionTime"]) = (new LocalizedText(text, "en"), id, changed);

    private static void AddMachine(Event shown, string name, Node? current) =>
        (shown[$"{name}/CurrentState"], shown[$"{name}/CurrentState/Id"]) = (new LocalizedText(current?.Name), current?.Id ?? default);
}
