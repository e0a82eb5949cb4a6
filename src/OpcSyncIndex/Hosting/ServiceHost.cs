using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Hosting;

/// <summary>The generic host, in a terminal, under systemd or as a Windows service.</summary>
internal static class ServiceHost
{
    /// <summary>
    /// AddSystemd would look for its parent in /proc instead, where the unit's ProtectProc hides it, and then never
    /// report ready.
    /// </summary>
    public static bool IsUnderSystemd => Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is { Length: > 0 };

    /// <summary>Runs until it is told to stop.</summary>
    /// <param name="started">Runs once the server listens.</param>
    public static async Task RunAsync(
        ServiceSettings settings,
        Terminal terminal,
        Func<SyncEngine, CancellationToken, Task>? started,
        CancellationToken cancellation)
    {
        using var logging = new Logging(terminal, Path.Combine(settings.DataDirectory, "logs"));
        logging.SetLevel(settings.LogLevel);
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.SetMinimumLevel(LogLevel.Trace).AddProvider(logging.Provider);
        if (IsUnderSystemd && OperatingSystem.IsLinux())
            builder.Services.AddSingleton<ISystemdNotifier, SystemdNotifier>().AddSingleton<IHostLifetime, SystemdLifetime>();
        builder.Services
            .AddSingleton(services => new ServiceRunner(
                settings,
                logging,
                ServiceTime.Shared,
                services.GetRequiredService<ILoggerFactory>(),
                services.GetService<ISystemdNotifier>()))
            .AddHostedService(services => services.GetRequiredService<ServiceRunner>());

        using var host = builder.Build();
        var runner = host.Services.GetRequiredService<ServiceRunner>();
        try
        {
            await host.StartAsync(cancellation);
            if (started is not null)
                await started(runner.Engine!, cancellation);
        }
        catch (OperationCanceledException)
        {
            // Told to stop meanwhile.
            host.Services.GetRequiredService<IHostApplicationLifetime>().StopApplication();
        }

        await host.WaitForShutdownAsync(cancellation);

        // A failure must show in the exit status, or nothing would start the service again.
        if (runner.ExecuteTask is { IsFaulted: true } failed)
            await failed;
    }
}
