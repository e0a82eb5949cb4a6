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
    private readonly Dictionary<string, Alarm> _alarmsByPlainMember = [];
    private readonly List<ServedPoints> _points = [];
    private readonly IGroupControls? _controls;
    private readonly Dictionary<string, Node> _substations = [];
    private readonly ServedBands _bands;
    private IReadOnlyList<string>? _substationNames;
    private bool _areSubstationsMade;

    /// <summary>Call it before anything asks for the node's members.</summary>
    /// <param name="controls">Null for what is no group.</param>
    public ServedObject(InformationModel model, Node node, IGroupControls? controls = null)
    {
        _controls = controls;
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
            var folder = alarm.Definition.PlainTags;
            foreach (var path in folder is null ? [] : AlarmMembers.PlainMembers.Select(one => Paths.Join(folder, one)))
            {
                _alarmsByPlainMember[path] = alarm;
                if (MadeAt(path) is { } variable)
                    AlarmMembers.BindPlain(alarm, variable);
            }

            return new Condition(_model.Server.Events, _node.Member(alarm.Definition.Name), alarm);
        }
    }

    public IServedPoints ServePoints(IReadOnlyList<string> ofGroup, IReadOnlyList<string> ofSubstation)
    {
        lock (_model.Space.Gate)
        {
            var points = new ServedPoints(_model.Space, ofGroup, ofSubstation);
            _points.Add(points);
            foreach (var variable in ofGroup.Select(MadeAt).OfType<Variable>())
                points.Bind(variable, substation: "");
            return points;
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
            _points.ForEach(points => points.Forget(gone));
        }

        var folder = SubstationsFolder();
        foreach (var added in _substationNames!.Except(_substations.Keys).ToList())
        {
            _substations[added] = _model.Add(folder, added, "SubstationType");
            _substations[added].WhenMemberIsMade(Bind);
        }
    }

    /// <summary>For a direct member of the group, or of one of its substations.</summary>
    private void BindOwn(Node member, string substation)
    {
        if (_controls is not null)
            GroupMembers.Bind(_controls, member, substation);
        if (member is Variable variable)
            _points.ForEach(points => points.Bind(variable, substation));
    }

    private void Bind(Node member)
    {
        if (member is { Name: BandTags.Folder } and not Variable)
            _bands.Watch(member);
        if (member.Parent == _node)
            BindOwn(member, substation: "");
        else if (_substations.GetValueOrDefault(member.Parent!.Name) == member.Parent)
            BindOwn(member, member.Parent.Name);
        if (member is not Variable variable)
            return;
        var path = InformationModel.PathOf(member)[(InformationModel.PathOf(_node).Length + 1)..];
        if (_alarmsByPlainMember.TryGetValue(path, out var alarm))
            AlarmMembers.BindPlain(alarm, variable);
        foreach (var (folder, tags) in _tagsByFolder)
        {
            var prefix = folder.Length == 0 ? "" : $"{folder}.";
            if (path.StartsWith(prefix, StringComparison.Ordinal))
                tags.Bind(path[prefix.Length..], variable);
        }
    }
}
