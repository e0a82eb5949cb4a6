using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Benchmarks.Detection;

/// <summary>Writes a model's scans at 1 s as a CSV file, and returns its path.</summary>
internal static class ModelRecording
{
    public static string OfPlant(string path, int substations, int scans)
    {
        var model = new LoadModel(new LoadModelOptions { Substations = LoadModelOptions.Sites(substations) });
        return Write(path, model.Substations, scans, power => model.Next(power));
    }

    /// <summary>Sites with steady jobs of their own, and no episode.</summary>
    public static string OfFleet(string path, int substations, int scans)
    {
        var model = new FleetModel(new FleetOptions { Sites = substations, Event = FleetEvent.None, AreJobsSteady = true });
        return Write(path, model.Substations, scans, power => model.Next(power));
    }

    private static string Write(string path, IReadOnlyList<string> substations, int scans, Action<double[]> next)
    {
        var power = new double[substations.Count];
        using var file = File.CreateText(path);
        file.WriteLine($"timestamp,{string.Join(',', substations)}");
        for (var scan = 0; scan < scans; scan++)
        {
            next(power);
            file.WriteLine($"{new DateTime(2026, 1, 1).AddSeconds(scan):s}Z,{string.Join(',', power)}");
        }
        return path;
    }
}
