namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// One event. Its fields go by browse path, names only and joined by '/', such as <c>ActiveState/Id</c>. It does not
/// change once raised.
/// </summary>
public sealed class Event
{
    /// <summary>The ConditionId has the empty path (Part 9, 5.5.2).</summary>
    public const string ConditionId = "";

    private const byte FormatVersion = 1;

    private readonly Dictionary<string, Variant> _fields;

    internal Event(Dictionary<string, Variant> fields) => _fields = fields;

    /// <summary>The fields of BaseEventType (Part 5, 6.4.2).</summary>
    public Event(NodeId type, byte[] id, Node source, DateTime time, ushort severity, string message)
        : this(new()
        {
            ["EventId"] = id,
            ["EventType"] = type,
            ["SourceNode"] = source.Id,
            ["SourceName"] = source.Name,
            ["Time"] = time,
            ["ReceiveTime"] = source.Space.Now,
            ["Severity"] = severity,
            ["Message"] = new LocalizedText(message, "en"),
        })
    {
    }

    public byte[] Id => (byte[])this["EventId"].Value!;

    public DateTime Time => (DateTime)this["Time"].Value!;

    internal NodeId Type => (NodeId)this["EventType"].Value!;

    /// <summary>A client gets these whatever its where clause (Part 9, 4.5; Part 4, 7.22.3).</summary>
    internal bool IgnoresFilters =>
        Type == ObjectTypeIds.RefreshStartEventType
        || Type == ObjectTypeIds.RefreshEndEventType
        || Type == ObjectTypeIds.RefreshRequiredEventType;

    /// <summary>Null for a field that the event lacks.</summary>
    public Variant this[string path]
    {
        get => _fields.GetValueOrDefault(path);
        set => _fields[path] = value;
    }

    /// <exception cref="UaException">The bytes are not those of <see cref="ToBytes"/>.</exception>
    public static Event FromBytes(ReadOnlySpan<byte> bytes)
    {
        var reader = new UaReader(bytes);
        if (reader.ReadByte() != FormatVersion)
            throw new UaException(StatusCode.BadDecodingError, "The stored event has an unknown format");
        return new Event(ReadFields(ref reader));
    }

    /// <summary>A versioned form for storing.</summary>
    public byte[] ToBytes()
    {
        using var writer = new UaWriter();
        writer.WriteByte(FormatVersion);
        WriteFields(writer, _fields);
        return writer.Written.ToArray();
    }

    private static Dictionary<string, Variant> ReadFields(ref UaReader reader)
    {
        var fields = new Dictionary<string, Variant>();
        var stored = reader.ReadArray(static (ref UaReader field) => (field.ReadString(), field.ReadVariant()));
        foreach (var (path, value) in stored)
            fields[path ?? ""] = value;
        return fields;
    }

    private static void WriteFields(UaWriter writer, Dictionary<string, Variant> fields)
    {
        writer.WriteInt32(fields.Count);
        foreach (var (path, value) in fields)
        {
            writer.WriteString(path);
            writer.WriteVariant(value);
        }
    }

    public bool Has(string path) => _fields.ContainsKey(path);

    internal Event With(string path, Variant value) => new(new(_fields) { [path] = value });
}
