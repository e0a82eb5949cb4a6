using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Scada.Simulator;
using OpcSyncIndex.Simulation;
using OpcSyncIndex.Testing;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Benchmarks.Service;

/// <summary>Independent simulated sites on an encrypted server, and a client with the same certificate. The service and they trust each other.</summary>
internal sealed class SecureSource : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly ApplicationCertificates _certificates;
    private readonly ScadaSimulator _simulator;

    public SecureSource(int sites, TimeSpan? period = null)
    {
        _certificates = new(new() { CertificateDirectory = _folder.Path, Server = new() { Endpoint = Url.ToString(), ApplicationUri = ScadaSimulator.ApplicationUriFor(Url) } }, TimeProvider.System, NullLogger.Instance);
        var model = new LoadModel(new() { Substations = LoadModelOptions.Sites(sites), Events = [] });
        _simulator = new(Url, model.Substations, model.Scans(), period ?? TimeSpan.FromSeconds(1), 0, TimeProvider.System, NullLogger.Instance, new(() => _certificates.Own.Current, _certificates.Validator));
    }

    public EndpointUrl Url { get; } = new("127.0.0.1", Loopback.FreePort());

    public ClientOptions Client => new() { ApplicationUri = _certificates.ApplicationUri, Certificate = () => _certificates.Own.Current, Validator = _certificates.Validator };

    public void Secure(Published service)
    {
        var theirs = new ApplicationCertificates(new() { CertificateDirectory = Path.Combine(service.Directory, "certs"), Server = new() { Endpoint = service.Url.ToString() } }, TimeProvider.System, NullLogger.Instance);
        theirs.Store.Move([_certificates.Own.Current.Certificate], TrustFolder.Trusted);
        _certificates.Store.Move([theirs.Own.Current.Certificate], TrustFolder.Trusted);
        service.Settings["Sources"]![0]!["Security"] = "SignAndEncrypt";
    }

    public async ValueTask DisposeAsync()
    {
        await _simulator.DisposeAsync();
        _folder.Dispose();
    }
}
