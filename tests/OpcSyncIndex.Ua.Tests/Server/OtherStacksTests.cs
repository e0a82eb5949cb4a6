using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Ua.Tests.Server;

/// <summary>What the clients of other stacks need of our server, and node-opcua's does not.</summary>
public sealed class OtherStacksTests : ServerTest
{
    private const int LongestDotNetArray = 65_535;

    [Fact]
    public async Task A_day_of_history_comes_in_pages_that_a_default_dotnet_client_decodes()
    {
        var start = new DateTime(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);
        for (var second = 0; second < 86_400; second++)
            Plant.History.Add(start.AddSeconds(second), true);
        var client = await SignIn();
        var request = HistoryRead(new ReadRawModifiedDetails { StartTime = start, EndTime = start.AddDays(1) }, Plant.Power.Id);

        var pages = new List<int>();
        do
        {
            var result = (await client.AskAsync(request)).Results[0];
            pages.Add(((HistoryData)result.HistoryData!).DataValues.Length);
            request.NodesToRead[0].ContinuationPoint = result.ContinuationPoint;
        }
        while (request.NodesToRead[0].ContinuationPoint is not null);
        Assert.Equal([LongestDotNetArray, 86_400 - LongestDotNetArray], pages);
    }

    [Fact]
    public async Task The_NodeId_of_a_conditions_member_can_be_selected_and_called()
    {
        var client = await SignIn();
        var filter = Select("ShelvingState LimitState ShelvingState/CurrentState NoSuchMember");
        Array.ForEach(filter.SelectClauses, clause => clause.AttributeId = (uint)AttributeId.NodeId);
        await Watch(client, Item(ObjectIds.Server, filter: filter));
        Plant.Level.Report(true);

        var fields = Assert.Single(Events(await Publish(client)));
        Variant[] expected = [Plant.Id("Level.ShelvingState"), Plant.Id("Level.LimitState"), Plant.Id("Level.ShelvingState.CurrentState"), default];
        Assert.Equal(expected, fields);
        var shelved = await CallOn(client, (NodeId)fields[0].Value!, MethodIds.ShelvedStateMachineType_OneShotShelve);
        Assert.Equal(StatusCode.Good, shelved.StatusCode);
    }

    [Fact]
    public async Task A_notifiers_HistoricalEventFilter_reads_its_history()
    {
        var client = await SignIn();
        Plant.Trip.Report(true);
        QualifiedName[] notifiers = [new("Server"), new("North", Plant.Namespace)];
        foreach (var notifier in notifiers)
        {
            var property = (await client.AskAsync(Translate(notifier, new("HistoricalEventFilter")))).Results[0].Targets[0].TargetId.NodeId;
            var filter = (EventFilter)(await ValueOf(client, property)).Value.Value!;
            var details = new ReadEventDetails { StartTime = Plant.Space.Now.AddDays(1), EndTime = Plant.Space.Now.AddDays(-1), Filter = filter };
            var stored = (HistoryEvent)(await client.AskAsync(HistoryRead(details, Plant.North.Id))).Results[0].HistoryData!;

            var fields = filter.SelectClauses.Select(clause => string.Join('/', clause.BrowsePath)).Zip(stored.Events[0].EventFields).ToDictionary();
            Assert.Equal(true, fields["ActiveState/Id"]);
            Assert.Equal(Plant.Trip.Node.Id, fields[""]);
        }
    }

    [Fact]
    public async Task A_session_that_succeeds_is_audited_from_its_channel_to_its_end()
    {
        StartSecure();
        var identity = Pki.Trust(Pki.Make("client"));
        var watcher = await SignIn(identity: identity);
        await Watch(watcher, Item(ObjectIds.Server, filter: Select("EventType SourceName ClientUserId Status SessionId")));
        await Open();
        var client = await SignIn(identity: identity, user: "operator");
        await client.AskAsync(new CloseSessionRequest());

        var session = client.Session.SessionId;
        Variant[][] expected =
        [
            [ObjectTypeIds.AuditOpenSecureChannelEventType, "SecureChannel/OpenSecureChannel", "System/OpenSecureChannel", true, default(NodeId)],
            [ObjectTypeIds.AuditCreateSessionEventType, "Session/CreateSession", "System/CreateSession", true, session],
            [ObjectTypeIds.AuditActivateSessionEventType, "Session/ActivateSession", "operator", true, session],
            [ObjectTypeIds.AuditSessionEventType, "Session/CloseSession", "operator", true, session],
        ];
        Assert.Equal(expected, Events(await Publish(watcher)));
    }

    [Fact]
    public void The_server_leaves_an_old_token_well_before_it_expires()
    {
        var tokens = new TokenRing(isServer: true, Clock);
        var lifetime = TimeSpan.FromSeconds(2);
        tokens.Add(new(1, Clock.GetTimestamp(), lifetime, ChunkProtection.None, ChunkProtection.None));
        Pass(1.5);
        tokens.Add(new(2, Clock.GetTimestamp(), lifetime, ChunkProtection.None, ChunkProtection.None));
        Assert.Equal(1u, tokens.ForSending.Id);
        Pass(0.15);
        Assert.Equal(2u, tokens.ForSending.Id);
    }

    [Fact]
    public async Task The_server_describes_its_build_and_namespaces_and_knows_the_newer_reference_types()
    {
        var built = new DateTime(2025, 3, 4, 0, 0, 0, DateTimeKind.Utc);
        Start(options => options with { BuildDate = built });
        var client = await SignIn();
        Assert.Equal(built, (await ValueOf(client, VariableIds.Server_ServerStatus_BuildInfo_BuildDate)).Value);

        var described = (await client.AskAsync(Browse(0, ObjectIds.Server_Namespaces))).Results[0].References
            .Where(reference => reference.TypeDefinition.NodeId == ObjectTypeIds.NamespaceMetadataType);
        var uris = (await ValueOf(client, VariableIds.Server_NamespaceArray)).Value.Elements.Select(uri => uri.Value as string);
        Assert.Equal(uris, described.Select(reference => reference.BrowseName.Name));
        Assert.StartsWith("1.05", (await ValueOf(client, new("Namespaces.0.NamespaceVersion", 1))).Value.ToString());

        var byInterface = Browse(0, ObjectIds.Server);
        byInterface.NodesToBrowse[0].ReferenceTypeId = ReferenceTypeIds.HasInterface;
        Assert.Equal(StatusCode.Good, (await client.AskAsync(byInterface)).Results[0].StatusCode);
    }

    [Fact]
    public async Task A_deprecated_policy_is_never_served()
    {
        StartSecure();
        var identity = Pki.Trust(Pki.Make("client"));
        foreach (var policy in SecurityPolicy.Deprecated)
        {
            var security = new ChannelSecurity(policy, identity, ServerIdentity.Certificate);
            using var client = await WireClient.DialAsync(Plant.Port, null, security, MessageSecurityMode.SignAndEncrypt);
            await client.HelloAsync();
            Assert.Equal(StatusCode.BadSecurityPolicyRejected, await RefusalOf(client.OpenAsync()));
        }

        var weak = Pki.Trust(Pki.Make("weak", keySize: 1024));
        Pki.Store.Waive(weak.Certificate, [Certificates.CertificateCheck.KeyLength]);
        Assert.Equal(StatusCode.BadSecurityChecksFailed, await RefusalOf(Open(identity: weak)));
    }
}
