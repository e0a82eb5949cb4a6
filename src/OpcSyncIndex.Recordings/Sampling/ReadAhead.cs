using System.Collections.Concurrent;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Reads scans on a thread of their own, a few batches ahead of whoever uses them.</summary>
internal static class ReadAhead
{
    private const int ValuesInBatch = 8192;
    private const int Batches = 4;

    public static IEnumerable<RecordedScan> Of(
        Func<CancellationToken, IEnumerable<RecordedScan>> read, int substations, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var ready = new BlockingCollection<Batch>(Batches);
        var reader = Task.Factory.StartNew(
            () => Fill(ready, read(stop.Token), stop.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            var powers = new double[substations];
            foreach (var (times, values) in ready.GetConsumingEnumerable(cancellation))
            {
                for (var scan = 0; scan < times.Count; scan++)
                {
                    values.CopyTo(scan * substations, powers, 0, substations);
                    yield return new RecordedScan(times[scan], powers);
                }
            }
            reader.GetAwaiter().GetResult();
        }
        finally
        {
            // The files may be closed or read again only when the thread has let go of them.
            stop.Cancel();
            reader.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private static void Fill(BlockingCollection<Batch> ready, IEnumerable<RecordedScan> scans, CancellationToken stop)
    {
        try
        {
            var batch = new Batch([], new(ValuesInBatch));
            foreach (var (time, powers) in scans)
            {
                if (batch.Values.Count + powers.Length > ValuesInBatch)
                {
                    ready.Add(batch, stop);
                    batch = new Batch(new(batch.Times.Count), new(ValuesInBatch));
                }
                batch.Times.Add(time);
                batch.Values.AddRange(powers);
            }
            ready.Add(batch, stop);
        }
        finally
        {
            ready.CompleteAdding();
        }
    }

    private sealed record Batch(List<DateTime> Times, List<double> Values);
}
