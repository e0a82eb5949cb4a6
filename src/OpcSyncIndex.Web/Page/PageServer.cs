using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Service.Hosting;
using OpcSyncIndex.Service.Settings;

namespace OpcSyncIndex.Web.Page;

/// <summary>Kestrel on one address, with nothing of ASP.NET Core that the routes do not need.</summary>
internal sealed class PageServer(string url, WebApplication application, Routes routes) : IAsyncDisposable
{
    private const int MostConnections = 200;
    private static readonly TimeSpan _longestLookUp = TimeSpan.FromSeconds(5), _longestStop = TimeSpan.FromSeconds(1);

    public string Url => url;

    /// <exception cref="CryptographicException">The certificate or its key cannot be used.</exception>
    public static async Task<PageServer> StartAsync(SyncService service, WebSettings web, TimeProvider time, ILoggerFactory loggers, ILogger logger)
    {
        var url = new Uri(web.Url!);
        var certificate = url.Scheme == Uri.UriSchemeHttps ? LoadCertificate(web.CertificateFile!, web.KeyFile!) : null;
        var addresses = IPAddress.TryParse(url.DnsSafeHost, out var literal) ? [literal]
            : url.IsLoopback ? null
            : await Dns.GetHostAddressesAsync(url.DnsSafeHost).WaitAsync(_longestLookUp);

        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton(loggers).AddSingleton<IHostLifetime, NoLifetime>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxConcurrentConnections, kestrel.Limits.MaxRequestBodySize) = (false, MostConnections, 0);

            // A group and six substations, each with the longest name and every letter escaped.
            kestrel.Limits.MaxRequestLineSize = 16 << 10;
            kestrel.Limits.MaxRequestBufferSize = 64 << 10;
            if (addresses is null)
                kestrel.ListenLocalhost(url.Port, listen => Configure(listen, certificate));
            foreach (var address in addresses?.Distinct() ?? [])
                kestrel.Listen(address, url.Port, listen => Configure(listen, certificate));
        });

        var application = builder.Build();
        var routes = new Routes(service, certificate?.TargetCertificate, time, logger);
        var server = new PageServer(web.Url!, application, routes);
        try
        {
            application.Run(routes.ServeAsync);
            await application.StartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(_longestStop);
        await application.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await application.DisposeAsync();
        routes.Dispose();
    }

    private static void Configure(ListenOptions listen, SslStreamCertificateContext? certificate)
    {
        // One request at a time on a connection, so that the limit on connections bounds the work too.
        listen.Protocols = HttpProtocols.Http1;
        if (certificate is not null)
            listen.UseHttps(new TlsHandshakeCallbackOptions { OnConnection = _ => new(new SslServerAuthenticationOptions { ServerCertificateContext = certificate }) });
    }

    private static SslStreamCertificateContext LoadCertificate(string certificateFile, string keyFile)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificateFile);
            using var loaded = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);

            // TLS on Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            return SslStreamCertificateContext.Create(X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), null), chain, offline: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CryptographicException(error.Message, error);
        }
    }

    /// <summary>Signals are for the service's own host to hear.</summary>
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
