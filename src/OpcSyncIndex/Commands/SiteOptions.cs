using System.CommandLine;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Hosting;
using OpcSyncIndex.Scada;
using OpcSyncIndex.Scada.Security;

namespace OpcSyncIndex.Commands;

/// <summary>
/// Which installation a command is about. Commissioning begins before there is a configuration, so a certificate
/// directory will do.
/// </summary>
internal sealed class SiteOptions(Terminal terminal)
{
    public Option<string> Config { get; } = new("--config")
    {
        HelpName = "FILE",
        Description = $"The configuration. {Site.UsualFile} by default.",
        Recursive = true,
    };

    public Option<string> Certs { get; } = new("--certs")
    {
        HelpName = "DIR",
        Description = "The certificate directory, while there is no configuration. certs by default.",
        Recursive = true,
    };

    public ILogger Logger { get; } = new TerminalLogger(terminal.Error);

    public string FileOf(ParseResult parsed)
    {
        if (parsed.GetValue(Config) is not { } file)
            return Site.UsualFile;
        if (string.IsNullOrWhiteSpace(file))
            throw new CommandException("--config needs the name of a file.");
        return file;
    }

    public ServiceSettings Load(ParseResult parsed) => ScadaSettings.File.Load(FileOf(parsed));

    public ServiceSettings LoadOrDefault(ParseResult parsed) => (parsed.GetValue(Config), parsed.GetValue(Certs)) switch
    {
        (not null, not null) => throw new CommandException("Give --config or --certs, not both."),
        (null, null) when File.Exists(Site.UsualFile) => Load(parsed),
        (null, _) => WithoutFile(parsed, Site.UsualFolder),
        _ => Load(parsed),
    };

    public ServiceSettings WithoutFile(ParseResult parsed, string folder)
    {
        var directory = parsed.GetValue(Certs);
        if (string.IsNullOrEmpty(directory))
            directory = Path.Combine(folder, new ServiceSettings().CertificateDirectory);
        return new ServiceSettings { CertificateDirectory = Path.GetFullPath(directory) };
    }

    public ApplicationCertificates CertificatesOf(ServiceSettings settings) =>
        new(settings, TimeProvider.System, Logger);

    private sealed class TerminalLogger(TextWriter error) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
                error.WriteLine($"{(logLevel >= LogLevel.Warning ? "warning: " : "")}{formatter(state, exception)}");
        }
    }
}
