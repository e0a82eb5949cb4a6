using System.Security.Cryptography;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Tests;

namespace OpcSyncIndex.Ua.Tests.Client;

/// <summary>Node.js 20 no longer decrypts PKCS #1 v1.5, so node-opcua cannot be the peer here.</summary>
public sealed class PasswordTokenTests
{
    [Fact]
    public void A_password_is_encrypted_under_the_tokens_own_deprecated_policy_on_an_unsecured_endpoint()
    {
        using var pki = new Pki(new());
        var (server, nonce, request) = (pki.Trust(Pki.Make("server")), SecurityPolicy.NewNonce(), new ActivateSessionRequest());
        var endpoint = new EndpointDescription
        {
            SecurityMode = MessageSecurityMode.None,
            SecurityPolicyUri = SecurityPolicy.None.Uri,
            UserIdentityTokens = [new() { PolicyId = "theirs", TokenType = UserTokenType.UserName, SecurityPolicyUri = "http://opcfoundation.org/UA/SecurityPolicy#Basic128Rsa15" }],
        };

        UserCredentials.Of("ana", "pw").AddTo(request, endpoint, server.Chain, nonce, new() { Validator = pki.Validator() });

        var token = Assert.IsType<UserNameIdentityToken>(request.UserIdentityToken);
        Assert.Equal(("theirs", "http://www.w3.org/2001/04/xmlenc#rsa-1_5"), (token.PolicyId, token.EncryptionAlgorithm));
        using var key = server.OpenKey();
        Assert.Equal([34, 0, 0, 0, (byte)'p', (byte)'w', .. nonce], key.Decrypt(token.Password!, RSAEncryptionPadding.Pkcs1));
    }
}
