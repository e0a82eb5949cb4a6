using System.Globalization;
using Microsoft.Extensions.Logging;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Extensions.Logging;
using Serilog.Formatting.Display;

namespace OpcSyncIndex.Hosting;

/// <summary>The log: standard error, the journal or the event log, and for the service a rolling file.</summary>
internal sealed class Logging : IDisposable
{
    private const string BareTemplate = "{Message:l}{NewLine}{Exception}", Template = "{Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {Level:u3} " + BareTemplate;
    private const int FileBytes = 10 << 20, FilesKept = 30, LinesWaiting = 10_000;

    private readonly LoggingLevelSwitch _level = new();

    /// <param name="directory">For the files; null for none.</param>
    public Logging(Terminal terminal, string? directory)
    {
        var configuration = new LoggerConfiguration()
            .MinimumLevel.ControlledBy(_level)
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)

            // A failure to start is reported by the command, without a stack trace.
            .MinimumLevel.Override("Microsoft.Extensions.Hosting", LogEventLevel.Fatal)

            // Each on a thread of its own: a terminal that is paused or a disk that hangs loses lines, not scans.
            .WriteTo.Async(sinks => sinks.Sink(SinkFor(terminal)), LinesWaiting);
        if (directory is not null)
        {
            configuration.WriteTo.Async(
                sinks => sinks.File(
                    Path.Combine(directory, "opcsyncindex-.log"),
                    outputTemplate: Template,
                    formatProvider: CultureInfo.InvariantCulture,
                    fileSizeLimitBytes: FileBytes,
                    rollingInterval: RollingInterval.Day,
                    rollOnFileSizeLimit: true,
                    retainedFileCountLimit: FilesKept),
                LinesWaiting);
        }

        Provider = new SerilogLoggerProvider(configuration.CreateLogger(), dispose: true);
    }

    public ILoggerProvider Provider { get; }

    public void SetLevel(LogLevel level) => _level.MinimumLevel = LevelConvert.ToSerilogLevel(level);

    public void Dispose() => Provider.Dispose();

    private static Sink SinkFor(Terminal terminal) =>
        WindowsService.IsThisProcess ? new(BareTemplate, WindowsService.Report)
        : ServiceHost.IsUnderSystemd && Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null ? new(BareTemplate, (level, text) => terminal.Error.Write($"<{PriorityOf(level)}>{text}"))
        : new(Template, (_, text) => terminal.Error.Write(text));

    /// <summary>As sd-daemon(3) numbers them, so that <c>journalctl --priority</c> works.</summary>
    private static int PriorityOf(LogEventLevel level) => level switch
    {
        LogEventLevel.Fatal => 2,
        LogEventLevel.Error => 3,
        LogEventLevel.Warning => 4,
        LogEventLevel.Information => 6,
        _ => 7,
    };

    private sealed class Sink(string template, Action<LogEventLevel, string> write) : ILogEventSink
    {
        private readonly MessageTemplateTextFormatter _formatter = new(template, CultureInfo.InvariantCulture);

        public void Emit(LogEvent logEvent)
        {
            using var line = new StringWriter();
            _formatter.Format(logEvent, line);
            write(logEvent.Level, line.ToString());
        }
    }
}
