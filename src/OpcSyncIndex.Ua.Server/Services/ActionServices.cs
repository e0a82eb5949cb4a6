namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Call and Write (Part 4, 5.12.2 and 5.11.4): all that a client can change. Each needs an Operator, and is audited.
/// </summary>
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
    private static Method? Resolve(Node target, Method named)
    {
        if (named.IsSessionLocal)
            return named;
        return target.Members.Concat(target.FindMember("ShelvingState")?.Members ?? [])
            .OfType<Method>()
            .FirstOrDefault(method => method == named || method.Declarations.Contains(named));
    }

    private async ValueTask<CallMethodResult> CallAsync(Caller caller, CallMethodRequest call)
    {
        Method? method;
        Argument[] expected;
        lock (space.Gate)
        {
            if (space.Find(call.ObjectId) is not { } target)
                return new() { StatusCode = StatusCode.BadNodeIdUnknown };
            method = space.Find(call.MethodId) is Method named ? Resolve(target, named) : null;
            if (method is null)
                return new() { StatusCode = StatusCode.BadMethodInvalid };
            var declared = method.FindMember("InputArguments") as Variable;
            expected = [.. declared?.Value.Value.Elements.Select(argument => (Argument)argument.Value!) ?? []];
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

    private async ValueTask<CallMethodResult> InvokeAsync(
        MethodHandler handler, Caller caller, Argument[] expected, Variant[] arguments)
    {
        if (arguments.Length < expected.Length)
            return new() { StatusCode = StatusCode.BadArgumentsMissing };
        if (arguments.Length > expected.Length)
            return new() { StatusCode = StatusCode.BadTooManyArguments };

        StatusCode[] checks = [.. expected.Zip(arguments, CheckArgument)];
        if (checks.Any(check => check.IsBad))
            return new() { StatusCode = StatusCode.BadInvalidArgument, InputArgumentResults = checks };
        try
        {
            return await handler(caller, arguments);
        }
        catch (UaException refusal)
        {
            return new() { StatusCode = refusal.Status };
        }
    }

    private StatusCode CheckArgument(Argument expected, Variant value)
    {
        // Some clients send no value at all for an empty comment.
        var isEmptyComment = value.IsNull && expected.DataType == DataTypeIds.LocalizedText;
        return Fits(value, expected.DataType) || isEmptyComment ? StatusCode.Good : StatusCode.BadTypeMismatch;
    }

    private async ValueTask<StatusCode> WriteAsync(Caller caller, WriteValue write)
    {
        var node = space.Find(write.NodeId);
        var asRead = new ReadValueId { AttributeId = write.AttributeId, IndexRange = write.IndexRange };
        var fault = Attributes.Check(node, asRead, out var range);
        if (fault.IsBad)
            return fault;
        if (write.AttributeId != (uint)AttributeId.Value || node is not Variable { Writer: { } writer } variable)
            return StatusCode.BadNotWritable;

        // Time stamps are ignored, not refused: several clients add one to every write.
        var before = variable.Value.Value;
        StatusCode status;
        if (!users.IsOperator(caller.Session.User))
            status = StatusCode.BadUserAccessDenied;
        else if (range.Dimensions is not null || !write.Value.Status.IsGood)
            status = StatusCode.BadWriteNotSupported;
        else if (!Fits(write.Value.Value, variable.DataType))
            status = StatusCode.BadTypeMismatch;
        else
            status = await writer(caller, write.Value.Value);
        audit.ValueWritten(caller, variable, before, write.Value.Value, status);
        return status;
    }

    private bool Fits(Variant value, NodeId dataType) => !value.IsArray && value.Type == space.BuiltInTypeOf(dataType);
}
