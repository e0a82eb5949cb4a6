using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace OpcSyncIndex.Testing;

/// <summary>
/// A script of tests/peer, running under Node.js with node-opcua or under Python with asyncua. It is spoken to in JSON
/// lines (see commands.js), and ends with its input.
/// </summary>
public sealed class NodePeer : IDisposable
{
    /// <summary>One of asyncua's own tools, by which its environment is found.</summary>
    public const string Asyncua = "uaread";

    private static readonly string Folder = Repository.PathOf("tests/peer");
    private static readonly Lazy<Task> Installed = new(() => Task.Run(InstallAsync));
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    private readonly ConcurrentDictionary<int, TaskCompletionSource<JsonElement>> _waiting = [];
    private readonly ConcurrentQueue<string> _errors = [];
    private readonly Process _process;
    private readonly Task _reading;
    private int _lastId;

    private NodePeer(Process process)
    {
        _process = process;

        // Reading a pipe blocks on Windows, which would starve the thread pool.
        _ = Task.Factory.StartNew(() => ReadLines(process.StandardError, _errors.Enqueue), TaskCreationOptions.LongRunning);
        _reading = Task.Factory.StartNew(() => ReadLines(process.StandardOutput, Dispatch), TaskCreationOptions.LongRunning);
    }

    public static async Task<NodePeer> StartAsync(string script)
    {
        await Installed.Value;
        return new(Process.Start(StartInfo("node", script))!);
    }

    public static NodePeer StartAsyncua()
    {
        var start = StartInfo(Asyncua, "asyncua_peer.py");
        var beside = Path.Combine(Path.GetDirectoryName(start.FileName)!, "python");
        start.FileName = File.Exists(beside) ? beside : Programs.Find("python3") ?? Programs.Require("python");
        return new(Process.Start(start)!);
    }

    /// <exception cref="InvalidOperationException">The command threw, or the script ended.</exception>
    public async Task<JsonElement> CallAsync(string command, object? request = null)
    {
        var id = Interlocked.Increment(ref _lastId);
        var answered = _waiting[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_waiting)
            _process.StandardInput.WriteLine(JsonSerializer.Serialize(new { id, command, request = request ?? new { } }, Json));
        await Task.WhenAny(answered.Task, _reading).WaitAsync(2 * Wait.Patience);
        if (!answered.Task.IsCompleted)
            throw new InvalidOperationException($"The script ended during {command}:\n{string.Join('\n', _errors.TakeLast(30))}");
        var answer = await answered.Task;
        return answer.TryGetProperty("error", out var error) ? throw new InvalidOperationException($"{command}: {error}") : answer.GetProperty("result");
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static ProcessStartInfo StartInfo(string program, params string[] arguments) => new(Programs.Require(program), arguments)
    {
        WorkingDirectory = Folder,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        StandardInputEncoding = new UTF8Encoding(false),
        StandardOutputEncoding = Encoding.UTF8,
    };

    private static void ReadLines(StreamReader reader, Action<string> take)
    {
        while (reader.ReadLine() is { } line)
            take(line);
    }

    /// <summary>Test projects run side by side, so the first to come installs while the others wait on a lock file.</summary>
    private static async Task InstallAsync()
    {
        var modules = Directory.CreateDirectory(Path.Combine(Folder, "node_modules")).FullName;
        var (marker, wanted) = (Path.Combine(modules, ".installed"), await File.ReadAllTextAsync(Path.Combine(Folder, "package.json")));
        using var held = await LockAsync(Path.Combine(Directory.CreateDirectory(Repository.PathOf("artifacts")).FullName, "peer.lock"));
        if (File.Exists(marker) && await File.ReadAllTextAsync(marker) == wanted)
            return;
        using var npm = Process.Start(StartInfo("npm", "install", "--no-package-lock", "--no-audit", "--no-fund", "--ignore-scripts", "--prefer-offline"))!;
        var output = await Task.WhenAll(npm.StandardOutput.ReadToEndAsync(), npm.StandardError.ReadToEndAsync());
        await npm.WaitForExitAsync();
        if (npm.ExitCode != 0)
            throw new InvalidOperationException($"npm could not install node-opcua in {Folder}:\n{string.Concat(output)}");
        await File.WriteAllTextAsync(marker, wanted);
    }

    private static async Task<FileStream> LockAsync(string path)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(200))
        {
            try
            {
                return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (waited.Elapsed < TimeSpan.FromMinutes(10))
            {
                // Another process holds it.
            }
        }
    }

    private void Dispatch(string line)
    {
        if (!line.StartsWith("{\"id\":", StringComparison.Ordinal))
        {
            _errors.Enqueue(line);
            return;
        }

        var answer = JsonSerializer.Deserialize<JsonElement>(line);
        if (_waiting.TryRemove(answer.GetProperty("id").GetInt32(), out var waiter))
            waiter.SetResult(answer);
    }
}
