using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Sources;

namespace OpcSyncIndex.Service.Groups;

/// <summary>A gap's scans, a block at a time. Each value is the one seen live, else our own history's, else the source's history's.</summary>
internal sealed class PastInputs(GroupSettings group, IGroupOutput output, IReadOnlyList<InputTag> tags, SourceLink[] links, ILogger logger)
{
    private const int ValuesInBlock = 200_000, FewestInBlock = 100, MostInBlock = 3600;
    private static readonly TimeSpan StoredSpan = TimeSpan.FromDays(1);

    private readonly TimeSpan _period = ScanGate.PeriodOf(group);
    private readonly SourceHistory[] _histories = [.. links.Select(link => new SourceHistory(group, link, [.. tags.Where(tag => tag.Settings.Source == link.Name)], logger))];

    /// <summary>Stored scans from this time on are not used.</summary>
    public DateTime StoredBefore { get; set; }

    /// <summary>The scans that have any good value, oldest first, and whether history added to each.</summary>
    /// <param name="after">Null at a first start, which takes the last <paramref name="enough"/> scans.</param>
    public async IAsyncEnumerable<(DateTime Time, double[] PowerMw, bool IsFilled)> ReadAsync(
        DateTime? after, long enough, DateTime through, (DateTime Time, double[] PowerMw)[] live, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var earliest = through - _histories.Select(history => history.Span).Append(StoredSpan).Max();
        var start = after?.AddTicks(1) ?? SampleClock.Shifted(through, -_period * enough);
        var size = Math.Clamp(ValuesInBlock / tags.Count, FewestInBlock, MostInBlock);
        for (var first = ScanGate.ScanAtOrAfter(start > earliest ? start : earliest, _period); first <= through; first += _period * size)
        {
            var block = new ScanBlock(first, _period, (int)Math.Min(size, ((through - first).Ticks / _period.Ticks) + 1), tags.Count);
            foreach (var (time, powerMw) in live)
                block.Add(time, powerMw, isFill: false);
            AddStored(block);
            foreach (var history in _histories)
                await history.FillAsync(block, through, cancellation);
            foreach (var scan in block.Scans())
            {
                cancellation.ThrowIfCancellationRequested();
                yield return scan;
            }
        }
    }

    private void AddStored(ScanBlock block)
    {
        try
        {
            foreach (var (time, powerMw) in block.First < StoredBefore ? output.ReadStored(block.First - _period, block.Last) : [])
            {
                if (time < StoredBefore)
                    block.Add(time, powerMw, isFill: true);
            }
        }
        catch (IOException error)
        {
            logger.PastUnreadable(group.Name, error.Message);
            StoredBefore = DateTime.MinValue;
        }
    }
}
