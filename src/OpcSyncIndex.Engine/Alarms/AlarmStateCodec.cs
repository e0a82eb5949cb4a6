using System.Text;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>
/// An alarm's state as it is stored and shared, in format 1. Numbers are little-endian, a time counts 100 ns from
/// 1601, and a text or a list follows its length.
/// </summary>
internal static class AlarmStateCodec
{
    private const byte FormatVersion = 1;
    private const byte NumberDetail = 11;
    private const byte TextDetail = 12;
    private static readonly DateTime Epoch = new(1601, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static byte[] ToBytes(this AlarmState state)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(FormatVersion);
        WriteBytes(writer, state.EventId);
        foreach (var flag in (bool[])[state.Enabled, state.Active, state.Detected, state.Acked])
            writer.Write(flag);

        DateTime[] times =
        [
            state.Time, state.EnabledChanged, state.Activation, state.LatestActivation, state.Cleared,
            state.DetectedUntil, state.AckedChanged, state.ShelvingChanged, state.ShelvedUntil, state.Commented,
        ];
        foreach (var time in times)
            writer.Write(Math.Max(0, (time - Epoch).Ticks));
        foreach (var text in (string[])[state.Comment, state.ClientUserId, state.Message])
            WriteText(writer, text);

        writer.Write((byte)state.Shelving);
        writer.Write(state.Severity);
        writer.Write(state.LastSeverity);
        writer.Write((uint)state.Quality);
        writer.Write(state.Details.Count);
        foreach (var (name, detail) in state.Details)
        {
            WriteText(writer, name);
            writer.Write(detail.Text is null ? NumberDetail : TextDetail);
            if (detail.Text is null)
                writer.Write(detail.Number);
            else
                WriteText(writer, detail.Text);
        }

        // These last fields are optional. Earlier releases lack them, and pass over them in a partner's state.
        DateTime[] optional = [state.VoidAck, state.SuppressedChanged];
        foreach (var time in optional.AsSpan().TrimEnd(default(DateTime)))
            writer.Write(Math.Max(0, (time - Epoch).Ticks));
        return bytes.ToArray();
    }

    /// <summary>Null if the bytes are damaged or of a later format.</summary>
    public static AlarmState? FromBytes(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            return reader.ReadByte() == FormatVersion ? Read(reader) : null;
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidDataException)
        {
            return null;
        }
    }

    private static AlarmState Read(BinaryReader reader) => new()
    {
        EventId = ReadBytes(reader),
        Enabled = reader.ReadBoolean(),
        Active = reader.ReadBoolean(),
        Detected = reader.ReadBoolean(),
        Acked = reader.ReadBoolean(),
        Time = ReadTime(reader),
        EnabledChanged = ReadTime(reader),
        Activation = ReadTime(reader),
        LatestActivation = ReadTime(reader),
        Cleared = ReadTime(reader),
        DetectedUntil = ReadTime(reader),
        AckedChanged = ReadTime(reader),
        ShelvingChanged = ReadTime(reader),
        ShelvedUntil = ReadTime(reader),
        Commented = ReadTime(reader),
        Comment = ReadText(reader),
        ClientUserId = ReadText(reader),
        Message = ReadText(reader),
        Shelving = Defined((Shelving)reader.ReadByte()),
        Severity = reader.ReadUInt16(),
        LastSeverity = reader.ReadUInt16(),
        Quality = Defined((AlarmQuality)reader.ReadUInt32()),
        Details = ReadDetails(reader),
        VoidAck = ReadOptionalTime(reader),
        SuppressedChanged = ReadOptionalTime(reader),
    };

    private static DateTime ReadOptionalTime(BinaryReader reader) =>
        reader.BaseStream.Position < reader.BaseStream.Length ? ReadTime(reader) : default;

    private static Dictionary<string, AlarmDetail> ReadDetails(BinaryReader reader)
    {
        var details = new Dictionary<string, AlarmDetail>();
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var name = ReadText(reader);
            details[name] = reader.ReadByte() switch
            {
                NumberDetail => (AlarmDetail)reader.ReadDouble(),
                TextDetail => ReadText(reader),
                _ => throw new InvalidDataException(),
            };
        }

        return details;
    }

    private static T Defined<T>(T value)
        where T : struct, Enum => Enum.IsDefined(value) ? value : throw new InvalidDataException();

    private static DateTime ReadTime(BinaryReader reader)
    {
        var ticks = reader.ReadInt64();
        return ticks <= 0 ? default : Epoch.AddTicks(Math.Min(ticks, (DateTime.MaxValue - Epoch).Ticks));
    }

    private static string ReadText(BinaryReader reader) => Encoding.UTF8.GetString(ReadBytes(reader));

    private static byte[] ReadBytes(BinaryReader reader)
    {
        var length = Math.Max(0, reader.ReadInt32());
        var left = reader.BaseStream.Length - reader.BaseStream.Position;
        return length <= left ? reader.ReadBytes(length) : throw new EndOfStreamException();
    }

    private static void WriteText(BinaryWriter writer, string text) => WriteBytes(writer, Encoding.UTF8.GetBytes(text));

    private static void WriteBytes(BinaryWriter writer, byte[] bytes)
    {
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }
}
