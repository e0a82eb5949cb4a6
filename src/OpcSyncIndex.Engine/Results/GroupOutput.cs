using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>How well a group's input is arriving. The counts run from the group's start.</summary>
/// <param name="ScanDelay">From the scan's time to its results, on the time line.</param>
internal readonly record struct GroupDiagnostics(TimeSpan ScanDelay, long LateSamples, long LostSamples, long BadSamples);

/// <summary>
/// All that a group shows: its tags, history, alarms and status. It outlasts edits of the settings, so that clients'
/// subscriptions and the alarms do too. The group's lock guards it.
/// </summary>
internal sealed class GroupOutput
{
    public const string DiagnosticsFolder = "Diagnostics";

    private readonly string _name;
    private readonly EngineParts _engine;
    private readonly IServedGroup _served;
    private readonly StatusTags _diagnosticTags;
    private readonly EpisodeLog _episodes;
    private readonly GroupOutages _outages;
    private readonly IServedPoints _scanPoints;
    private readonly IServedPoints _orderPoints;
    private OrderPoints? _orders;
    private long _scanCount;
    private ScanOutput _scans;
    private ScaleWarning _scale;
    private GroupDiagnostics _diagnostics;
    private TimeSpan _longestDelay;
    private bool _hasHadData;

    public GroupOutput(
        GroupSettings settings,
        IGroupControls controls,
        GroupOutages outages,
        Lock gate,
        EngineParts engine,
        StoredEnds ends)
    {
        var name = settings.Name;
        _name = name;
        _engine = engine;
        _scale = new ScaleWarning(settings, engine.Logger);
        _outages = outages;
        _served = engine.Server.AddGroup(name, controls);
        _scanPoints = _served.ServePoints(ScanPoints.OfGroup, ScanPoints.OfSubstation);
        _orderPoints = _served.ServePoints([OrderPoints.TestAlarm], [OrderPoints.OutOfServiceMinutes]);
        _diagnosticTags = new StatusTags(_served, name, DiagnosticsFolder, DiagnosticTags, engine, ends.Diagnostics);
        _episodes = new EpisodeLog(engine.Archive, name, backfilled: false, ends.OpenEpisodes);
        _episodes.Inputs = EpisodeLog.InputsOf(settings);
        _scans = new ScanOutput(settings, _served, engine.Archive, ends.Scan);
        Alarms = new GroupAlarms(settings, _served, gate, engine, ends.AlarmTags);
        Latest = new LatestScan(settings);
        Alarms.Episode.Changed += ShowOrders;
        ShowOrders();
    }

    public static IReadOnlyList<string> DiagnosticTags { get; } =
        ["LateSamples", "LostSamples", "BadSamples", "ScanDelay"];

    public GroupAlarms Alarms { get; }

    public GroupHealth Health { get; private set; } = GroupHealth.None;

    public LatestScan Latest { get; private set; }

    public GroupStatus Status => Latest.ToStatus(Alarms.All, _diagnostics, _outages.List, _engine.Now);

    public void Configure(GroupSettings settings)
    {
        _scale = new ScaleWarning(settings, _engine.Logger);
        _episodes.Inputs = EpisodeLog.InputsOf(settings);
        _scans.Close();
        _scans = new ScanOutput(settings, _served, _engine.Archive, lastStored: null);
        Latest = new LatestScan(settings);
        Alarms.Configure(settings);
    }

    public void Adopt(IEnumerable<StoredEpisode> leftOpen) => _episodes.Adopt(leftOpen);

    public void Publish(ScanResult scan, Diagnosis diagnosis, GroupDiagnostics diagnostics)
    {
        _hasHadData |= scan.Quality != ScanQuality.Bad;
        var bad = diagnosis.HasLostSource ? TagQuality.Lost : TagQuality.Bad;
        var unknown = _hasHadData ? bad : TagQuality.Waiting;
        _scans.Publish(scan, unknown);
        _scanPoints.Show(new ScanPoints(scan, ++_scanCount, unknown, _outages.List));
        _episodes.Add(scan);
        ViolationLog.Add(_engine.Archive, _name, scan);
        _scale.Check(scan);
        _diagnostics = diagnostics;
        _longestDelay = Times.Max(_longestDelay, diagnostics.ScanDelay);
        Health = GroupHealth.Of(scan);
        Latest.Keep(scan, _engine.Now);
        Alarms.Observe(scan, diagnosis);
    }

    /// <summary>For a group that has long had no scan at all.</summary>
    public void PublishStall(DateTime time, Diagnosis diagnosis)
    {
        Health = Health with { State = DetectorState.NoData, GoodShare = 0 };
        Alarms.ObserveStall(time, diagnosis);
    }

    public void ShowOrders()
    {
        var orders =
            new OrderPoints(_engine.Now, _outages.List, Alarms.Episode.State is { Active: true, IsTest: true });
        if (_orders is not null && orders.LooksLike(_orders))
            return;
        _orders = orders;
        _orderPoints.Show(orders);
    }

    /// <summary>Call it about once a second.</summary>
    public void UpdateStatusTags()
    {
        ShowOrders();
        Alarms.UpdateTags();
        ReadOnlySpan<TagValue> values =
        [
            TagValues.Count(_diagnostics.LateSamples),
            TagValues.Count(_diagnostics.LostSamples),
            TagValues.Count(_diagnostics.BadSamples),
            TagValues.Good(_longestDelay.TotalSeconds),
        ];
        if (_diagnosticTags.Update(values, restless: 1))
            _longestDelay = _diagnostics.ScanDelay;
    }

    /// <summary>Marks the end of the group's history.</summary>
    /// <param name="isCarriedOn">A partner goes on storing the group's scans.</param>
    public void Close(bool isCarriedOn)
    {
        if (!isCarriedOn)
            _scans.Close();
        _diagnosticTags.Close();
        Alarms.Close();
    }

    public void Remove()
    {
        Alarms.Remove();
        _episodes.EndAll();
        Close(isCarriedOn: false);
        _served.Remove();
    }
}
