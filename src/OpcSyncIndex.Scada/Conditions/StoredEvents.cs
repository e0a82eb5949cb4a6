using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Conditions;

/// <summary>History keeps an event as the server sent it. This reads one back into the engine's words.</summary>
public static class StoredEvents
{
    public static AlarmEvent Decode(StoredEvent stored)
    {
        var fields = Event.FromBytes(stored.Data);
        var severity = fields["Severity"].Value as ushort? ?? 0;
        return new AlarmEvent(stored.Time, stored.Group, Text("ConditionName"), severity, Text("Message"))
        {
            Active = fields["ActiveState/Id"].Value is true,
            Acknowledged = fields["AckedState/Id"].Value is true,
            Shelved = Text("ShelvingState/CurrentState") != nameof(Shelving.Unshelved),
            Suppressed = fields["SuppressedState/Id"].Value is true,
            Enabled = fields["EnabledState/Id"].Value is true,
            User = Text("ClientUserId"),
            Comment = Text("Comment"),
        };

        string Text(string field) => fields[field].Value switch
        {
            LocalizedText localized => localized.Text ?? "",
            string text => text,
            _ => "",
        };
    }
}
