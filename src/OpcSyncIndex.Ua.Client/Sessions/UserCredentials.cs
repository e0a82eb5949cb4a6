using System.Text;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Ua.Client;

/// <summary>Whom a session is for, and how that is proved (Part 4, 7.41).</summary>
public sealed class UserCredentials
{
    private string? _name;
    private string? _password;
    private Identity? _identity;

    private UserCredentials(UserTokenType type) => Type = type;

    public static UserCredentials Anonymous { get; } = new(UserTokenType.Anonymous);

    internal UserTokenType Type { get; }

    public static UserCredentials Of(string name, string password) =>
        new(UserTokenType.UserName) { _name = name, _password = password };

    public static UserCredentials Of(Identity identity) => new(UserTokenType.Certificate) { _identity = identity };

    /// <summary>
    /// The endpoint's ways to present such a user, strongest first. A token without a policy of its own has the
    /// channel's.
    /// </summary>
    internal static IEnumerable<(string? Id, SecurityPolicy Policy)> PoliciesFor(
        EndpointDescription endpoint, UserTokenType type) =>
        from token in endpoint.UserIdentityTokens
        where token.TokenType == type
        let uri = PolicyUriOf(token, endpoint)
        let policy = type == UserTokenType.Anonymous ? SecurityPolicy.None : SecurityPolicy.Find(uri)
        where policy is not null && (type != UserTokenType.Certificate || MaySignUnder(policy, endpoint))
        orderby SecurityPolicy.Secure.Contains(policy) descending,
            policy == SecurityPolicy.None,
            uri != endpoint.SecurityPolicyUri
        select (token.PolicyId, policy);

    internal static string? PolicyUriOf(UserTokenPolicy token, EndpointDescription endpoint) =>
        string.IsNullOrEmpty(token.SecurityPolicyUri) ? endpoint.SecurityPolicyUri : token.SecurityPolicyUri;

    /// <summary>
    /// Whether the proof is made for the server's certificate, whose holder can then read or replay it.
    /// </summary>
    internal bool IsProvedToCertificate(EndpointDescription endpoint) =>
        PoliciesFor(endpoint, Type).First().Policy != SecurityPolicy.None;

    /// <param name="serverCertificate">The caller has checked it.</param>
    internal void AddTo(
        ActivateSessionRequest request,
        EndpointDescription endpoint,
        byte[]? serverCertificate,
        byte[]? serverNonce,
        ClientOptions options)
    {
        var (id, policy) = PoliciesFor(endpoint, Type).First();
        request.UserIdentityToken = Type switch
        {
            UserTokenType.Anonymous => new AnonymousIdentityToken { PolicyId = id },
            UserTokenType.Certificate =>
                new X509IdentityToken { PolicyId = id, CertificateData = _identity!.Certificate.RawData },
            _ when policy != SecurityPolicy.None => new UserNameIdentityToken
            {
                PolicyId = id,
                UserName = _name,

                Password = SessionProofs.EncryptPassword(
                    policy, CertificateChain.Parse(serverCertificate)[0], _password!, serverNonce),
                EncryptionAlgorithm = policy.EncryptionAlgorithm,
            },
            _ when endpoint.SecurityMode == MessageSecurityMode.SignAndEncrypt || options.AllowPlainTextPassword =>
                new UserNameIdentityToken
                {
                    PolicyId = id,
                    UserName = _name,
                    Password = Encoding.UTF8.GetBytes(_password!),
                },
            _ => throw new ConnectException(
                ConnectStep.SignIn,
                StatusCode.BadSecurityModeInsufficient,
                "The server wants the password in plain text"),
        };
        if (_identity is not null)
            request.UserTokenSignature = SessionProofs.Sign(policy, _identity, serverCertificate, serverNonce);
    }

    /// <summary>We sign with SHA-1 only where the channel does, which somebody has then asked for by name.</summary>
    private static bool MaySignUnder(SecurityPolicy policy, EndpointDescription endpoint) => policy.IsDeprecated
        ? SecurityPolicy.Find(endpoint.SecurityPolicyUri) is { IsDeprecated: true }
        : policy != SecurityPolicy.None;
}
