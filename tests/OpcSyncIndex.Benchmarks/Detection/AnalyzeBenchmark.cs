namespace OpcSyncIndex.Benchmarks.Detection;

/// <summary>The analyze command, start-up and report included, beside numpy and other builds of it.</summary>
internal static class AnalyzeBenchmark
{
    private const int Day = 86_400;

    /// <param name="otherPrograms">Builds to compare with, such as an earlier release.</param>
    public static void Run(string[] otherPrograms)
    {
        var folder = Directory.CreateTempSubdirectory("opcsyncindex-").FullName;
        try
        {
            var days = ModelRecording.OfPlant(Path.Combine(folder, "days.csv"), substations: 3, 2 * Day);
            var numpySeconds = Numpy.Run("analyze", days, Path.Combine(folder, "numpy.csv")).Seconds;
            Console.WriteLine("| Record | Program | Seconds | Scans a second |");
            Console.WriteLine("|---|---|---|---|");
            Print("2 days of 3 sites", "numpy", 2 * Day, numpySeconds);

            var month = ModelRecording.OfPlant(Path.Combine(folder, "month.csv"), substations: 3, 30 * Day);
            Compare("30 days of 3 sites", month, 30 * Day, otherPrograms);
            var fleet = ModelRecording.OfFleet(Path.Combine(folder, "fleet.csv"), substations: 100, Day);
            Compare("A day of 100 sites", fleet, Day, otherPrograms);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static void Compare(string record, string file, int scans, string[] otherPrograms)
    {
        var command = Path.Combine(AppContext.BaseDirectory, "opcsyncindex.dll");
        string[] arguments = ["analyze", file, "--out", Path.ChangeExtension(file, "results")];
        foreach (var flags in (string[][])[[], ["--no-scans"], ["--method", "paper"]])
        {
            var seconds = Measure.Program("dotnet", [command, .. arguments, .. flags]).Seconds;
            Print(record, string.Join(' ', ["analyze", .. flags]), scans, seconds);
        }
        foreach (var program in otherPrograms)
            Print(record, program, scans, Measure.Program(program, arguments).Seconds);
    }

    private static void Print(string record, string program, int scans, double seconds) =>
        Console.WriteLine($"| {record} | {program} | {seconds:0.0} | {scans / seconds:N0} |");
}
