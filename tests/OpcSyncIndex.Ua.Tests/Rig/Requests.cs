namespace OpcSyncIndex.Ua.Tests;

/// <summary>Short ways to write requests.</summary>
internal static class Requests
{
    public static ReadValueId Value(NodeId node, string? range = null) => new() { NodeId = node, AttributeId = (uint)AttributeId.Value, IndexRange = range };

    public static ReadRequest Read(params NodeId[] nodes) => new() { NodesToRead = [.. nodes.Select(node => Value(node))], TimestampsToReturn = TimestampsToReturn.Both };

    public static CallRequest Call(NodeId target, NodeId method, params Variant[] arguments) => new() { MethodsToCall = [new() { ObjectId = target, MethodId = method, InputArguments = arguments }] };

    public static WriteRequest Write(NodeId node, Variant value) => new() { NodesToWrite = [new() { NodeId = node, AttributeId = (uint)AttributeId.Value, Value = new(value) }] };

    public static BrowseRequest Browse(uint pageSize, params NodeId[] nodes) =>
        new() { RequestedMaxReferencesPerNode = pageSize, NodesToBrowse = [.. nodes.Select(node => new BrowseDescription { NodeId = node, ResultMask = (uint)BrowseResultMask.All })] };

    public static TranslateBrowsePathsToNodeIdsRequest Translate(params QualifiedName[] names) =>
        new() { BrowsePaths = [new() { StartingNode = ObjectIds.ObjectsFolder, RelativePath = { Elements = [.. names.Select(name => new RelativePathElement { TargetName = name })] } }] };

    public static HistoryReadRequest HistoryRead(IStructure details, params NodeId[] nodes) =>
        new() { HistoryReadDetails = details, NodesToRead = [.. nodes.Select(node => new HistoryReadValueId { NodeId = node })] };

    public static CreateSubscriptionRequest Subscribe(double interval = 100, uint keepAlive = 3, uint lifetime = 1000) =>
        new() { RequestedPublishingInterval = interval, RequestedMaxKeepAliveCount = keepAlive, RequestedLifetimeCount = lifetime, PublishingEnabled = true };

    public static MonitoredItemCreateRequest Item(NodeId node, uint queue = 10, double sampling = 0, IStructure? filter = null, bool discardOldest = true, uint handle = 0) => new()
    {
        ItemToMonitor = { NodeId = node, AttributeId = (uint)(filter is EventFilter ? AttributeId.EventNotifier : AttributeId.Value) },
        MonitoringMode = MonitoringMode.Reporting,
        RequestedParameters = { ClientHandle = handle, QueueSize = queue, SamplingInterval = sampling, Filter = filter, DiscardOldest = discardOldest },
    };

    public static CreateMonitoredItemsRequest Monitor(uint subscription, params MonitoredItemCreateRequest[] items) => new() { SubscriptionId = subscription, ItemsToCreate = items };

    public static SimpleAttributeOperand Field(string path, NodeId? type = null) => new()
    {
        TypeDefinitionId = type ?? (path == "" ? ObjectTypeIds.ConditionType : ObjectTypeIds.BaseEventType),
        BrowsePath = [.. path.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(name => new QualifiedName(name))],
        AttributeId = (uint)(path == "" ? AttributeId.NodeId : AttributeId.Value),
    };

    public static LiteralOperand Literal(Variant value) => new() { Value = value };

    public static ElementOperand Element(uint index) => new() { Index = index };

    public static ContentFilterElement Where(FilterOperator op, params IStructure[] operands) => new() { FilterOperator = op, FilterOperands = operands };

    /// <param name="fields">Separated by spaces.</param>
    public static EventFilter Select(string fields, params ContentFilterElement[] where) =>
        new() { SelectClauses = [.. fields.Split(' ').Select(path => Field(path))], WhereClause = { Elements = where } };
}
