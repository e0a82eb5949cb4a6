using System.Diagnostics;
using System.Text.Json.Nodes;
using OpcSyncIndex.Scada.Simulator;
using OpcSyncIndex.Testing;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>The service as it is shipped, self-contained and compiled ahead of time, in a process of its own.</summary>
internal sealed class Published : IDisposable
{
    private static readonly Lazy<string> Program = new(Publish);

    private readonly TempFolder _folder = new();

    /// <summary>Substations <c>Site1</c> and up, in groups <c>G0</c> and up.</summary>
    public Published(EndpointUrl source, int groups, int tagsPerGroup)
    {
        Settings = new()
        {
            ["Server"] = new JsonObject { ["Endpoint"] = Url.ToString(), ["AllowInsecure"] = true },
            ["Web"] = new JsonObject { ["Url"] = $"http://127.0.0.1:{Loopback.FreePort()}" },
            ["Sources"] = new JsonArray(new JsonObject { ["Name"] = "ems", ["Endpoints"] = new JsonArray(source.ToString()), ["Security"] = "None", ["MaxBackfillHours"] = 0 }),
            ["Groups"] = new JsonArray([.. Enumerable.Range(0, groups).Select(group => new JsonObject
            {
                ["Name"] = $"G{group}",
                ["Substations"] = new JsonArray([.. Enumerable.Range(group * tagsPerGroup + 1, tagsPerGroup).Select(site =>
                    new JsonObject { ["Name"] = $"Site{site}", ["Source"] = "ems", ["Node"] = ScadaSimulator.NodeOf($"Site{site}") })]),
            })]),
        };
        _ = Program.Value;
    }

    public EndpointUrl Url { get; } = new("127.0.0.1", Loopback.FreePort());

    public JsonObject Settings { get; }

    public string Directory => _folder.Path;

    /// <summary>Another build to run in its place.</summary>
    public string? Baseline { get; init; }

    public Process Process { get; private set; } = null!;

    public void Start()
    {
        Settings["LogLevel"] = "Error";
        var file = _folder.Write("config.json", Settings.ToString());
        Process = Process.Start(Baseline ?? Program.Value, ["run", "--config", file]);
    }

    public void Stop()
    {
        Process?.Kill();
        Process?.WaitForExit();
    }

    public void Dispose()
    {
        Stop();
        _folder.Dispose();
    }

    /// <summary>Publishes a project as the packages are, and returns the path of its program.</summary>
    public static string Publish(string project, string name)
    {
        var output = Repository.PathOf($"artifacts/benchmark/{name}");
        string[] options = ["--use-current-runtime", "--self-contained", "-p:PublishReadyToRun=true", "-o", output];
        Measure.Program("dotnet", ["publish", Repository.PathOf(project), .. options]);
        return Path.Combine(output, OperatingSystem.IsWindows() ? $"{name}.exe" : name);
    }

    /// <summary>OPCSYNCINDEX names a build to use in its place.</summary>
    private static string Publish()
    {
        if (Environment.GetEnvironmentVariable("OPCSYNCINDEX") is { } given)
            return given;
        return Publish("src/OpcSyncIndex", "opcsyncindex");
    }
}
