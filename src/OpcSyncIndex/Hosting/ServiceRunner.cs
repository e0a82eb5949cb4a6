using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Service.Hosting;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Web.Page;

namespace OpcSyncIndex.Hosting;

/// <summary>Runs the service and its page under the generic host: starts it, follows its configuration file, and feeds systemd's watchdog.</summary>
internal sealed partial class ServiceRunner(ServiceSettings settings, Logging logging, ILoggerFactory loggers, ISystemdNotifier? systemd) : BackgroundService
{
    private static readonly TimeSpan _period = TimeSpan.FromMilliseconds(500);
    private static readonly ServiceState _alive = new("WATCHDOG=1");

    private readonly ILogger _logger = loggers.CreateLogger("Host");
    private (DateTime, long)? _applied = Stamp(settings.FilePath!);
    private LivePage? _page;

    /// <summary>Null before the start and after the stop.</summary>
    public SyncService? Service { get; private set; }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await StartServiceAsync(settings);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await StopServiceAsync();
        LogStopped();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(_period);
        for (var seen = _applied; await timer.WaitForNextTickAsync(stoppingToken);)
        {
            // ServiceLevel is read under the server's lock, so a deadlock there starves the watchdog too.
            if (Service is { ServiceLevel: > 0, Acquisition.IsTurning: true })
                systemd?.Notify(_alive);

            // Polling sees every way of replacing a file. It must be the same twice, so that a half-saved one is not read.
            var (before, now) = (seen, seen = Stamp(settings.FilePath!));
            if (now is null || now != before || now == _applied)
                continue;
            _applied = now;
            await ReloadAsync();
        }
    }

    private static (DateTime, long)? Stamp(string path)
    {
        try
        {
            var file = (FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new(path);
            return (file.LastWriteTimeUtc, file.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private async Task ReloadAsync()
    {
        var running = Service!.Settings;
        try
        {
            var next = SettingsFile.Load(running.FilePath!);
            if (next == running)
                return;
            if (Service.CanApply(next))
            {
                await Service.ApplyAsync(next);
            }
            else
            {
                LogReopening();
                await StopServiceAsync();
                await StartServiceAsync(next);
            }

            logging.SetLevel(next.LogLevel);
            LogApplied(next.FilePath);
        }
        catch (Exception error) when (error is SettingsException or IOException or InvalidDataException or UnauthorizedAccessException)
        {
            LogRefused(error.Message);
            if (Service is null)
                await StartServiceAsync(running);
        }
    }

    private async Task StartServiceAsync(ServiceSettings with)
    {
        Service = await SyncService.StartAsync(with, TimeProvider.System, loggers);
        _page = await LivePage.StartAsync(Service, TimeProvider.System, loggers);
    }

    private async Task StopServiceAsync()
    {
        var (service, page) = (Service, _page);
        (Service, _page) = (null, null);
        if (page is not null)
            await page.DisposeAsync();
        if (service is not null)
            await service.DisposeAsync();
    }

    [LoggerMessage(LogLevel.Information, "The changed configuration {File} is in force")]
    private partial void LogApplied(string? file);

    [LoggerMessage(LogLevel.Warning, "The server's own settings have changed, so it closes and opens again. Clients will reconnect.")]
    private partial void LogReopening();

    [LoggerMessage(LogLevel.Error, "The changed configuration is refused, and the old one stays in force. {Reason}")]
    private partial void LogRefused(string reason);

    [LoggerMessage(LogLevel.Information, "Stopped")]
    private partial void LogStopped();
}
