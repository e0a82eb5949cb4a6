using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Time.Testing;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Users;
using OpcSyncIndex.Scada;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Certificates;
using static OpcSyncIndex.Tests.Cli;

namespace OpcSyncIndex.Tests.Commissioning;

public sealed class AdministrationTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly LogBook _log = new();
    private readonly string[] _config;

    public AdministrationTests() => _config = ["--config", _folder.Write("c.json", """
        { "Sources": [{ "Name": "s", "Endpoints": ["opc.tcp://127.0.0.1"] }],
          "Groups": [{ "Name": "g", "Substations": [{ "Name": "a", "Source": "s", "Node": "i=1" }, { "Name": "b", "Source": "s", "Node": "i=2" }] }] }
        """)];

    private ServiceSettings Settings => ScadaSettings.File.Load(_config[1]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Users_take_effect_in_a_running_store()
    {
        var store = new UserStore(Settings.DataDirectory, _log);
        var peer = Peer();
        Assert.Equal(Role.None, store.RoleOf("ada"));

        await RunWithInputAsync("correct horse\n", 0, ["users", "add", "ada", "--role", "operator", .. _config]);
        await RunAsync(0, ["users", "add", "hmi", "--certificate", peer.File!, .. _config]);
        await RunWithInputAsync("short\n", 2, ["users", "password", "ada", .. _config]);
        Assert.Equal(Role.Operator, store.Verify("ada", "correct horse")?.Role);
        Assert.Null(store.Verify("ada", "wrong") ?? store.Verify("hmi", ""));
        Assert.True(store.Find(peer.Current.Certificate.RawData) is { Name: "hmi", Role: Role.Viewer });
        Assert.DoesNotContain("horse", File.ReadAllText(store.File));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(store.File) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));

        await RunAsync(0, ["users", "role", "hmi", "--role", "operator", .. _config]);
        await RunAsync(0, ["users", "remove", "ada", .. _config]);
        Assert.Equal((Role.None, Role.Operator), (store.RoleOf("ada"), store.RoleOf("hmi")));
        Assert.Matches("hmi +Operator +certificate", await RunAsync(0, ["users", "list", .. _config]));

        File.WriteAllText(store.File, "{");
        Assert.Equal(Role.None, store.RoleOf("hmi"));
        Assert.Contains("damaged", await RunAsync(1, ["users", "remove", "hmi", .. _config]));
    }

    [Fact]
    public async Task Trust_waivers_and_rejection_take_effect_in_a_running_validator()
    {
        var (validator, peer) = (new ApplicationCertificates(Settings, TimeProvider.System, _log).Validator, Peer().Current);
        var thumbprint = peer.Certificate.Thumbprint;
        Assert.Contains($"opcsyncindex certs trust {thumbprint} --config ", Assert.Throws<CertificateException>(() => validator.Validate(peer.Chain)).Message);
        Assert.Matches($"rejected +{thumbprint}", await RunAsync(0, ["certs", "list", .. _config]));

        await RunAsync(0, ["certs", "trust", thumbprint[..8].ToLowerInvariant(), .. _config]);
        Assert.Equal(StatusCode.BadCertificateHostNameInvalid, Assert.Throws<CertificateException>(() => validator.CheckHost(validator.Validate(peer.Chain), "elsewhere")).Status);
        await RunAsync(0, ["certs", "trust", thumbprint, "--waive", "hostname", .. _config]);
        validator.CheckHost(peer.Certificate, "elsewhere");

        await RunAsync(0, ["certs", "reject", thumbprint, .. _config]);
        Assert.Throws<CertificateException>(() => validator.Validate(peer.Chain));
        await RunAsync(2, ["certs", "trust", "0000000000", .. _config]);
    }

    [Fact]
    public async Task A_CAs_answer_to_our_request_replaces_our_certificate_and_its_list_revokes_it()
    {
        var certificates = new ApplicationCertificates(Settings, TimeProvider.System, _log);
        await RunAsync(0, ["certs", "request", "--out", _folder["our.csr"], .. _config]);
        using var key = RSA.Create(2048);
        var root = new CertificateRequest("CN=Plant CA", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1) { CertificateExtensions = { X509BasicConstraintsExtension.CreateForCertificateAuthority() } };
        var now = DateTimeOffset.UtcNow;
        using var authority = root.CreateSelfSigned(now.AddDays(-2), now.AddYears(2));
        using var issued = CertificateRequest.LoadSigningRequestPem(File.ReadAllText(_folder["our.csr"]), HashAlgorithmName.SHA256, CertificateRequestLoadOptions.UnsafeLoadCertificateExtensions, RSASignaturePadding.Pkcs1)
            .Create(authority, now.AddDays(-1), now.AddYears(1), [1]);
        _folder.Write("certs/own/certs/issued.pem", issued.ExportCertificatePem());
        await RunAsync(0, ["certs", "trust", _folder.Write("ca.pem", authority.ExportCertificatePem()), .. _config]);

        Assert.Empty(certificates.Findings());
        Assert.Equal(issued.Thumbprint, certificates.Validator.Validate(certificates.Own.Current.Chain).Thumbprint);

        var revocations = new CertificateRevocationListBuilder();
        revocations.AddEntry(issued);
        File.WriteAllBytes(_folder["certs/trusted/crl/ca.crl"], revocations.Build(authority, 1, now.AddDays(1), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));
        Assert.Equal(StatusCode.BadCertificateRevoked, Assert.Throws<CertificateException>(() => certificates.Validator.Validate(issued.RawData)).Status);
    }

    [Fact]
    public async Task Findings_give_both_values_and_renewal_keeps_our_uri()
    {
        var first = new ApplicationCertificates(Settings, TimeProvider.System, _log);
        Assert.Empty(first.Findings());
        var before = first.Own.Current.Certificate.Thumbprint;

        var changed = Settings with { Server = new() { ApplicationUri = "urn:new", HostNames = ["ems.example"] } };
        var findings = new ApplicationCertificates(changed, new FakeTimeProvider(DateTimeOffset.UtcNow + OwnCertificate.Validity - TimeSpan.FromDays(29)), _log).Findings();
        Assert.Collection(findings, uri => Assert.Contains($"urn:new, but our certificate is for {first.ApplicationUri}", uri), host => Assert.Contains("ems.example", host), end => Assert.Contains("expires on", end));

        await RunAsync(0, ["certs", "renew", .. _config]);
        Assert.NotEqual(before, first.Own.Current.Certificate.Thumbprint);
        Assert.Equal([first.ApplicationUri], first.Own.Current.Certificate.ApplicationUris);
    }

    private OwnCertificate Peer()
    {
        var peer = new OwnCertificate(_folder["peer"], new("Peer", "urn:peer", ["peer"]), TimeProvider.System, _log);
        peer.Renew();
        return peer;
    }
}
