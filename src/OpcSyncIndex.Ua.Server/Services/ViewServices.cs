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
        var pageSize = (int)Math.Min(request.RequestedMaxReferencesPerNode is 0 ? uint.MaxValue : request.RequestedMaxReferencesPerNode, limits.ReferencesPerNode);
        var room = limits.ReferencesPerResponse;
        session.BrowseCursors.BeginRequest();
        return new()
        {
            Results = request.NodesToBrowse.Each(limits.NodesPerBrowse, description => space.Find(description.NodeId) switch
            {
                null => new() { StatusCode = StatusCode.BadNodeIdUnknown },
                _ when description.BrowseDirection is < BrowseDirection.Forward or > BrowseDirection.Both => new() { StatusCode = StatusCode.BadBrowseDirectionInvalid },
                _ when !description.ReferenceTypeId.IsNull && space.Find(description.ReferenceTypeId)?.Class != NodeClass.ReferenceType => new() { StatusCode = StatusCode.BadReferenceTypeIdInvalid },
                var node => NextPage(session, new(node, description, pageSize, 0), ref room),
            }),
        };
    }

    public BrowseNextResponse BrowseNext(Session session, BrowseNextRequest request)
    {
        var room = limits.ReferencesPerResponse;
        session.BrowseCursors.BeginRequest();
        return new()
        {
            Results = request.ContinuationPoints.Each(limits.NodesPerBrowse, point => session.BrowseCursors.Take(point) switch
            {
                null => new() { StatusCode = StatusCode.BadContinuationPointInvalid },
                _ when request.ReleaseContinuationPoints => new(),
                var cursor => NextPage(session, cursor, ref room),
            }),
        };
    }

    public TranslateBrowsePathsToNodeIdsResponse Translate(TranslateBrowsePathsToNodeIdsRequest request) => new() { Results = request.BrowsePaths.Each(limits.NodesPerBrowse, Translate) };

    /// <summary>A lookup is one hash, so there is no faster id to give.</summary>
    public RegisterNodesResponse Register(RegisterNodesRequest request) => new() { RegisteredNodeIds = request.NodesToRegister.Within(limits.OperationsPerCall) };

    public UnregisterNodesResponse Unregister(UnregisterNodesRequest request)
    {
        request.NodesToUnregister.Within(limits.OperationsPerCall);
        return new();
    }

    private static bool HasType(Reference reference, NodeId type, bool includeSubtypes) =>
        type.IsNull || (includeSubtypes ? reference.Type.IsSubtypeOf(type) : reference.Type.Id == type);

    private static BrowseResult NextPage(Session session, BrowseCursor cursor, ref int room)
    {
        var (references, wanted) = (cursor.Node.References, cursor.Description);
        var page = new List<ReferenceDescription>();
        for (var position = cursor.Position; position < references.Count; position++)
        {
            var reference = references[position];
            if ((wanted.BrowseDirection != BrowseDirection.Both && reference.IsForward != (wanted.BrowseDirection == BrowseDirection.Forward))
                || !HasType(reference, wanted.ReferenceTypeId, wanted.IncludeSubtypes)
                || (wanted.NodeClassMask != 0 && (wanted.NodeClassMask & (uint)reference.Target.Class) == 0))
            {
                continue;
            }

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
        TypeDefinition = mask.HasFlag(BrowseResultMask.TypeDefinition) ? reference.Target.TypeDefinition?.Id ?? default : default,
    };

    private BrowsePathResult Translate(BrowsePath path)
    {
        var (start, steps) = (space.Find(path.StartingNode), path.RelativePath.Elements);
        var status = start is null ? StatusCode.BadNodeIdUnknown
            : steps.Length == 0 ? StatusCode.BadNothingToDo
            : steps.Length > limits.BrowsePathLength ? StatusCode.BadQueryTooComplex
            : steps.Any(step => string.IsNullOrEmpty(step.TargetName.Name)) ? StatusCode.BadBrowseNameInvalid
            : StatusCode.Good;
        if (status.IsBad)
            return new() { StatusCode = status };

        List<Node> found = [start!];
        foreach (var step in steps)
        {
            found = [.. found.SelectMany(node => node.References)
                .Where(reference => reference.IsForward != step.IsInverse && reference.Target.BrowseName == step.TargetName && HasType(reference, step.ReferenceTypeId, step.IncludeSubtypes))
                .Select(reference => reference.Target)
                .Distinct()];
        }

        return new()
        {
            StatusCode = found.Count == 0 ? StatusCode.BadNoMatch : StatusCode.Good,
            Targets = [.. found.Select(node => new BrowsePathTarget { TargetId = node.Id, RemainingPathIndex = uint.MaxValue })],
        };
    }
}
