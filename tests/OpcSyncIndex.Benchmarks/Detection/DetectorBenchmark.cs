using OpcSyncIndex.Detection;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Benchmarks.Detection;

/// <summary>The whole detector with its defaults, on the load model, in processor time.</summary>
internal static class DetectorBenchmark
{
    private const int WarmUpScans = 300;

    public static void Run()
    {
        Console.WriteLine("| Groups × substations | Load | µs a scan | Share of a core at 1 s | Memory, MB | Saved state a tag, KB | Bytes allocated a scan |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        Run(groups: 1, tags: 3, scans: 1_000_000, inStep: false);
        Run(groups: 1, tags: 25, scans: 50_000, inStep: false);
        Run(groups: 1, tags: 1000, scans: 600, inStep: false);
        Run(groups: 1, tags: 1000, scans: 600, inStep: true);
        Run(groups: 400, tags: 25, scans: 150, inStep: false);
    }

    private static void Run(int groups, int tags, int scans, bool inStep)
    {
        var model = new LoadModel(new LoadModelOptions
        {
            Substations = LoadModelOptions.Sites(tags),
            Events = inStep ? [EventKind.SharedClock] : [],
            FirstEventSeconds = 0,
            EpisodeSeconds = (1e9, 1e9),
            Participants = (tags, tags),
        });
        var record = new double[(WarmUpScans + scans) * tags];
        for (var at = 0; at < record.Length; at += tags)
            model.Next(record.AsSpan(at, tags));

        var memory = GC.GetTotalMemory(forceFullCollection: true);
        var detectors = Enumerable.Range(0, groups).Select(_ => new Detector(model.Substations, new DetectorOptions())).ToArray();
        Process(0, WarmUpScans);
        var (time, allocated) = (Environment.CpuUsage.TotalTime, GC.GetAllocatedBytesForCurrentThread());
        Process(WarmUpScans, WarmUpScans + scans);
        var microseconds = (Environment.CpuUsage.TotalTime - time).TotalMicroseconds / scans;
        var bytes = (double)(GC.GetAllocatedBytesForCurrentThread() - allocated) / scans / groups;
        var megabytes = (GC.GetTotalMemory(forceFullCollection: true) - memory) / 1e6;
        Console.WriteLine(
            $"| {groups} × {tags} | {(inStep ? "all in step" : "independent")} | {microseconds:0.0} | {microseconds / 1e4:0.0000}% | {megabytes:0.0} | " +
            $"{detectors[0].SaveState().Length / 1e3 / tags:0.0} | {bytes:0} |");

        void Process(int from, int to)
        {
            for (var scan = from; scan < to; scan++)
            {
                foreach (var detector in detectors)
                    detector.Process(DateTime.UnixEpoch.AddSeconds(scan), record.AsSpan(scan * tags, tags));
            }
        }
    }
}
