using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada;
using OpcSyncIndex.Scada.Hosting;
using OpcSyncIndex.Web.Page;

namespace OpcSyncIndex.Hosting;

/// <summary>Runs the service and its page under the generic host, and feeds systemd's watchdog.</summary>
internal sealed partial class ServiceRunner : BackgroundService
{
    private static readonly ServiceState Alive = new("WATCHDOG=1");

    private readonly Supervisor _supervisor;
    private readonly ISystemdNotifier? _systemd;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;

    public ServiceRunner(
        ServiceSettings settings, Logging logging, TimeProvider time, ILoggerFactory loggers, ISystemdNotifier? systemd)
    {
        _systemd = systemd;
        _time = time;
        _logger = loggers.CreateLogger("Host");
        _supervisor = new Supervisor(settings, ScadaSettings.File, StartServiceAsync, _logger);
        _supervisor.Applied += next => logging.SetLevel(next.LogLevel);

        async Task<IService> StartServiceAsync(ServiceSettings with) =>
            await LivePage.StartAsync(await ScadaService.StartAsync(with, time, loggers), time, loggers);
    }

    /// <summary>Null before the start and after the stop.</summary>
    public SyncEngine? Engine => _supervisor.Service?.Engine;

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await _supervisor.StartAsync();
        await base.StartAsync(CancellationToken.None);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await _supervisor.DisposeAsync();
        LogStopped();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The watchdog has a loop of its own, so that an edit which waits for a database does not starve it.
        await using var watchdog = new BackgroundLoop("Feeding the watchdog", Supervisor.Period, Feed, _time, _logger);
        using var timer = new PeriodicTimer(Supervisor.Period, _time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
            await _supervisor.FollowAsync();
    }

    private void Feed()
    {
        if (_systemd is not null && Engine is { Problem: null })
            _systemd.Notify(Alive);
    }

    [LoggerMessage(LogLevel.Information, "Stopped")]
    private partial void LogStopped();
}
