using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Timing;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>What is wrong with a group's input or its history.</summary>
/// <param name="Causes">Each in a few words; none if nothing is, or if nothing can be blamed yet.</param>
/// <param name="IsBlind">An episode would go unseen.</param>
internal readonly record struct Diagnosis(IReadOnlyList<string> Causes, bool IsBlind)
{
    public bool HasLostSource { get; init; }

    /// <summary>It has been blind for so long that the alarm needs no further delay.</summary>
    public bool IsLasting { get; init; }

    /// <summary>Our own process has just been paused, so what looks like another's fault may be ours.</summary>
    public bool IsPremature { get; init; }
}

/// <summary>Finds the true causes of a group's trouble, and sees to it that it is never blind for long unnoticed.</summary>
internal sealed class Diagnoser(GroupParts group)
{
    private const int LongBlindScans = 45;
    private const string Missed = "samples were missed, as when this service is paused or the source's queues run over";
    private static readonly TimeSpan LeastLongBlindness = TimeSpan.FromSeconds(20);

    /// <summary>How long a connected source has to give the value of a tag, such as a newly added one.</summary>
    private static readonly TimeSpan FirstValueWait = TimeSpan.FromSeconds(10);

    private readonly TimeSpan _longBlindness =
        Times.Max(LongBlindScans * group.Period, LeastLongBlindness) + group.Line.Wait;

    /// <summary>For each input tag, since when its connected source has not said what value it has.</summary>
    private readonly TimeSpan?[] _silentSince = new TimeSpan?[group.Inputs.Tags.Count];
    private TimeSpan _lastScanAt = group.Engine.Heartbeat.Awake;
    private TimeSpan _lastSighted = group.Engine.Heartbeat.Awake;
    private DateTime? _lastScan;
    private long _unbrokenScans;
    private int _breaks;
    private IReadOnlyList<string> _causesOfBreak = [];

    /// <summary>The message of a fault in our own code that keeps scans from being processed.</summary>
    public string? OwnFault { get; set; }

    private TimeSpan Awake => group.Engine.Heartbeat.Awake;

    /// <summary>A backfill has given the detector what it had missed.</summary>
    public void NoteGapFilled()
    {
        if (_unbrokenScans > 0)
            _unbrokenScans = Math.Max(_unbrokenScans, group.Settings.Detector.WindowScans);
    }

    /// <param name="tagValues">The scan's value of each input tag.</param>
    public Diagnosis OfScan(ScanResult scan, ReadOnlySpan<double> tagValues)
    {
        var causes = LostSources();
        var hasLostSource = causes is not null;
        if (group.Engine.Archive.Failure is { } failure)
            (causes ??= []).Add($"history is not being stored ({Printable.Line(failure).Replace(';', ',')})");
        AddTagFaults(scan, tagValues, ref causes);
        CountBreaks(scan, causes);

        // After each break the detector needs a while, so short ones that keep coming leave it blind.
        var isBad = scan.Quality == ScanQuality.Bad;
        var isLasting = Awake - _lastSighted >= _longBlindness && (isBad || _breaks > 1);
        if (isLasting && isBad && causes is null)
            causes = [Missed];
        else if (isLasting && !isBad)
            causes = ["its scans keep breaking off", .. _causesOfBreak.Union(causes ?? [])];

        return new Diagnosis(causes ?? (IReadOnlyList<string>)[], IsBlind: isBad || isLasting)
        {
            HasLostSource = hasLostSource,
            IsLasting = isLasting,
            IsPremature = group.Engine.Heartbeat.HasJustWoken,
        };
    }

    /// <summary>Null unless there has long been no scan at all.</summary>
    public Diagnosis? OfStall()
    {
        var awake = Awake;
        if (awake - _lastSighted < _longBlindness || awake - _lastScanAt < group.Line.Wait + (LongBlindScans / 9 * group.Period))
            return null;
        return new Diagnosis([CauseOfStall()], IsBlind: true) { IsLasting = true };
    }

    private string CauseOfStall()
    {
        if (OwnFault is { } fault)
            return $"OpcSyncIndex has failed, and its log says more ({Printable.Line(fault).Replace(';', ',')})";
        if (group.Line.Slowest is not { } slowest)
            return "this host's clock was set back before any source was heard";
        if (slowest.Present + group.Period < group.Line.NextScan)
            return Invariant($"the clock of source {slowest.Name} was set back, and scans go on at {group.Line.NextScan:u}");
        return Invariant($"the time of source {slowest.Name} has not moved past {slowest.Horizon:u}");
    }

    private List<string>? LostSources()
    {
        List<string>? lost = null;
        foreach (var link in group.Line.Links)
        {
            if (link.State == LinkState.Lost)
                (lost ??= []).Add($"source {link.Name} is lost");
        }

        return lost;
    }

    /// <summary>A tag is blamed for what its source says of it, and never for a value that we failed to get.</summary>
    private void AddTagFaults(ScanResult scan, ReadOnlySpan<double> tagValues, ref List<string>? causes)
    {
        HashSet<string>? blamed = null;
        for (var tag = 0; tag < tagValues.Length; tag++)
        {
            if (double.IsFinite(tagValues[tag]))
                _silentSince[tag] = null;
            else if (double.IsNaN(tagValues[tag]) || IsLongSilent(tag))
                (blamed ??= []).Add(group.Inputs.Tags[tag].Substation);
        }

        for (var index = 0; index < scan.Faults.Count; index++)
        {
            var fault = scan.Faults[index];
            if (fault.Kind != TelemetryFaultKind.Bad || blamed?.Contains(fault.Substation) == true)
                (causes ??= []).Add(fault.Summary);
        }
    }

    private bool IsLongSilent(int tag)
    {
        var isSilent = group.Line.LinkOf(tag).State != LinkState.Lost && !double.IsFinite(group.Line.NewestOf(tag).Value);
        _silentSince[tag] = isSilent ? _silentSince[tag] ?? Awake : null;
        return Awake - _silentSince[tag] >= FirstValueWait;
    }

    private void CountBreaks(ScanResult scan, List<string>? causes)
    {
        var followsHole = _lastScan is { } last && scan.Time - last != group.Period;
        _lastScan = scan.Time;
        _lastScanAt = Awake;
        OwnFault = null;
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
