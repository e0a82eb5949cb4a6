namespace OpcSyncIndex.Ua.Server;

/// <summary>The references that a Browse has still to return.</summary>
internal sealed record BrowseCursor(Node Node, BrowseDescription Description, int PageSize, int Position);

/// <summary>Part 4, 5.9.</summary>
internal sealed class ViewServices(AddressSpace space, ServerLimits limits)
{
    public BrowseResponse Browse(Session session, BrowseRequest request)
    {
        if (!request.View.ViewId.IsNull)
            throw new UaException(StatusCode.BadViewIdUnknown);
        var requested = request.RequestedMaxReferencesPerNode;
        var pageSize = (int)Math.Min(requested == 0 ? uint.MaxValue : requested, limits.ReferencesPerNode);
        var room = limits.ReferencesPerResponse;
        session.BrowseCursors.BeginRequest();
        return new() { Results = request.NodesToBrowse.Each(limits.NodesPerBrowse, FirstPage) };

        BrowseResult FirstPage(BrowseDescription description)
        {
            if (space.Find(description.NodeId) is not { } node)
                return new() { StatusCode = StatusCode.BadNodeIdUnknown };
            if (description.BrowseDirection is < BrowseDirection.Forward or > BrowseDirection.Both)
                return new() { StatusCode = StatusCode.BadBrowseDirectionInvalid };
            var type = description.ReferenceTypeId;
            if (!type.IsNull && space.Find(type)?.Class != NodeClass.ReferenceType)
                return new() { StatusCode = StatusCode.BadReferenceTypeIdInvalid };
            return NextPage(session, new BrowseCursor(node, description, pageSize, Position: 0), ref room);
        }
    }

    public BrowseNextResponse BrowseNext(Session session, BrowseNextRequest request)
    {
        var room = limits.ReferencesPerResponse;
        session.BrowseCursors.BeginRequest();
        return new() { Results = request.ContinuationPoints.Each(limits.NodesPerBrowse, Continue) };

        BrowseResult Continue(byte[]? point)
        {
            if (session.BrowseCursors.Take(point) is not { } cursor)
                return new() { StatusCode = StatusCode.BadContinuationPointInvalid };
            return request.ReleaseContinuationPoints ? new() : NextPage(session, cursor, ref room);
        }
    }

    public TranslateBrowsePathsToNodeIdsResponse Translate(TranslateBrowsePathsToNodeIdsRequest request) =>
        new() { Results = request.BrowsePaths.Each(limits.NodesPerBrowse, Translate) };

    /// <summary>A lookup is one hash, so there is no faster id to give.</summary>
    public RegisterNodesResponse Register(RegisterNodesRequest request) =>
        new() { RegisteredNodeIds = request.NodesToRegister.Within(limits.OperationsPerCall) };

    public UnregisterNodesResponse Unregister(UnregisterNodesRequest request)
    {
        request.NodesToUnregister.Within(limits.OperationsPerCall);
        return new();
    }

    private static bool HasType(Reference reference, NodeId type, bool includeSubtypes) =>
        type.IsNull || (includeSubtypes ? reference.Type.IsSubtypeOf(type) : reference.Type.Id == type);

    private static bool IsWanted(Reference reference, BrowseDescription wanted)
    {
        var direction = reference.IsForward ? BrowseDirection.Forward : BrowseDirection.Inverse;
        if (wanted.BrowseDirection != BrowseDirection.Both && wanted.BrowseDirection != direction)
            return false;
        if (!HasType(reference, wanted.ReferenceTypeId, wanted.IncludeSubtypes))
            return false;
        return wanted.NodeClassMask == 0 || (wanted.NodeClassMask & (uint)reference.Target.Class) != 0;
    }

    private static bool IsStep(Reference reference, RelativePathElement step) =>
        reference.IsForward != step.IsInverse
        && reference.Target.BrowseName == step.TargetName
        && HasType(reference, step.ReferenceTypeId, step.IncludeSubtypes);

    private static BrowseResult NextPage(Session session, BrowseCursor cursor, ref int room)
    {
        var references = cursor.Node.References;
        var wanted = cursor.Description;
        var page = new List<ReferenceDescription>();
        for (var position = cursor.Position; position < references.Count; position++)
        {
            var reference = references[position];
            if (!IsWanted(reference, wanted))
                continue;

            // Every page has at least one reference, so that a continuation always advances.
            if (page.Count == cursor.PageSize || (room <= 0 && page.Count > 0))
            {
                return session.BrowseCursors.Add(cursor with { Position = position }) is { } point
                    ? new() { References = [.. page], ContinuationPoint = point }
                    : new() { StatusCode = StatusCode.BadNoContinuationPoints };
            }

            page.Add(Describe(reference, (BrowseResultMask)wanted.ResultMask));
            room--;
        }

        return new() { References = [.. page] };
    }

    private static ReferenceDescription Describe(Reference reference, BrowseResultMask mask) => new()
    {
        NodeId = reference.Target.Id,
        ReferenceTypeId = mask.HasFlag(BrowseResultMask.ReferenceTypeId) ? reference.Type.Id : default,
        IsForward = mask.HasFlag(BrowseResultMask.IsForward) && reference.IsForward,
        NodeClass = mask.HasFlag(BrowseResultMask.NodeClass) ? reference.Target.Class : default,
        BrowseName = mask.HasFlag(BrowseResultMask.BrowseName) ? reference.Target.BrowseName : default,
        DisplayName = mask.HasFlag(BrowseResultMask.DisplayName) ? new(reference.Target.Name) : default,
        TypeDefinition = mask.HasFlag(BrowseResultMask.TypeDefinition)
            ? reference.Target.TypeDefinition?.Id ?? default
            : default,
    };

    private BrowsePathResult Translate(BrowsePath path)
    {
        var steps = path.RelativePath.Elements;
        if (space.Find(path.StartingNode) is not { } start)
            return new() { StatusCode = StatusCode.BadNodeIdUnknown };
        if (steps.Length == 0)
            return new() { StatusCode = StatusCode.BadNothingToDo };
        if (steps.Length > limits.BrowsePathLength)
            return new() { StatusCode = StatusCode.BadQueryTooComplex };
        if (steps.Any(step => string.IsNullOrEmpty(step.TargetName.Name)))
            return new() { StatusCode = StatusCode.BadBrowseNameInvalid };

        List<Node> found = [start];
        foreach (var step in steps)
        {
            found = [.. found.SelectMany(node => node.References)
                .Where(reference => IsStep(reference, step))
                .Select(reference => reference.Target)
                .Distinct()];
        }

        var targets = found.Select(
            node => new BrowsePathTarget { TargetId = node.Id, RemainingPathIndex = uint.MaxValue });
        return new()
        {
            StatusCode = found.Count == 0 ? StatusCode.BadNoMatch : StatusCode.Good,
            Targets = [.. targets],
        };
    }
}
