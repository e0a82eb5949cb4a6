using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Finds a server's endpoints and opens a channel to one. It always goes to the address that it was given, whatever the
/// server calls itself.
/// </summary>
public static class Discovery
{
    /// <summary>Such as "SignAndEncrypt/Basic256Sha256".</summary>
    public static string Describe(EndpointDescription endpoint) => endpoint.SecurityMode == MessageSecurityMode.None
        ? "None"
        : $"{endpoint.SecurityMode}/{NameOfPolicy(endpoint.SecurityPolicyUri)}";

    internal static string NameOfPolicy(string? uri) => PeerText.Printable(uri?.Split('#')[^1], 40);

    internal static async Task<EndpointDescription[]> GetEndpointsAsync(Route route, CancellationToken cancellation)
    {
        if (route.Options.ServerCertificate is { } certificate)
            return await AskSecurelyAsync(route, certificate(), cancellation);
        try
        {
            return await AskAsync(route, ChannelSecurity.None, MessageSecurityMode.None, cancellation);
        }
        catch (ConnectException error) when (RefusesSecurity(error))
        {
            throw new ConnectException(ConnectStep.Discover, error.Status, "It refuses unsecured discovery", error);
        }
    }

    /// <summary>Checks the server's certificate, and opens a channel with the endpoint's security.</summary>
    internal static async Task<ClientChannel> OpenAsync(
        Route route, EndpointDescription endpoint, CancellationToken cancellation)
    {
        if (endpoint.SecurityMode == MessageSecurityMode.None)
            return await ClientChannel.OpenAsync(route, ChannelSecurity.None, MessageSecurityMode.None, cancellation);

        var server = Check();
        var policy = SecurityPolicy.Find(endpoint.SecurityPolicyUri)!;
        var security = new ChannelSecurity(policy, OwnIdentity(route.Options), server);
        var channel = await ClientChannel.OpenAsync(route, security, endpoint.SecurityMode, cancellation);
        channel.CheckServer = () => Check();
        return channel;

        X509Certificate2 Check() => CheckServer(endpoint.ServerCertificate, route.Url, endpoint, route.Options);
    }

    /// <summary>That the certificate is trusted, and is that of this very server (Part 4, 6.1.3).</summary>
    internal static X509Certificate2 CheckServer(
        byte[]? certificate, EndpointUrl url, EndpointDescription endpoint, ClientOptions options)
    {
        var server = options.RequiredValidator.ValidateServer(certificate, options.Policy ?? SecurityPolicy.None);
        options.RequiredValidator.CheckHost(server, url.Host);
        options.RequiredValidator.CheckUri(server, endpoint.Server.ApplicationUri);
        return server;
    }

    private static Identity OwnIdentity(ClientOptions options) => options.Certificate?.Invoke()
        ?? throw new InvalidOperationException($"Security needs a {nameof(options.Certificate)}.");

    private static bool RefusesSecurity(ConnectException error) => error.Status
        is StatusCode.BadSecurityPolicyRejected
        or StatusCode.BadSecurityModeRejected
        or StatusCode.BadSecurityModeInsufficient
        or StatusCode.BadSecurityChecksFailed;

    /// <summary>Nothing tells what the server offers, so each allowed policy is tried, the strongest first.</summary>
    private static async Task<EndpointDescription[]> AskSecurelyAsync(
        Route route, byte[] certificate, CancellationToken cancellation)
    {
        var options = route.Options;
        var server = options.RequiredValidator.ValidateServer(certificate, options.Policy ?? SecurityPolicy.None);
        options.RequiredValidator.CheckHost(server, route.Url.Host);

        var refusals = new List<ConnectException>();
        foreach (var (policy, mode) in EndpointChoice.Allowed(options))
        {
            try
            {
                return await AskAsync(route, new(policy, OwnIdentity(options), server), mode, cancellation);
            }
            catch (ConnectException error) when (
                error is { Step: ConnectStep.OpenSecureChannel, Status: not StatusCode.BadTimeout })
            {
                refusals.Add(error);
            }
        }

        // That a policy is not on offer says less than any other refusal.
        var telling = refusals.MinBy(error => error.Status == StatusCode.BadSecurityPolicyRejected)!;
        throw new ConnectException(ConnectStep.DiscoverSecurely, telling.Status, telling.Reason, telling);
    }

    private static async Task<EndpointDescription[]> AskAsync(
        Route route, ChannelSecurity security, MessageSecurityMode mode, CancellationToken cancellation)
    {
        await using var channel = await ClientChannel.OpenAsync(route, security, mode, cancellation);
        var request = new GetEndpointsRequest { EndpointUrl = route.Url.ToString() };
        var response = await ConnectException.During(
            ConnectStep.Dial, channel.SendAsync(request, cancellation: cancellation));
        return response.Endpoints;
    }
}
