namespace OpcSyncIndex.Ua.Generator;

/// <summary>The part of the standard that the product uses. Whatever these names refer to comes along.</summary>
internal static class Selection
{
    public static readonly string[] Services = Words("""
        FindServers GetEndpoints OpenSecureChannel CloseSecureChannel CreateSession ActivateSession CloseSession Cancel
        Browse BrowseNext TranslateBrowsePathsToNodeIds RegisterNodes UnregisterNodes Read Write HistoryRead Call
        CreateMonitoredItems ModifyMonitoredItems SetMonitoringMode SetTriggering DeleteMonitoredItems
        CreateSubscription ModifySubscription SetPublishingMode Publish Republish TransferSubscriptions DeleteSubscriptions
        """);

    /// <summary>Types that travel inside an ExtensionObject or as a plain number, so that no field names them.</summary>
    public static readonly string[] LooseTypes = Words("""
        ServiceFault AnonymousIdentityToken UserNameIdentityToken X509IdentityToken
        DataChangeFilter EventFilter EventFilterResult ElementOperand LiteralOperand
        DataChangeNotification EventNotificationList StatusChangeNotification
        ReadRawModifiedDetails ReadProcessedDetails ReadAtTimeDetails ReadEventDetails HistoryData HistoryEvent
        Argument EUInformation Range EnumValueType ServerStatusDataType ServerDiagnosticsSummaryDataType StructureDefinition EnumDefinition
        AccessLevelType EventNotifierType BrowseResultMask DeadbandType RedundancySupport
        """);

    public static readonly string[] Nodes = Words("""
        Root Objects Types Views ObjectTypes VariableTypes DataTypes ReferenceTypes EventTypes Server HistoryServerCapabilities
        Mandatory Optional MandatoryPlaceholder OptionalPlaceholder Interpolative Average TimeAverage Minimum Maximum Count
        Boolean SByte Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 Float Double String DateTime Guid ByteString XmlElement
        NodeId ExpandedNodeId StatusCode QualifiedName LocalizedText DataValue DiagnosticInfo EnumValueType OptionSet Union
        AnalogItemType MultiStateDiscreteType HistoricalDataConfigurationType NonTransparentRedundancyType
        NamespaceMetadataType BaseInterfaceType EventFilter
        AlarmConditionType ExclusiveLevelAlarmType ProcessConditionClassType SystemConditionClassType
        RefreshStartEventType RefreshEndEventType RefreshRequiredEventType EventQueueOverflowEventType
        AuditOpenSecureChannelEventType AuditCreateSessionEventType AuditActivateSessionEventType AuditWriteUpdateEventType
        AuditConditionEnableEventType AuditConditionCommentEventType AuditConditionAcknowledgeEventType AuditConditionShelvingEventType
        """).Concat(["OPC Binary", "XML Schema"]).ToArray();

    /// <summary>The optional members of standard types that the server implements.</summary>
    public static readonly string[] OptionalMembers = Words("""
        EngineeringUnits EURange ShelvingState SuppressedState MaxTimeShelved HighLimit HighDeadband ServerUriArray ServerTimestampSupported
        OperationLimits GetMonitoredItems ResendData TransitionTime
        """);

    /// <summary>Children of the Server object for which the server has no service.</summary>
    public static readonly string[] AbsentInstances = Words("""
        UrisVersion EstimatedReturnTime LocalTime SetSubscriptionDurable RequestServerStateChange RoleSet ConformanceUnits
        RedundantServerArray SamplingIntervalDiagnosticsArray Opc.Ua
        MaxNodesPerHistoryUpdateData MaxNodesPerHistoryUpdateEvents MaxNodesPerNodeManagement
        """);

    /// <summary>Ids that the server adds at run time.</summary>
    public static readonly string[] ExtraIds = ["Server_ServerRedundancy_ServerUriArray"];

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}
