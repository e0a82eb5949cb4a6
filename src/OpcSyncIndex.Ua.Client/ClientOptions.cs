using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Who the client is, and what it insists on.</summary>
public sealed record ClientOptions
{
    public string ApplicationName { get; init; } = "OpcSyncIndex";

    public string ApplicationUri { get; init; } = "urn:opcsyncindex:client";

    public string? ProductUri { get; init; }

    /// <summary>None takes only an unsecured endpoint. The others take the strongest of at least that mode.</summary>
    public MessageSecurityMode Mode { get; init; } = MessageSecurityMode.SignAndEncrypt;

    /// <summary>
    /// Takes only this policy, with exactly <see cref="Mode"/>. It is the one way to a deprecated policy.
    /// </summary>
    public SecurityPolicy? Policy { get; init; }

    /// <summary>Asked for each secure channel, so that a renewed certificate needs no restart.</summary>
    public Func<Identity>? Certificate { get; init; }

    /// <summary>Needed for a secure channel, and to send a password.</summary>
    public CertificateValidator? Validator { get; init; }

    /// <summary>Asked for each session, so a changed password file needs no restart. Null for anonymous.</summary>
    public Func<UserCredentials>? User { get; init; }

    public bool AllowPlainTextPassword { get; init; }

    /// <summary>
    /// For a server that tells its endpoints only over a secure channel. It must be trusted like any other.
    /// </summary>
    public Func<byte[]>? ServerCertificate { get; init; }

    /// <summary>Where the servers' own connections arrive, if they dial us. Null to dial them.</summary>
    public ReverseConnections? Reverse { get; init; }

    /// <summary>For opening a channel, and for each request.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(15);

    public TimeSpan TokenLifetime { get; init; } = TimeSpan.FromHours(1);

    public TimeSpan SessionTimeout { get; init; } = TimeSpan.FromMinutes(1);

    public TransportLimits Limits { get; init; } =
        TransportLimits.Default with { MaxMessageSize = 16 << 20, MaxChunkCount = 4096 };

    public TimeProvider Time { get; init; } = TimeProvider.System;

    internal CertificateValidator RequiredValidator =>
        Validator ?? throw new InvalidOperationException($"Security needs a {nameof(Validator)}.");
}
