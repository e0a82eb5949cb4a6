namespace OpcSyncIndex.Ua.Server;

/// <summary>Part 4, 5.11.2.</summary>
internal sealed class ReadService(AddressSpace space, ServerLimits limits)
{
    public ReadResponse Read(Session session, ReadRequest request)
    {
        if (!(request.MaxAge >= 0))
            throw new UaException(StatusCode.BadMaxAgeInvalid);
        var timestamps = request.TimestampsToReturn.Checked();
        var now = space.Now;
        var results = request.NodesToRead.Each(
            limits.OperationsPerCall, target => Read(target, session.User.Rights, now).With(timestamps));
        return new() { Results = results };
    }

    private DataValue Read(ReadValueId target, Rights rights, DateTime now)
    {
        var node = space.Find(target.NodeId);
        if (Attributes.Check(node, target, out var range) is { IsBad: true } fault)
            return DataValue.Of(fault);
        var value = Attributes.Read(node!, (AttributeId)target.AttributeId, rights);

        // Every value is current when it is read, however long ago it changed.
        return range.Apply(value) with { ServerTimestamp = now };
    }
}
