using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests.Client;

public sealed class TrustTests : ServerTest
{
    private const int MessageHeaders = 24;

    [Fact]
    public async Task A_server_that_is_no_longer_trusted_loses_its_channel_at_the_next_renewal()
    {
        using var client = Serve(ServerIdentity);
        var options = client.Options with { TokenLifetime = TimeSpan.FromSeconds(3) };
        await using var session = await ClientSession.ConnectAsync(Plant.Server.Url, options);
        client.Store.Move([ServerIdentity.Certificate], TrustFolder.Rejected);
        Assert.Equal(StatusCode.BadCertificateUntrusted, (await session.Channel.Failure.WaitAsync(Wait.Patience)).Status);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Over_an_unsecured_channel_no_user_is_proved_to_the_trusted_certificate_of_another_application(bool byCertificate)
    {
        using var client = Serve(Pki.Make("hmi", "urn:test:hmi"));
        var user = byCertificate ? UserCredentials.Of(Pki.Make("operator")) : UserCredentials.Of("operator", Pki.Password);
        var connecting = ClientSession.ConnectAsync(Plant.Server.Url, client.Unsecured with { User = () => user });
        Assert.Equal(CertificateCheck.Uri, (await Assert.ThrowsAsync<CertificateException>(() => connecting)).Check);
        Assert.Equal(0, Log.Count("operator"));
    }

    [Fact]
    public async Task A_token_policy_that_was_weakened_in_discovery_is_not_used()
    {
        using var client = Serve(ServerIdentity);
        var isWeakened = false;
        using var relay = new Relay(Plant.Port);
        relay.ToClient = chunk =>
        {
            if (isWeakened || chunk is not [(byte)'M', ..])
                return chunk;
            var response = (GetEndpointsResponse)UaReader.ReadResponse(chunk.AsSpan(MessageHeaders));
            foreach (var token in response.Endpoints.SelectMany(endpoint => endpoint.UserIdentityTokens))
                token.SecurityPolicyUri = SecurityPolicy.Basic128Rsa15.Uri;
            isWeakened = true;
            byte[] changed = [.. chunk[..MessageHeaders], .. WireClient.Encode(response)];
            BitConverter.TryWriteBytes(changed.AsSpan(4), changed.Length);
            return changed;
        };

        // Our server takes a password only under the channel's own policy.
        var options = client.Options with { User = () => UserCredentials.Of("operator", Pki.Password) };
        await using var session = await ClientSession.ConnectAsync(EndpointUrl.Parse(relay.Url), options);
        Assert.True(isWeakened);
        Assert.Equal(1, Log.Count("operator with rights Operate"));
    }

    [Fact]
    public void A_revocation_list_counts_as_soon_as_it_can_be_read_and_after_it_is_damaged()
    {
        var authority = Pki.Trust(Pki.Make("authority", uri: null));
        var revoked = Pki.Revoke(Pki.Make("client", issuer: authority), authority);
        var list = Directory.GetFiles(Path.Combine(Pki.Store.Directory, "trusted", "crl")).Single();
        var validator = Pki.Validator();
        using (File.Open(list, FileMode.Open, FileAccess.Read, FileShare.None))
        {
            validator.Validate(revoked.Chain);
            Assert.Contains(list, Assert.Single(Pki.Store.UnreadableRevocationLists()));
            Assert.Equal(1, Log.Count("is ignored"));
        }

        Assert.Equal(CertificateCheck.Revocation, Assert.Throws<CertificateException>(() => validator.Validate(revoked.Chain)).Check);
        Assert.Empty(Pki.Store.UnreadableRevocationLists());

        File.WriteAllText(list, "half a file");
        Assert.Equal(CertificateCheck.Revocation, Assert.Throws<CertificateException>(() => validator.Validate(revoked.Chain)).Check);
        Assert.Single(Pki.Store.UnreadableRevocationLists());
    }

    [Theory]
    [InlineData("SHA1", 2048, "it is signed with SHA-1")]
    [InlineData("MD5", 2048, "it is signed with MD5")]
    [InlineData("SHA256", 1024, "its issuer 'authority' has a key of only 1024 bits")]
    public void A_weak_link_needs_a_waiver(string hash, int issuerKeySize, string told)
    {
        var authority = Pki.Trust(Pki.Make("authority", uri: null, keySize: issuerKeySize));
        var weak = Signed(new(hash), authority);
        var refusal = Assert.Throws<CertificateException>(() => Pki.Validator().Validate(weak.RawData));
        Assert.Contains($"{told}. Mend that, or waive this check with: trust {weak.Thumbprint} --waive Strength", refusal.Message);
        Assert.Equal(weak.Thumbprint, Assert.Single(Pki.Store.List(TrustFolder.Rejected)).Certificate.Thumbprint);

        Pki.Store.Waive(weak, [CertificateCheck.Strength]);
        Pki.Validator().Validate(weak.RawData);
        Assert.Equal(1, Log.Count("The Strength check is waived"));
    }

    [Fact]
    public void A_weak_certificate_that_an_earlier_release_trusted_goes_on_with_a_warning_and_a_new_one_does_not()
    {
        var old = Signed(HashAlgorithmName.SHA1, issuer: null);
        var added = Signed(HashAlgorithmName.SHA1, issuer: null);
        Place("own", ServerIdentity.Certificate);
        Place("trusted", old);
        Pki.Store.Move([added], TrustFolder.Trusted);

        Pki.Validator().Validate(old.RawData);
        Assert.Equal(1, Log.Count($"keep it on purpose with: trust {old.Thumbprint} --waive Strength"));
        Assert.Equal(CertificateCheck.Strength, Assert.Throws<CertificateException>(() => Pki.Validator().Validate(added.RawData)).Check);
        Assert.Equal(added.Thumbprint, Pki.Validator().ValidateServer(added.RawData, SecurityPolicy.Basic256).Thumbprint);
    }

    [Fact]
    public void A_new_directory_inherits_nothing()
    {
        var weak = Signed(HashAlgorithmName.SHA1, issuer: null);
        Place("trusted", weak);
        _ = new OwnCertificate(Pki.Store.Directory, new("Plant", Plant.Uri, []), Clock, Log).Current;
        Assert.Equal(CertificateCheck.Strength, Assert.Throws<CertificateException>(() => Pki.Validator().Validate(weak.RawData)).Check);
    }

    private static X509Certificate2 Signed(HashAlgorithmName hash, Identity? issuer)
    {
        using var key = Pki.Make("client").OpenKey();
        using var signer = issuer?.OpenKey();
        var request = new CertificateRequest("CN=weak", key, hash, RSASignaturePadding.Pkcs1);
        var now = DateTimeOffset.UtcNow;
        var issuerName = issuer?.Certificate.SubjectName ?? request.SubjectName;
        return request.Create(issuerName, new OldSigner(signer ?? key), now.AddDays(-1), now.AddDays(1), [1, .. RandomNumberGenerator.GetBytes(8)]);
    }

    private void Place(string folder, X509Certificate2 certificate)
    {
        var directory = Directory.CreateDirectory(Path.Combine(Pki.Store.Directory, folder, "certs"));
        File.WriteAllBytes(Path.Combine(directory.FullName, "one.der"), certificate.RawData);
    }

    private TestClient Serve(Identity server)
    {
        Start(options => options with { Security = Pki.Secure(server), AnonymousRights = Rights.Read }, TimeProvider.System);
        var client = new TestClient();
        client.Store.Move([server.Certificate], TrustFolder.Trusted);
        Pki.Trust(client.Own.Current);
        return client;
    }

    /// <summary>The framework's own signer refuses the old hashes.</summary>
    private sealed class OldSigner(RSA key) : X509SignatureGenerator
    {
        public override byte[] GetSignatureAlgorithmIdentifier(HashAlgorithmName hashAlgorithm)
        {
            byte number = hashAlgorithm.Name switch { "MD5" => 4, "SHA1" => 5, _ => 11 };
            return [0x30, 0x0D, 0x06, 0x09, 0x2A, 0x86, 0x48, 0x86, 0xF7, 0x0D, 0x01, 0x01, number, 0x05, 0x00];
        }

        public override byte[] SignData(byte[] data, HashAlgorithmName hashAlgorithm) => key.SignData(data, hashAlgorithm, RSASignaturePadding.Pkcs1);

        protected override PublicKey BuildPublicKey() => new(key);
    }
}
