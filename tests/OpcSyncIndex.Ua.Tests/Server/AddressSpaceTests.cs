using static OpcSyncIndex.Ua.VariableIds;

namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class AddressSpaceTests : ServerTest
{
    [Fact]
    public async Task What_clients_read_at_connect_has_the_types_they_insist_on()
    {
        var client = await SignIn();
        var values = (await client.AskAsync(Read(new(2255), new(2254), new(2259), new(2267), new(3709), new(2269), new(2271), new(2272), new(2735), new(2737)))).Results;
        Assert.Equal(
            [
                Variant.ArrayOf(["http://opcfoundation.org/UA/", Plant.Uri, "urn:test:tags"]), Variant.ArrayOf([Plant.Uri]), 0, (byte)255, 0,
                Variant.ArrayOf(["http://opcfoundation.org/UA-Profile/Server/DataAccess"]), Variant.ArrayOf(["en"]), 0d, (ushort)1000, (ushort)100,
            ],
            values.Select(value => value.Value));
        Assert.Equal(Clock.GetUtcNow().UtcDateTime, Assert.IsType<ServerStatusDataType>((await ValueOf(client, Server_ServerStatus)).Value.Value).CurrentTime);
    }

    [Fact]
    public async Task Every_operation_limit_is_a_number_and_an_absent_one_fails_alone()
    {
        var client = await SignIn();
        var limits = (await client.AskAsync(Browse(0, new NodeId(11704)))).Results[0].References.Where(reference => reference.NodeClass == NodeClass.Variable).ToList();
        var values = (await client.AskAsync(Read([new(11713), .. limits.Select(limit => limit.NodeId.NodeId)]))).Results;
        Assert.Equal((StatusCode.BadNodeIdUnknown, 9), (values[0].Status, limits.Count));
        Assert.All(values[1..], value => Assert.NotEqual(0u, Assert.IsType<uint>(value.Value.Value)));
    }

    [Fact]
    public async Task Browse_honours_direction_type_and_masks()
    {
        var client = await SignIn();
        Assert.Equal("Objects Server", await Names(new() { BrowseDirection = BrowseDirection.Inverse }));
        Assert.Equal("Server", await Names(new() { BrowseDirection = BrowseDirection.Both, ReferenceTypeId = ReferenceTypeIds.HasNotifier }));
        Assert.Equal("", await Names(new() { ReferenceTypeId = ReferenceTypeIds.Aggregates }));
        Assert.Equal("Breaker HistoricalEventFilter Label Power Trip Waiting", await Names(new() { ReferenceTypeId = ReferenceTypeIds.Aggregates, IncludeSubtypes = true }));
        Assert.Equal("BaseObjectType", await Names(new() { NodeClassMask = (uint)NodeClass.ObjectType }));

        var results = (await client.AskAsync(new BrowseRequest
        {
            NodesToBrowse = [new() { NodeId = Plant.North.Id }, new() { NodeId = Plant.Id("None") }, new() { NodeId = Plant.North.Id, ReferenceTypeId = ObjectIds.Server }, new() { NodeId = Plant.North.Id, BrowseDirection = BrowseDirection.Invalid }],
        })).Results;
        Assert.Equal([StatusCode.Good, StatusCode.BadNodeIdUnknown, StatusCode.BadReferenceTypeIdInvalid, StatusCode.BadBrowseDirectionInvalid], results.Select(result => result.StatusCode));
        Assert.All(results[0].References, bare => Assert.True(bare is { NodeId.NodeId.IsNull: false, BrowseName.Name: null, NodeClass: NodeClass.Unspecified, ReferenceTypeId.IsNull: true }));

        async Task<string> Names(BrowseDescription description)
        {
            (description.NodeId, description.ResultMask) = (Plant.North.Id, (uint)BrowseResultMask.BrowseName);
            return string.Join(' ', (await client.AskAsync(new BrowseRequest { NodesToBrowse = [description] })).Results[0].References.Select(reference => reference.BrowseName.Name).Order());
        }
    }

    [Fact]
    public async Task A_browse_continuation_point_is_good_once_and_can_be_released()
    {
        var client = await SignIn();
        var pages = (await client.AskAsync(Browse(2, ObjectIds.Server, ObjectIds.Server))).Results;
        var next = await Next(pages[0], release: false);
        Assert.Equal((await client.AskAsync(Browse(0, ObjectIds.Server))).Results[0].References[..4].Select(WireClient.Encode), pages[0].References.Concat(next.References).Select(WireClient.Encode));
        Assert.True(await Next(pages[1], release: true) is { StatusCode: StatusCode.Good, References: [], ContinuationPoint: null });
        foreach (var page in pages)
            Assert.Equal(StatusCode.BadContinuationPointInvalid, (await Next(page, release: false)).StatusCode);

        async Task<BrowseResult> Next(BrowseResult page, bool release) =>
            (await client.AskAsync(new BrowseNextRequest { ContinuationPoints = [page.ContinuationPoint], ReleaseContinuationPoints = release })).Results[0];
    }

    [Fact]
    public async Task Paths_translate_and_registered_nodes_are_echoed()
    {
        var client = await SignIn();
        Assert.Equal(Plant.Id("Power.EURange"), (await client.AskAsync(Translate(new("North", 2), new("Power", 2), new("EURange")))).Results[0].Targets.Single().TargetId.NodeId);
        Assert.Equal(StatusCode.BadNoMatch, (await client.AskAsync(Translate(new QualifiedName("North")))).Results[0].StatusCode);
        Assert.Equal([Plant.Power.Id], (await client.AskAsync(new RegisterNodesRequest { NodesToRegister = [Plant.Power.Id] })).RegisteredNodeIds);
        Assert.Equal(StatusCode.Good, await client.StatusOfAsync(new UnregisterNodesRequest { NodesToUnregister = [Plant.Power.Id] }));
    }

    [Theory]
    [InlineData("1", "Good [urn:test:plant]")]
    [InlineData("1:9", "Good [urn:test:plant, urn:test:tags]")]
    [InlineData("1:2,0:2", "Good [urn, urn]")]
    [InlineData("3", "BadIndexRangeNoData ")]
    [InlineData("2:1", "BadIndexRangeInvalid ")]
    [InlineData("-1", "BadIndexRangeInvalid ")]
    public async Task An_index_range_takes_part_of_a_value(string range, string expected)
    {
        var value = (await (await SignIn()).AskAsync(new ReadRequest { NodesToRead = [Value(Server_NamespaceArray, range)] })).Results[0];
        Assert.Equal(expected, $"{value.Status} {value.Value}");
    }

    [Theory]
    [InlineData(TimestampsToReturn.Source, true, false)]
    [InlineData(TimestampsToReturn.Server, false, true)]
    [InlineData(TimestampsToReturn.Both, true, true)]
    [InlineData(TimestampsToReturn.Neither, false, false)]
    public async Task A_read_has_the_time_stamps_that_were_asked_for(TimestampsToReturn asked, bool source, bool server)
    {
        var value = (await (await SignIn()).AskAsync(new ReadRequest { NodesToRead = [Value(Plant.Power.Id)], TimestampsToReturn = asked })).Results[0];
        Assert.Equal((source, server), (value.SourceTimestamp != default, value.ServerTimestamp != default));
    }

    [Fact]
    public async Task Tags_say_what_they_are_and_when_they_have_no_value_yet()
    {
        var client = await SignIn();
        Assert.Equal(StatusCode.BadWaitingForInitialData, (await ValueOf(client, Plant.Id("Waiting"))).Status);
        Assert.Equal(200, Assert.IsType<UaRange>((await ValueOf(client, Plant.Id("Power.EURange"))).Value.Value).High);
        Assert.Equal(false, (await ValueOf(client, Plant.Id("Power.HA Configuration.Stepped"))).Value.Value);
        Assert.Equal([DataTypeIds.Double, true, (byte)5, (byte)5], await Describe(Plant.Power.Id));
        Assert.Equal([DataTypeIds.Boolean, false, (byte)3, (byte)3], await Describe(Plant.Breaker.Id));
        var claimed = Plant.Space[ObjectIds.HistoryServerCapabilities].Members.Where(member => member is Ua.Server.Variable { Value.Value.Value: true }).Select(member => member.Name);
        Assert.Equal(["AccessHistoryDataCapability", "AccessHistoryEventsCapability", "ServerTimestampSupported"], claimed.Order());

        async Task<IEnumerable<Variant>> Describe(NodeId node) => (await client.AskAsync(new ReadRequest
        {
            NodesToRead = [.. new[] { AttributeId.DataType, AttributeId.Historizing, AttributeId.AccessLevel, AttributeId.UserAccessLevel }.Select(attribute => new ReadValueId { NodeId = node, AttributeId = (uint)attribute })],
        })).Results.Select(result => result.Value);
    }

    [Fact]
    public async Task Bad_writes_and_calls_are_refused_with_their_reason()
    {
        var client = await SignIn();
        Assert.Equal([StatusCode.BadNotWritable], (await client.AskAsync(Write(Plant.Power.Id, 1d))).Results);
        Assert.Equal([StatusCode.BadTypeMismatch], (await client.AskAsync(Write(Plant.Breaker.Id, 1))).Results);
        var method = MethodIds.Server_GetMonitoredItems;
        Assert.Equal(StatusCode.BadArgumentsMissing, (await CallOn(client, ObjectIds.Server, method)).StatusCode);
        Assert.Equal(StatusCode.BadTooManyArguments, (await CallOn(client, ObjectIds.Server, method, 1u, 1u)).StatusCode);
        Assert.Equal([StatusCode.BadTypeMismatch], (await CallOn(client, ObjectIds.Server, method, "1")).InputArgumentResults);
        Assert.Equal(StatusCode.BadMethodInvalid, (await CallOn(client, Plant.North.Id, MethodIds.ConditionType_Disable)).StatusCode);
        Assert.Equal(StatusCode.BadNodeIdInvalid, (await CallOn(client, ObjectTypeIds.ConditionType, MethodIds.ConditionType_Disable)).StatusCode);
    }
}
