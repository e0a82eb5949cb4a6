using System.Security.Cryptography;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Part 4, 5.7. A session outlives its connection until its timeout.</summary>
internal sealed class Session(Connection connection, ServerLimits limits, TimeProvider time)
{
    public NodeId Id { get; } = new(Guid.NewGuid(), 1);

    public NodeId AuthenticationToken { get; } = new(RandomNumberGenerator.GetBytes(32), 0);

    public required string Name { get; init; }

    public required string? ClientUri { get; init; }

    public required TimeSpan Timeout { get; init; }

    /// <summary>0 for no limit.</summary>
    public required int MaxResponseSize { get; init; }

    /// <summary>The certificate that the client was given, which its proofs refer to.</summary>
    public required Identity? ServerIdentity { get; init; }

    public Connection Connection { get; set; } = connection;

    public byte[] Nonce { get; set; } = SecurityPolicy.NewNonce();

    public bool IsActivated { get; set; }

    public bool IsClosed { get; set; }

    public User User { get; set; } = User.Anonymous(Rights.None);

    public long Created { get; } = time.GetTimestamp();

    public long LastHeard { get; set; } = time.GetTimestamp();

    public PublishQueue Publishes { get; } = new(limits, time);

    public ContinuationPoints<BrowseCursor> BrowseCursors { get; } = new(limits.BrowseContinuationPoints);

    /// <summary>Used only by the one thread that reads history, outside the server's lock.</summary>
    public ContinuationPoints<HistoryCursor> HistoryCursors { get; } = new(limits.NodesPerHistoryRead);

    public Subscription? FindSubscription(uint id) => Publishes.Subscriptions.GetValueOrDefault(id)?.Touch();

    public Subscription Subscription(uint id) => FindSubscription(id) ?? throw new UaException(StatusCode.BadSubscriptionIdInvalid);
}
