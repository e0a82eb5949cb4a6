using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Service.Hosting;
using OpcSyncIndex.Service.Settings;

namespace OpcSyncIndex.Web.Page;

/// <summary>Keeps the page where the service's settings want it, as they and the certificate change. No failure of it reaches the service.</summary>
public sealed class LivePage : IAsyncDisposable
{
    private static readonly TimeSpan _period = TimeSpan.FromMilliseconds(500), _retry = TimeSpan.FromSeconds(5);

    private readonly SyncService _service;
    private readonly TimeProvider _time;
    private readonly ILoggerFactory _loggers;
    private readonly ILogger _logger;
    private readonly PeriodicTimer _timer;
    private Task _following = Task.CompletedTask;
    private PageServer? _server;
    private (WebSettings Settings, DateTime Certificate, DateTime Key)? _tried;
    private (string Reason, long At)? _failure;

    private LivePage(SyncService service, TimeProvider time, ILoggerFactory loggers) =>
        (_service, _time, _loggers, _logger, _timer) = (service, time, loggers, loggers.CreateLogger("Page"), new(_period, time));

    /// <summary>Completes when the page listens, is switched off, or has logged why it cannot start.</summary>
    public static async Task<LivePage> StartAsync(SyncService service, TimeProvider time, ILoggerFactory loggers)
    {
        var page = new LivePage(service, time, loggers);
        await page.FollowAsync();
        page._following = Task.Run(async () =>
        {
            while (await page._timer.WaitForNextTickAsync())
                await page.FollowAsync();
        });
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _following;
        await CloseAsync();
    }

    private static DateTime Written(string? file) => new FileInfo(file ?? ".") is { Exists: true } found ? found.LastWriteTimeUtc : default;

    private async Task FollowAsync()
    {
        var web = _service.Settings.Web;
        var wanted = (web, Written(web.CertificateFile), Written(web.KeyFile));
        if (wanted != _tried)
            (_tried, _failure) = (wanted, null);
        else if (_failure is not { } failure || _time.GetElapsedTime(failure.At) < _retry)
            return;
        try
        {
            await CloseAsync();
            if (web.Url is not null)
            {
                _server = await PageServer.StartAsync(_service, web, _time, _loggers, _logger);
                _logger.Serving(web.Url);
            }

            _failure = null;
        }
        catch (Exception error)
        {
            var reason = $"{error.Message.TrimEnd('.')}.";
            var remedy = error is CryptographicException
                ? "Web.CertificateFile must hold a certificate and Web.KeyFile its key, in PEM, without a password and readable by this user."
                : "Free the port, or set Web.Url to another address of this host, or to null for no page.";
            if (reason != _failure?.Reason)
                _logger.CannotStart(web.Url ?? "", reason, remedy);
            _failure = (reason, _time.GetTimestamp());
        }
    }

    private async Task CloseAsync()
    {
        if (Interlocked.Exchange(ref _server, null) is not { } server)
            return;
        await server.DisposeAsync();
        _logger.Closed(server.Url);
    }
}
