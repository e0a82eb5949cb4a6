namespace OpcSyncIndex.Ua;

/// <summary>A failure that the protocol has a status code for.</summary>
public class UaException(StatusCode status, string reason, Exception? cause = null) : Exception($"{reason} ({status.Name})", cause)
{
    public UaException(StatusCode status)
        : this(status, "The operation was refused")
    {
    }

    public StatusCode Status { get; } = status;

    /// <summary>The message without the status code.</summary>
    public string Reason { get; } = reason;
}
