using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.Engine.Users;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Web.Page;

/// <summary>
/// A service with its page, which it keeps where the settings want it as they and the certificate change. No failure
/// of the page reaches the service.
/// </summary>
public sealed class LivePage : IService
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(5);

    private readonly IService _service;
    private readonly TimeProvider _time;
    private readonly ILoggerFactory _loggers;
    private readonly ILogger _logger;
    private BackgroundLoop? _following;
    private PageServer? _server;
    private (WebSettings Settings, DateTime Certificate, DateTime Key)? _tried;
    private (string Reason, long At)? _failure;

    private LivePage(IService service, TimeProvider time, ILoggerFactory loggers)
    {
        _service = service;
        _time = time;
        _loggers = loggers;
        _logger = loggers.CreateLogger("Page");
    }

    public SyncEngine Engine => _service.Engine;

    public UserStore Users => _service.Users;

    public string ApplicationUri => _service.ApplicationUri;

    public IReadOnlyDictionary<string, long> AuditEntriesLeftOut => _service.AuditEntriesLeftOut;

    /// <summary>Completes when the page listens, is switched off, or has logged why it cannot start.</summary>
    public static async Task<LivePage> StartAsync(IService service, TimeProvider time, ILoggerFactory loggers)
    {
        var page = new LivePage(service, time, loggers);
        await page.FollowAsync();
        page._following = new BackgroundLoop("Serving the page", Period, page.FollowAsync, time, page._logger);
        return page;
    }

    public CertificateStatus ReadCertificates() => _service.ReadCertificates();

    public AlarmEvent Decode(StoredEvent stored) => _service.Decode(stored);

    public string CommandFor(string words) => _service.CommandFor(words);

    public async ValueTask DisposeAsync()
    {
        if (_following is not null)
            await _following.DisposeAsync();
        await CloseAsync();
        await _service.DisposeAsync();
    }

    private static DateTime Written(string? file) =>
        new FileInfo(file ?? ".") is { Exists: true } found ? found.LastWriteTimeUtc : default;

    private async ValueTask FollowAsync()
    {
        var web = Engine.Settings.Web;
        var wanted = (web, Written(web.CertificateFile), Written(web.KeyFile));
        if (wanted != _tried)
            _failure = null;
        else if (_failure is not { } failure || _time.GetElapsedTime(failure.At) < Retry)
            return;

        _tried = wanted;
        try
        {
            await CloseAsync();
            if (web.Url is not null)
            {
                _server = await PageServer.StartAsync(_service, web, _time, _loggers);
                _logger.Serving(web.Url);
            }

            _failure = null;
        }
        catch (Exception error)
        {
            var reason = $"{error.Message.TrimEnd('.')}.";
            var remedy = error is CryptographicException
                ? "Web.CertificateFile must hold a certificate and Web.KeyFile its key, in PEM, without a password "
                    + "and readable by this user."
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
