using OpcSyncIndex.Simulation;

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
            var (month, days) = (Write(Path.Combine(folder, "month.csv"), 30 * Day), Write(Path.Combine(folder, "days.csv"), 2 * Day));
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

    private static string Write(string path, int scans)
    {
        var (model, power) = (new LoadModel(new LoadModelOptions()), new double[3]);
        using var file = File.CreateText(path);
        file.WriteLine($"timestamp,{string.Join(',', model.Substations)}");
        for (var scan = 0; scan < scans; scan++)
        {
            model.Next(power);
            file.WriteLine($"{new DateTime(2026, 1, 1).AddSeconds(scan):s}Z,{string.Join(',', power)}");
        }
        return path;
    }
}
