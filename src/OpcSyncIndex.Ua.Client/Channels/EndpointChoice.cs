using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Chooses the strongest endpoint that the options allow. It never settles for less.</summary>
internal static class EndpointChoice
{
    private const int MostListed = 20;

    /// <summary>The security that the options allow, strongest first.</summary>
    public static IEnumerable<(SecurityPolicy Policy, MessageSecurityMode Mode)> Allowed(ClientOptions options)
    {
        if (options.Mode == MessageSecurityMode.None)
            return [(SecurityPolicy.None, MessageSecurityMode.None)];
        if (options.Policy is { } only)
            return [(only, options.Mode)];
        return AtLeast(options.Mode, SecurityPolicy.Secure);
    }

    /// <exception cref="ConnectException">None has the security, or takes the user.</exception>
    public static EndpointDescription Choose(EndpointDescription[] endpoints, ClientOptions options, UserTokenType user)
    {
        var offered = Array.FindAll(endpoints, IsOverTcp);
        var fit = With(Allowed(options), offered);
        if (fit.Length == 0)
            throw NoneFits(offered, options);
        return Array.Find(fit, endpoint => UserCredentials.PoliciesFor(endpoint, user).Any())
            ?? throw NoneTakes(user, fit);
    }

    private static bool IsOverTcp(EndpointDescription endpoint) =>
        string.IsNullOrEmpty(endpoint.TransportProfileUri)
            || endpoint.TransportProfileUri == EndpointUrl.TransportProfile;

    private static IEnumerable<(SecurityPolicy, MessageSecurityMode)> AtLeast(
        MessageSecurityMode least, IReadOnlyList<SecurityPolicy> policies) =>
        from mode in (MessageSecurityMode[])[MessageSecurityMode.SignAndEncrypt, MessageSecurityMode.Sign]
        where mode >= least
        from policy in policies
        select (policy, mode);

    private static EndpointDescription[] With(
        IEnumerable<(SecurityPolicy Policy, MessageSecurityMode Mode)> securities, EndpointDescription[] offered) =>
    [
        .. from security in securities
           from endpoint in offered
           where endpoint.SecurityPolicyUri == security.Policy.Uri && endpoint.SecurityMode == security.Mode
           select endpoint,
    ];

    private static ConnectException NoneFits(EndpointDescription[] offered, ClientOptions options)
    {
        var wanted = options.Policy is null
            ? $"{options.Mode} under a current policy"
            : $"{options.Mode}/{options.Policy}";
        if (options.Mode == MessageSecurityMode.None)
            wanted = "None";
        var reason =
            $"No endpoint has security {wanted}; the server offers {Listed(offered.Select(Discovery.Describe))}";

        // An old policy is worth a mention only where there is no current one.
        var hasCurrent = With(AtLeast(MessageSecurityMode.Sign, SecurityPolicy.Secure), offered).Length > 0;
        var deprecated = With(AtLeast(MessageSecurityMode.Sign, SecurityPolicy.Deprecated), offered);
        return new ConnectException(ConnectStep.ChooseEndpoint, StatusCode.BadSecurityPolicyRejected, reason)
        {
            DeprecatedOffer = hasCurrent ? null : deprecated.FirstOrDefault(),
        };
    }

    private static ConnectException NoneTakes(UserTokenType user, EndpointDescription[] fit)
    {
        var tokens = fit.SelectMany(endpoint => endpoint.UserIdentityTokens);
        var policies = (
            from endpoint in fit
            from token in endpoint.UserIdentityTokens
            where token.TokenType == user
            select Discovery.NameOfPolicy(UserCredentials.PolicyUriOf(token, endpoint))).ToList();
        if (policies.Count == 0)
        {
            var kinds = Listed(tokens.Select(token => token.TokenType.ToString()));
            return new(
                ConnectStep.SignIn,
                StatusCode.BadIdentityTokenRejected,
                $"The server takes no user of the kind {user}, only {kinds}");
        }

        var reason = $"The server offers users of the kind {user} only under the policy {Listed(policies)}, "
            + "with which we cannot prove one";
        return new(ConnectStep.SignIn, StatusCode.BadSecurityPolicyRejected, reason);
    }

    private static string Listed(IEnumerable<string> names) =>
        string.Join(", ", names.Distinct().Take(MostListed).DefaultIfEmpty("none"));
}
