using System.Text.Json;

namespace OpcSyncIndex.Ua.Tests.Interop;

[Collection(nameof(NodeClients))]
public sealed class ServiceInteropTests : ServerTest
{
    private const string Power = "ns=2;s=Power", Trip = "ns=2;s=Trip";

    private static readonly string[] _fields =
        ["EventId", "EventType", "ConditionId", "Time", "Message", "Severity", "BranchId", "Quality", "Retain", "Comment", "EnabledState.Id", "ActiveState", "ActiveState.Id", "AckedState.Id", "SuppressedOrShelved", "ShelvingState.CurrentState", "LimitState.CurrentState"];

    private readonly NodeClients _node;

    public ServiceInteropTests(NodeClients node)
    {
        _node = node;
        Start(options => options, TimeProvider.System);
    }

    [NeedsFact("node", "npm")]
    public async Task Every_node_has_the_attributes_of_its_class_and_every_type_in_use_is_in_the_tree()
    {
        await using var client = await _node.ConnectAsync(Plant.Port);
        var walk = await client.CallAsync("walk", new { root = "ns=0;i=84" });
        Assert.Equal(["ns=2;s=Waiting Value BadWaitingForInitialData"], Texts("faults"));
        Assert.Empty(Texts("unreached"));
        Assert.Superset(new HashSet<string> { "ns=0;i=85", "ns=0;i=86", "ns=0;i=87", "ns=0;i=93", "ns=2;s=TripType", "ns=2;i=1", "ns=2;s=Power.HA Configuration.Stepped", "ns=2;s=Trip.Acknowledge" }, Texts("nodes").ToHashSet());

        string[] Texts(string name) => walk.GetProperty(name).Deserialize<string[]>()!;
    }

    [NeedsFact("node", "npm")]
    public async Task An_alarm_is_driven_through_every_transition()
    {
        await using var client = await _node.ConnectAsync(Plant.Port);
        await client.CallAsync("watch", new { node = "i=2253", fields = _fields, ofType = "ConditionType" });
        var ids = new List<string>();

        Plant.Trip.Report(true);
        var raised = await Expect("active unacked retained");
        Assert.Equal([Trip, "ns=2;s=TripType", "ns=0;i=0", "700", "Active", "Good"], Show(raised, "ConditionId", "EventType", "BranchId", "Severity", "ActiveState", "Quality"));
        Assert.Equal("Good", await client.TextAsync("refresh"));
        var refreshed = await client.TakeAsync(3);
        Assert.Equal(["ns=0;i=2787", raised.ToString(), "ns=0;i=2788"], [.. Show(refreshed[0], "EventType"), refreshed[1].ToString(), .. Show(refreshed[2], "EventType")]);

        // Acknowledged, then cleared.
        Assert.Equal("BadEventIdUnknown", await Act("i=9111", "00"));
        Assert.Equal("Good", await client.TextAsync("acknowledge", new { condition = Trip, eventId = ids[0], comment = "seen" }));
        Assert.Equal(["seen", "Trip is high"], Show(await Expect("active retained"), "Comment", "Message"));
        Assert.Equal("BadConditionBranchAlreadyAcked", await Act("i=9111", ids[^1]));
        Plant.Trip.Report(false, isLost: true);
        Assert.Equal(["BadNoCommunication"], Show(await Expect("active retained"), "Quality"));
        Plant.Trip.Report(false);
        await Expect("");

        // Cleared, then acknowledged.
        Plant.Trip.Report(true);
        await Expect("active unacked retained");
        Assert.Equal("BadEventIdUnknown", await Act("i=9111", ids[0]));
        Assert.Equal("Good", await Act("i=9029", ids[^1], "a note"));
        Assert.Equal(["a note"], Show(await Expect("active unacked retained"), "Comment"));
        Plant.Trip.Report(false);
        await Expect("unacked retained");
        await Step("i=9111", "", ids[^1]);

        Assert.Equal("BadShelvingTimeOutOfRange", await Act("i=2949", duration: 60_001));
        Assert.Equal("Good", await client.TextAsync("call", new { @object = $"{Trip}.ShelvingState", method = "i=2949", duration = 60_000 }));
        Assert.Equal(["TimedShelved"], Show(await Expect("shelved"), "ShelvingState.CurrentState"));
        Assert.Equal("BadConditionAlreadyShelved", await Act("i=2949", duration: 1000));
        Plant.Trip.Report(true);
        await Expect("active unacked retained shelved");
        await Step("i=2947", "active unacked retained");
        Assert.Equal("BadConditionNotShelved", await Act("i=2947"));
        await Step("i=2948", "active unacked retained shelved");
        Plant.Trip.Report(false);
        await Expect("unacked retained");

        await Step("i=9028", "disabled unacked");
        Assert.Equal(("BadConditionAlreadyDisabled", "BadConditionDisabled"), (await Act("i=9028"), await Act("i=9111", ids[^1])));
        await Step("i=9027", "unacked retained");
        Assert.Equal("BadConditionAlreadyEnabled", await Act("i=9027"));

        Plant.Level.Report(true);
        Assert.Equal(["ns=0;i=9482", "High"], Show(await Expect("active unacked retained"), "EventType", "LimitState.CurrentState"));
        Assert.Distinct(ids);

        Task<string> Act(string method, string? eventId = null, string comment = "", int? duration = null) => client.TextAsync("call", new { @object = Trip, method, eventId, comment, duration });

        async Task Step(string method, string state, string? eventId = null)
        {
            Assert.Equal("Good", await Act(method, eventId));
            await Expect(state);
        }

        async Task<JsonElement> Expect(string state)
        {
            var told = (await client.TakeAsync(1))[0];
            (string Field, bool When, string Word)[] words =
                [("EnabledState.Id", false, "disabled"), ("ActiveState.Id", true, "active"), ("AckedState.Id", false, "unacked"), ("Retain", true, "retained"), ("SuppressedOrShelved", true, "shelved")];
            Assert.Equal(state, string.Join(' ', words.Where(word => told.GetProperty(word.Field).GetBoolean() == word.When).Select(word => word.Word)));
            ids.AddRange(Show(told, "EventId"));
            return told;
        }

        static string[] Show(JsonElement told, params string[] fields) => [.. fields.Select(field => told.GetProperty(field).ToString())];
    }

    [NeedsFact("node", "npm", "tshark", "text2pcap")]
    public async Task Values_events_and_every_kind_of_history_arrive_in_packets_that_tshark_finds_well_formed()
    {
        var capture = new Capture();
        using var relay = capture.RelayTo(Plant.Port);
        await using (var client = await _node.ConnectAsync(relay.Port, new { bufferSize = 8192 }))
        {
            await client.CallAsync("walk", new { root = "ns=0;i=85" });
            await WatchAsync(client);
            await ReadHistoryAsync(client);
        }

        var packets = await capture.DissectAsync();
        Assert.DoesNotContain("malformed", packets, StringComparison.OrdinalIgnoreCase);
        Assert.All(["GetEndpoints", "CreateSession", "Browse", "BrowseNext", "Read", "Write", "Call", "CreateMonitoredItems", "Publish", "HistoryRead"], service => Assert.Contains($": {service}Response", packets));
    }

    private async Task WatchAsync(NodeClient client)
    {
        await client.CallAsync("watch", new { node = Power, deadband = 5 });
        Array.ForEach([101d, 110, 112, 90], value => Plant.Power.Set(value));
        Assert.Equal("[100,110,90]", (await client.TakeAsync(3)).ToString());
        Assert.Equal(("Good", "False"), (await client.TextAsync("write", new { node = "ns=2;s=Breaker", value = false }), await client.TextAsync("read", new { node = "ns=2;s=Breaker" })));
        await client.CallAsync("watch", new { node = "ns=2;s=North", fields = _fields });
        Plant.Level.Report(true, 300);
        Plant.Trip.Report(true);
        Assert.Equal("Good", await client.TextAsync("acknowledge", new { condition = Trip, eventId = (await client.TakeAsync(1))[0].GetProperty("EventId"), comment = "seen" }));
    }

    private async Task ReadHistoryAsync(NodeClient client)
    {
        static DateTime At(double second) => new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddSeconds(second);
        for (var second = 0; second < 1000; second++)
            Plant.History.Add(At(second), (double)second);
        await Expect("[[1,2],[3]]", new { node = Power, start = At(1), end = At(4), count = 2 });
        await Expect("[[4,3,2,1,0]]", new { node = Power, start = At(3.5), end = At(0.5), bounds = true });
        await Expect($"[[{string.Join(',', Enumerable.Range(0, 1000))}]]", new { node = Power, start = At(0), end = At(1000) });
        await Expect("[[2.5,1]]", new { node = Power, times = new[] { At(2.5), At(1) } });
        foreach (var (aggregate, expected) in new[] { ("Interpolative", "0,4"), ("Average", "1.5,5.5"), ("TimeAverage", "2,6"), ("Minimum", "0,4"), ("Maximum", "3,7"), ("Count", "4,4") })
            await Expect($"[[{expected}]]", new { node = Power, start = At(0), end = At(8), aggregate, interval = 4000 });
        await Expect("[[300,\"\",700,\"\"],[700,\"seen\"]]", new { node = "i=2253", start = At(0), end = DateTime.UtcNow.AddDays(1), count = 2, fields = new[] { "Severity", "Comment" } });

        async Task Expect(string pages, object request) => Assert.Equal(pages, await client.TextAsync("history", request));
    }
}
