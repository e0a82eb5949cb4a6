namespace OpcSyncIndex.Engine.Sources;

public enum ConnectionState
{
    /// <summary>The first attempt is under way.</summary>
    Connecting,

    Connected,

    /// <summary>Nothing is arriving, and attempts to connect go on.</summary>
    Lost,
}

/// <summary>A source at one moment. The counts run from its start.</summary>
public sealed record SourceStatus(string Name, ConnectionState State)
{
    /// <summary>The endpoint in use, or last used.</summary>
    public string? Endpoint { get; init; }

    /// <summary>The latest failure with its remedy. It stays after recovery.</summary>
    public string? LastError { get; init; }

    public DateTime? LastErrorTime { get; init; }

    /// <summary>How far its clock is ahead of ours; null until it has been heard.</summary>
    public TimeSpan? ClockOffset { get; init; }

    /// <summary>Samples that came after their scan had closed.</summary>
    public long LateSamples { get; init; }

    /// <summary>
    /// At least this many never came: one for each overflow of a queue and for each message that could not be
    /// recovered.
    /// </summary>
    public long LostSamples { get; init; }

    public long BadSamples { get; init; }

    /// <summary>Samples whose own time was unusable.</summary>
    public long TimeFallbacks { get; init; }

    public DateTime? CertificateExpiry { get; init; }
}

/// <summary>One substation's input at one moment.</summary>
/// <param name="PowerMw">NaN if it is bad.</param>
/// <param name="Status">The name of the source's status for it.</param>
/// <param name="Problem">Why it is bad, with the remedy; null if it is good.</param>
public sealed record TagStatus(
    string Substation, string Source, string Node, double PowerMw, DateTime? Time, string Status, string? Problem);
