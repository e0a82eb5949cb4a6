namespace OpcSyncIndex.Ua.Server;

/// <summary>The states of ShelvedStateMachineType (Part 9, 5.8.17), by their browse names.</summary>
public enum Shelving : byte
{
    Unshelved,
    TimedShelved,
    OneShotShelved,
}

/// <summary>What the process says about an alarm.</summary>
/// <param name="Since">When the present or the last activity began.</param>
/// <param name="Quality">Bad when the input is lost, and the rest is only what was last known.</param>
/// <param name="Details">The values of the fields that the alarm's own type adds.</param>
public sealed record AlarmReport(DateTime Time, bool IsActive, DateTime Since, ushort Severity, string Message, StatusCode Quality, IReadOnlyDictionary<string, Variant> Details);

/// <summary>All that an alarm must keep across a restart, or share with a redundant server.</summary>
public sealed record AlarmState
{
    private const byte FormatVersion = 1;

    public byte[] EventId { get; init; } = [];

    /// <summary>The time of the last event.</summary>
    public DateTime Time { get; init; }

    public bool Enabled { get; init; } = true;

    public DateTime EnabledChanged { get; init; }

    public bool Active { get; init; }

    /// <summary>When the present or the last activation began.</summary>
    public DateTime Activation { get; init; }

    /// <summary>When the slowest of a redundant set saw it begin. An EventId from any of them names a time from one to the other.</summary>
    public DateTime LatestActivation { get; init; }

    public DateTime Cleared { get; init; }

    /// <summary>Whether this server's own input says active. <see cref="Active"/> may also follow a redundant server.</summary>
    public bool Detected { get; init; }

    public DateTime DetectedUntil { get; init; }

    public bool Acked { get; init; } = true;

    public DateTime AckedChanged { get; init; }

    public Shelving Shelving { get; init; }

    public DateTime ShelvingChanged { get; init; }

    public DateTime ShelvedUntil { get; init; }

    public string Comment { get; init; } = "";

    public string ClientUserId { get; init; } = "";

    public DateTime Commented { get; init; }

    public ushort Severity { get; init; } = 1;

    public ushort LastSeverity { get; init; }

    public string Message { get; init; } = "";

    public StatusCode Quality { get; init; }

    public IReadOnlyDictionary<string, Variant> Details { get; init; } = new Dictionary<string, Variant>();

    /// <summary>Part 9, 5.5.2.</summary>
    public bool Retain => Enabled && (Active || !Acked);

    internal DateTime LastAction => AlarmRules.Max(EnabledChanged, AlarmRules.Max(ShelvingChanged, Commented));

    /// <summary>Null if the bytes are damaged or of a later format.</summary>
    public static AlarmState? FromBytes(ReadOnlySpan<byte> bytes)
    {
        var reader = new UaReader(bytes);
        try
        {
            return reader.ReadByte() != FormatVersion ? null : new()
            {
                EventId = reader.ReadByteString() ?? [],
                Enabled = reader.ReadBoolean(),
                Active = reader.ReadBoolean(),
                Detected = reader.ReadBoolean(),
                Acked = reader.ReadBoolean(),
                Time = reader.ReadDateTime(),
                EnabledChanged = reader.ReadDateTime(),
                Activation = reader.ReadDateTime(),
                LatestActivation = reader.ReadDateTime(),
                Cleared = reader.ReadDateTime(),
                DetectedUntil = reader.ReadDateTime(),
                AckedChanged = reader.ReadDateTime(),
                ShelvingChanged = reader.ReadDateTime(),
                ShelvedUntil = reader.ReadDateTime(),
                Commented = reader.ReadDateTime(),
                Comment = reader.ReadString() ?? "",
                ClientUserId = reader.ReadString() ?? "",
                Message = reader.ReadString() ?? "",
                Shelving = (Shelving)(reader.ReadByte() % 3),
                Severity = reader.ReadUInt16(),
                LastSeverity = reader.ReadUInt16(),
                Quality = reader.ReadStatusCode(),
                Details = Event.ReadFields(ref reader),
            };
        }
        catch (UaException)
        {
            return null;
        }
    }

    /// <summary>A versioned form for storing.</summary>
    public byte[] ToBytes()
    {
        using var writer = new UaWriter();
        writer.WriteByte(FormatVersion);
        writer.WriteByteString(EventId);
        Array.ForEach([Enabled, Active, Detected, Acked], writer.WriteBoolean);
        Array.ForEach([Time, EnabledChanged, Activation, LatestActivation, Cleared, DetectedUntil, AckedChanged, ShelvingChanged, ShelvedUntil, Commented], writer.WriteDateTime);
        Array.ForEach([Comment, ClientUserId, Message], writer.WriteString);
        writer.WriteByte((byte)Shelving);
        writer.WriteUInt16(Severity);
        writer.WriteUInt16(LastSeverity);
        writer.WriteStatusCode(Quality);
        Event.WriteFields(writer, Details);
        return writer.Written.ToArray();
    }
}
