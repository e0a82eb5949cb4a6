using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>
/// Takes a group's live scans to its tags and its history, for as long as its settings stay the same. Both get the same
/// values, which is why they cannot differ.
/// </summary>
internal sealed class ScanOutput
{
    private readonly DetectorOptions _options;
    private readonly IServedTags _served;
    private readonly ScanLog _log;
    private readonly MovementTags _movements;
    private readonly int _storedCount;

    /// <summary>The stored columns, and then the movements. All but the marks are served.</summary>
    private readonly TagValue[] _values;

    /// <param name="lastStored">The last scan of an earlier run, if it did not mark its end.</param>
    public ScanOutput(GroupSettings group, IServedGroup served, IArchive archive, DateTime? lastStored)
    {
        string[] substations = [.. group.Substations.Select(substation => substation.Name)];
        var stored = ScanTags.StoredFor(group);
        string[] tags = [.. stored.Skip(ScanTags.Marks), .. ScanTags.MovementsOf(substations)];
        served.SetSubstations(substations);
        served.SetBands([.. group.Bands.Select(band => band.Name)]);
        _options = group.Detector;
        _served = served.Serve(folder: "", tags, group.Name);
        _log = archive.OpenLog(group.Name, stored, Times.PeriodOf(group), lastStored);
        _movements = new MovementTags(substations.Length);
        _storedCount = stored.Count;
        _values = new TagValue[ScanTags.Marks + tags.Length];
    }

    /// <param name="bad">What to call a value that bad input has left unknown.</param>
    public void Publish(ScanResult scan, TagQuality bad)
    {
        ScanTags.Fill(scan, bad, _values.AsSpan(0, _storedCount));
        _log.Append(scan.Time, _values.AsSpan(0, _storedCount));

        _movements.Advance(scan.Time, _options);
        for (var at = 0; at < scan.ActivePower.Length; at++)
        {
            var power = ScanTags.PowerOf(scan, at, bad);
            var pair = _values.AsSpan(_storedCount + (MovementTags.PerSubstation * at));
            _movements.Fill(at, power, scan.Swing[at], scan.Ramp[at], _options, pair);
        }

        _served.Show(scan.Time, _values.AsSpan(ScanTags.Marks));
    }

    /// <summary>Stores that the tags have no value from their next scan on.</summary>
    public void Close() => _log.MarkDown();
}
