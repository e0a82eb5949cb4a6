using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Service.Groups;

/// <summary>What one source's own history says of a group's past scans.</summary>
internal sealed class SourceHistory(GroupSettings group, SourceLink link, List<InputTag> tags, ILogger logger)
{
    private const int UsualSpacingsHeld = 3;

    private readonly SourceSettings _source = link.Source!.Settings;
    private readonly ClientSession? _session = link.Source.Session;
    private readonly TimeSpan _period = ScanGate.PeriodOf(group), _shift = link.Shift;
    private bool _withBounds = true;

    /// <summary>How far back it is asked. Times of receipt are in nobody's history.</summary>
    public TimeSpan Span => _source.Timestamps == SampleTime.Receipt ? default : TimeSpan.FromHours(_source.MaxBackfillHours);

    public async Task FillAsync(ScanBlock block, DateTime present, CancellationToken cancellation)
    {
        if (_session is null || Span == default || block.Missing(tags) is not var (from, to) || to < present - Span)
            return;
        from = from > present - Span ? from : ScanGate.ScanAtOrAfter(present - Span, _period);
        var margin = (10 * _period) + TimeSpan.FromSeconds(10 + tags.Max(tag => Math.Abs(tag.Settings.TimeOffsetSeconds)));
        try
        {
            var samples = await ReadAsync(_session, from - margin - _shift, to + margin - _shift, cancellation);
            Align(block, samples, from, to);
        }
        catch (UaException error)
        {
            // A broken link abandons the backfill, which is then tried again; the feed needs a moment to notice.
            if (_session.Channel.Failure.IsCompleted)
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            if (error.Status is not (StatusCode.BadServiceUnsupported or StatusCode.BadHistoryOperationUnsupported or StatusCode.BadNotImplemented or StatusCode.BadNotSupported))
                logger.PastUnreadable(group.Name, $"Source {_source.Name}: {error.Message}");
            tags.Clear();
        }
    }

    private async Task<List<Sample>> ReadAsync(ClientSession session, DateTime start, DateTime end, CancellationToken cancellation)
    {
        var bound = tags.Select(tag => (Tag: tag, Node: tag.Node.Resolve(session.Namespaces) ?? default)).ToArray();
        var histories = await session.ReadHistoryAsync(bound.Select(entry => entry.Node), start, end, _withBounds, cancellation);
        if (_withBounds && Array.Exists(histories, history => history.Status == StatusCode.BadBoundNotSupported))
        {
            _withBounds = false;
            return await ReadAsync(session, start, end, cancellation);
        }

        var samples = new List<Sample>();
        foreach (var ((tag, _), history) in bound.Zip(histories))
        {
            if (history.Status.IsBad && history.Status != StatusCode.BadNoData)
                tags.Remove(tag);
            foreach (var value in history.Values.Where(value => value.Status.Code != StatusCode.BadBoundNotFound))
            {
                var stamp = _source.Timestamps == SampleTime.Server && value.ServerTimestamp != default ? value.ServerTimestamp : value.SourceTimestamp;
                samples.Add(new(tag, SampleClock.Shifted(stamp, _shift + TimeSpan.FromSeconds(tag.Settings.TimeOffsetSeconds)), Readings.Judge(value, tag.Settings.Scale, _source.AcceptUncertain).PowerMw, IsInitial: false));
            }
        }

        return samples;
    }

    /// <summary>A history does not say when its server was down. So values stand only between samples that follow at their usual pace.</summary>
    private void Align(ScanBlock block, List<Sample> samples, DateTime from, DateTime to)
    {
        var sampled = samples.Select(sample => ScanGate.ScanAtOrAfter(sample.Time, _period)).Distinct().Order().ToArray();
        if (sampled.Length <= UsualSpacingsHeld)
            return;
        var spacings = sampled.Zip(sampled.Skip(1), (one, next) => next - one).Order().ToArray();
        var longest = UsualSpacingsHeld * spacings[(spacings.Length - 1) / 2];

        var row = new double[group.Substations.Count];
        var aligner = new ScanAligner(row.Length, new() { ScanSeconds = group.Detector.ScanSeconds, MaxPendingScans = SessionReads.MaxHistoryValues });
        aligner.StartAt(from);
        foreach (var sample in samples)
            aligner.Add(sample.Tag.Index, sample.Time, sample.PowerMw);
        while (aligner.TryTakeThrough(to, out var time, row))
        {
            var next = ~Array.BinarySearch(sampled, time);
            if (next < 0 || (next > 0 && next < sampled.Length && sampled[next] - sampled[next - 1] <= longest))
                block.Add(time, row, isFill: true);
        }
    }
}
