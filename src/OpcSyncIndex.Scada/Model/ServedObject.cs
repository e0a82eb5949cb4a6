using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Scada.Conditions;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>
/// A group or a source in the address space. What is below it is made when a client first asks for it, since most
/// never do, and the nodes of a large site would take more memory than its detectors.
/// </summary>
internal sealed class ServedObject : IServedGroup
{
    private readonly InformationModel _model;
    private readonly Node _node;
    private readonly Dictionary<string, ServedTags> _tagsByFolder = [];
    private readonly Dictionary<string, Alarm> _alarmsByAcknowledgedTag = [];
    private readonly Dictionary<string, Node> _substations = [];
    private readonly ServedBands _bands;
    private IReadOnlyList<string>? _substationNames;
    private bool _areSubstationsMade;

    /// <summary>Call it before anything asks for the node's members.</summary>
    public ServedObject(InformationModel model, Node node)
    {
        _model = model;
        _node = node;
        _bands = new ServedBands(model, Bind);
        node.WhenMemberIsMade(Bind);
    }

    public IServedTags Serve(string folder, IReadOnlyList<string> tags, string owner)
    {
        lock (_model.Space.Gate)
        {
            var served = new ServedTags(_model, tags, owner, _tagsByFolder.GetValueOrDefault(folder));
            _tagsByFolder[folder] = served;
            foreach (var tag in tags)
            {
                if (MadeAt(folder.Length == 0 ? tag : Paths.Join(folder, tag)) is { } variable)
                    served.Bind(tag, variable);
            }

            return served;
        }
    }

    public IServedAlarm Serve(Alarm alarm)
    {
        lock (_model.Space.Gate)
        {
            if (alarm.Definition.PlainTags is { } folder)
            {
                var tag = Paths.Join(folder, "Acknowledged");
                _alarmsByAcknowledgedTag[tag] = alarm;
                if (MadeAt(tag) is { } variable)
                    AlarmMembers.BindAcknowledged(alarm, variable);
            }

            return new Condition(_model.Server.Events, _node.Member(alarm.Definition.Name), alarm);
        }
    }

    public void SetSubstations(IReadOnlyList<string> names)
    {
        lock (_model.Space.Gate)
        {
            var isFirst = _substationNames is null;
            _substationNames = names;
            if (isFirst)
                SubstationsFolder().WhenMembersAreAskedFor(MakeSubstations);
            else if (_areSubstationsMade)
                MakeSubstations();
        }
    }

    public void SetBands(IReadOnlyList<string> names)
    {
        lock (_model.Space.Gate)
            _bands.Set(names);
    }

    public void Remove() => _model.Space.Remove(_node);

    private Node SubstationsFolder() => _node.Member("Substations");

    private Variable? MadeAt(string path) => _model.Space.FindMade(AddressSpace.MemberId(_node, path)) as Variable;

    private void MakeSubstations()
    {
        _areSubstationsMade = true;
        foreach (var gone in _substations.Keys.Except(_substationNames!).ToList())
        {
            _model.Space.Remove(_substations[gone]);
            _substations.Remove(gone);
        }

        var folder = SubstationsFolder();
        foreach (var added in _substationNames!.Except(_substations.Keys).ToList())
        {
            _substations[added] = _model.Add(folder, added, "SubstationType");
            _substations[added].WhenMemberIsMade(Bind);
        }
    }

    private void Bind(Node member)
    {
        if (member is { Name: BandTags.Folder } and not Variable)
            _bands.Watch(member);
        if (member is not Variable variable)
            return;
        var path = InformationModel.PathOf(member)[(InformationModel.PathOf(_node).Length + 1)..];
        if (_alarmsByAcknowledgedTag.TryGetValue(path, out var alarm))
            AlarmMembers.BindAcknowledged(alarm, variable);
        foreach (var (folder, tags) in _tagsByFolder)
        {
            var prefix = folder.Length == 0 ? "" : $"{folder}.";
            if (path.StartsWith(prefix, StringComparison.Ordinal))
                tags.Bind(path[prefix.Length..], variable);
        }
    }
}
