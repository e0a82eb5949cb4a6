using System.Globalization;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using Serilog;
using Serilog.Configuration;
using Serilog.Core;
using Serilog.Events;
using Serilog.Extensions.Logging;
using Serilog.Filters;
using Serilog.Formatting.Display;

namespace OpcSyncIndex.Hosting;

/// <summary>
/// The log: standard error, the journal or the event log, and for the service rolling files of the log and the audit
/// trail.
/// </summary>
internal sealed class Logging : IDisposable
{
    private const string BareTemplate = "{Message:l}{NewLine}{Exception}";
    private const string Template = "{Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {Level:u3} " + BareTemplate;
    private const int FileBytes = 10 << 20;
    private const int LogFilesKept = 30;
    private const int AuditFilesKept = 120;
    private const int LinesWaiting = 10_000;

    private readonly LoggingLevelSwitch _level = new();

    /// <param name="directory">For the files; null for none.</param>
    public Logging(Terminal terminal, string? directory)
    {
        var configuration = new LoggerConfiguration()
            .MinimumLevel.ControlledBy(_level)
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)

            // A failure to start is reported by the command, without a stack trace.
            .MinimumLevel.Override("Microsoft.Extensions.Hosting", LogEventLevel.Fatal)
            .MinimumLevel.Override(Product.AuditLog, LogEventLevel.Information)

            // Each on a thread of its own: a terminal that is paused or a disk that hangs loses lines, not scans.
            .WriteTo.Async(sinks => sinks.Sink(SinkFor(terminal), levelSwitch: _level), LinesWaiting);
        if (directory is not null)
        {
            var log = Path.Combine(directory, "opcsyncindex-.log");
            configuration.WriteTo.Async(sinks => AddFiles(sinks, log, LogFilesKept, _level), LinesWaiting);

            // It has a queue of its own too, so that a flood in the log costs it nothing.
            var audit = Path.Combine(directory, "audit-.log");
            configuration.WriteTo.Conditional(
                Matching.FromSource(Product.AuditLog),
                chosen => chosen.Async(sinks => AddFiles(sinks, audit, AuditFilesKept, level: null), LinesWaiting));
        }

        Provider = new SerilogLoggerProvider(configuration.CreateLogger(), dispose: true);
    }

    public ILoggerProvider Provider { get; }

    public void SetLevel(LogLevel level) => _level.MinimumLevel = LevelConvert.ToSerilogLevel(level);

    public void Dispose() => Provider.Dispose();

    private static void AddFiles(LoggerSinkConfiguration sinks, string path, int kept, LoggingLevelSwitch? level) =>
        sinks.File(
            path,
            outputTemplate: Template,
            formatProvider: CultureInfo.InvariantCulture,
            fileSizeLimitBytes: FileBytes,
            levelSwitch: level,
            rollingInterval: RollingInterval.Day,
            rollOnFileSizeLimit: true,
            retainedFileCountLimit: kept);

    private static Sink SinkFor(Terminal terminal)
    {
        if (WindowsService.IsThisProcess)
            return new(BareTemplate, WindowsService.Report);
        if (ServiceHost.IsUnderSystemd && Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null)
            return new(BareTemplate, (level, text) => terminal.Error.Write($"<{PriorityOf(level)}>{text}"));
        return new(Template, (_, text) => terminal.Error.Write(text));
    }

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
