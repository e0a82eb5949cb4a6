namespace OpcSyncIndex.Ua.Server;

/// <summary>A DataChangeFilter, with a percent deadband made absolute (Part 4, 7.22.2; Part 8, 7.2).</summary>
internal readonly record struct ChangeFilter(DataChangeTrigger Trigger, double Deadband)
{
    public static StatusCode Compile(IStructure? requested, Node node, AttributeId attribute, out ChangeFilter filter)
    {
        filter = new(DataChangeTrigger.StatusValue, 0);
        if (requested is null)
            return StatusCode.Good;
        if (attribute != AttributeId.Value || requested is EventFilter)
            return StatusCode.BadFilterNotAllowed;
        if (requested is not DataChangeFilter change)
            return StatusCode.BadMonitoredItemFilterUnsupported;
        if (!Enum.IsDefined(change.Trigger))
            return StatusCode.BadMonitoredItemFilterInvalid;

        filter = new(change.Trigger, 0);
        var (type, size) = ((DeadbandType)change.DeadbandType, change.DeadbandValue);
        if (type == DeadbandType.None)
            return StatusCode.Good;
        if (!Enum.IsDefined(type) || !(size >= 0) || (type == DeadbandType.Percent && size > 100))
            return StatusCode.BadDeadbandFilterInvalid;
        if (node.Space.Find(((Variable)node).DataType)?.IsSubtypeOf(DataTypeIds.Number) != true)
            return StatusCode.BadFilterNotAllowed;
        if (type == DeadbandType.Percent)
        {
            if (node.FindMember("EURange") is not Variable { Value.Value.Value: UaRange range })
                return StatusCode.BadMonitoredItemFilterUnsupported;
            size *= (range.High - range.Low) / 100;
        }

        filter = new(change.Trigger, size);
        return StatusCode.Good;
    }

    public bool Passes(in DataValue last, in DataValue next)
    {
        if (last.Status != next.Status)
            return true;
        if (Trigger == DataChangeTrigger.Status)
            return false;
        if (Deadband > 0 && last.Value.TryGetNumber(out var before) && next.Value.TryGetNumber(out var after))
            return Math.Abs(after - before) > Deadband || double.IsNaN(before) != double.IsNaN(after);
        if (last.Value != next.Value)
            return true;
        return Trigger == DataChangeTrigger.StatusValueTimestamp && last.SourceTimestamp != next.SourceTimestamp;
    }
}
