using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Turns a UserIdentityToken into a user (Part 4, 7.41). The token's type decides; its PolicyId adds nothing, and some
/// clients guess it.
/// </summary>
internal sealed class Authenticator(UaServerOptions options)
{
    public bool IsOperator(User user)
    {
        var rights = user.IsAnonymous ? user.Rights : options.Security?.Users?.RightsOf(user.Name);
        return rights == Rights.Operate;
    }

    public async Task<User> SignInAsync(Connection connection, Session session, ActivateSessionRequest request)
    {
        var policy = DiscoveryServices.TokenPolicy(connection.Security.Policy);
        var user = (request.UserIdentityToken, options.Security) switch
        {
            (null or AnonymousIdentityToken, _) when options.AnonymousRights == Rights.None =>
                throw new UaException(StatusCode.BadIdentityTokenRejected, "Anonymous users are not allowed"),
            (null or AnonymousIdentityToken, _) => User.Anonymous(options.AnonymousRights),
            (UserNameIdentityToken token, { Users: { } users }) =>
                await ByPasswordAsync(connection, session, policy, token, users),
            (X509IdentityToken token, { Users: { } users } security) =>
                ByCertificate(session, policy, token, request.UserTokenSignature, users, security.Validator),
            _ => throw new UaException(StatusCode.BadIdentityTokenInvalid, "This kind of user token is not offered"),
        };
        if (user.Rights == Rights.None)
            throw new UaException(StatusCode.BadUserAccessDenied, $"User {user.Name} has no role");
        return user;
    }

    private static User ByCertificate(
        Session session,
        SecurityPolicy policy,
        X509IdentityToken token,
        SignatureData proof,
        IUserDirectory users,
        CertificateValidator validator)
    {
        if (CertificateChain.Leaf(token.CertificateData).IsEmpty)
            throw new UaException(StatusCode.BadIdentityTokenInvalid, "The user token holds no certificate");
        var chain = CertificateChain.Parse(token.CertificateData);
        var leaf = chain[0];
        if (!SessionProofs.Verify(policy, leaf, session.ServerIdentity!, session.Nonce, proof))
        {
            throw new UaException(
                StatusCode.BadUserSignatureInvalid,
                $"The user does not hold the key of certificate '{leaf.CommonName}'");
        }

        var user = users.Find(leaf) ?? throw new UaException(
            StatusCode.BadIdentityTokenRejected, $"No user has certificate '{leaf.CommonName}' ({leaf.Thumbprint})");
        try
        {
            validator.ValidateUser(chain);
            return user;
        }
        catch (CertificateException failure)
        {
            throw new UaException(StatusCode.BadIdentityTokenRejected, failure.Reason);
        }
    }

    private static async Task<User> ByPasswordAsync(
        Connection connection,
        Session session,
        SecurityPolicy policy,
        UserNameIdentityToken token,
        IUserDirectory users)
    {
        if (string.IsNullOrEmpty(token.UserName) || token.EncryptionAlgorithm != policy.EncryptionAlgorithm)
        {
            throw new UaException(
                StatusCode.BadIdentityTokenInvalid, $"A user needs a name, and a password encrypted under {policy}");
        }

        string? Decrypt() =>
            SessionProofs.DecryptPassword(policy, session.ServerIdentity!, token.Password, session.Nonce);
        var user = await users.VerifyAsync(connection.RemoteAddress, token.UserName, Decrypt, connection.Closing);
        return user ?? throw new UaException(
            StatusCode.BadUserAccessDenied,
            $"Unknown user or wrong password for '{PeerText.Printable(token.UserName, 80)}'");
    }
}
