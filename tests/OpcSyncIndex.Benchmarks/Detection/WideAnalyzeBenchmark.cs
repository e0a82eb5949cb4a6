namespace OpcSyncIndex.Benchmarks.Detection;

/// <summary>The analyze command on a day of 300 substations, beside another build of it.</summary>
internal static class WideAnalyzeBenchmark
{
    private const int Substations = 300;
    private const int Day = 86_400;

    /// <param name="otherPrograms">Builds to compare with, such as an earlier release.</param>
    public static void Run(string[] otherPrograms)
    {
        var folder = Directory.CreateTempSubdirectory("opcsyncindex-").FullName;
        try
        {
            var recording = ModelRecording.Write(Path.Combine(folder, "day.csv"), Substations, Day);
            string[] arguments = ["analyze", recording, "--out", Path.Combine(folder, "results")];
            var command = Path.Combine(AppContext.BaseDirectory, "opcsyncindex.dll");
            var ours = Measure.Program("dotnet", [command, .. arguments]).Seconds;
            List<string> rows = ["| Program | Seconds | Ratio |", "|---|---|---|", $"| This build | {ours:0.0} | 1 |"];
            foreach (var program in otherPrograms)
            {
                var theirs = Measure.Program(program, arguments).Seconds;
                rows.Add($"| {program} | {theirs:0.0} | {theirs / ours:0.00} |");
            }
            rows.ForEach(Console.WriteLine);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
