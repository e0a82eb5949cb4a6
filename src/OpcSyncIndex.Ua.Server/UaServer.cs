using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>An OPC UA server over opc.tcp. Fill its <see cref="Space"/>, then <see cref="Start"/> it.</summary>
public sealed class UaServer : IAsyncDisposable
{
    private static readonly TimeSpan _sweepPeriod = TimeSpan.FromMilliseconds(250);

    private readonly UaServerOptions _options;
    private readonly ILogger _logger;
    private readonly ServerObject _serverObject;
    private readonly DiscoveryServices _discovery;
    private readonly SessionTable _sessions;
    private readonly SubscriptionTable _subscriptions;
    private readonly Listener _listener;
    private readonly AuditTrail _audit;
    private ITimer? _sweep;

    public UaServer(UaServerOptions options, TimeProvider time, ILogger logger)
    {
        (_options, _logger) = (options, logger);
        var limits = options.Limits;
        Space = new(options.ApplicationUri, time);
        Events = new(Space);
        _audit = new AuditTrail(Space, Events, options.ApplicationUri, options.AuditLog ?? logger);
        _serverObject = new(Space, options);
        _discovery = new(options);
        _sessions = new(limits, time, _audit);
        _subscriptions = new(Space, Events, limits);
        var users = new Authenticator(options);
        var dispatcher = new Dispatcher(
            Space,
            _discovery,
            _sessions,
            new(Space, options, _sessions, _discovery, users, _audit),
            new(Space, limits),
            new(Space, limits),
            new(Space, limits, users, _audit),
            new(Space, limits, options.EventHistory),
            new(_subscriptions),
            new(_subscriptions));
        _listener = new(
            new(options, dispatcher, _audit, new BufferBudget(limits.ReassemblyBytes), time, logger), HasSession);
        SubscriptionMethods.Bind(_subscriptions);
        if (options.EventHistory is not null)
            Events.DeclareHistory(Space[ObjectIds.Server]);
        _serverObject.Describe(() => new()
        {
            CurrentSessionCount = (uint)_sessions.Count,
            CumulatedSessionCount = _sessions.Cumulated,
            CurrentSubscriptionCount = (uint)_subscriptions.All.Count,
            CumulatedSubscriptionCount = _subscriptions.Cumulated,
        });
    }

    public AddressSpace Space { get; }

    public EventHub Events { get; }

    /// <summary>The address that clients should dial.</summary>
    public EndpointUrl Url => _discovery.PublicUrl;

    public int SessionCount => _sessions.Count;

    /// <summary>How many audit entries of each kind were only counted, because they came in floods.</summary>
    public IReadOnlyDictionary<string, long> AuditEntriesLeftOut
    {
        get
        {
            lock (Space.Gate)
                return _audit.LeftOut;
        }
    }

    /// <summary>Part 4, 6.6.2.4.2: 1 is no data, 2 to 199 degraded, 200 to 255 healthy.</summary>
    public byte ServiceLevel
    {
        get => (byte)((Variable)Space[VariableIds.Server_ServiceLevel]).Value.Value.Value!;
        set => ((Variable)Space[VariableIds.Server_ServiceLevel]).Set(value);
    }

    /// <exception cref="IOException">The address cannot be listened on.</exception>
    public void Start()
    {
        lock (Space.Gate)
            NamespaceMetadata.Describe(Space, _options);
        _listener.Start(Url);
        _sweep = Space.Time.CreateTimer(_ => Sweep(), null, _sweepPeriod, _sweepPeriod);
        _logger.Listening(_options.ProductName, Url);
    }

    /// <summary>Declares this server one of a hot, non-transparent redundant set with these others.</summary>
    public void SetRedundantPeers(IEnumerable<(string ApplicationUri, EndpointUrl Url)> peers)
    {
        _discovery.Peers = [.. peers.Select(peer =>
        {
            var description = _discovery.Describe(peer.Url);
            description.ApplicationUri = peer.ApplicationUri;
            return description;
        })];
        lock (Space.Gate)
            _serverObject.DescribeRedundancy(_discovery.Peers);
    }

    public async ValueTask DisposeAsync()
    {
        _sweep?.Dispose();
        await _listener.DisposeAsync();
        lock (Space.Gate)
        {
            foreach (var subscription in _subscriptions.All.Values.ToList())
                subscription.Dispose();
            _audit.Summarize(endsAll: true);
        }
    }

    private bool HasSession(Connection connection)
    {
        lock (Space.Gate)
            return _sessions.HasActive(connection);
    }

    private void Sweep()
    {
        _listener.CloseOverdue();
        lock (Space.Gate)
        {
            _sessions.CloseExpired();
            _audit.Summarize();
        }
    }
}
