using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Finds a server's endpoints and opens a channel to the right one. It always dials the address that it was given, whatever the server calls itself.</summary>
public static class Discovery
{
    public static async Task<EndpointDescription[]> GetEndpointsAsync(EndpointUrl url, ClientOptions options, CancellationToken cancellation)
    {
        await using var channel = await ClientChannel.OpenAsync(url, ChannelSecurity.None, MessageSecurityMode.None, options, cancellation);
        var response = await ConnectException.During(ConnectStep.Dial, channel.SendAsync(new GetEndpointsRequest { EndpointUrl = url.ToString() }, cancellation: cancellation));
        return response.Endpoints;
    }

    /// <summary>The strongest endpoint that the options allow. It never settles for less.</summary>
    internal static EndpointDescription Choose(EndpointDescription[] endpoints, ClientOptions options, UserTokenType user)
    {
        var offered = endpoints.Where(endpoint => string.IsNullOrEmpty(endpoint.TransportProfileUri) || endpoint.TransportProfileUri == EndpointUrl.TransportProfile).ToArray();
        var fit = (options.Mode == MessageSecurityMode.None ? [SecurityPolicy.None] : options.Policy is { } only ? [only] : SecurityPolicy.Secure)
            .SelectMany(policy => offered.Where(endpoint => endpoint.SecurityPolicyUri == policy.Uri))
            .Where(endpoint => endpoint.SecurityMode == options.Mode || (options is { Mode: MessageSecurityMode.Sign, Policy: null } && endpoint.SecurityMode == MessageSecurityMode.SignAndEncrypt))
            .OrderByDescending(endpoint => endpoint.SecurityMode)
            .ToArray();
        if (fit.Length == 0)
        {
            var wanted = options.Policy is null ? $"{options.Mode}" : $"{options.Mode} and {options.Policy}";
            throw new ConnectException(ConnectStep.ChooseEndpoint, StatusCode.BadSecurityPolicyRejected, $"No endpoint has security {wanted} under a current policy; the server offers {Listed(offered.Select(Describe))}");
        }

        var users = fit.SelectMany(endpoint => endpoint.UserIdentityTokens).Select(token => token.TokenType.ToString());
        return Array.Find(fit, endpoint => UserCredentials.PoliciesFor(endpoint, user).Any())
            ?? throw new ConnectException(ConnectStep.SignIn, StatusCode.BadIdentityTokenRejected, $"The server takes no user of the kind {user}, only {Listed(users)}");
    }

    /// <summary>Such as "SignAndEncrypt/Basic256Sha256".</summary>
    public static string Describe(EndpointDescription endpoint) =>
        endpoint.SecurityMode == MessageSecurityMode.None ? "None" : $"{endpoint.SecurityMode}/{PeerText.Printable(endpoint.SecurityPolicyUri?.Split('#')[^1], 40)}";

    /// <summary>Checks the server's certificate, and opens a channel with the endpoint's security.</summary>
    internal static Task<ClientChannel> OpenAsync(EndpointUrl url, EndpointDescription endpoint, ClientOptions options, CancellationToken cancellation)
    {
        var security = ChannelSecurity.None;
        if (endpoint.SecurityMode != MessageSecurityMode.None)
        {
            var own = options.Certificate?.Invoke() ?? throw new InvalidOperationException($"Security needs a {nameof(options.Certificate)}.");
            var server = options.RequiredValidator.Validate(endpoint.ServerCertificate);
            options.RequiredValidator.CheckHost(server, url.Host);
            options.RequiredValidator.CheckUri(server, endpoint.Server.ApplicationUri);
            security = new(SecurityPolicy.ForChannel(endpoint.SecurityPolicyUri)!, own, server);
        }

        return ClientChannel.OpenAsync(url, security, endpoint.SecurityMode, options, cancellation);
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.Distinct().Take(20).DefaultIfEmpty("none"));
}
