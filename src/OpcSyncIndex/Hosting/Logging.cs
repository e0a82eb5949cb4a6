using System.Globalization;
using Microsoft.Extensions.Logging;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Extensions.Logging;
using Serilog.Formatting.Display;

namespace OpcSyncIndex.Hosting;

/// <summary>The log: standard error, and for the service a rolling file.</summary>
internal sealed class Logging : IDisposable
{
    private const string Template = "{Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {Level:u3} {Message:l}{NewLine}{Exception}";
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
            .WriteTo.Async(sinks => sinks.Sink(new WriterSink(terminal.Error)), LinesWaiting);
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

    private sealed class WriterSink(TextWriter writer) : ILogEventSink
    {
        private readonly MessageTemplateTextFormatter _formatter = new(Template, CultureInfo.InvariantCulture);

        public void Emit(LogEvent logEvent)
        {
            using var line = new StringWriter();
            _formatter.Format(logEvent, line);
            writer.Write(line.ToString());
        }
    }
}
