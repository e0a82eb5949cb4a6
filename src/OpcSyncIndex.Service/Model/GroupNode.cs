using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Alarms;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Status;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Model;

/// <summary>A group in the address space. It outlasts edits of its settings, so that clients' subscriptions and its alarms do too. Used under the server's lock.</summary>
internal sealed class GroupNode
{
    private readonly InformationModel _model;
    private readonly Node _node;
    private readonly Dictionary<string, Node> _substations = [];
    private readonly StatusTags _diagnosticTags;
    private GroupOutput? _output;
    private GroupDiagnostics _diagnostics;
    private TimeSpan _longestDelay;

    public GroupNode(InformationModel model, GroupSettings settings, Action recalibrate, ILogger logger)
    {
        (_model, Settings, _node) = (model, settings, model.Add(model.Root, settings.Name, "GroupType"));
        model.MakeNotifier(_node, model.Root);
        ((Method)_node.Member("Recalibrate")).Handler = (_, _) =>
        {
            recalibrate();
            return new(new CallMethodResult());
        };
        var diagnostics = _node.Member("Diagnostics");
        _diagnosticTags = new(model, diagnostics, ((string[])["LateSamples", "LostSamples", "BadSamples", "ScanDelay"]).Select(diagnostics.Variable));
        Alarms = new(model, _node, settings, logger);
        Configure(settings);
    }

    public string Name => _node.Name;

    public GroupSettings Settings { get; private set; }

    public GroupAlarms Alarms { get; }

    public GroupHealth Health { get; private set; } = GroupHealth.None;

    public LatestScan Latest { get; private set; } = null!;

    public GroupStatus Status => Latest.ToStatus(Alarms.All, _diagnostics, _model.Space.Now);

    /// <summary>Where the results under these settings go. The group's last output must have stopped.</summary>
    public IGroupOutput OutputFor(GroupSettings settings)
    {
        if (settings != Settings)
            Configure(settings);
        return _output!;
    }

    /// <summary>Takes the lock itself.</summary>
    public void Observe(ScanResult scan, GroupDiagnostics diagnostics)
    {
        lock (_model.Space.Gate)
        {
            (Health, _diagnostics) = (GroupHealth.Of(scan), diagnostics);
            _longestDelay = diagnostics.ScanDelay > _longestDelay ? diagnostics.ScanDelay : _longestDelay;
            Latest.Keep(scan, _model.Space.Now);
            Alarms.Observe(scan, diagnostics.LostSources);
        }
    }

    /// <summary>Call it about once a second.</summary>
    public void UpdateStatusTags()
    {
        Alarms.UpdateTags();
        var counts = _diagnostics;
        if (_diagnosticTags.Update([TagValues.Count(counts.LateSamples), TagValues.Count(counts.LostSamples), TagValues.Count(counts.BadSamples), TagValues.Good(_longestDelay.TotalSeconds)], urgent: ^1))
            _longestDelay = counts.ScanDelay;
    }

    /// <summary>Marks the end of the group's history.</summary>
    /// <param name="carriedOn">A redundant instance goes on storing the group's scans.</param>
    public void Close(bool carriedOn)
    {
        if (!carriedOn)
            _output?.Close();
        _diagnosticTags.Close();
        Alarms.Close();
    }

    public void Remove()
    {
        Alarms.Remove();
        Close(carriedOn: false);
        _model.Space.Remove(_node);
    }

    private void Configure(GroupSettings settings)
    {
        _output?.Close();
        (Settings, Latest) = (settings, new(settings));
        string[] names = [.. settings.Substations.Select(substation => substation.Name)];
        foreach (var gone in _substations.Keys.Except(names).ToList())
        {
            _substations.Remove(gone, out var node);
            _model.Space.Remove(node!);
        }

        foreach (var added in names.Except(_substations.Keys).ToList())
            _substations[added] = _model.Add(_node.Member("Substations"), added, "SubstationType");
        var variables = ScanTags.Of(names).Select(path => (Variable)_model.Space[AddressSpace.MemberId(_node, path)]);
        _output = new(this, settings, new(_model, _node, Name, variables, TimeSpan.FromSeconds(settings.Detector.ScanSeconds)), _model.Archive);
        Alarms.Configure(settings);
    }
}
