namespace OpcSyncIndex.Benchmarks.Detection;

/// <summary>The analyze command on 30 days of three substations, start-up and report included, beside numpy on two days.</summary>
internal static class AnalyzeBenchmark
{
    private const int Day = 86_400;

    public static void Run()
    {
        var folder = Directory.CreateTempSubdirectory("opcsyncindex-").FullName;
        try
        {
            var month = ModelRecording.Write(Path.Combine(folder, "month.csv"), substations: 3, 30 * Day);
            var days = ModelRecording.Write(Path.Combine(folder, "days.csv"), substations: 3, 2 * Day);
            var numpy = 2 * Day / Numpy.Run("analyze", days, Path.Combine(folder, "numpy.csv")).Seconds;
            var command = Path.Combine(AppContext.BaseDirectory, "opcsyncindex.dll");
            List<string> rows = ["| Program | Scans a second | Ratio |", "|---|---|---|", $"| numpy | {numpy:N0} | 1 |"];
            foreach (var method in (string[])["paper", "confirmed"])
            {
                var ours = 30 * Day / Measure.Program("dotnet", command, "analyze", month, "--out", Path.Combine(folder, method), "--method", method).Seconds;
                rows.Add($"| `analyze --method {method}` | {ours:N0} | {ours / numpy:0.0} |");
            }
            rows.ForEach(Console.WriteLine);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
