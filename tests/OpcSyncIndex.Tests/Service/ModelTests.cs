using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using System.Xml.Schema;

namespace OpcSyncIndex.Tests.Service;

public sealed partial class ModelTests(HmiHost hmis) : IClassFixture<HmiHost>
{
    private static readonly string NodeSet = Repository.PathOf("nodesets/OpcSyncIndex.NodeSet2.xml");

    [NeedsFact("node", "npm")]
    public async Task The_address_space_is_whole_and_matches_the_node_set_and_the_manual()
    {
        await using var grid = new Grid(pastScans: 900);
        using var service = grid.Install();
        service.Group["RampSeconds"] = 6;

        // The past that is read for the calibration also fills the band's window of a minute.
        service.Group["CalibrationScans"] = 620;
        service.Group["Bands"] = JsonNode.Parse("""[{ "Name": "InterArea", "FromHz": 1, "ToHz": 2 }]""");
        await service.StartAsync();
        await using var hmi = await hmis.ConnectAsync(service.Url);
        Assert.Equal(["urn:opcsyncindex:model", "urn:opcsyncindex:tags"], (await hmi.ReadAsync("i=2255")).Value.EnumerateArray().Skip(2).Select(uri => uri.GetString()));
        await hmi.UntilValueAsync("North.Baseline", seen => seen.IsGood);
        await hmi.UntilValueAsync("North.Substations.Bus4.Ramp", seen => seen.IsGood);
        await hmi.UntilValueAsync("North.Substations.Bus4.Swing", seen => seen.IsGood);
        await hmi.UntilValueAsync("North.Bands.InterArea", seen => seen.IsGood);
        var nodes = await hmi.AskAsync<SeenNode[]>("walk", new { root = "ns=0;i=84" });

        Assert.All(nodes, node => Assert.All(node.Statuses, status => Assert.True(status is "Good" or "BadAttributeIdInvalid", $"{node.Id}: {status}")));
        var instances = nodes.Where(node => node.Id.StartsWith("ns=3;s=", StringComparison.Ordinal) && node.Path != "Objects.SyncIndex").ToList();
        Assert.All(instances, node => Assert.Equal($"Objects.SyncIndex.{node.Id[7..].Replace("SyncIndex.", "")}", node.Path));
        Assert.All(instances.Where(node => node.NodeClass == "Variable"), node => Assert.True(node.ValueType != 0 && (node.DataType > 21 || node.ValueType == node.DataType), node.Id));

        var tags = instances.Where(node => node.Historizing).ToList();
        Assert.All(tags, tag => Assert.True(tag.Description.Length > 0 && tag.Children.Contains("HA Configuration"), tag.Id));
        Assert.All(tags.Where(tag => tag.DataType == 11), tag => Assert.Equal(["EURange", "EngineeringUnits", "HA Configuration"], tag.Children));
        foreach (var tag in tags)
            Assert.Contains(await hmi.HistoryAsync(tag.Id), stored => stored.IsGood);

        // The list for an EMS's database has every tag, those without history too.
        var points = (await service.CommandAsync("export", "points")).Output.Trim().Split('\n')[1..].Select(row => row.Split(',')).ToList();
        string[] belowTags = ["EURange", "EngineeringUnits", "EnumStrings", "HA Configuration", "EpisodeAlarm", "SwingAlarm", "TelemetryAlarm", "LimitAlarm", "SourceAlarm", "StoreAlarm"];
        tags = instances.FindAll(node => node.NodeClass == "Variable" && !node.Path.Split('.').Intersect(belowTags).Any());
        Assert.Equal(
            tags.Select(tag => $"{tag.Id} {(Ua.BuiltInType)tag.DataType} {(tag.Writable ? 1 : 0)}").Order(),
            points.Select(cells => $"{cells[0]} {cells[1]} {cells[6]}").Order());
        Assert.Equal(["min", "0", "43200", ""], points.Single(cells => cells[0].EndsWith("Bus4.OutOfServiceMinutes", StringComparison.Ordinal))[2..6]);
        Assert.Equal("0=None;1=Cycle;2=Dip;3=Rise;4=Ramp;5=Loss", points.Single(cells => cells[0] == "ns=3;s=North.EpisodeKind")[5]);

        var documented = TagInTable().Matches(File.ReadAllText(Repository.PathOf("docs/tags-and-alarms.md"))).Select(match => match.Groups[1].Value);
        Assert.Equal(
            tags.Select(tag => tag.Id[7..]).Where(path => !OtherInstance().IsMatch(path)).Concat(["North.EpisodeAlarm", "North.SwingAlarm", "North.TelemetryAlarm", "North.LimitAlarm", "Sources.ems.SourceAlarm"]).Order(),
            documented.Order());

        var conformance = File.ReadAllText(Repository.PathOf("docs/conformance.md"));
        Assert.All((await hmi.ReadAsync("i=2269")).Value.EnumerateArray(), profile => Assert.Contains($"`{profile.GetString()!.Split('/')[^1]}`", conformance));

        // node-opcua's loader drops a method's description.
        static string Shape(SeenNode node) => $"{node.Id} {node.NodeClass} {node.Name} {(node.NodeClass == "Method" ? "" : node.Description)} {node.DataType} {string.Join(',', node.Children)}";
        var loaded = await hmi.AskAsync<SeenNode[]>("loadNodeSet", new { file = NodeSet });
        Assert.Equal(loaded.Select(Shape).Order(), nodes.Where(node => node.Id.StartsWith("ns=2;", StringComparison.Ordinal)).Select(Shape).Order());

        var schemas = new XmlSchemaSet();
        using var schema = System.Xml.XmlReader.Create(Directory.EnumerateFiles(Repository.PathOf("tests/peer/node_modules/node-opcua-nodesets"), "UANodeSet.xsd", SearchOption.AllDirectories).First());
        schemas.Add(null, schema);
        XDocument.Load(NodeSet).Validate(schemas, (_, fault) => Assert.Fail(fault.Message));
    }

    [NeedsFact("node", "npm")]
    public async Task A_changed_configuration_applies_and_a_bad_one_is_refused()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        await service.StartAsync();
        await using var hmi = await hmis.ConnectAsync(service.Url);
        await hmi.UntilValueAsync("i=2267", seen => seen.Number == 255);
        await hmi.WatchAsync("North.State");

        var south = service.Group.DeepClone();
        south["Name"] = "South";
        service.Settings["Groups"]!.AsArray().Add(south);
        service.Save();
        await hmi.UntilValueAsync("South.SynchronizationIndex", seen => seen.IsGood);
        await hmi.WatchAsync("South.Substations.Bus15.ActivePower", "South.AggregatePower");

        foreach (var band in (string[])["First", "Second"])
        {
            south["Bands"] = JsonNode.Parse($$"""[{ "Name": "{{band}}", "FromHz": 1, "ToHz": 2 }]""");
            service.Save();
            await hmi.UntilValueAsync($"South.Substations.Bus4.Bands.{band}", seen => seen.Status != "BadNodeIdUnknown");
        }
        Assert.Equal("BadNodeIdUnknown", (await hmi.ReadAsync("South.Substations.Bus4.Bands.First")).Status);

        south["Substations"]!.AsArray().RemoveAt(2);
        service.Save();
        await Wait.Until(async () => (await hmi.SeenAsync("South.Substations.Bus15.ActivePower"))[^1].Status == "BadNodeIdUnknown");
        await Wait.Until(async () => (await hmi.SeenAsync("South.AggregatePower"))[^1] is { IsGood: true, Number: < 250 });
        Assert.Contains(await hmi.HistoryAsync("South.AggregatePower"), stored => stored is { IsGood: true, Number: > 290 });

        south["ScanSecond"] = 1;
        service.Save();
        await service.LoggedAsync("Groups[1].ScanSecond");
        Assert.True((await hmi.ReadAsync("South.AggregatePower")).IsGood);
        Assert.All(await hmi.SeenAsync("North.State"), seen => Assert.Equal(1, seen.Number));

        service.Settings["Groups"]!.AsArray().RemoveAt(1);
        service.Settings["Server"]!["AnonymousRole"] = "Viewer";
        service.Save();
        await Wait.Until(() => service.Log.Split("is serving OPC UA").Length == 3);
        await using var viewer = await hmis.ConnectAsync(service.Url);
        Assert.Equal("BadUserAccessDenied", await viewer.CallAsync("North", "Recalibrate"));
        Assert.Equal("BadUserAccessDenied", await viewer.WriteAsync("North.Alarms.Episode.Acknowledged", true));
        Assert.Equal("BadUserAccessDenied", await viewer.WriteAsync("North.TestAlarm", true));
        Assert.Equal("BadUserAccessDenied", await viewer.WriteAsync("North.Alarms.Limit.ShelveMinutes", 5));
        Assert.Equal("BadUserAccessDenied", await viewer.WriteAsync("North.Substations.Bus4.OutOfServiceMinutes", 5));
        Assert.Equal(0, (await viewer.ReadAsync("North.Substations.Bus4.OutOfServiceMinutes")).Number);
        Assert.Equal("BadNodeIdUnknown", (await viewer.ReadAsync("South.State")).Status);
    }

    [Fact]
    public async Task A_second_instance_and_a_damaged_history_are_refused_in_plain_words()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        await service.StartAsync();
        var second = await service.CommandAsync("run");
        Assert.Equal(1, second.Status);
        Assert.Contains("Another instance is running", second.Error);

        service.Kill();
        Array.ForEach(Directory.GetFiles(service.Folder["data"], "history.db*"), File.Delete);
        service.Folder.Write("data/history.db", new string('x', 5000));
        var damaged = await service.CommandAsync("run");
        Assert.Equal(2, damaged.Status);
        Assert.Contains("is damaged", damaged.Error);
        Assert.DoesNotContain("   at ", second.Error + damaged.Error);
    }

    [GeneratedRegex(@"^\| `((?:North|Sources)\.[\w.]+)` ", RegexOptions.Multiline)]
    private static partial Regex TagInTable();

    [GeneratedRegex(@"\.(Bus12|Bus15|Alarms\.Telemetry|Alarms\.Swing|Alarms\.Limit)\.")]
    private static partial Regex OtherInstance();
}
