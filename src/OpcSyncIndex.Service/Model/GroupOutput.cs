using OpcSyncIndex.Detection;
using OpcSyncIndex.History;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Settings;

namespace OpcSyncIndex.Service.Model;

/// <summary>Takes one group's results to its tags, its history and its alarms, for as long as its settings stay the same.</summary>
internal sealed class GroupOutput : IGroupOutput
{
    // A backfill waits here rather than fill the buffer that live scans need.
    private const long BackfillBuffer = 4 << 20;

    private readonly GroupNode _group;
    private readonly Archive _archive;
    private readonly string[] _inputs;
    private readonly TagSet _tags;
    private readonly TagValue[] _values;
    private readonly EpisodeLog _episodes;
    private readonly Lazy<(ScanLog Scans, EpisodeLog Episodes, TagValue[] Values)> _past;
    private bool _hasHadData;

    public GroupOutput(GroupNode group, GroupSettings settings, TagSet tags, Archive archive)
    {
        (_group, _tags, _archive, _values) = (group, tags, archive, new TagValue[tags.Names.Count]);
        _inputs = [.. settings.Substations.Select(substation => ScanTags.ActivePower(substation.Name))];
        _episodes = new(archive, group.Name, backfilled: false, LeftOpen());
        _past = new(() => (archive.OpenLog(group.Name, tags.Names, TimeSpan.FromSeconds(settings.Detector.ScanSeconds)), new(archive, group.Name, backfilled: true), new TagValue[_values.Length]));
    }

    public void Publish(ScanResult scan, GroupDiagnostics diagnostics)
    {
        _hasHadData |= scan.Quality != ScanQuality.Bad;
        ScanTags.Fill(scan, !_hasHadData ? TagQuality.Waiting : diagnostics.LostSources.Count > 0 ? TagQuality.Lost : TagQuality.Bad, _values);
        _tags.Publish(scan.Time, _values);
        _episodes.Add(scan);
        _group.Observe(scan, diagnostics);
    }

    public void Backfill(ScanResult scan)
    {
        if (_archive.BufferedBytes > BackfillBuffer)
            _archive.CatchUp();
        var (scans, episodes, values) = _past.Value;
        ScanTags.Fill(scan, TagQuality.Bad, values);
        scans.Append(scan.Time, values);
        episodes.Add(scan);
    }

    public void SaveLearned(byte[] state) => _ = _archive.SaveAsync(new(StateKind.Learned, _group.Name, state));

    public byte[]? LoadLearned() => _archive.LoadBest(StateKind.Learned, _group.Name);

    public IEnumerable<(DateTime Time, double[] PowerMw)> ReadStored(DateTime after, DateTime through) => after >= through ? [] :
        _archive.Reader.Scans(_group.Name, _inputs, after.AddTicks(1), through)
            .Where(scan => scan.Values.Any(value => value.HasValue))
            .Select(scan => (scan.Time, Array.ConvertAll(scan.Values, value => value.HasValue ? value.Number : double.NaN)));

    public void Close() => _tags.Close();

    private StoredEpisode? LeftOpen()
    {
        try
        {
            return _archive.Reader.Episodes(_group.Name, DateTime.MaxValue, DateTime.MinValue).FirstOrDefault() is { Episode.End: null } open ? open : null;
        }
        catch (IOException)
        {
            return null;
        }
    }
}
