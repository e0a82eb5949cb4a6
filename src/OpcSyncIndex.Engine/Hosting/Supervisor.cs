using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>Keeps a service running on its configuration file as that changes. A bad edit changes nothing.</summary>
/// <param name="start">Starts a service, with whatever runs beside it.</param>
public sealed class Supervisor(
    ServiceSettings initial, SettingsFile file, Func<ServiceSettings, Task<IService>> start, ILogger logger)
    : IAsyncDisposable
{
    /// <summary>How often <see cref="FollowAsync"/> is to be called.</summary>
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private FileStamp? _applied;
    private FileStamp? _seen;

    /// <summary>Comes when an edit has taken effect.</summary>
    public event Action<ServiceSettings>? Applied;

    /// <summary>Null before the start, after the stop, and while it opens anew.</summary>
    public IService? Service { get; private set; }

    public async Task StartAsync()
    {
        _applied = Stamp();
        await OpenAsync(initial);
    }

    /// <summary>Takes in the file if it has changed. It throws only if no service is left running.</summary>
    public async Task FollowAsync()
    {
        // Polling sees every way of replacing a file. It must be the same twice, so that no half-saved one is read.
        var before = _seen;
        _seen = Stamp();
        if (_seen is null || _seen != before || _seen == _applied)
            return;
        _applied = _seen;

        var running = Service!.Engine.Settings;
        try
        {
            var next = file.Load(initial.FilePath!);
            if (next != running)
                await MoveAsync(running, next);
        }
        catch (Exception error) when (
            error is SettingsException or IOException or InvalidDataException or UnauthorizedAccessException)
        {
            logger.Refused(error.Message);
            if (Service is null)
                await OpenAsync(running);
        }
    }

    public async ValueTask DisposeAsync()
    {
        var service = Service;
        Service = null;
        if (service is not null)
            await service.DisposeAsync();
    }

    private static bool NeedsReopening(ServiceSettings running, ServiceSettings next) =>
        next.DataDirectory != running.DataDirectory
        || next.CertificateDirectory != running.CertificateDirectory
        || next.Server != running.Server
        || next.History.ConnectionString != running.History.ConnectionString;

    private async Task MoveAsync(ServiceSettings running, ServiceSettings next)
    {
        if (NeedsReopening(running, next))
        {
            logger.Reopening();
            await DisposeAsync();
            await OpenAsync(next);
        }
        else
        {
            await Service!.Engine.ApplyAsync(next);
            LogWatching(next);
        }

        Applied?.Invoke(next);
        logger.Applied(next.FilePath);
    }

    private async Task OpenAsync(ServiceSettings settings)
    {
        Service = await start(settings);
        LogWatching(settings);
    }

    private void LogWatching(ServiceSettings settings)
    {
        var tags = settings.Groups.Sum(group => group.Substations.Count);
        logger.Watching(Product.Version, settings.Groups.Count, tags, Service!.ApplicationUri);
    }

    private FileStamp? Stamp()
    {
        try
        {
            var path = initial.FilePath!;
            var target = (FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
            return new FileStamp(target.LastWriteTimeUtc, target.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private sealed record FileStamp(DateTime Written, long Length);
}
