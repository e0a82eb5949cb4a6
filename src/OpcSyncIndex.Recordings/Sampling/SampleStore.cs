namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>
/// The samples of all files in time order: streamed from files that are in order, and sorted otherwise.
/// </summary>
internal sealed class SampleStore(List<Export> exports, List<Channel> channels, RecordingOptions options) : IDisposable
{
    private SortedSamples? _sorted;

    public Survey TakeSurvey(Findings findings, CancellationToken cancellation)
    {
        if (Survey.Take(Stamp.Group(Merge(findings, cancellation), channels.Count), channels.Count) is { } ordered)
            return ordered;

        findings.Clear();
        _sorted = new SortedSamples();
        _sorted.Fill(exports.SelectMany(export => new SampleReader(export, options, findings).Read(cancellation)));
        return Survey.Take(Stamps(cancellation), channels.Count)!;
    }

    public IEnumerable<Stamp> Stamps(CancellationToken cancellation) =>
        Stamp.Group(_sorted is null ? Merge(new Findings(), cancellation) : Merge(_sorted.Runs()), channels.Count);

    public void Dispose() => _sorted?.Dispose();

    private IEnumerable<Sample> Merge(Findings findings, CancellationToken cancellation)
    {
        var files = exports.ConvertAll(export => new SampleReader(export, options, findings).Read(cancellation));
        if (channels.Exists(channel => channel.OffsetTicks != 0))
            files = files.ConvertAll(Reorder);
        return files is [var only] ? only : Merge(files);
    }

    /// <summary>
    /// Time offsets shuffle an ordered file, but no further than they differ: each sample waits until no earlier one
    /// can follow.
    /// </summary>
    private IEnumerable<Sample> Reorder(IEnumerable<Sample> samples)
    {
        var offsets = channels.Select(channel => channel.OffsetTicks).ToArray();
        var least = offsets.Min();
        var waiting = new PriorityQueue<Sample, (long Ticks, long Order)>();
        var order = 0L;
        foreach (var sample in samples)
        {
            waiting.Enqueue(sample, (sample.Ticks, order++));
            while (waiting.Peek().Ticks < sample.Ticks - offsets[sample.Channel] + least
                || waiting.Count > Limits.UnsortedSamples / 10)
            {
                yield return waiting.Dequeue();
            }
        }
        while (waiting.Count > 0)
            yield return waiting.Dequeue();
    }

    private static IEnumerable<Sample> Merge(List<IEnumerable<Sample>> files)
    {
        var readers = files.ConvertAll(file => file.GetEnumerator());
        try
        {
            var heads = new PriorityQueue<int, (long Ticks, int File)>();
            for (var file = 0; file < readers.Count; file++)
                Advance(file);
            while (heads.TryDequeue(out var file, out _))
            {
                yield return readers[file].Current;
                Advance(file);
            }

            void Advance(int file)
            {
                if (readers[file].MoveNext())
                    heads.Enqueue(file, (readers[file].Current.Ticks, file));
            }
        }
        finally
        {
            readers.ForEach(reader => reader.Dispose());
        }
    }
}
