using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

public sealed record UaServerOptions
{
    /// <summary>Where to listen. An IP address or localhost is the one interface; a host name stands for all.</summary>
    public required EndpointUrl Endpoint { get; init; }

    public required string ApplicationUri { get; init; }

    public required string ProductName { get; init; }

    public required string ProductUri { get; init; }

    public string Version { get; init; } = "";

    public DateTime BuildDate { get; init; }

    /// <summary>Where clients listen that cannot dial us, so that we dial them (Part 6, 7.1.3).</summary>
    public IReadOnlyList<EndpointUrl> ReverseConnect { get; init; } = [];

    /// <summary>Further names that clients dial. With a wildcard endpoint, the first is the one announced.</summary>
    public IReadOnlyList<string> HostNames { get; init; } = [];

    /// <summary>Without it there are no secure endpoints, and no user but the anonymous one.</summary>
    public ServerSecurity? Security { get; init; }

    /// <summary>Adds an endpoint with policy None.</summary>
    public bool AllowInsecure { get; init; }

    public Rights AnonymousRights { get; init; } = Rights.Read;

    /// <summary>Given by a server that keeps history.</summary>
    public IEventHistory? EventHistory { get; init; }

    /// <summary>The endings of the profile URIs to claim (Part 7).</summary>
    public IReadOnlyList<string> Facets { get; init; } = [];

    /// <summary>Takes sessions, refusals and operators' actions, in place of the server's own log.</summary>
    public ILogger? AuditLog { get; init; }

    public ServerLimits Limits { get; init; } = new();
}

/// <param name="Identity">Asked for each new channel, so that a new certificate needs no restart.</param>
public sealed record ServerSecurity(Func<Identity> Identity, CertificateValidator Validator, IUserDirectory? Users = null);
