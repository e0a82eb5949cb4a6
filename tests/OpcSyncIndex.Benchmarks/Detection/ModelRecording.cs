using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Benchmarks.Detection;

internal static class ModelRecording
{
    /// <summary>Writes the load model's scans at 1 s as a CSV file, and returns its path.</summary>
    public static string Write(string path, int substations, int scans)
    {
        var model = new LoadModel(new LoadModelOptions { Substations = LoadModelOptions.Sites(substations) });
        var power = new double[substations];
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
