using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Timing;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>What is wrong with a group's input or its history.</summary>
/// <param name="Causes">Each in a few words; none if nothing is, or if nothing can be blamed yet.</param>
/// <param name="IsBlind">An episode would go unseen.</param>
internal readonly record struct Diagnosis(IReadOnlyList<string> Causes, bool IsBlind)
{
    public bool HasLostSource { get; init; }

    /// <summary>The paths of the alarms of sources and the store, if they tell of every cause; else empty.</summary>
    public string ToldBy { get; init; } = "";

    /// <summary>It has been blind for so long that the alarm needs no further delay.</summary>
    public bool IsLasting { get; init; }

    /// <summary>Our own process has just been paused, so what looks like another's fault may be ours.</summary>
    public bool IsPremature { get; init; }
}

/// <summary>
/// Finds the true causes of a group's trouble, and sees to it that it is never blind for long unnoticed.
/// </summary>
/// <param name="previous">The one before an edit, which does not end a blindness.</param>
internal sealed class Diagnoser(GroupParts group, Diagnoser? previous)
{
    private const int LongBlindScans = 45;
    private const int OverdueScans = 5;
    private const string Missed = "samples were missed, as when this service is paused or the source's queues run over";
    private static readonly TimeSpan LeastLongBlindness = TimeSpan.FromSeconds(20);

    private readonly TimeSpan _longBlindness =
        Times.Max(LongBlindScans * group.Period, LeastLongBlindness) + group.Line.Wait;

    private readonly TagBlame _tags = new(group);
    private TimeSpan _lastScanAt = previous?._lastScanAt ?? group.Engine.Heartbeat.Awake;
    private TimeSpan _lastSighted = previous?._lastSighted ?? group.Engine.Heartbeat.Awake;
    private DateTime? _lastScan;
    private long _unbrokenScans;
    private int _breaks;
    private (string Message, TimeSpan Since)? _ownFault;
    private IReadOnlyList<string> _causesOfBreak = [Missed];

    private TimeSpan Awake => group.Engine.Heartbeat.Awake;

    /// <summary>A backfill has given the detector what it had missed.</summary>
    public void NoteGapFilled()
    {
        if (_unbrokenScans > 0)
            _unbrokenScans = Math.Max(_unbrokenScans, group.Settings.Detector.WindowScans);
    }

    /// <summary>A fault in our own code has kept a scan from going out.</summary>
    public void NoteOwnFault(string message) => _ownFault = (message, _ownFault?.Since ?? Awake);

    public void NotePublished() => _ownFault = null;

    /// <param name="tagValues">The scan's value of each input tag.</param>
    public Diagnosis OfScan(ScanResult scan, ReadOnlySpan<double> tagValues)
    {
        var causes = LostSources(scan);
        var hasLostSource = causes is not null;
        if (group.Engine.Archive.Failure is { } failure)
            (causes ??= []).Add($"history is not being stored ({Printable.Line(failure).Replace(';', ',')})");
        var sharedCauses = causes?.Count ?? 0;
        if (_tags.FaultsOf(scan, tagValues) is { } faults)
            (causes ??= []).AddRange(faults);
        if (scan.Quality == ScanQuality.Bad && scan.OutOfService.Count(false) < 2)
            (causes ??= []).Add("fewer than two substations are in service");
        CountBreaks(scan, causes);

        // After each break the detector needs a while, so short ones that keep coming leave it blind.
        var isBad = scan.Quality == ScanQuality.Bad;
        var isLasting = Awake - _lastSighted >= _longBlindness && (isBad || _breaks > 1);
        if (isLasting && isBad && causes is null)
            causes = [.. _causesOfBreak];
        else if (isLasting && !isBad)
            causes = ["its scans keep breaking off", .. _causesOfBreak.Union(causes ?? [])];

        return new Diagnosis(causes ?? (IReadOnlyList<string>)[], IsBlind: isBad || isLasting)
        {
            HasLostSource = hasLostSource,
            ToldBy = sharedCauses > 0 && causes?.Count == sharedCauses ? SharedAlarms(scan) : "",
            IsLasting = isLasting,
            IsPremature = group.Engine.Heartbeat.HasJustWoken,
        };
    }

    /// <summary>Null unless there has long been no scan at all.</summary>
    public Diagnosis? OfStall()
    {
        var awake = Awake;
        var isOverdue = awake - _lastScanAt >= group.Line.Wait + (OverdueScans * group.Period);
        var hasStalled = isOverdue && awake - _lastSighted >= _longBlindness;
        if (!hasStalled && !(awake - _ownFault?.Since >= _longBlindness))
            return null;
        return new Diagnosis([CauseOfStall()], IsBlind: true) { IsLasting = true };
    }

    private string CauseOfStall()
    {
        if (_ownFault?.Message is { } fault)
            return $"OpcSyncIndex has failed, and its log says more ({Printable.Line(fault).Replace(';', ',')})";
        if (group.Line.Slowest is not { } slowest)
            return "no source has been heard";
        var next = group.Line.NextScan;
        if (slowest.Present + group.Period < next)
            return Invariant($"the clock of source {slowest.Name} was set back, and scans go on at {next:u}");
        return Invariant($"the time of source {slowest.Name} has not moved past {slowest.Horizon:u}");
    }

    /// <summary>Empty if an operator has put one of them aside, since it then tells nobody.</summary>
    private string SharedAlarms(ScanResult scan)
    {
        var lost = group.Line.Links.Where(link => IsMissed(link, scan));
        var paths = lost.Select(link => FaultAlarm.PathOfSource(link.Name)).ToList();
        if (group.Engine.Archive.Failure is not null)
            paths.Add(FaultAlarm.StorePath);
        return paths.TrueForAll(IsShown) ? string.Join(';', paths) : "";

        bool IsShown(string path) =>
            group.Engine.SharedAlarms.GetValueOrDefault(path)?.State is { Enabled: true, Shelving: Shelving.Unshelved };
    }

    /// <summary>Whether it is lost, and a substation that is in service needs it.</summary>
    private bool IsMissed(SourceLink link, ScanResult scan)
    {
        for (var tag = 0; link.State == LinkState.Lost && tag < group.Inputs.Tags.Count; tag++)
        {
            if (group.Line.LinkOf(tag) == link && !scan.OutOfService[group.Inputs.SubstationOf(tag)])
                return true;
        }

        return false;
    }

    private List<string>? LostSources(ScanResult scan)
    {
        List<string>? lost = null;
        foreach (var link in group.Line.Links)
        {
            if (IsMissed(link, scan))
                (lost ??= []).Add($"source {link.Name} is lost");
        }

        return lost;
    }

    private void CountBreaks(ScanResult scan, List<string>? causes)
    {
        var followsHole = _lastScan is { } last && scan.Time - last != group.Period;
        _lastScan = scan.Time;
        _lastScanAt = Awake;
        if (scan.Quality == ScanQuality.Bad || followsHole)
        {
            if (_unbrokenScans > 0)
            {
                _breaks++;
                _causesOfBreak = [followsHole ? "the source's clock keeps stepping, or this service pausing" : Missed];
            }

            _unbrokenScans = 0;
            _causesOfBreak = causes ?? _causesOfBreak;
            return;
        }

        _unbrokenScans++;
        if (_breaks == 0 || _unbrokenScans >= group.Settings.Detector.WindowScans)
        {
            _breaks = 0;
            _lastSighted = _lastScanAt;
        }
    }
}
