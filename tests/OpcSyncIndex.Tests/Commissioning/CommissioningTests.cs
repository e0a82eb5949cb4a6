using System.Text.RegularExpressions;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada;
using static OpcSyncIndex.Tests.Cli;

namespace OpcSyncIndex.Tests.Commissioning;

public sealed class CommissioningTests(ScadaHost host) : IClassFixture<ScadaHost>, IDisposable
{
    private static readonly object[] Tags =
    [
        new { name = "Bus4.MW", unit = "MW", value = 61.25 }, new { name = "Bus12.kW", unit = "kW", value = 48200 }, new { name = "Bus4.kV", unit = "kV", value = 231.5 }, new { name = "=Note", type = "String", value = "x" },
    ];

    private readonly TempFolder _folder = new();

    private string Config => _folder["opcsyncindex.json"];

    public void Dispose() => _folder.Dispose();

    [NeedsFact("node", "npm")]
    public async Task Each_message_leads_to_the_next_step_from_nothing_to_a_checked_configuration()
    {
        await using var scada = await host.StartAsync(new { tags = Tags, trustAll = false, anonymous = false, users = new { ems = "right" } });
        string[] certs = ["--certs", _folder["certs"]], user = ["--user", "ems", "--password-file", _folder.Write("password", "right\r\n")];

        var thumbprint = Regex.Match(await RunAsync(1, ["browse", scada.Url, .. certs, .. user]), @"opcsyncindex certs trust (\w{40})").Groups[1].Value;
        await RunAsync(0, ["certs", "trust", thumbprint, .. certs]);
        Assert.Contains("does not trust our certificate", await RunAsync(1, ["browse", scada.Url, .. certs, .. user]));
        await scada.CallAsync("trustRejected");
        Assert.Contains("--user", await RunAsync(1, ["browse", scada.Url, .. certs]));
        var listing = await RunAsync(0, ["browse", scada.Url, "--unit", "kw", .. certs, .. user]);
        Assert.Matches(@"Grid/Bus12\.kW +48200 +kW +nsu=urn:ems;s=Bus12\.kW\s+1 tags", listing);
        Assert.Contains("\"'=Note\"", await RunAsync(0, ["browse", scada.Url, "--csv", .. certs, .. user]));

        await RunAsync(0, ["init", scada.Url, "--config", Config, "--name", "bus*", .. user]);
        Assert.Equal([("Bus12", 0.001), ("Bus4", 1)], ScadaSettings.File.Load(Config).Groups[0].Substations.Select(tag => (tag.Name, tag.Scale)));
        Assert.DoesNotContain("right", File.ReadAllText(Config));
        await RunAsync(2, ["init", scada.Url, "--config", Config, .. user]);

        await scada.CallAsync("ramp", new { names = new[] { "Bus4.MW", "Bus12.kW" }, period = 200 });
        var report = await RunAsync(0, "check", "--config", Config, "--seconds", "2");
        Assert.Matches(@"Main +Bus12 +yes +Double +Good +[\d.]+ +kW +every 0\.2 s", report);
        Assert.Contains("Ready to run. Failures: 0.", report);

        File.WriteAllText(_folder["password"], "wrong");
        Assert.Contains("password", await RunAsync(1, "check", "--config", Config));
        Assert.Equal(0, await scada.CountAsync("sessions"));
    }

    [NeedsFact("node", "npm")]
    public async Task Check_names_the_cause_of_each_failure()
    {
        await using var scada = await host.StartAsync(new { tags = Tags });
        _folder.Write("opcsyncindex.json", $$"""
            { "Sources": [{ "Name": "ems", "Endpoints": ["{{scada.Url}}", "opc.tcp://127.0.0.1:{{Loopback.FreePort()}}"], "Security": "None" }],
              "Groups": [{ "Name": "N", "Substations": [
                { "Name": "A", "Source": "ems", "Node": "nsu=urn:elsewhere;s=Bus4.MW" }, { "Name": "B", "Source": "ems", "Node": "nsu=urn:ems;s=Bus5.MW" },
                { "Name": "C", "Source": "ems", "Node": "nsu=urn:ems;s==Note" }, { "Name": "D", "Source": "ems", "Node": "ns=2;s=Bus12.kW" }] }] }
            """);

        var report = await RunAsync(1, "check", "--config", Config, "--seconds", "1");

        Assert.All(
            ["N/A: .*Unknown namespace 'urn:elsewhere'.*urn:ems", "N/B: .*Unknown node", "N/C: .*not a single number", "N/D: .*Scale 0.001", "N/D: .*nsu=urn:ems;s=Bus12.kW", "is unreachable", "Failures: 4"],
            pattern => Assert.Matches(pattern, report));
    }

    [Theory]
    [InlineData("Name,Node,Unit,Scale\nBus4,nsu=urn:ems;s=A,MW,\nBus12,nsu=urn:ems;s=B,kW,\n")]
    [InlineData("\uFEFFTags;;\r\n\r\nNode ID;Substation;Scale\r\n\"nsu=urn:ems;s=A\";Bus4;1\r\n;;\r\n\"nsu=urn:ems;s=B\";Bus12;0,001\r\n")]
    [InlineData("node\tunit\nnsu=urn:ems;s=North.Bus4.P\tmegawatt\nnsu=urn:ems;s=North.Bus12.P\tKW")]
    public async Task A_tag_list_is_read_as_people_save_it(string list)
    {
        await RunAsync(0, "init", "opc.tcp://127.0.0.1:4840", "--offline", "--tags", _folder.Write("tags.csv", list), "--config", Config);

        Assert.Equal([("Bus4", 1), ("Bus12", 0.001)], ScadaSettings.File.Load(Config).Groups[0].Substations.Select(tag => (tag.Name, tag.Scale)));
        Assert.True(File.Exists(_folder["opcsyncindex.schema.json"]));
    }

    [Fact]
    public async Task A_tag_list_gives_regions_limits_and_contacts_and_its_other_columns_are_named()
    {
        const string List = "Node;Name;region;Swing limit (MW);MaxMw;Contact;Owner;\n"
            + "i=1;A;East;12,5;;\"Ana; 555\";x;y\ni=2;A;East;;300 MW;;;\ni=3;B;;;;;;\n";
        var told = await RunAsync(0, "init", "opc.tcp://127.0.0.1:4840", "--offline", "--sum", "--tags", _folder.Write("tags.csv", List), "--config", Config);

        Assert.Contains("ignored: 'Owner', column 8.", told);
        Assert.Equal(
            [("East", 12.5, 300, "Ana; 555"), (null, null, null, null)],
            ScadaSettings.File.Load(Config).Groups[0].Substations.Select(one => (one.Region, one.SwingLimitMw, one.MaxMw, one.Contact)));
    }

    [Theory]
    [InlineData("Node;MaxMw\ni=1;1.500\n", "two ways")]
    [InlineData("Node,RampLimitMw\ni=1,5\ni=2,none\n", "line 3")]
    [InlineData("Node;Name\nnsu=urn:ems;s=A;Bus4\n", "line 2")]
    [InlineData("Node,Scale\ni=1,0,001\n", "more cells")]
    [InlineData("Node;Scale\ni=1;1,000\n", "two ways")]
    [InlineData("s=A,Bus4\ns=B,Bus12\n", "header")]
    [InlineData("Node,Group\ni=1,North\ni=2,North\ni=3,north\n", "'north' would have 1")]
    [InlineData("Node,Name\ni=1,A\ni=2,A\n", "also the name")]
    public async Task A_bad_tag_list_is_refused_and_nothing_is_written(string list, string told)
    {
        Assert.Contains(told, await RunAsync(2, "init", "opc.tcp://127.0.0.1:4840", "--offline", "--tags", _folder.Write("tags.csv", list), "--config", Config));
        Assert.False(File.Exists(Config));
    }

    [NeedsFact("node", "npm")]
    public async Task Init_proposes_the_range_of_an_instrument_in_MW_and_a_name_may_be_part_of_a_NodeId()
    {
        object[] tags =
        [
            new { name = "T0", unit = "kW", value = 100, instrumentRange = new { low = -5000, high = 250_000 } },
            new { name = "T1", unit = "MW", value = 1 },
            new { name = "U", unit = "MW", value = 1 },
        ];
        await using var scada = await host.StartAsync(new { tags });
        await RunAsync(0, "init", scada.Url, "--security", "None", "--name", "s=T", "--config", Config);
        var substations = ScadaSettings.File.Load(Config).Groups[0].Substations;
        Assert.Equal(
            [("T0", -5, 250), ("T1", null, null)], substations.Select(one => (one.Name, one.MinMw, one.MaxMw)));
    }
}
