using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Ua.Certificates;

namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class CertificateTests : ServerTest
{
    [Fact]
    public void The_first_start_makes_a_certificate_that_later_starts_keep()
    {
        using var folder = new TempFolder();
        Identity Load() => new OwnCertificate(folder.Path, new("Plant", Plant.Uri, ["ems.example", "10.0.0.5"]), Clock, Log).Current;
        var made = Load().Certificate;
        Assert.Equal(made.Thumbprint, Load().Certificate.Thumbprint);
        Assert.Equal([Plant.Uri], made.ApplicationUris);
        Assert.Equal(["10.0.0.5", "ems.example"], made.Hosts.Order());
        Assert.Equal(
            X509KeyUsageFlags.DigitalSignature | X509KeyUsageFlags.NonRepudiation | X509KeyUsageFlags.KeyEncipherment | X509KeyUsageFlags.DataEncipherment | X509KeyUsageFlags.KeyCertSign,
            made.Extensions.OfType<X509KeyUsageExtension>().Single().KeyUsages);
        Assert.False(made.Extensions.OfType<X509BasicConstraintsExtension>().Single().CertificateAuthority);
        Assert.Equal(["1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.2"], made.Extensions.OfType<X509EnhancedKeyUsageExtension>().Single().EnhancedKeyUsages.Cast<Oid>().Select(usage => usage.Value));
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(folder["own/private/plant.pem"]));
    }

    [Fact]
    public async Task An_unknown_client_is_kept_in_rejected_and_moving_its_file_lets_it_in()
    {
        StartSecure();
        var identity = Pki.Make("client");
        Assert.Equal(StatusCode.BadSecurityChecksFailed, await RefusalOf(Open(identity: identity)));
        Assert.Equal(1, Log.Count($"trust {identity.Certificate.Thumbprint}"));
        Pki.Store.CreateFolders();
        File.Move(Pki.Store.List(TrustFolder.Rejected).Single().File, Path.Combine(Pki.Store.Directory, "trusted", "certs", "client.der"));
        await SignIn(identity: identity);
    }

    [Fact]
    public void Strangers_cannot_fill_the_rejected_folder()
    {
        var validator = Pki.Validator();
        for (var count = 0; count < TrustStore.MaxRejected + 3; count++)
            Assert.Throws<CertificateException>(() => validator.Validate(Pki.Make("stranger").Chain));
        Assert.Equal(TrustStore.MaxRejected, Pki.Store.List(TrustFolder.Rejected).Count);
    }

    [Fact]
    public void Each_failure_names_its_step()
    {
        var authority = Pki.Trust(Pki.Make("authority", uri: null));
        var forged = Pki.Make("forged", issuer: authority).Certificate.RawData;
        forged[^1] ^= 1;
        (CertificateCheck Step, byte[] Field)[] cases =
        [
            (CertificateCheck.Chain, Pki.Make("orphan", issuer: Pki.Make("unknown authority", uri: null, keySize: 1024)).Certificate.RawData),
            (CertificateCheck.Signature, forged),
            (CertificateCheck.KeyLength, Pki.Make("short", keySize: 1024, issuer: authority).Chain),
            (CertificateCheck.Trust, Pki.Make("stranger").Chain),
            (CertificateCheck.Dates, Pki.Make("expired", issuer: authority, daysLeft: -1).Chain),
            (CertificateCheck.Usage, Pki.Make("signer", issuer: authority, usage: X509KeyUsageFlags.DigitalSignature).Chain),
            (CertificateCheck.Revocation, Pki.Revoke(Pki.Make("revoked", issuer: authority), authority).Chain),
        ];
        Assert.All(cases, refused => Assert.Contains($"failed the {refused.Step} check", Assert.Throws<CertificateException>(() => Pki.Validator().Validate(refused.Field)).Message));
        var good = Pki.Validator().Validate(Pki.Make("good", issuer: authority).Chain);
        Assert.Equal(CertificateCheck.HostName, Assert.Throws<CertificateException>(() => Pki.Validator().CheckHost(good, "ems")).Check);
        Assert.Equal(CertificateCheck.Uri, Assert.Throws<CertificateException>(() => Pki.Validator().CheckUri(good, "urn:other")).Check);
    }

    [Fact]
    public async Task A_waiver_is_for_one_check_of_one_client_and_is_logged()
    {
        StartSecure();
        var (waived, other) = (Pki.Trust(Pki.Make("waived", daysLeft: -1)), Pki.Trust(Pki.Make("other", daysLeft: -1)));
        Pki.Store.Waive(waived.Certificate, [CertificateCheck.Dates]);
        var client = await SignIn(identity: waived);
        Assert.Equal(1, Log.Count("The Dates check is waived"));
        Assert.Equal(StatusCode.BadCertificateUriInvalid, await RefusalOf(client.CreateSessionAsync(request => request.ClientDescription.ApplicationUri = "urn:other")));
        Assert.Equal(StatusCode.BadCertificateTimeInvalid, await RefusalOf(Open(identity: other)));
    }

    [Fact]
    public async Task A_revocation_ends_an_open_channel_at_its_next_renewal()
    {
        StartSecure();
        var authority = Pki.Trust(Pki.Make("authority", uri: null));
        var identity = Pki.Make("client", issuer: authority);
        var client = await SignIn(identity: identity);
        Pki.Revoke(identity, authority);
        Assert.Equal(StatusCode.BadSecurityChecksFailed, await RefusalOf(client.OpenAsync(SecurityTokenRequestType.Renew)));
    }

    [NeedsTheory("openssl")]
    [InlineData("sha256", "rsa_pss_saltlen:max")]
    [InlineData("sha256", "rsa_pss_saltlen:digest")]
    [InlineData("sha512", "rsa_pss_saltlen:0")]
    [InlineData("sha1", "rsa_pss_saltlen:20")]
    [InlineData("sha384", "rsa_mgf1_md:sha256")]
    public async Task A_list_signed_with_PSS_is_verified_by_its_own_parameters_and_a_forged_one_is_reported(
        string hash, string option)
    {
        using var folder = new TempFolder();
        var authority = Pki.Trust(Pki.Make("authority", uri: null));
        var client = Pki.Make("client", issuer: authority);
        using var key = authority.OpenKey();
        folder.Write("ca.key", key.ExportPkcs8PrivateKeyPem());
        folder.Write("ca.pem", authority.Certificate.ExportCertificatePem());
        var serial = client.Certificate.SerialNumber;
        folder.Write("index", $"R\t490101000000Z\t250101000000Z\t{serial}\tunknown\t/CN=client\n");
        folder.Write("ca.cnf", "[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_crl_days=9\n");
        var arguments = "ca -gencrl -config ca.cnf -cert ca.pem -keyfile ca.key -out list.pem "
            + $"-md {hash} -sigopt rsa_padding_mode:pss -sigopt {option}";
        var start = new ProcessStartInfo("openssl", arguments) { WorkingDirectory = folder.Path };
        using var openssl = Process.Start(start)!;
        await openssl.WaitForExitAsync();

        Pki.Store.CreateFolders();
        var list = CertificateFiles.ReadDer(folder["list.pem"], "X509 CRL").Single();
        var file = Path.Combine(Pki.Store.Directory, "trusted", "crl", "list.crl");
        await File.WriteAllBytesAsync(file, list);
        var refusal = Assert.Throws<CertificateException>(() => Pki.Validator().Validate(client.Chain));
        Assert.Equal(CertificateCheck.Revocation, refusal.Check);
        Assert.Empty(Pki.Store.UnreadableRevocationLists());

        File.Delete(file);
        list[^1] ^= 1;
        await File.WriteAllBytesAsync(Path.ChangeExtension(file, "der"), list);
        Pki.Validator().Validate(client.Chain);
        Assert.Contains("list.der is not that of 'authority'", Assert.Single(Pki.Store.UnreadableRevocationLists()));
        Assert.Equal(1, Log.Count("list.der is not that of"));
    }
}
