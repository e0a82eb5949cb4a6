using System.Text;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada;

namespace OpcSyncIndex.Tests.Settings;

public sealed class SettingsTests : IDisposable
{
    private const string Valid = """
        { // A comment.
          "Sources": [{ "Name": "ems", "Endpoints": ["opc.tcp://127.0.0.1:4841"], "UserName": "reader" }],
          "Groups": [{ "Name": "Süd 1.2", "method": "paper", "Substations": [
            { "Name": "A", "Source": "ems", "Node": "nsu=urn:ems;s=A" },
            { "Name": "B", "Source": "ems", "Node": "ns=2;i=7", "Scale": -1e-3 },
          ] }],
        }
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Equal_files_give_equal_settings_whatever_their_encoding()
    {
        var settings = Load(Valid);
        File.WriteAllText(_folder["c.json"], Valid, Encoding.Unicode);

        Assert.Equal(settings, ScadaSettings.File.Load(_folder["c.json"], new Dictionary<string, string>()));
        Assert.NotEqual(settings, Load(Valid.Replace("-1e-3", "1e-3", StringComparison.Ordinal)));
        Assert.Equal((_folder["data"], DetectionMethod.Paper, SourceSecurity.SignAndEncrypt), (settings.DataDirectory, settings.Groups[0].Detector.Method, settings.Sources[0].Security));
    }

    [Fact]
    public void The_environment_overrides_keys_and_other_variables_are_left_alone()
    {
        var settings = Load(
            Valid,
            "OPCSYNCINDEX_SERVER__ENDPOINT=opc.tcp://127.0.0.1:2", "Server__Endpoint=opc.tcp://127.0.0.1:1", "Sources__0__Password=hunter2", "Web__Url=", "Groups__0__ScanSeconds=4",
            "Sources__0__Endpoints__1=opc.tcp://127.0.0.1:3", "LOGLEVEL=loud", "GROUPS=1000", "Server__Software=x", "OPCSYNCINDEX_HOME=x", "__=x");

        Assert.Equal(("opc.tcp://127.0.0.1:2", null, 4, LogLevel.Information), (settings.Server.Endpoint, settings.Web.Url, settings.Groups[0].Detector.ScanSeconds, settings.LogLevel));
        Assert.Equal(("hunter2", 2), (settings.Sources[0].Password!.Reveal(), settings.Sources[0].Endpoints.Count));
        Assert.DoesNotContain("hunter2", settings.Sources[0].ToString());
        Assert.Contains("OPCSYNCINDEX_Server__Endpont", Assert.Throws<SettingsException>(() => Load(Valid, "OPCSYNCINDEX_Server__Endpont=x")).Message);
    }

    [Fact]
    public void Every_fault_is_reported_once_with_its_key()
    {
        var failure = Assert.Throws<SettingsException>(() => Load("""
            {
              "DataDirectory": "C:\temp", "Server": { "AnonymousRole": "Admin", "AllowInsecure": "yes" }, "Web": { "Url": "http://0.0.0.0:80" }, "History": 7,
              "Sources": [{ "Name": "ems", "Endpoints": "opc.tcp://a", "Password": "hunter2" }, { "Name": "ems", "Endpoints": ["opc.tcp://u:hunter2@a"] }],
              "Groups": [
                { "Name": "N", "ScanSecond": 1, "ScanSeconds": 0, "WindowScans": 2.5, "Substations": [{ "Name": "a;b", "Source": "emss", "Node": "Bus4", "Scale": 0 }, 7] },
                { "Name": "N.Cusum" }
              ]
            }
            """));

        string[] keys =
        [
            "DataDirectory", "Server.AnonymousRole", "Server.AllowInsecure", "Web.Url", "History", "Sources[0].Endpoints", "Sources[0].UserName", "Sources[1].Name", "Sources[1].Endpoints[0]",
            "Groups[0].ScanSecond", "Groups[0].ScanSeconds", "Groups[0].WindowScans", "Groups[0].Substations[0].Name", "Groups[0].Substations[0].Source", "Groups[0].Substations[0].Node",
            "Groups[0].Substations[0].Scale", "Groups[0].Substations[1]", "Groups[1].Name", "Groups[1].Substations",
        ];
        Assert.Equal(keys.Order(), failure.Faults.Select(fault => fault.Key).Order());
        Assert.Contains("Did you mean ScanSeconds?", failure.Message);
        Assert.Contains("Did you mean 'ems'?", failure.Message);
        Assert.DoesNotContain("hunter2", failure.Message);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("[]", "one JSON object")]
    [InlineData("{\n\"DataDirectory\": \"C:\\data\" }", "line 2")]
    [InlineData("{ \"LogLevel\": \"Debug\", \"loglevel\": \"Debug\" }", "twice")]
    public void A_file_that_is_no_configuration_is_told_as_such(string text, string told) => Assert.Contains(told, Assert.Throws<SettingsException>(() => Load(text)).Message);

    [Fact]
    public void A_damaged_file_gives_faults_and_never_a_crash()
    {
        var (random, refused) = (new Random(3), 0);
        string[] scraps = ["null", "[]", "{}", "\"\"", "1e999", "-1", "[null]", "\"\\u0000\"", "\"\\ud800\"", "true"];
        var values = System.Text.RegularExpressions.Regex.Matches(Valid, @"(?<=: )(""[^""]*""|\[""[^\]]*\]|-1e-3)|\{ ""Name"": ""[AB]""[^}]*\}");
        for (var round = 0; round < 500; round++)
        {
            var value = values[random.Next(values.Count)];
            var failure = Record.Exception(() => ScadaSettings.File.Parse(Valid.Remove(value.Index, value.Length).Insert(value.Index, scraps[random.Next(scraps.Length)]), "c.json", new Dictionary<string, string>()));
            Assert.True(failure is null or SettingsException, failure?.ToString());
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, 300, 500);
    }

    private ServiceSettings Load(string text, params string[] environment) =>
        ScadaSettings.File.Load(_folder.Write("c.json", text), environment.Select(entry => entry.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]));
}
