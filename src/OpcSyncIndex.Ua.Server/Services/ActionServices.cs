namespace OpcSyncIndex.Ua.Server;

/// <summary>Call and Write (Part 4, 5.12.2 and 5.11.4): all that a client can change. Each needs an Operator, and is audited.</summary>
internal sealed class ActionServices(AddressSpace space, ServerLimits limits, Authenticator users, AuditTrail audit)
{
    public async Task<IServiceResponse> CallAsync(Caller caller, CallRequest request)
    {
        var results = new List<CallMethodResult>();
        foreach (var call in request.MethodsToCall.Within(limits.ActionsPerCall))
            results.Add(await CallAsync(caller, call));
        return new CallResponse { Results = [.. results] };
    }

    public async Task<IServiceResponse> WriteAsync(Caller caller, WriteRequest request)
    {
        var results = new List<StatusCode>();
        foreach (var write in request.NodesToWrite.Within(limits.ActionsPerCall))
            results.Add(await WriteAsync(caller, write));
        return new WriteResponse { Results = [.. results] };
    }

    /// <summary>A condition also answers for its ShelvingState (Part 9, 5.8.17).</summary>
    private static Method? Resolve(Node target, Method named) => named.IsSessionLocal ? named
        : target.Members.Concat(target.FindMember("ShelvingState")?.Members ?? []).OfType<Method>()
            .FirstOrDefault(method => method == named || method.Declarations.Contains(named));

    private async ValueTask<CallMethodResult> CallAsync(Caller caller, CallMethodRequest call)
    {
        Method? method;
        Argument[] expected;
        lock (space.Gate)
        {
            if (space.Find(call.ObjectId) is not { } target)
                return new() { StatusCode = StatusCode.BadNodeIdUnknown };
            if (space.Find(call.MethodId) is not Method named || (method = Resolve(target, named)) is null)
                return new() { StatusCode = StatusCode.BadMethodInvalid };
            expected = [.. (method.FindMember("InputArguments") as Variable)?.Value.Value.Elements.Select(argument => (Argument)argument.Value!) ?? []];
        }

        // A type's own method has no instance to act on (Part 9, 5.7.3).
        if (method.Handler is null)
            return new() { StatusCode = StatusCode.BadNodeIdInvalid };
        var result = method.IsSessionLocal || users.IsOperator(caller.Session.User)
            ? await InvokeAsync(method.Handler, caller, expected, call.InputArguments)
            : new() { StatusCode = StatusCode.BadUserAccessDenied };
        if (!method.IsSessionLocal)
            audit.MethodCalled(caller, method, call.InputArguments, result.StatusCode);
        return result;
    }

    private async ValueTask<CallMethodResult> InvokeAsync(MethodHandler handler, Caller caller, Argument[] expected, Variant[] arguments)
    {
        if (arguments.Length != expected.Length)
            return new() { StatusCode = arguments.Length < expected.Length ? StatusCode.BadArgumentsMissing : StatusCode.BadTooManyArguments };

        // Some clients send no value at all for an empty comment.
        StatusCode[] checks = [.. expected.Zip(arguments, (argument, value) =>
            Fits(value, argument.DataType) || (value.IsNull && argument.DataType == DataTypeIds.LocalizedText) ? StatusCode.Good : StatusCode.BadTypeMismatch)];
        try
        {
            return checks.Any(check => check.IsBad) ? new() { StatusCode = StatusCode.BadInvalidArgument, InputArgumentResults = checks } : await handler(caller, arguments);
        }
        catch (UaException refusal)
        {
            return new() { StatusCode = refusal.Status };
        }
    }

    private async ValueTask<StatusCode> WriteAsync(Caller caller, WriteValue write)
    {
        var node = space.Find(write.NodeId);
        if (Attributes.Check(node, new() { AttributeId = write.AttributeId, IndexRange = write.IndexRange }, out var range) is { IsBad: true } fault)
            return fault;
        if (write.AttributeId != (uint)AttributeId.Value || node is not Variable { Writer: { } writer } variable)
            return StatusCode.BadNotWritable;

        // Time stamps are ignored, not refused: several clients add one to every write.
        var before = variable.Value.Value;
        var status = !users.IsOperator(caller.Session.User) ? StatusCode.BadUserAccessDenied
            : range.Dimensions is not null || !write.Value.Status.IsGood ? StatusCode.BadWriteNotSupported
            : !Fits(write.Value.Value, variable.DataType) ? StatusCode.BadTypeMismatch
            : await writer(caller, write.Value.Value);
        audit.ValueWritten(caller, variable, before, write.Value.Value, status);
        return status;
    }

    private bool Fits(Variant value, NodeId dataType) => !value.IsArray && value.Type == space.BuiltInTypeOf(dataType);
}
