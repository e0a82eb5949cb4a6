using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using OpcSyncIndex.Tests.Service;

namespace OpcSyncIndex.Tests.Web;

public sealed class RouteTests
{
    [Fact]
    public async Task Routes_health_and_metrics_tell_the_state_and_refuse_what_is_wrong()
    {
        const string Name = "N\\o \"r/t&h\"";
        await using var grid = new Grid();
        using var relay = new Relay(grid.Port) { Refuses = true };
        using var site = grid.Install(relay.Url);
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{Loopback.FreePort()}") };
        (site.Settings["Web"]!["Url"], site.Group["Name"]) = (http.BaseAddress.ToString(), Name);
        var group = $"group={Uri.EscapeDataString(Name)}";
        await site.StartAsync();
        await site.LoggedAsync("The page is at");
        async Task<JsonNode> JsonAsync(string route) => JsonNode.Parse(await http.GetStringAsync(route))!;

        Assert.Equal("live\n", await http.GetStringAsync("/health/live"));
        Assert.Equal(503, await StatusAsync(http, "/health/ready"));
        Assert.True((bool)(await JsonAsync("/api/status"))["groups"]![0]!["stale"]!);
        Assert.DoesNotContain("group_synchronization_index{", await http.GetStringAsync("/metrics"));

        relay.Refuses = false;
        await Wait.Until(async () => (string?)(await JsonAsync("/api/status"))["groups"]![0]!["state"] == "monitoring");
        Assert.Equal("ready\n", await http.GetStringAsync("/health/ready"));
        var tags = (await JsonAsync($"/api/group?{group}"))["tags"]!.AsArray();
        Assert.Equal(Grid.Names, tags.Select(tag => (string?)tag!["substation"]));
        Assert.Equal(1, tags.Sum(tag => (double)tag!["participation"]!), 0.001);
        await Wait.Until(async () => (await JsonAsync($"/api/plots?{group}&substation=Bus12"))["panels"]![0]!["series"]!.AsArray().Single()!["y"]!.AsArray().Any(y => (double?)y > 100));

        var metrics = await http.GetStringAsync("/metrics");
        Assert.Contains("opcsyncindex_certificate_problem 0", metrics);
        Assert.Contains("opcsyncindex_audit_entries_left_out_total{kind=\"Noise\"} 0", metrics);
        Assert.Contains("""opcsyncindex_group_armed{group="N\\o \"r/t&h\""} 1""", metrics);
        Assert.All(metrics.TrimEnd().Split('\n'), line => Assert.Matches("""^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="([^"\\]|\\["\\n])*",?)+\})? -?[\d.]+([eE][-+]?\d+)?)$""", line));
        var manual = await File.ReadAllTextAsync(Repository.PathOf("docs/page.md"));
        Assert.All(metrics.Split('\n').Where(line => line.StartsWith("# TYPE", StringComparison.Ordinal)), line => Assert.Contains($"`{line.Split(' ')[2]["opcsyncindex_".Length..]}`", manual));

        (string Route, int Status)[] refused =
        [
            ("/nothing", 404), ("/api/group", 400), ("/api/group?group=South", 404), ($"/api/plots?{group}&substation=Bus99", 404),
            ($"/api/plots?{group}&from=yesterday", 400), ($"/api/episodes?{group}&to=0001-01-01", 400), ($"/api/episodes.csv?{group}&from=2030-01-02&to=2030-01-01", 400),
            ($"/api/plots?{group}&resume=1999-01-01", 400), ($"/api/plots?{group}{string.Concat("abcdefg".Select(name => $"&substation={name}"))}", 400),
        ];
        foreach (var (route, status) in refused)
            Assert.Equal((route, status), (route, await StatusAsync(http, route)));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await http.DeleteAsync("/api/status")).StatusCode);
        Assert.StartsWith("default-src 'none'", (await http.GetAsync("/")).Headers.GetValues("Content-Security-Policy").Single());
        http.DefaultRequestHeaders.Host = "localhost.example";
        Assert.Equal(421, await StatusAsync(http, "/api/status"));
    }

    [Fact]
    public async Task The_page_follows_the_configuration_and_cannot_stop_the_service()
    {
        await using var grid = new Grid();
        using var site = grid.Install();
        var (taken, free) = (Loopback.FreePort(), Loopback.FreePort());
        using var other = new TcpListener(IPAddress.Loopback, taken);
        other.Start();
        site.Settings["Web"]!["Url"] = $"http://127.0.0.1:{taken}";
        await site.StartAsync();
        await site.LoggedAsync("Free the port");

        using var http = new HttpClient { BaseAddress = new($"http://localhost:{free}") };
        site.Settings["Web"]!["Url"] = $"http://localhost:{free}";
        site.Save();
        await site.LoggedAsync("The page is at");
        await Wait.Until(async () => await StatusAsync(http, "/health/ready") == 200);

        site.Settings["Web"]!["Url"] = null;
        site.Save();
        await site.LoggedAsync("is closed");
        await Assert.ThrowsAsync<HttpRequestException>(() => http.GetAsync("/"));
    }

    [Fact]
    public async Task Https_needs_a_login_for_all_but_the_probes()
    {
        await using var grid = new Grid();
        using var site = grid.Install();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=page", key, HashAlgorithmName.SHA256).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(10));
        using var http = new HttpClient(new HttpClientHandler { ServerCertificateCustomValidationCallback = (_, shown, _, _) => certificate.Thumbprint == shown?.Thumbprint });
        http.BaseAddress = new($"https://127.0.0.1:{Loopback.FreePort()}");
        site.Settings["Web"] = new JsonObject
        {
            ["Url"] = http.BaseAddress.ToString(),
            ["CertificateFile"] = site.Folder.Write("page.pem", certificate.ExportCertificatePem()),
            ["KeyFile"] = site.Folder.Write("page.key", "not a key"),
        };
        Assert.Equal(0, (await site.CommandAsync("users", "add", "ana", "--password-file", site.Folder.Write("password", "grün:und lang"))).Status);
        await site.StartAsync();
        await site.LoggedAsync("Web.KeyFile its key");
        site.Folder.Write("page.key", key.ExportPkcs8PrivateKeyPem());
        await site.LoggedAsync("The page is at");
        void SignIn(string credentials) => http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(credentials)));

        Assert.Equal(200, await StatusAsync(http, "/health/live"));
        foreach (var route in (string[])["/", "/metrics", "/api/status", "/api/episodes.csv?group=North"])
            Assert.Equal("Basic", (await http.GetAsync(route)).Headers.WwwAuthenticate.Single().Scheme);
        SignIn("ana:wrong");
        Assert.Equal(401, await StatusAsync(http, "/metrics"));

        SignIn("ana:grün:und lang");
        Assert.All(await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => StatusAsync(http, "/metrics"))), status => Assert.Equal(200, status));
        Assert.Matches("\"use\":\"page\"[^}]*expires soon", await http.GetStringAsync("/api/status"));

        await site.CommandAsync("users", "role", "ana", "--role", "none");
        Assert.Equal(401, await StatusAsync(http, "/metrics"));

        // Each of these lines is one run of the slow hash.
        await Wait.Until(() => site.Log.Split("is refused").Length == 3);
        Assert.Single(site.Log.Split('\n'), line => line.Contains("ana signed in"));
    }

    [Fact]
    public async Task Behind_a_named_proxy_everyone_signs_in_whatever_host_they_write()
    {
        await using var grid = new Grid();
        using var site = grid.Install();
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{Loopback.FreePort()}") };
        site.Settings["Web"]!["Url"] = http.BaseAddress.ToString();
        site.Settings["Web"]!["HostNames"] = new JsonArray("sync.example");
        await site.CommandAsync("users", "add", "ana", "--password-file", site.Folder.Write("password", "long enough"));
        await site.StartAsync(until: "The page is at");

        (string, int)[] answers = [("other.example", 421), ("localhost", 401), ("Sync.example:443", 401)];
        foreach (var (host, status) in answers)
        {
            http.DefaultRequestHeaders.Host = host;
            Assert.Equal((host, status), (host, await StatusAsync(http, "/api/status")));
        }

        http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String("ana:long enough"u8));
        Assert.Equal(200, await StatusAsync(http, "/api/status"));
    }

    [Fact]
    public void A_download_past_its_limit_is_refused_in_a_sentence()
    {
        using var file = new OpcSyncIndex.Web.Page.Download(mostBytes: 1 << 20);
        file.Write(new byte[1 << 20]);
        var refusal = Assert.Throws<OpcSyncIndex.Web.Page.RefusalException>(() => file.WriteByte(0));
        Assert.Equal(400, refusal.Status);
        Assert.Contains("limit of 1 MB", refusal.Message);
    }

    private static async Task<int> StatusAsync(HttpClient http, string route)
    {
        using var response = await http.GetAsync(route);
        return (int)response.StatusCode;
    }
}
