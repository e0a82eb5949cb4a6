using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace OpcSyncIndex.Tests.Service;

/// <summary>A configuration and its data in a folder, and <c>opcsyncindex run</c> on it as a process of its own.</summary>
internal sealed class Installation : IDisposable
{
    private readonly ConcurrentQueue<string> _log = [];
    private Process? _process;

    /// <param name="nodeOf">Gives a substation's node on the source.</param>
    public Installation(string source, IEnumerable<string> substations, Func<string, string> nodeOf, double scanSeconds)
    {
        Settings = new()
        {
            ["Server"] = new JsonObject { ["Endpoint"] = Url, ["AllowInsecure"] = true, ["AnonymousRole"] = "Operator" },
            ["Web"] = new JsonObject { ["Url"] = "" },
            ["Sources"] = new JsonArray(new JsonObject { ["Name"] = "ems", ["Endpoints"] = new JsonArray(source), ["Security"] = "None" }),
            ["Groups"] = new JsonArray(new JsonObject
            {
                ["Name"] = "North",
                ["ScanSeconds"] = scanSeconds,
                ["CalibrationScans"] = 120,
                ["Substations"] = new JsonArray([.. substations.Select(name => new JsonObject { ["Name"] = name, ["Source"] = "ems", ["Node"] = nodeOf(name) })]),
            }),
        };
    }

    public TempFolder Folder { get; } = new();

    public string Url { get; } = $"opc.tcp://127.0.0.1:{Loopback.FreePort()}";

    public JsonObject Settings { get; }

    /// <summary>Added to the service's environment.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    public JsonNode Group => Settings["Groups"]![0]!;

    public string Log => string.Join('\n', _log);

    public string Save() => Folder.Write("config.json", Settings.ToString());

    public async Task StartAsync(string until = "is watching")
    {
        _log.Clear();
        _process?.Dispose();
        var start = new ProcessStartInfo("dotnet", [typeof(CommandLine).Assembly.Location, "run", "--config", Save()]) { RedirectStandardError = true };
        foreach (var (name, value) in Variables)
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        _process.BeginErrorReadLine();
        await LoggedAsync(until);
    }

    public Task LoggedAsync(string text) =>
        Wait.Until(() => Log.Contains(text, StringComparison.Ordinal) || (_process!.HasExited && Ended()), $"the log line '{text}'");

    /// <summary>As kill -9.</summary>
    public void Kill()
    {
        _process?.Kill();
        _process?.WaitForExit();
    }

    /// <summary>As systemd stops it.</summary>
    public async Task StopAsync()
    {
        using var signal = Process.Start("sh", ["-c", $"kill -TERM {_process!.Id}"]);
        await _process.WaitForExitAsync().WaitAsync(Wait.Patience);
        Assert.Equal(0, _process.ExitCode);
    }

    /// <summary>Runs another command on this configuration.</summary>
    public Task<(int Status, string Output, string Error)> CommandAsync(params string[] arguments) =>
        Cli.CaptureAsync([.. arguments, "--config", Save()]);

    /// <summary>OPCSYNCINDEX_TEST_LOGS names a folder in which to keep the log of its last run.</summary>
    public void Dispose()
    {
        Kill();
        if (Environment.GetEnvironmentVariable("OPCSYNCINDEX_TEST_LOGS") is { } folder)
            File.WriteAllText(Path.Combine(folder, $"{new Uri(Url).Port}.log"), Log);
        _process?.Dispose();
        Folder.Dispose();
    }

    private bool Ended()
    {
        _process!.WaitForExit();
        throw new InvalidOperationException($"The service ended with status {_process.ExitCode}:\n{Log}");
    }
}
