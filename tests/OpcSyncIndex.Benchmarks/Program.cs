using OpcSyncIndex.Benchmarks.Detection;
using OpcSyncIndex.Benchmarks.Quality;
using OpcSyncIndex.Benchmarks.Server;
using OpcSyncIndex.Benchmarks.Service;

// Each benchmark gets the arguments after its name.
var benchmarks = new Dictionary<string, Func<string[], Task>>
{
    ["index"] = _ => Task.Run(IndexBenchmark.Run),
    ["drift"] = _ => Task.Run(IndexBenchmark.Drift),
    ["detector"] = _ => Task.Run(DetectorBenchmark.Run),
    ["quality"] = others => Task.Run(() => QualityBenchmark.Run(others)),
    ["analyze"] = others => Task.Run(() => AnalyzeBenchmark.Run(others)),
    ["server"] = NotificationBenchmark.RunAsync,
    ["load"] = LoadBenchmark.RunAsync,
    ["start"] = _ => StartBenchmark.RunAsync(),
    ["history"] = _ => HistoryBenchmark.RunAsync(),
    ["history-long"] = LongHistoryBenchmark.RunAsync,
    ["history-small"] = _ => SmallReadBenchmark.RunAsync(),
};

if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out var benchmark))
{
    Console.Error.WriteLine($"usage: dotnet run -c Release --project tests/OpcSyncIndex.Benchmarks -- {string.Join('|', benchmarks.Keys)}");
    return 2;
}
await benchmark(args[1..]);
return 0;
