using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.Versioning;
using System.ServiceProcess;
using Microsoft.Extensions.Hosting.WindowsServices;
using Serilog.Events;

namespace OpcSyncIndex.Hosting;

/// <summary>
/// Runs the command line as a Windows service. It answers the service manager before it reads the configuration,
/// so a slow start meets no time-out, and a failed one is explained in the event log.
/// </summary>
internal static class WindowsService
{
    private const string Name = "OpcSyncIndex";
    private const int LongestEntry = 30_000;

    [SupportedOSPlatformGuard("windows")]
    public static bool IsThisProcess { get; } = WindowsServiceHelpers.IsWindowsService();

    [SupportedOSPlatform("windows")]
    public static int Run(string[] arguments)
    {
        using var service = new Service(arguments);
        ServiceBase.Run(service);
        return service.ExitCode;
    }

    /// <summary>Writes warnings and errors to the Application log.</summary>
    [SupportedOSPlatform("windows")]
    public static void Report(LogEventLevel level, string text)
    {
        if (level < LogEventLevel.Warning)
            return;
        var entry = text[..Math.Min(text.Length, LongestEntry)].TrimEnd();
        var type = level == LogEventLevel.Warning ? EventLogEntryType.Warning : EventLogEntryType.Error;
        try
        {
            EventLog.WriteEntry(Name, entry, type);
        }
        catch (Exception error) when (error is Win32Exception or InvalidOperationException or System.Security.SecurityException)
        {
            // A full or missing event log must not stop the service.
        }
    }

    [SupportedOSPlatform("windows")]
    private sealed class Service : ServiceBase
    {
        private const int ErrorBadConfiguration = 1610;

        private readonly CancellationTokenSource _stopping = new();
        private readonly string[] _arguments;
        private Task _command = Task.CompletedTask;

        public Service(string[] arguments)
        {
            _arguments = arguments;
            ServiceName = Name;
            CanShutdown = true;
        }

        protected override void OnStart(string[] args)
        {
            var command = Task.Run(RunAsync);
            _command = command;
            command.ContinueWith(ended => End(ended.Result), TaskScheduler.Default);
        }

        protected override void OnStop()
        {
            _stopping.Cancel();
            _command.Wait();
        }

        protected override void OnShutdown() => OnStop();

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                _stopping.Dispose();
            base.Dispose(disposing);
        }

        private async Task<int> RunAsync()
        {
            // The log goes its own way, so this receives only why the command failed.
            using var failure = new StringWriter();
            var terminal = new Terminal(TextWriter.Null, failure, () => Stream.Null, IsInteractive: false);
            var status = await CommandLine.RunAsync(_arguments, terminal, _stopping.Token);
            if (status != ExitStatus.Done && !_stopping.IsCancellationRequested)
                Report(LogEventLevel.Error, failure.ToString());
            return status;
        }

        private void End(int status)
        {
            if (_stopping.IsCancellationRequested)
                return;

            // Windows restarts a service that vanishes, but not one that says it has stopped. A restart cannot mend a configuration.
            if (status == ExitStatus.Failed)
                Environment.Exit(status);
            ExitCode = status == ExitStatus.Mistake ? ErrorBadConfiguration : 0;
            Stop();
        }
    }
}
