using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// The bound on everything that a client controls. docs/security.md lists them with the refusal that each gives.
/// </summary>
public sealed record ServerLimits
{
    /// <summary>By default, the OPC Foundation's .NET client decodes no longer array.</summary>
    internal const int LongestArraySent = 65_535;

    public TransportLimits Transport { get; init; } = TransportLimits.Default;

    public int Connections { get; init; } = 200;

    /// <summary>Connections without a session, from one address.</summary>
    public int UnusedPerAddress { get; init; } = 100;

    /// <summary>From accepting a connection to its first OpenSecureChannel.</summary>
    public TimeSpan Handshake { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How long a connection that we dialled waits for the client's Hello, before we dial anew.</summary>
    public TimeSpan ReverseHello { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>How long a channel with no session may stay silent.</summary>
    public TimeSpan IdleChannel { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>How long a client may take to read one response.</summary>
    public TimeSpan Write { get; init; } = TimeSpan.FromSeconds(30);

    public uint MessageSizeBeforeSession { get; init; } = 65_536;

    /// <summary>Bytes in unfinished messages, on all connections together.</summary>
    public int ReassemblyBytes { get; init; } = 32 << 20;

    public int ResponsesWaitingPerConnection { get; init; } = 256;

    public (TimeSpan Least, TimeSpan Most) TokenLifetime { get; init; } =
        (TimeSpan.FromMilliseconds(500), TimeSpan.FromHours(1));

    public int Sessions { get; init; } = 100;

    public (TimeSpan Least, TimeSpan Most) SessionTimeout { get; init; } =
        (TimeSpan.FromSeconds(1), TimeSpan.FromHours(1));

    /// <summary>For Read, RegisterNodes and the monitored item services.</summary>
    public int OperationsPerCall { get; init; } = 10_000;

    public int NodesPerBrowse { get; init; } = 1000;

    public int ReferencesPerNode { get; init; } = 2000;

    public int ReferencesPerResponse { get; init; } = 20_000;

    public int BrowsePathLength { get; init; } = 32;

    public int BrowseContinuationPoints { get; init; } = 1000;

    /// <summary>For Call and Write.</summary>
    public int ActionsPerCall { get; init; } = 1000;

    /// <summary>Call and Write requests that wait for their turn.</summary>
    public int ActionRequestsPerConnection { get; init; } = 8;

    /// <summary>Also a session's history continuation points, so every node of a full request can have one.</summary>
    public int NodesPerHistoryRead { get; init; } = 100;

    public int HistoryValuesPerResponse { get; init; } = LongestArraySent;

    public int HistoryTimesPerRead { get; init; } = 10_000;

    public int HistoryReadsPerConnection { get; init; } = 32;

    /// <summary>Those that outlive their session included.</summary>
    public int Subscriptions { get; init; } = 500;

    public int SubscriptionsPerSession { get; init; } = 100;

    public (TimeSpan Least, TimeSpan Most) PublishingInterval { get; init; } =
        (TimeSpan.FromMilliseconds(20), TimeSpan.FromMinutes(20));

    /// <summary>The longest that a subscription waits for a Publish. A keep-alive comes within a third of it.</summary>
    public TimeSpan SubscriptionLifetime { get; init; } = TimeSpan.FromHours(1);

    public int PublishRequests { get; init; } = 32;

    public int MonitoredItems { get; init; } = 250_000;

    public int MonitoredItemsPerSubscription { get; init; } = 100_000;

    public int ItemsPerVariable { get; init; } = 10_000;

    public int EventItems { get; init; } = 2000;

    public int TriggeringLinksPerSubscription { get; init; } = 1000;

    public int QueueSize { get; init; } = 10_000;

    /// <summary>
    /// Past this many waiting notifications in the server, or a quarter of it in one subscription, queues act as if
    /// full.
    /// </summary>
    public int QueuedNotifications { get; init; } = 1_000_000;

    /// <summary>Bytes kept for Republish in the server. One subscription keeps at most an eighth.</summary>
    public int RepublishBytes { get; init; } = 64 << 20;

    public int SelectClauses { get; init; } = 1000;

    /// <summary>The operands of all elements of a where clause together.</summary>
    public int WhereOperands { get; init; } = 1000;

    /// <summary>The encoded size of an event filter.</summary>
    public int FilterBytes { get; init; } = 128 << 10;
}
