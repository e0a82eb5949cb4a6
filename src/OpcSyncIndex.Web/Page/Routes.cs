using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Web.Page;

/// <summary>Decides who may ask, and who answers.</summary>
/// <param name="certificate">The page's own; null for plain HTTP, which is only ever on loopback.</param>
/// <param name="hostNames">Those of a reverse proxy.</param>
internal sealed class Routes(
    IService service, X509Certificate2? certificate, IReadOnlyList<string> hostNames, TimeProvider time, ILogger logger)
    : IDisposable
{
    // The hash is that of nothing: plotly.js adds an empty style element, and fills it through the DOM.
    // It saves a plot as a picture by way of a blob.
    private const string Policy = "default-src 'none'; script-src 'self'; "
        + "style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; "
        + "img-src 'self' data: blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly string[] Scripts =
    [
        "/plotly.js", "/plots.js", "/api.js", "/preferences.js", "/format.js", "/view.js", "/alarms.js", "/range.js",
        "/violations.js", "/overview.js", "/trend.js", "/group.js", "/episode.js", "/summary.js", "/page.js",
        "/outages.js", "/regions.js",
    ];

    private static readonly string _build = $"\"{typeof(Routes).Module.ModuleVersionId:N}\"";

    // A proxy passes on any Host that its client writes, localhost too. So behind one, no request is taken for local.
    private readonly Login? _login = certificate is null && hostNames.Count == 0
        ? null
        : new(service.Users, service.CommandFor("users add NAME"), time, logger);
    private readonly StatusRoutes _status = new(service, certificate, time);
    private readonly HistoryRoutes _history = new(service, time);

    public async Task ServeAsync(HttpContext context)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        try
        {
            await AdmitAsync(context);
            await AnswerAsync(context);
        }
        catch (RefusalException refusal)
        {
            await TextAsync(context, refusal.Status, refusal.Message);
        }
    }

    public void Dispose() => _history.Dispose();

    private static Task JsonAsync<T>(HttpContext context, T answer)
    {
        context.Response.ContentType = "application/json; charset=utf-8";
        return JsonSerializer.SerializeAsync(context.Response.Body, answer, Json.Options, context.RequestAborted);
    }

    private static Task TextAsync(HttpContext context, int status, string text)
    {
        context.Response.StatusCode = status;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync($"{text}\n", context.RequestAborted);
    }

    private static Task HealthAsync(HttpContext context, string word, bool isSo) => isSo
        ? TextAsync(context, StatusCodes.Status200OK, word)
        : TextAsync(context, StatusCodes.Status503ServiceUnavailable, $"not {word}");

    private static async Task AssetAsync(HttpContext context, string name, string type)
    {
        var response = context.Response;
        response.Headers.CacheControl = "private, no-cache";
        response.Headers.ETag = _build;
        if (context.Request.Headers.IfNoneMatch == _build)
        {
            response.StatusCode = StatusCodes.Status304NotModified;
            return;
        }

        await using var content = Assets.Open(name);
        response.ContentType = $"{type}; charset=utf-8";
        response.ContentLength = content.Length;
        await content.CopyToAsync(response.Body, context.RequestAborted);
    }

    private bool IsProxy(string host) =>
        hostNames.Any(name => name.Trim('[', ']').Equals(host.Trim('[', ']'), StringComparison.OrdinalIgnoreCase));

    private async Task AdmitAsync(HttpContext context)
    {
        var request = context.Request;
        var headers = context.Response.Headers;

        // A foreign site can point its own name at 127.0.0.1, but cannot make the browser leave that name out.
        if (certificate is null && !WebSettings.IsLoopback(request.Host.Host) && !IsProxy(request.Host.Host))
        {
            throw new RefusalException(
                StatusCodes.Status421MisdirectedRequest,
                "This page answers only to localhost and loopback addresses. "
                + "Behind a reverse proxy, add the proxy's host name to Web.HostNames.");
        }

        if (!HttpMethods.IsGet(request.Method))
        {
            headers.Allow = HttpMethods.Get;
            throw new RefusalException(StatusCodes.Status405MethodNotAllowed, "The page is read-only: use GET.");
        }

        if (_login is null || request.Path.Value is "/health/live" or "/health/ready")
            return;
        if (!await _login.AdmitsAsync(context))
        {
            headers.WWWAuthenticate = "Basic realm=\"OpcSyncIndex\", charset=\"UTF-8\"";
            throw new RefusalException(
                StatusCodes.Status401Unauthorized, "Sign in with the name and password of an OpcSyncIndex user.");
        }
    }

    private async Task AnswerAsync(HttpContext context)
    {
        var query = new Query(context.Request.Query, service.Engine.Settings, time.GetUtcNow().UtcDateTime);
        var aborted = context.RequestAborted;
        await (context.Request.Path.Value switch
        {
            "/" => AssetAsync(context, "page.html", "text/html"),
            "/icon.svg" => AssetAsync(context, "icon.svg", "image/svg+xml"),
            ("/style.css" or "/page.css") and var path => AssetAsync(context, path[1..], "text/css"),
            { } path when Scripts.Contains(path) => AssetAsync(context, path[1..], "text/javascript"),
            "/api/status" => JsonAsync(context, _status.Overview()),
            "/api/group" => JsonAsync(context, _status.Group(query.Group().Name)),
            "/api/plots" => JsonAsync(context, await _history.PlotsAsync(query, aborted)),
            "/api/episodes" => JsonAsync(context, await _history.EpisodesAsync(query, aborted)),
            "/api/violations" => JsonAsync(context, await _history.ViolationsAsync(query, aborted)),
            "/api/episode" => JsonAsync(context, await _history.EpisodeAsync(query, aborted)),
            "/api/summary" => JsonAsync(context, await _history.SummaryAsync(query, aborted)),
            "/api/episodes.csv" => _history.DownloadAsync(
                "episodes.csv", (export, file) => export.WriteEpisodes(file), query, context.Response, aborted),
            "/api/violations.csv" => _history.DownloadAsync(
                "violations.csv", (export, file) => export.WriteViolations(file), query, context.Response, aborted),

            // ServiceLevel is read under the server's lock, so a deadlock there fails both probes.
            "/health/live" => HealthAsync(context, "live", service.Engine.Problem is null),
            "/health/ready" => HealthAsync(context, "ready", service.Engine is { Problem: null, ServiceLevel: > 1 }),
            "/metrics" =>
                MetricsRoute.WriteAsync(_status.Overview(), service.AuditEntriesLeftOut, context.Response, aborted),
            _ => throw new RefusalException(StatusCodes.Status404NotFound, "There is no such route."),
        });
    }
}

/// <summary>A request that gets a status and a sentence for an answer.</summary>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;
}
