namespace OpcSyncIndex.Benchmarks.Detection;

/// <summary>The baseline. PYTHON names an interpreter that has numpy, where python3 does not.</summary>
internal static class Numpy
{
    public static (string Output, double Seconds) Run(params string[] arguments) => Measure.Program(
        Environment.GetEnvironmentVariable("PYTHON") ?? "python3",
        [Path.Combine(AppContext.BaseDirectory, "Detection", "numpy_baseline.py"), .. arguments]);
}
