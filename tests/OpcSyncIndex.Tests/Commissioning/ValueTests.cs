using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada;
using static OpcSyncIndex.Tests.Cli;

namespace OpcSyncIndex.Tests.Commissioning;

/// <summary>Tags whose values are not plain numbers, and substations with several.</summary>
public sealed class ValueTests(ScadaHost host) : IClassFixture<ScadaHost>, IDisposable
{
    private static readonly object[] Tags =
    [
        new { name = "Bus4.TotW", type = "Measured", value = 61.25 },
        new { name = "Bus5.TotW", type = "Measured", value = 20 },
        new { name = "Bus6", type = "Triple", value = 30.5 },
        new { name = "Bus7", type = "CommaText", value = 7.75 },
        new { name = "Bus8", unit = "MW", value = 8, history = true },
        new { name = "Recorder", type = "Waveform", value = 1 },
    ];

    private readonly TempFolder _folder = new();

    private string Config => _folder["opcsyncindex.json"];

    public void Dispose() => _folder.Dispose();

    [NeedsFact("node", "npm")]
    public async Task Browse_shows_the_settings_that_init_writes_and_check_follows()
    {
        await using var scada = await host.StartAsync(new { tags = Tags });
        string[] server = [scada.Url, "--security", "none", "--certs", _folder["certs"]];

        var listing = await RunAsync(0, ["browse", .. server]);
        string[] rows =
        [
            """Bus4.TotW +61.25 +nsu=urn:ems;s=Bus4.TotW +"Field": "mag.f""",
            """Bus4.TotW +0.5 .*"Field": "phases\[1\].f""",
            """Bus4.TotW +90 .*"Field": "limit.level""",
            """Bus6 +30.5 .*"Field": "\[1\]""",
            """Bus7 +7,75 .*"NumberAsText": "DecimalComma""",
            "Recorder +BadEncodingLimitsExceeded",
            @"\n6 tags",
        ];
        Assert.All(rows, row => Assert.Matches(row, listing));

        await RunAsync(0, ["init", .. server, "--field", "mag.f", "--config", Config]);
        Assert.Equal([("Bus4", "mag.f"), ("Bus5", "mag.f")], ScadaSettings.File.Load(Config).Groups[0].Substations.Select(tag => (tag.Name, tag.Field)));

        var list = (await RunAsync(0, ["browse", .. server, "--csv"])).Split('\n')
            .Where(line => line.Contains("Name,") || line.Contains("\"mag.f") || line.Contains("\"[1]") || line.Contains("DecimalComma"));
        await RunAsync(0, ["init", .. server, "--tags", _folder.Write("tags.csv", string.Join('\n', list)), "--config", Config, "--force"]);
        var report = await RunAsync(0, "check", "--config", Config, "--seconds", "0.1");
        Assert.All(["Double +Good +61.25", "Double +Good +30.5", "String +Good +7.75"], row => Assert.Matches(row, report));
    }

    [NeedsTheory("node", "npm")]
    [InlineData("Subscribe")]
    [InlineData("Poll")]
    public async Task Check_says_which_setting_a_tag_needs(string mode)
    {
        await using var scada = await host.StartAsync(new { tags = Tags });
        _folder.Write("opcsyncindex.json", $$"""
            { "Sources": [{ "Name": "ems", "Endpoints": ["{{scada.Url}}"], "Security": "None", "Mode": "{{mode}}" }],
              "Groups": [{ "Name": "N", "Substations": [
                { "Name": "A", "Source": "ems", "Node": "nsu=urn:ems;s=Bus4.TotW" },
                { "Name": "B", "Source": "ems", "Node": "nsu=urn:ems;s=Bus4.TotW", "Field": "mag.i" },
                { "Name": "C", "Source": "ems", "Node": "nsu=urn:ems;s=Bus6", "Field": "[3]" },
                { "Name": "D", "Source": "ems", "Node": "nsu=urn:ems;s=Bus7", "NumberAsText": "DecimalPoint" },
                { "Name": "E", "Source": "ems", "Node": "nsu=urn:ems;s=Bus8", "Field": "f" },
                { "Name": "F", "Source": "ems", "Scale": -1, "Feeds": [
                  { "Node": "nsu=urn:ems;s=Bus8", "Scale": -1 }, { "Node": "nsu=urn:ems;s=Bus5.TotW", "Field": "mag.f", "Scale": -0.5 }] }] }] }
            """);

        var report = await RunAsync(1, "check", "--config", Config, "--seconds", "0.1");
        string[] told =
        [
            "N/A: .*set Field.*61.25 with \"Field\": \"mag.f\"", "N/B: .*no such Field", "N/C: .*too short",
            "N/D: .*not a number.*DecimalComma", "N/E: .*remove Field", "N/F: its 2 feeds sum to 18 MW", "Failures: 5",
        ];
        Assert.All(told, line => Assert.Matches(line, report));
    }

    [Fact]
    public async Task Tags_of_one_name_become_feeds_only_when_that_is_asked_for()
    {
        var list = _folder.Write("tags.csv", "Name,Node,Unit\nBus4,s=T1,MW\nBus5,s=P,MW\nBus4,s=T2,kW\n");
        string[] init = ["init", "opc.tcp://127.0.0.1:4840", "--offline", "--tags", list, "--config", Config];
        Assert.Contains("--sum", await RunAsync(2, init));
        Assert.Contains("2 substations", await RunAsync(0, [.. init, "--sum"]));
        Assert.Equal([("s=T1", 1), ("s=T2", 0.001)], ScadaSettings.File.Load(Config).Groups[0].Substations[0].Feeds.Select(feed => (feed.Node, feed.Scale)));
    }

    [Theory]
    [InlineData(""" "Scale": 1 """, "Node: is missing")]
    [InlineData(""" "Node": "i=1", "Feeds": [{ "Node": "i=2" }] """, "Node: does not go with Feeds")]
    [InlineData(""" "Feeds": [{ "Node": "i=2" }, { "Node": "i=2", "Source": "ems" }] """, "Feeds[1].Node: is in an earlier feed")]
    [InlineData(""" "Feeds": [{ "Node": "i=2", "Source": "other" }] """, "Feeds[0].Source: there is no source")]
    [InlineData(""" "Node": "i=1", "Field": "a..b" """, "Field: must be a path")]
    public void A_substation_whose_tags_are_unclear_is_refused(string keys, string told)
    {
        var text = $$"""
            { "Sources": [{ "Name": "ems", "Endpoints": ["opc.tcp://ems"] }],
              "Groups": [{ "Name": "N", "Substations": [{ "Name": "A", "Source": "ems", {{keys}} }, { "Name": "B", "Source": "ems", "Node": "i=9" }] }] }
            """;
        var refusal = Assert.Throws<SettingsException>(() => ScadaSettings.File.Parse(text, "a.json", new Dictionary<string, string>()));
        Assert.Contains(told, Assert.Single(refusal.Faults).ToString());
    }
}
