using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>A gap's scans, a block at a time, from all that knows of them. It is made under the group's lock.</summary>
internal sealed class PastInputs
{
    private const int ValuesInBlock = 200_000;
    private const int LeadScans = 10;
    private const int FewestInBlock = 100;
    private const int MostInBlock = 3600;
    private static readonly TimeSpan StoredSpan = TimeSpan.FromDays(1);

    /// <summary>
    /// A tag's history is not used if its stamps were found wrong this shortly before a gap, or since.
    /// </summary>
    private static readonly TimeSpan DoubtReach = TimeSpan.FromMinutes(1);

    private readonly GroupSettings _group;
    private readonly GroupInputs _inputs;
    private readonly Gap _gap;
    private readonly IArchive _archive;
    private readonly ILogger _logger;
    private readonly TimeSpan _period;
    private readonly DateTime _placeholdersFrom;
    private readonly (DateTime Time, double[] Values)[] _live;
    private readonly (DateTime Time, double[] Values)[] _recovered;
    private readonly List<SourceHistory> _sources = [];

    /// <param name="after">The last scan that is not wanted.</param>
    /// <param name="through">The last that is.</param>
    public PastInputs(GroupParts group, Gap gap, DateTime after, DateTime through)
    {
        var line = group.Line;
        _gap = gap;
        _group = group.Settings;
        _inputs = group.Inputs;
        _archive = group.Engine.Archive;
        _logger = group.Engine.Logger;
        _period = group.Period;
        _live = gap.LiveAfter(after);
        _recovered = [.. gap.Recovered];
        _placeholdersFrom = gap.PlaceholdersFrom;
        HasEveryLiveScan = gap.IsShort;
        Through = through;
        foreach (var link in line.Links.Where(link => link.IsLive))
        {
            _sources.Add(new SourceHistory(link.Settings!, link.Archive!, TagsOf(link, line, after), _period, through)
            {
                NotBefore = link.Shift == TimeSpan.Zero ? Times.LongAgo : link.ShiftHoldsFrom,
                NotAfter = link.Present,
            });
        }

        HasEverySource = _sources.Count == line.Links.Length;
        var reach = _sources.Select(source => source.Span).Append(StoredSpan).Max();
        First = Times.ScanAtOrAfter(Times.Max(after + Times.Instant, through - reach), _period);
    }

    public DateTime First { get; }

    public DateTime Through { get; }

    /// <summary>Whether the live scans are all at hand, without our own history.</summary>
    public bool HasEveryLiveScan { get; }

    /// <summary>False if a source was lost, and so could not be asked.</summary>
    public bool HasEverySource { get; }

    /// <summary>Whether our own history could not be read.</summary>
    public bool HasStoreFailed { get; private set; }

    /// <summary>Whether another attempt may bring more.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>The block of scans that begins at a time.</summary>
    public async Task<ScanBlock> ReadAsync(DateTime first, CancellationToken cancellation)
    {
        var size = Math.Clamp(ValuesInBlock / _inputs.Tags.Count, FewestInBlock, MostInBlock);
        var count = (int)Math.Min(size, ((Through - first).Ticks / _period.Ticks) + 1);
        var block = new ScanBlock(first - (LeadScans * _period), _period, LeadScans + count, LeadScans, _inputs);
        foreach (var (time, values) in _live)
            block.AddLive(time, values);
        if (!HasStoreFailed && block.First < _placeholdersFrom)
            await AddStoredAsync(block);
        foreach (var (time, values) in _recovered)
            block.AddRecovered(time, values);

        foreach (var source in _sources.ToList())
        {
            try
            {
                await source.FillAsync(block, cancellation);
                if (source.Failure is { } failure)
                    Fail($"Source {source.Name}, substation {failure}");
                HasFailed |= source.IsBehind;
            }
            catch (IOException error)
            {
                Fail($"Source {source.Name}: {error.Message}");
                _sources.Remove(source);
            }
        }

        return block;
    }

    private List<PastTag> TagsOf(SourceLink link, TimeLine line, DateTime after)
    {
        var tags = new List<PastTag>();
        foreach (var (position, tag) in _inputs.Tags.Index())
        {
            if (line.LinkOf(position) != link || tag.Stamps.DoubtedAt + link.Shift > after - DoubtReach)
                continue;
            var shift = link.Shift + TimeSpan.FromSeconds(tag.Settings.TimeOffsetSeconds) - tag.Stamps.Zone;
            tags.Add(new PastTag(tag, position, shift, line.NewestOf(position).Value));
        }

        return tags;
    }

    private async Task AddStoredAsync(ScanBlock block)
    {
        var last = Times.Min(block.Last, _placeholdersFrom - Times.Instant);
        try
        {
            await _archive.ReadAsync(archive =>
            {
                foreach (var (time, values) in InputMeanings.StoredPowers(archive.Reader, _group, block.First, last))
                    block.AddStored(time, values);
                return block;
            });
        }
        catch (IOException error)
        {
            Fail(error.Message);
            HasStoreFailed = true;
        }
    }

    private void Fail(string reason)
    {
        HasFailed = true;
        if (_gap.LoggedFailure != reason)
            _logger.PastUnreadable(_group.Name, reason);
        _gap.LoggedFailure = reason;
    }
}
