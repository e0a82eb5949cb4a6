using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Takes the scans of one backfill to history. No client is told of them, and they raise no alarm.</summary>
internal sealed class PastOutput
{
    private readonly IArchive _archive;
    private readonly string _group;
    private readonly ScanLog _log;
    private readonly EpisodeLog _episodes;
    private readonly TagValue[] _values;

    public PastOutput(GroupSettings group, IArchive archive)
    {
        var tags = ScanTags.StoredFor(group);
        _archive = archive;
        _group = group.Name;
        _log = archive.OpenLog(group.Name, tags, Times.PeriodOf(group));
        _episodes = new EpisodeLog(archive, group.Name, backfilled: true) { Inputs = EpisodeLog.InputsOf(group) };
        _values = new TagValue[tags.Count];
    }

    public IEnumerable<StoredEpisode> OpenEpisodes => _episodes.Open;

    public void Store(ScanResult scan)
    {
        StoreTags(scan);
        _episodes.Add(scan);
        ViolationLog.Add(_archive, _group, scan);
    }

    /// <summary>For a scan whose episodes and violations are stored already.</summary>
    public void StoreTags(ScanResult scan)
    {
        ScanTags.Fill(scan, TagQuality.Bad, _values);
        _log.Append(scan.Time, _values);
    }
}
