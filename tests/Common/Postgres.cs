using System.Diagnostics;

namespace OpcSyncIndex.Testing;

/// <summary>A PostgreSQL server of the test's own, on loopback.</summary>
internal sealed class Postgres : IDisposable
{
    public const string Program = "pg_ctl";

    private readonly TempFolder _folder = new();
    private int _databases;

    /// <param name="primary">Makes this one its streaming standby.</param>
    public Postgres(Postgres? primary = null)
    {
        GiveToOwner(_folder);
        if (primary is null)
            RunAsOwner("initdb", "-D", _folder["data"], "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync");
        else
            primary.RunClient("pg_basebackup", "-D", _folder["data"], "-R", "--checkpoint=fast", "--no-sync");
        Start();
    }

    public int Port { get; } = Loopback.FreePort();

    // PostgreSQL refuses to run as root.
    private static bool IsRoot => !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess;

    /// <summary>The connection string of a new, empty database.</summary>
    public string NewDatabase()
    {
        var name = $"test{Interlocked.Increment(ref _databases)}";
        RunClient("createdb", name);
        return $"Host=127.0.0.1;Port={Port};Username=test;Database={name}";
    }

    public void RunClient(string program, params string[] arguments) =>
        Finish(StartClient(program, arguments));

    public Process StartClient(string program, params string[] arguments) =>
        StartAsOwner(program, ["-h", "127.0.0.1", "-p", $"{Port}", "-U", "test", .. arguments]);

    public void Promote() => RunAsOwner(Program, "-D", _folder["data"], "-w", "promote");

    public void Start() => RunAsOwner(Program, "-D", _folder["data"], "-l", _folder["log"], "-w", "-o", $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=", "start");

    public void Stop() => RunAsOwner(Program, "-D", _folder["data"], "-m", "immediate", "-w", "stop");

    public void Dispose()
    {
        if (File.Exists(_folder["data/postmaster.pid"]))
            Stop();
        _folder.Dispose();
    }

    public static void GiveToOwner(TempFolder folder)
    {
        if (IsRoot)
            Finish(Launch("chown", "postgres", folder.Path));
    }

    public static Process StartAsOwner(string program, params string[] arguments) => IsRoot
        ? Launch("setpriv", ["--reuid=postgres", "--regid=postgres", "--clear-groups", Programs.Require(program), .. arguments])
        : Launch(program, arguments);

    private static void RunAsOwner(string program, params string[] arguments) => Finish(StartAsOwner(program, arguments));

    private static Process Launch(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(Programs.Require(program), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        })!;

    private static void Finish(Process process)
    {
        using (process)
        {
            process.WaitForExit(Wait.Patience);
            if (process.ExitCode == 0)
                return;
            var command = string.Join(' ', process.StartInfo.ArgumentList.Prepend(process.StartInfo.FileName));
            throw new InvalidOperationException($"{command}: {process.StandardError.ReadToEnd()}");
        }
    }
}
