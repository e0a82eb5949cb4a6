using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Scada.Conditions;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>A group or a source in the address space.</summary>
internal sealed class ServedObject(InformationModel model, Node node) : IServedGroup
{
    private readonly Dictionary<string, Node> _substations = [];

    public IServedTags Serve(string folder, IReadOnlyList<string> tags, string owner)
    {
        lock (model.Space.Gate)
        {
            var variables = new Variable[tags.Count];
            foreach (var (index, tag) in tags.Index())
            {
                var variable = VariableAt(folder.Length == 0 ? tag : Paths.Join(folder, tag));
                variable.History = new TagHistory(model.Archive, owner, tag, ServedTags.TypeOf(variable));
                variables[index] = variable;
            }

            return new ServedTags(model.Space, variables);
        }
    }

    public IServedAlarm Serve(Alarm alarm)
    {
        lock (model.Space.Gate)
        {
            if (alarm.Definition.PlainTags is { } folder)
                AlarmMembers.BindAcknowledged(alarm, VariableAt(Paths.Join(folder, "Acknowledged")));
            return new Condition(model.Server.Events, node.Member(alarm.Definition.Name), alarm);
        }
    }

    public void SetSubstations(IReadOnlyList<string> names)
    {
        lock (model.Space.Gate)
        {
            foreach (var gone in _substations.Keys.Except(names).ToList())
            {
                model.Space.Remove(_substations[gone]);
                _substations.Remove(gone);
            }

            foreach (var added in names.Except(_substations.Keys).ToList())
                _substations[added] = model.Add(node.Member("Substations"), added, "SubstationType");
        }
    }

    public void Remove() => model.Space.Remove(node);

    private Variable VariableAt(string path) => (Variable)model.Space[AddressSpace.MemberId(node, path)];
}
