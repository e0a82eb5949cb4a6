using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>The alarms' events, as the server reads them. The Server object and our root hear every group.</summary>
internal sealed class EventHistory(Archive archive) : IEventHistory
{
    private static readonly TimeSpan Together = TimeSpan.FromMinutes(1);

    public IEnumerable<Event> Read(Node notifier, DateTime first, DateTime last)
    {
        archive.CatchUp();
        var heard = notifier.Id.Identifier switch
        {
            Paths.Sources => archive.Reader.Events(group: null, first, last).Where(IsOfSource),
            string owner and not Paths.Root => archive.Reader.Events(owner, first, last),
            _ => archive.Reader.Events(group: null, first, last),
        };
        var events = heard.Select(stored => Event.FromBytes(stored.Data));
        return archive.IsShared ? WithoutEchoes(events) : events;
    }

    private static bool IsOfSource(StoredEvent stored) =>
        stored.Group.StartsWith($"{Paths.Sources}.", StringComparison.Ordinal);

    /// <summary>
    /// Instances that cannot hear each other may see one episode begin or end a few scans apart, and then each stores
    /// that.
    /// </summary>
    private static IEnumerable<Event> WithoutEchoes(IEnumerable<Event> events)
    {
        var transitions = new Dictionary<(Variant Source, Variant Condition), (Variant Active, DateTime Time)>();
        foreach (var told in events)
        {
            if (IsTransitionOfProcess(told))
            {
                var key = (told["SourceNode"], told["ConditionName"]);
                var active = told["ActiveState/Id"];
                var repeats = transitions.TryGetValue(key, out var before) && before.Active == active;
                if (repeats && (told.Time - before.Time).Duration() < Together)
                    continue;
                transitions[key] = (active, told.Time);
            }

            yield return told;
        }
    }

    /// <summary>A second event of one instant is moved a few ticks on, and still counts.</summary>
    private static bool IsTransitionOfProcess(Event told) =>
        told["ConditionClassId"] == ObjectTypeIds.ProcessConditionClassType
        && told["ActiveState/TransitionTime"].Value is DateTime changed
        && (told.Time - changed).Duration().Ticks < TimeSpan.TicksPerMillisecond;
}
