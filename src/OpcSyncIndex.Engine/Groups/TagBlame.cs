using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>
/// To the detector every missing value is a bad tag. This blames a tag only for what its source says of it, and never
/// for a value that we failed to get.
/// </summary>
internal sealed class TagBlame(GroupParts group)
{
    /// <summary>The detector takes anything larger for a way of writing "no value".</summary>
    private const double LargestValue = 1e15;

    /// <summary>How long a connected source has to give the value of a tag, such as a newly added one.</summary>
    private static readonly TimeSpan FirstValueWait = TimeSpan.FromSeconds(10);

    /// <summary>How long a bad value is remembered, so that a tag which flickers is blamed without a break.</summary>
    private readonly TimeSpan _memory = Times.Max(TimeSpan.FromSeconds(30), 10 * group.Period);

    /// <summary>For each input tag, since when its connected source has not said what value it has.</summary>
    private readonly TimeSpan?[] _silentSince = new TimeSpan?[group.Inputs.Tags.Count];

    /// <summary>The last scan in which each substation was truly bad, by its name.</summary>
    private readonly Dictionary<string, DateTime> _lastBad = [];

    private readonly double[] _sums = new double[group.Inputs.Substations];

    /// <summary>What is wrong with the scan's substations, a line for each fault; null if nothing is.</summary>
    /// <param name="tagValues">The scan's value of each input tag.</param>
    public List<string>? FaultsOf(ScanResult scan, ReadOnlySpan<double> tagValues)
    {
        group.Inputs.Sum(tagValues, _sums);
        for (var tag = 0; tag < tagValues.Length; tag++)
        {
            var substation = group.Inputs.SubstationOf(tag);
            var isBad = IsBad(tag, tagValues[tag]) || group.Inputs.IsOutOfRange(substation, _sums[substation]);
            if (isBad && !scan.OutOfService[substation])
                _lastBad[group.Inputs.Tags[tag].Substation] = scan.Time;
        }

        if (scan.Faults.Count == 0 && scan.Quality != ScanQuality.Bad)
            return null;
        return Describe(scan) is [_, ..] faults ? faults : null;
    }

    private List<string> Describe(ScanResult scan)
    {
        // The detector allows for a lag, so that is no fault.
        var faults = scan.Faults
            .Where(fault => fault.Kind != TelemetryFaultKind.Lag)
            .Where(fault => fault.Kind != TelemetryFaultKind.Bad || WasBad(fault.Substation));

        // With no detection at all, a bad tag is named before the detector's own delay is over.
        var badNow = _lastBad.Where(last => scan.Quality == ScanQuality.Bad && last.Value == scan.Time)
            .Select(last => new TelemetryFault(TelemetryFaultKind.Bad, last.Key));
        return [.. faults.Concat(badNow).Select(fault => fault.Summary).Distinct()];

        bool WasBad(string name) => _lastBad.TryGetValue(name, out var last) && (scan.Time - last).Duration() < _memory;
    }

    private bool IsBad(int tag, double value)
    {
        if (!Unknown.Is(value))
        {
            _silentSince[tag] = null;
            return !(Math.Abs(value) <= LargestValue);
        }

        var line = group.Line;
        var awake = group.Engine.Heartbeat.Awake;
        var isSilent = line.LinkOf(tag).State != LinkState.Lost && !double.IsFinite(line.NewestOf(tag).Value);
        _silentSince[tag] = isSilent ? _silentSince[tag] ?? awake : null;
        return awake - _silentSince[tag] >= FirstValueWait;
    }
}
