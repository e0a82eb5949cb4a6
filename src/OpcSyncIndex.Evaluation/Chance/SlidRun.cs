using System.Collections.Concurrent;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>A recording, ready to be slid.</summary>
internal sealed record SlidRecording(
    IReadOnlyList<string> Names, GroupSetup Setup, ScanSpool Spool, RealRun Real, CancellationToken Cancellation)
{
    public int ScansIn(double seconds) => (int)Math.Ceiling(seconds / Spool.ScanSeconds);

    /// <summary>
    /// Does each job on whichever core is free. Each has a seed of its own, so the order does not matter.
    /// </summary>
    public T[] RunAll<T>(int jobs, Func<int, T> run, Action<double> progress)
    {
        var results = new T[jobs];
        var gate = new Lock();
        var done = 0;
        var options = new ParallelOptions
        {
            CancellationToken = Cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        var oneAtATime = Partitioner.Create(0, jobs, rangeSize: 1);
        Parallel.ForEach(oneAtATime, options, job =>
        {
            results[job.Item1] = run(job.Item1);
            lock (gate)
                progress((double)++done / jobs);
        });
        return results;
    }
}

/// <summary>A detector on one slid copy.</summary>
internal sealed class SlidRun(SlidRecording recording, DetectorOptions options, Random random)
{
    /// <summary>The slowest tests need this long to learn what is usual.</summary>
    private const double WarmUpSeconds = 1800;

    private readonly double[] _powers = new double[recording.Names.Count];

    public SlidCopy Copy { get; } = SlidCopy.Of(recording.Spool, random);

    public Detector Detector { get; } = (recording.Setup with { Options = options }).NewDetector(recording.Names);

    /// <summary>How many scans the detector has had.</summary>
    public long Scans { get; private set; }

    public int WarmUpScans => Math.Max(recording.ScansIn(WarmUpSeconds), Detector.ScansToArm);

    public DateTime TimeOf(long scan) =>
        DateTime.UnixEpoch.AddTicks(scan * TimeSpan.FromSeconds(options.ScanSeconds).Ticks);

    public ScanResult Next()
    {
        recording.Cancellation.ThrowIfCancellationRequested();
        Copy.Next(_powers);
        return Detector.Process(TimeOf(Scans++), _powers);
    }

    /// <summary>Whether a substation plays a part of a real episode within so many scans from now.</summary>
    public bool Replays(int substation, long scans = 1) =>
        recording.Real.Stretches.Touches(substation, Copy.PlaceOf(substation, Scans), scans);
}
