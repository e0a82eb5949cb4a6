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
    private readonly IServedTags _served;
    private readonly ScanLog _log;
    private readonly TagValue[] _values;

    /// <param name="lastStored">The last scan of an earlier run, if it did not mark its end.</param>
    public ScanOutput(GroupSettings group, IServedGroup served, IArchive archive, DateTime? lastStored)
    {
        string[] substations = [.. group.Substations.Select(substation => substation.Name)];
        var tags = ScanTags.Of(substations);
        served.SetSubstations(substations);
        _served = served.Serve(folder: "", tags, group.Name);
        _log = archive.OpenLog(group.Name, tags, Times.PeriodOf(group), lastStored);
        _values = new TagValue[tags.Count];
    }

    /// <param name="bad">What to call a value that bad input has left unknown.</param>
    public void Publish(ScanResult scan, TagQuality bad)
    {
        ScanTags.Fill(scan, bad, _values);
        _log.Append(scan.Time, _values);
        _served.Show(scan.Time, _values);
    }

    /// <summary>Stores that the tags have no value from their next scan on.</summary>
    public void Close() => _log.MarkDown();
}
