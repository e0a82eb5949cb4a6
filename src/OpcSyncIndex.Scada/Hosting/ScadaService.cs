using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.Engine.Users;
using OpcSyncIndex.History;
using OpcSyncIndex.Scada.Model;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Scada.Sources;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Hosting;

/// <summary>The engine, put together with OPC UA on both sides, its certificates and its data directory.</summary>
public sealed partial class ScadaService : IService
{
    private static readonly TimeSpan CertificateCheckPeriod = TimeSpan.FromDays(1);

    private readonly IDisposable _directoryLock;
    private readonly ApplicationCertificates _certificates;
    private readonly Archive _archive;
    private readonly UaServer _server;
    private readonly ILogger _logger;
    private readonly BackgroundLoop _certificateCheck;

    /// <param name="identity">Completes when our certificate is there.</param>
    private ScadaService(
        ServiceSettings settings,
        IDisposable directoryLock,
        ApplicationCertificates certificates,
        Task identity,
        Archive archive,
        TimeProvider time,
        ILoggerFactory loggers)
    {
        _directoryLock = directoryLock;
        _certificates = certificates;
        _archive = archive;
        _logger = loggers.CreateLogger("Service");
        Users = new UserStore(settings.DataDirectory, _logger);

        var options = ServerOptions(settings.Server, time) with { AuditLog = loggers.CreateLogger(Product.AuditLog) };
        _server = new UaServer(options, time, loggers.CreateLogger("Server"));
        var results = new ResultServer(new InformationModel(_server, archive), PrepareAsync);
        Engine = new SyncEngine(settings, Connect, results, archive, time, _logger);
        _certificateCheck = new("Checking our certificate", CertificateCheckPeriod, CheckCertificate, time, _logger);

        ISourceConnection Connect(SourceSettings source, ISourceListener listener) =>
            new SourceConnection(source, listener, certificates, time, loggers.CreateLogger("Source"));

        async Task PrepareAsync()
        {
            await identity;
            CheckCertificate();
        }
    }

    public SyncEngine Engine { get; }

    public UserStore Users { get; }

    public string ApplicationUri => _certificates.ApplicationUri;

    public IReadOnlyDictionary<string, long> AuditEntriesLeftOut => _server.AuditEntriesLeftOut;

    /// <exception cref="IOException">The port or the data directory is in use, or the history is refused.</exception>
    public static async Task<ScadaService> StartAsync(ServiceSettings settings, TimeProvider time, ILoggerFactory loggers)
    {
        var directoryLock = DirectoryLock.Take(settings.DataDirectory);
        Archive? archive = null;
        ScadaService? service = null;
        try
        {
            var certificates = new ApplicationCertificates(settings, time, loggers.CreateLogger("Certificates"));

            // Making the first key takes as long as all the rest.
            var identity = Task.Run(() => certificates.Own.Current);
            var options = settings.HistoryOptions() with { Instance = certificates.ApplicationUri, AwaitsPresent = true };
            archive = Archive.Open(options, time, loggers.CreateLogger("History"));
            service = new ScadaService(settings, directoryLock, certificates, identity, archive, time, loggers);
            await service.Engine.StartAsync();
            if (settings.Server.AllowInsecure)
                LogInsecure(service._logger, settings.Server.Endpoint, settings.Server.AnonymousRole);
            return service;
        }
        catch
        {
            if (service is not null)
                await service.DisposeAsync();
            else
                archive?.Dispose();
            directoryLock.Dispose();
            throw;
        }
    }

    public CertificateStatus ReadCertificates()
    {
        try
        {
            var problem = _certificates.Findings() is [_, ..] findings ? string.Join(' ', findings) : null;
            var expires = _certificates.Own.Current.Certificate.NotAfter.ToUniversalTime();
            return new CertificateStatus(expires, problem, _certificates.Store.List(TrustFolder.Rejected).Count);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return new CertificateStatus(null, error.Message, Rejected: 0);
        }
    }

    public AlarmEvent Decode(StoredEvent stored) => Conditions.StoredEvents.Decode(stored);

    public string CommandFor(string words) => _certificates.Command(words);

    public async ValueTask DisposeAsync()
    {
        await _certificateCheck.DisposeAsync();
        await Engine.DisposeAsync();
        _archive.Dispose();
        _directoryLock.Dispose();
    }

    [LoggerMessage(LogLevel.Warning, "{Finding}")]
    private static partial void LogFinding(ILogger logger, string finding);

    [LoggerMessage(LogLevel.Warning,
        "Server.AllowInsecure is on: anyone who can reach {Url} may connect unsecured, as {Role}")]
    private static partial void LogInsecure(ILogger logger, string url, Role role);

    private UaServerOptions ServerOptions(ServerSettings server, TimeProvider time) => new()
    {
        Endpoint = EndpointUrl.Parse(server.Endpoint),
        ApplicationUri = _certificates.ApplicationUri,
        ProductName = ApplicationCertificates.ApplicationName,
        ProductUri = ApplicationCertificates.ProductUri,
        Version = Product.Version,
        BuildDate = Build.Date,
        ReverseConnect = [.. server.ReverseConnect.Distinct().Select(EndpointUrl.Parse)],
        HostNames = _certificates.Hosts,
        Security = new(() => _certificates.Own.Current, _certificates.Validator, new UserDirectory(Users, time)),
        AllowInsecure = server.AllowInsecure,
        AnonymousRights = UserDirectory.RightsOf(server.AnonymousRole),
        EventHistory = new EventHistory(_archive),
        Facets = Facets.Claimed,
    };

    private void CheckCertificate()
    {
        try
        {
            foreach (var finding in _certificates.Findings())
                LogFinding(_logger, finding);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogFinding(_logger, error.Message);
        }
    }
}
