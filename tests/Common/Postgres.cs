using System.Diagnostics;

namespace OpcSyncIndex.Testing;

/// <summary>A PostgreSQL server of the test's own, on loopback.</summary>
internal sealed class Postgres : IDisposable
{
    public const string Program = "pg_ctl";

    private readonly TempFolder _folder = new();
    private readonly int _port = Loopback.FreePort();
    private int _databases;

    public Postgres()
    {
        if (IsRoot)
            Run("chown", "postgres", _folder.Path);
        RunAsOwner("initdb", "-D", _folder["data"], "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync");
        Start();
    }

    // PostgreSQL refuses to run as root.
    private static bool IsRoot => !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess;

    /// <summary>The connection string of a new, empty database.</summary>
    public string NewDatabase()
    {
        var name = $"test{Interlocked.Increment(ref _databases)}";
        RunAsOwner("createdb", "-h", "127.0.0.1", "-p", $"{_port}", "-U", "test", name);
        return $"Host=127.0.0.1;Port={_port};Username=test;Database={name}";
    }

    public void Start() => RunAsOwner(Program, "-D", _folder["data"], "-l", _folder["log"], "-w", "-o", $"-p {_port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=", "start");

    public void Stop() => RunAsOwner(Program, "-D", _folder["data"], "-m", "immediate", "-w", "stop");

    public void Dispose()
    {
        if (File.Exists(_folder["data/postmaster.pid"]))
            Stop();
        _folder.Dispose();
    }

    private static void RunAsOwner(string program, params string[] arguments)
    {
        if (IsRoot)
            Run("setpriv", ["--reuid=postgres", "--regid=postgres", "--clear-groups", Programs.Require(program), .. arguments]);
        else
            Run(program, arguments);
    }

    private static void Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(Programs.Require(program), arguments) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = Path.GetTempPath() })!;
        process.WaitForExit(Wait.Patience);
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{program} {string.Join(' ', arguments)}: {process.StandardError.ReadToEnd()}");
    }
}
