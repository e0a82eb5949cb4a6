using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Web.Page;

/// <summary>Kestrel on one address, with nothing of ASP.NET Core that the routes do not need.</summary>
internal sealed class PageServer(string url, IHost host, Routes routes, TimeProvider time) : IAsyncDisposable
{
    private static readonly TimeSpan _longestLookUp = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan _longestStop = TimeSpan.FromSeconds(1);

    public string Url => url;

    /// <exception cref="CryptographicException">The certificate or its key cannot be used.</exception>
    public static async Task<PageServer> StartAsync(
        IService service, WebSettings web, TimeProvider time, ILoggerFactory loggers)
    {
        var url = new Uri(web.Url!);
        var certificate = url.Scheme == Uri.UriSchemeHttps ? LoadCertificate(web.CertificateFile!, web.KeyFile!) : null;
        IPAddress[]? addresses = null;
        if (IPAddress.TryParse(url.DnsSafeHost, out var literal))
            addresses = [literal];
        else if (!url.IsLoopback)
            addresses = await Dns.GetHostAddressesAsync(url.DnsSafeHost).WaitAsync(_longestLookUp, time);

        var audit = loggers.CreateLogger(Product.AuditLog);
        var routes = new Routes(service, certificate?.TargetCertificate, web.HostNames, time, audit);
        var host = new HostBuilder()
            .ConfigureWebHost(
                builder => builder.UseKestrelCore()
                    .UseSockets(sockets => sockets.CreateBoundListenSocket = Bind)
                    .ConfigureKestrel(kestrel => Configure(kestrel, addresses, url.Port, certificate))
                    .Configure(
                        application => application.Use(ConnectionTable.TrackRequestAsync).Run(routes.ServeAsync)),
                options => options.SuppressEnvironmentConfiguration = true)
            .ConfigureServices(services => services.AddSingleton(loggers).AddSingleton<IHostLifetime, NoLifetime>())
            .Build();
        var server = new PageServer(web.Url!, host, routes, time);
        try
        {
            await host.StartAsync();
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
        using var patience = new CancellationTokenSource(_longestStop, time);
        await host.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
        routes.Dispose();
    }

    /// <summary>Windows would let another program bind the port too, and ask our users for their passwords.</summary>
    private static Socket Bind(EndPoint address)
    {
        if (!OperatingSystem.IsWindows())
            return SocketTransportOptions.CreateDefaultBoundListenSocket(address);
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.ExclusiveAddressUse = true;
            if (address is IPEndPoint { Address: var ip } && ip.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            socket.Bind(address);
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    /// <param name="addresses">Null for localhost.</param>
    private static void Configure(
        KestrelServerOptions kestrel, IPAddress[]? addresses, int port, SslStreamCertificateContext? certificate)
    {
        var limits = kestrel.Limits;
        kestrel.AddServerHeader = false;
        limits.MaxRequestBodySize = 0;
        limits.MaxRequestBufferSize = 64 << 10;

        // A group and six substations, each with the longest name and every letter escaped.
        limits.MaxRequestLineSize = 16 << 10;
        var connections = new ConnectionTable();
        if (addresses is null)
            kestrel.ListenLocalhost(port, listen => Configure(listen, connections, certificate));
        foreach (var address in addresses?.Distinct() ?? [])
            kestrel.Listen(address, port, listen => Configure(listen, connections, certificate));
    }

    private static void Configure(
        ListenOptions listen, ConnectionTable connections, SslStreamCertificateContext? certificate)
    {
        // One request at a time on a connection, so that the limit on connections bounds the work too.
        listen.Protocols = HttpProtocols.Http1;
        listen.Use(next => connection => connections.TrackAsync(connection, () => next(connection)));
        if (certificate is null)
            return;
        listen.UseHttps(new TlsHandshakeCallbackOptions
        {
            OnConnection = _ => new(new SslServerAuthenticationOptions { ServerCertificateContext = certificate }),
        });
    }

    private static SslStreamCertificateContext LoadCertificate(string certificateFile, string keyFile)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificateFile);
            using var loaded = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);

            // TLS on Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            var usable = X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), null);
            return SslStreamCertificateContext.Create(usable, chain, offline: true);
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
