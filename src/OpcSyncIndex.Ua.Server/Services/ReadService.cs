namespace OpcSyncIndex.Ua.Server;

/// <summary>Part 4, 5.11.2.</summary>
internal sealed class ReadService(AddressSpace space, ServerLimits limits)
{
    public ReadResponse Read(Session session, ReadRequest request)
    {
        if (!(request.MaxAge >= 0))
            throw new UaException(StatusCode.BadMaxAgeInvalid);
        var (timestamps, now) = (request.TimestampsToReturn.Checked(), space.Now);
        return new() { Results = request.NodesToRead.Each(limits.OperationsPerCall, target => Read(target, session.User.Rights, now).With(timestamps)) };
    }

    private DataValue Read(ReadValueId target, Rights rights, DateTime now)
    {
        var node = space.Find(target.NodeId);
        if (Attributes.Check(node, target, out var range) is { IsBad: true } fault)
            return DataValue.Of(fault);

        // Every value is current when it is read, however long ago it changed.
        return range.Apply(Attributes.Read(node!, (AttributeId)target.AttributeId, rights)) with { ServerTimestamp = now };
    }
}
