using System.Net;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Part 4, 5.5.</summary>
internal sealed class DiscoveryServices(UaServerOptions options)
{
    /// <summary>The other servers of a redundant set, which FindServers lists too (Part 4, 6.6.2.4.5).</summary>
    public IReadOnlyList<ApplicationDescription> Peers { get; set; } = [];

    /// <summary>The address for a client that named none of ours.</summary>
    public EndpointUrl PublicUrl { get; } = PublicUrlOf(options);

    /// <summary>A password is encrypted under the channel's own policy, and never travels in clear.</summary>
    public static SecurityPolicy TokenPolicy(SecurityPolicy channel) =>
        channel == SecurityPolicy.None ? SecurityPolicy.Basic256Sha256 : channel;

    public FindServersResponse FindServers(Connection connection, FindServersRequest request)
    {
        var servers = Peers.Prepend(Describe(UrlFor(connection, request.EndpointUrl)));
        if (request.ServerUris.Length > 0)
            servers = servers.Where(server => request.ServerUris.Contains(server.ApplicationUri));
        return new FindServersResponse { Servers = [.. servers] };
    }

    public GetEndpointsResponse GetEndpoints(Connection connection, GetEndpointsRequest request)
    {
        var wantsOurs = request.ProfileUris.Length == 0 || request.ProfileUris.Contains(EndpointUrl.TransportProfile);
        return new GetEndpointsResponse { Endpoints = wantsOurs ? Endpoints(connection, request.EndpointUrl) : [] };
    }

    /// <summary>Strongest first. CreateSession returns the same list, which clients compare by position.</summary>
    public EndpointDescription[] Endpoints(Connection connection, string? requestedUrl)
    {
        var url = UrlFor(connection, requestedUrl);
        var certificate = (connection.Security.Local ?? options.Security?.Identity())?.Chain;
        List<(SecurityPolicy Policy, MessageSecurityMode Mode)> offered = [];
        if (options.Security is not null)
        {
            offered.AddRange(SecurityPolicy.Secure.Select(policy => (policy, MessageSecurityMode.SignAndEncrypt)));
            offered.AddRange(SecurityPolicy.Secure.Select(policy => (policy, MessageSecurityMode.Sign)));
        }

        var secure = offered.Count;
        if (options.AllowInsecure)
            offered.Add((SecurityPolicy.None, MessageSecurityMode.None));
        return
        [
            .. offered.Select((endpoint, rank) => new EndpointDescription
            {
                EndpointUrl = url.ToString(),
                Server = Describe(url),
                ServerCertificate = certificate,
                SecurityMode = endpoint.Mode,
                SecurityPolicyUri = endpoint.Policy.Uri,
                UserIdentityTokens = [.. TokenPolicies(endpoint.Policy)],
                TransportProfileUri = EndpointUrl.TransportProfile,
                SecurityLevel = (byte)(secure - rank),
            }),
        ];
    }

    public ApplicationDescription Describe(EndpointUrl url) => new()
    {
        ApplicationUri = options.ApplicationUri,
        ProductUri = options.ProductUri,
        ApplicationName = new(options.ProductName),
        ApplicationType = ApplicationType.Server,
        DiscoveryUrls = [url.ToString()],
    };

    private static EndpointUrl PublicUrlOf(UaServerOptions options)
    {
        if (!options.Endpoint.IsWildcard)
            return options.Endpoint;
        return options.Endpoint with { Host = options.HostNames is [var first, ..] ? first : Dns.GetHostName() };
    }

    private IEnumerable<UserTokenPolicy> TokenPolicies(SecurityPolicy channel)
    {
        if (options.AnonymousRights != Rights.None)
            yield return new() { PolicyId = "Anonymous", TokenType = UserTokenType.Anonymous };
        if (options.Security?.Users is null)
            yield break;
        var policy = TokenPolicy(channel);
        foreach (var type in new[] { UserTokenType.UserName, UserTokenType.Certificate })
            yield return new() { PolicyId = $"{type}-{policy.Name}", TokenType = type, SecurityPolicyUri = policy.Uri };
    }

    /// <summary>A client that dials one of our names gets it back, with its port, which may be forwarded.</summary>
    private EndpointUrl UrlFor(Connection connection, string? requestedUrl)
    {
        if (!EndpointUrl.TryParse(requestedUrl, out var asked) && !EndpointUrl.TryParse(connection.HelloUrl, out asked))
            return PublicUrl;
        var ourNames = options.HostNames.Append(PublicUrl.Host).Append(connection.LocalAddress.ToString());
        var isOurs = ourNames.Contains(asked.Host, StringComparer.OrdinalIgnoreCase)
            || (asked.IsLoopback && IPAddress.IsLoopback(connection.LocalAddress));
        return isOurs && !asked.IsWildcard ? asked with { Path = PublicUrl.Path } : PublicUrl;
    }
}
