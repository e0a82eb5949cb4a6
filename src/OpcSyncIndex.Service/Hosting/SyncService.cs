using Microsoft.Extensions.Logging;
using OpcSyncIndex.History;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Model;
using OpcSyncIndex.Service.Security;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Sources;
using OpcSyncIndex.Service.Status;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Service.Hosting;

/// <summary>The whole service: sources in, detection, and the OPC UA server and history out.</summary>
public sealed class SyncService : IAsyncDisposable
{
    private static readonly TimeSpan _tickPeriod = TimeSpan.FromMilliseconds(250), _handOver = TimeSpan.FromMilliseconds(500);

    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly UaServer _server;
    private readonly InformationModel _model;
    private readonly RedundantSet _redundancy;
    private readonly Dictionary<string, GroupNode> _groups = [];
    private readonly Dictionary<string, SourceNode> _sources = [];
    private readonly List<IDisposable> _timers = [];
    private readonly FileStream _directoryLock;
    private uint _ticks;
    private bool _isStopping;

    private SyncService(ServiceSettings settings, FileStream directoryLock, ApplicationCertificates certificates, Archive archive, TimeProvider time, ILoggerFactory loggers)
    {
        (Settings, _directoryLock, Certificates, Archive, _time, _logger) = (settings, directoryLock, certificates, archive, time, loggers.CreateLogger("Service"));
        Users = new(settings.DataDirectory, _logger);
        var options = new UaServerOptions
        {
            Endpoint = EndpointUrl.Parse(settings.Server.Endpoint),
            ApplicationUri = certificates.ApplicationUri,
            ProductName = ApplicationCertificates.ApplicationName,
            ProductUri = ApplicationCertificates.ProductUri,
            Version = Product.Version,
            HostNames = certificates.Hosts,
            Security = new(() => certificates.Own.Current, certificates.Validator, Users),
            AllowInsecure = settings.Server.AllowInsecure,
            AnonymousRole = settings.Server.AnonymousRole,
            EventHistory = new EventHistory(archive),
            Facets = Product.Facets,
        };
        _server = new(options, time, loggers.CreateLogger("Server")) { ServiceLevel = Model.ServiceLevel.NoData };
        _model = new(_server, archive);
        _redundancy = new(_server, () => _groups.Values.SelectMany(group => group.Alarms.All), _logger);
        Acquisition = new(certificates, OutputFor, time, loggers);
    }

    public ServiceSettings Settings { get; private set; }

    public ApplicationCertificates Certificates { get; }

    public UserStore Users { get; }

    public Archive Archive { get; }

    public Acquisition Acquisition { get; }

    public EndpointUrl Url => _server.Url;

    public byte ServiceLevel => _server.ServiceLevel;

    /// <exception cref="IOException">The port or the data directory is in use, or the history is refused.</exception>
    public static async Task<SyncService> StartAsync(ServiceSettings settings, TimeProvider time, ILoggerFactory loggers)
    {
        var directoryLock = LockDirectory(settings.DataDirectory);
        Archive? archive = null;
        SyncService? service = null;
        try
        {
            var certificates = new ApplicationCertificates(settings, time, loggers.CreateLogger("Certificates"));

            // Making the first key takes as long as all the rest.
            var identity = Task.Run(() => certificates.Own.Current);
            archive = new(settings.HistoryOptions() with { Instance = certificates.ApplicationUri, Present = () => service?.Present() }, time, loggers.CreateLogger("History"));
            service = new(settings, directoryLock, certificates, archive, time, loggers);
            await service.StartAsync(identity);
            return service;
        }
        catch
        {
            if (service is not null)
                await service.DisposeAsync();
            else
                archive?.Dispose();
            await directoryLock.DisposeAsync();
            throw;
        }
    }

    public ServiceStatus ReadStatus()
    {
        lock (_model.Space.Gate)
            return new(ServiceLevel, _server.SessionCount, [.. _redundancy.Partners.Select(partner => new PartnerStatus(partner.ApplicationUri, partner.IsAlive))], [.. _groups.Values.Select(group => group.Status)]);
    }

    /// <summary>Null if there is no such group.</summary>
    public (GroupStatus Status, IEnumerable<SubstationResult> Substations)? ReadGroup(string name)
    {
        lock (_model.Space.Gate)
            return _groups.TryGetValue(name, out var group) ? (group.Status, group.Latest.Substations()) : null;
    }

    /// <summary>Whether <see cref="ApplyAsync"/> can take these settings. Others need the service stopped and started.</summary>
    public bool CanApply(ServiceSettings next) =>
        (next.DataDirectory, next.CertificateDirectory, next.Server, next.History.ConnectionString)
        == (Settings.DataDirectory, Settings.CertificateDirectory, Settings.Server, Settings.History.ConnectionString);

    /// <summary>Changes sources, groups and retention. What is unchanged runs on undisturbed.</summary>
    public async Task ApplyAsync(ServiceSettings next)
    {
        var added = AddNodes(next);
        await Acquisition.ApplyAsync(next);
        var history = next.HistoryOptions();
        Archive.SetRetention(history.Retention, history.MaxBytes);
        lock (_model.Space.Gate)
        {
            var removed = Prune(_groups, next.Groups.Select(group => group.Name), group => group.Remove());
            Prune(_sources, next.Sources.Select(source => source.Name), source => source.Remove());
            if (added || removed)
                _server.Events.RequireRefresh();
            Settings = next;
        }

        _logger.Watching(Product.Version, next.Groups.Count, next.Groups.Sum(group => group.Substations.Count), Certificates.ApplicationUri);
    }

    public async ValueTask DisposeAsync()
    {
        _timers.ForEach(timer => timer.Dispose());
        bool carriedOn;
        lock (_model.Space.Gate)
            (_isStopping, carriedOn, _server.ServiceLevel) = (true, _redundancy.HasLivingPartner, Model.ServiceLevel.Maintenance);

        // Clients get a moment to see that, and move to the partner while data still flows here.
        if (carriedOn)
            await Task.Delay(_handOver, _time);
        await Acquisition.DisposeAsync();
        await _server.DisposeAsync();
        lock (_model.Space.Gate)
        {
            foreach (var group in _groups.Values)
                group.Close(carriedOn);
            foreach (var source in _sources.Values)
                source.Close();
        }

        Archive.Dispose();
        await _directoryLock.DisposeAsync();
    }

    private static FileStream LockDirectory(string directory)
    {
        var file = Path.Combine(Directory.CreateDirectory(directory).FullName, "service.lock");
        try
        {
            return new(file, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException error) when (File.Exists(file))
        {
            throw new IOException($"Another instance is running on the data directory {directory}. Stop it, or give this one its own DataDirectory.", error);
        }
    }

    private static bool Prune<T>(Dictionary<string, T> nodes, IEnumerable<string> kept, Action<T> remove)
    {
        var gone = nodes.Keys.Except(kept).ToList();
        foreach (var name in gone)
        {
            remove(nodes[name]);
            nodes.Remove(name);
        }

        return gone.Count > 0;
    }

    private async Task StartAsync(Task identity)
    {
        // The first round shows whether the database answers, so that nothing after it waits for one that does not.
        if (Archive.IsShared)
            await _redundancy.JoinAsync(Archive);
        AddNodes(Settings);
        await identity;
        CheckCertificate();
        _server.Start();
        if (Settings.Server.AllowInsecure)
            _logger.Insecure(Settings.Server.Endpoint, Settings.Server.AnonymousRole);
        await ApplyAsync(Settings);
        _timers.Add(_time.CreateTimer(_ => Tick(), null, TimeSpan.Zero, _tickPeriod));
        _timers.Add(_time.CreateTimer(_ => CheckCertificate(), null, TimeSpan.FromDays(1), TimeSpan.FromDays(1)));
    }

    private bool AddNodes(ServiceSettings settings)
    {
        var before = _groups.Count;
        foreach (var group in settings.Groups.Where(group => !_groups.ContainsKey(group.Name)))
        {
            lock (_model.Space.Gate)
                _groups[group.Name] = new(_model, group, () => Acquisition.Recalibrate(group.Name), _logger);
        }

        lock (_model.Space.Gate)
        {
            foreach (var source in settings.Sources.Where(source => !_sources.ContainsKey(source.Name)))
                _sources[source.Name] = new(_model, source.Name);
            _redundancy.MergeAll();
        }

        return _groups.Count > before;
    }

    private IGroupOutput OutputFor(GroupSettings settings)
    {
        lock (_model.Space.Gate)
            return _groups[settings.Name].OutputFor(settings);
    }

    /// <summary>Age counts from the earliest of our clock and the groups' scans, so that no one wrong clock can empty the history.</summary>
    private DateTime? Present()
    {
        lock (_model.Space.Gate)
        {
            var times = _groups.Values.Where(group => group.Health.GoodShare > 0).Select(group => group.Health.ScanTime).ToList();
            return times.Count > 0 ? times.Append(_model.Space.Now).Min() : _groups.Values.Any(group => group.Health.ScanTime is not null) ? DateTime.UnixEpoch : null;
        }
    }

    private void CheckCertificate()
    {
        try
        {
            foreach (var finding in Certificates.Findings())
                _logger.CertificateFinding(finding);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _logger.CertificateFinding(error.Message);
        }
    }

    private void Tick()
    {
        var sources = Acquisition.Sources;
        var isWell = Archive.Failure is null && sources.All(source => source.State == ConnectionState.Connected);
        lock (_model.Space.Gate)
        {
            if (_isStopping)
                return;
            if (Model.ServiceLevel.Of([.. _groups.Values.Select(group => group.Health)], isWell) is var level && level != _server.ServiceLevel)
                _server.ServiceLevel = level;
            foreach (var status in sources)
                _sources.GetValueOrDefault(status.Name)?.Update(status);

            // A quarter of the groups at a time, so that the lock is never held for long.
            _ticks++;
            foreach (var group in _groups.Values.Where((_, index) => index % 4 == _ticks % 4))
                group.UpdateStatusTags();
        }
    }
}
