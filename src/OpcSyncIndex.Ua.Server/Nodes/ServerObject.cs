using static OpcSyncIndex.Ua.VariableIds;

namespace OpcSyncIndex.Ua.Server;

/// <summary>Gives the Server object its values (Part 5, 6.3.1). Each limit it states is the one enforced.</summary>
internal sealed class ServerObject(AddressSpace space, UaServerOptions options)
{
    public void Describe(Func<ServerDiagnosticsSummaryDataType> diagnostics)
    {
        DescribeStatus();
        DescribeCapabilities(options.Limits);
        DescribeHistory(options.Limits);
        DescribeDiagnostics(diagnostics);
        Compute(Server_NamespaceArray, () => Variant.ArrayOf(space.Namespaces));
        Set(Server_ServiceLevel, byte.MaxValue);
        Set(Server_Auditing, true);
        space[ObjectTypeIds.ConditionType].Variable("SupportsFilteredRetain").Set(true);
        Set(Server_ServerArray, Variant.ArrayOf([options.ApplicationUri]));
        Set(Server_ServerRedundancy_RedundancySupport, (int)RedundancySupport.None);
    }

    /// <summary>Makes this server one of a hot, non-transparent set (Part 4, 6.6.2.4; Part 5, 6.3.9).</summary>
    public void DescribeRedundancy(IReadOnlyList<ApplicationDescription> peers)
    {
        if (space.Find(Server_ServerRedundancy_ServerUriArray) is null)
        {
            var redundancy = space[ObjectIds.Server_ServerRedundancy];
            redundancy.KnownReferences.RemoveAll(reference => reference.Type.Id == ReferenceTypeIds.HasTypeDefinition);
            var type = space[ObjectTypeIds.NonTransparentRedundancyType];
            space.AddReference(redundancy, ReferenceTypeIds.HasTypeDefinition, type);
            var uriArray = space.AddVariable(
                redundancy,
                ReferenceTypeIds.HasProperty,
                Server_ServerRedundancy_ServerUriArray,
                new QualifiedName("ServerUriArray"),
                VariableTypeIds.PropertyType,
                DataTypeIds.String);
            uriArray.ValueRank = 1;
            Set(Server_ServerRedundancy_RedundancySupport, (int)RedundancySupport.Hot);
        }

        string?[] uris = [options.ApplicationUri, .. peers.Select(peer => peer.ApplicationUri)];
        Set(Server_ServerArray, Variant.ArrayOf(uris));
        Set(Server_ServerRedundancy_ServerUriArray, Variant.ArrayOf(uris.Order(StringComparer.Ordinal)));
    }

    private void DescribeStatus()
    {
        var started = space.Now;
        var build = new BuildInfo
        {
            ProductUri = options.ProductUri,
            ManufacturerName = options.ProductName,
            ProductName = options.ProductName,
            SoftwareVersion = options.Version,
            BuildNumber = options.Version,
            BuildDate = options.BuildDate,
        };
        Compute(Server_ServerStatus, () =>
            Variant.Of(new ServerStatusDataType { StartTime = started, CurrentTime = space.Now, BuildInfo = build }));
        Compute(Server_ServerStatus_CurrentTime, () => space.Now);
        Set(Server_ServerStatus_StartTime, started);
        Set(Server_ServerStatus_State, (int)ServerState.Running);
        Set(Server_ServerStatus_SecondsTillShutdown, 0u);
        Set(Server_ServerStatus_ShutdownReason, new LocalizedText(""));
        Set(Server_ServerStatus_BuildInfo, Variant.Of(build));
        Set(Server_ServerStatus_BuildInfo_ProductUri, build.ProductUri);
        Set(Server_ServerStatus_BuildInfo_ManufacturerName, build.ManufacturerName);
        Set(Server_ServerStatus_BuildInfo_ProductName, build.ProductName);
        Set(Server_ServerStatus_BuildInfo_SoftwareVersion, build.SoftwareVersion);
        Set(Server_ServerStatus_BuildInfo_BuildNumber, build.BuildNumber);
        Set(Server_ServerStatus_BuildInfo_BuildDate, build.BuildDate);
    }

    private void DescribeCapabilities(ServerLimits limits)
    {
        var profiles = options.Facets.Select(facet => $"http://opcfoundation.org/UA-Profile/Server/{facet}");
        Set(Server_ServerCapabilities_ServerProfileArray, Variant.ArrayOf(profiles));
        Set(Server_ServerCapabilities_LocaleIdArray, Variant.ArrayOf(["en"]));
        Set(Server_ServerCapabilities_SoftwareCertificates, Variant.ArrayOf(BuiltInType.ExtensionObject, []));
        Set(Server_ServerCapabilities_MinSupportedSampleRate, 0d);
        Set(Server_ServerCapabilities_MaxBrowseContinuationPoints, (ushort)limits.BrowseContinuationPoints);
        Set(Server_ServerCapabilities_MaxHistoryContinuationPoints, (ushort)limits.NodesPerHistoryRead);
        Set(Server_ServerCapabilities_MaxQueryContinuationPoints, (ushort)0);
        foreach (var (id, limit) in new[]
        {
            (Server_ServerCapabilities_MaxArrayLength, DecodingLimits.MaxArrayLength),
            (Server_ServerCapabilities_MaxStringLength, DecodingLimits.MaxStringLength),
            (Server_ServerCapabilities_MaxByteStringLength, DecodingLimits.MaxStringLength),
            (Server_ServerCapabilities_MaxSessions, limits.Sessions),
            (Server_ServerCapabilities_MaxSubscriptions, limits.Subscriptions),
            (Server_ServerCapabilities_MaxSubscriptionsPerSession, limits.SubscriptionsPerSession),
            (Server_ServerCapabilities_MaxMonitoredItems, limits.MonitoredItems),
            (Server_ServerCapabilities_MaxMonitoredItemsPerSubscription, limits.MonitoredItemsPerSubscription),
            (Server_ServerCapabilities_MaxMonitoredItemsQueueSize, limits.QueueSize),
            (Server_ServerCapabilities_MaxSelectClauseParameters, limits.SelectClauses),
            (Server_ServerCapabilities_MaxWhereClauseParameters, limits.WhereOperands),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerRead, limits.OperationsPerCall),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerRegisterNodes, limits.OperationsPerCall),
            (Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall, limits.OperationsPerCall),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerBrowse, limits.NodesPerBrowse),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerTranslateBrowsePathsToNodeIds, limits.NodesPerBrowse),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite, limits.ActionsPerCall),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerMethodCall, limits.ActionsPerCall),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerHistoryReadData, limits.NodesPerHistoryRead),
            (Server_ServerCapabilities_OperationLimits_MaxNodesPerHistoryReadEvents, limits.NodesPerHistoryRead),
        })
        {
            Set(id, (uint)limit);
        }
    }

    private void DescribeHistory(ServerLimits limits)
    {
        foreach (var capability in space[ObjectIds.HistoryServerCapabilities].Members.OfType<Variable>())
            capability.Set(false);
        Set(HistoryServerCapabilities_MaxReturnDataValues, (uint)limits.HistoryValuesPerResponse);
        Set(HistoryServerCapabilities_MaxReturnEventValues, (uint)limits.HistoryValuesPerResponse);
        if (options.EventHistory is null)
            return;
        Set(HistoryServerCapabilities_AccessHistoryDataCapability, true);
        Set(HistoryServerCapabilities_AccessHistoryEventsCapability, true);
        Set(HistoryServerCapabilities_ServerTimestampSupported, true);
        NodeId[] folders =
        [
            ObjectIds.HistoryServerCapabilities_AggregateFunctions,
            ObjectIds.Server_ServerCapabilities_AggregateFunctions,
        ];
        foreach (var folder in folders)
        {
            foreach (var aggregate in Aggregates.Offered)
                space.AddReference(space[folder], ReferenceTypeIds.Organizes, space[aggregate]);
        }
    }

    private void DescribeDiagnostics(Func<ServerDiagnosticsSummaryDataType> summary)
    {
        foreach (var counter in space[Server_ServerDiagnostics_ServerDiagnosticsSummary].Members.OfType<Variable>())
            counter.Set(0u);
        Compute(Server_ServerDiagnostics_ServerDiagnosticsSummary, () => Variant.Of(summary()));
        Compute(Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSessionCount,
            () => summary().CurrentSessionCount);
        Compute(Server_ServerDiagnostics_ServerDiagnosticsSummary_CumulatedSessionCount,
            () => summary().CumulatedSessionCount);
        Compute(Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSubscriptionCount,
            () => summary().CurrentSubscriptionCount);
        Compute(Server_ServerDiagnostics_ServerDiagnosticsSummary_CumulatedSubscriptionCount,
            () => summary().CumulatedSubscriptionCount);

        // The flag is off because only those four are counted, and nothing is kept for each session.
        Set(Server_ServerDiagnostics_EnabledFlag, false);
        var none = Variant.ArrayOf(BuiltInType.ExtensionObject, []);
        Set(Server_ServerDiagnostics_SubscriptionDiagnosticsArray, none);
        Set(Server_ServerDiagnostics_SessionsDiagnosticsSummary_SessionDiagnosticsArray, none);
        Set(Server_ServerDiagnostics_SessionsDiagnosticsSummary_SessionSecurityDiagnosticsArray, none);
    }

    private void Set(NodeId id, Variant value) => ((Variable)space[id]).Set(value);

    private void Compute(NodeId id, Func<Variant> value) => ((Variable)space[id]).Source = () => space.Stamp(value());
}
