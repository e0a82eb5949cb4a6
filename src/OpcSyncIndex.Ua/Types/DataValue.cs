namespace OpcSyncIndex.Ua;

/// <summary>A value with its quality and times (Part 4, 7.11). A default time stamp is an absent one.</summary>
public readonly record struct DataValue(
    Variant Value,
    StatusCode Status = StatusCode.Good,
    DateTime SourceTimestamp = default,
    DateTime ServerTimestamp = default)
{
    public static DataValue Of(StatusCode status) => new(default, status);

    public DataValue With(TimestampsToReturn timestamps) => timestamps switch
    {
        TimestampsToReturn.Source => this with { ServerTimestamp = default },
        TimestampsToReturn.Server => this with { SourceTimestamp = default },
        TimestampsToReturn.Neither => new(Value, Status),
        _ => this,
    };
}
