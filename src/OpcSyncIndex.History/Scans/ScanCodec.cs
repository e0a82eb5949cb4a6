using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace OpcSyncIndex.History;

/// <summary>A row's values, without loss: for each, a byte with its form and quality, then the shortest form that is exact.</summary>
internal static class ScanCodec
{
    private enum Form
    {
        None,
        Byte,
        Single,
        Double,
        Text,
    }

    public static byte[] Encode(ReadOnlySpan<TagValue> values, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        foreach (var (quality, number, text) in values)
        {
            var output = scratch.GetSpan(1 + sizeof(double) + (text is null ? 0 : Encoding.UTF8.GetMaxByteCount(text.Length)));
            var form = quality is not (TagQuality.Good or TagQuality.Uncertain) ? Form.None
                : text is not null ? Form.Text
                : number == (byte)number && double.IsPositive(number) ? Form.Byte
                : number == (float)number ? Form.Single
                : Form.Double;
            output[0] = (byte)((int)form << 4 | (int)quality);
            var payload = output[1..];
            if (form == Form.Byte)
                payload[0] = (byte)number;
            else if (form == Form.Single)
                BinaryPrimitives.WriteSingleLittleEndian(payload, (float)number);
            else if (form == Form.Double)
                BinaryPrimitives.WriteDoubleLittleEndian(payload, number);
            else if (form == Form.Text)
                BinaryPrimitives.WriteInt32LittleEndian(payload, Encoding.UTF8.GetBytes(text, payload[sizeof(int)..]));
            scratch.Advance(LengthOf(output));
        }

        return scratch.WrittenSpan.ToArray();
    }

    /// <summary>Decodes the values at some positions, which ascend.</summary>
    /// <exception cref="IOException">The row is damaged.</exception>
    public static void Decode(ReadOnlySpan<byte> row, ReadOnlySpan<int> positions, Span<TagValue> values)
    {
        try
        {
            for (int wanted = 0, position = 0; wanted < positions.Length; position++, row = row[LengthOf(row)..])
            {
                if (position == positions[wanted])
                    values[wanted++] = Read(row);
            }
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or IndexOutOfRangeException)
        {
            throw new IOException("A stored scan is damaged.", error);
        }
    }

    private static TagValue Read(ReadOnlySpan<byte> entry) => ((TagQuality)(entry[0] & 0xF), (Form)(entry[0] >> 4)) switch
    {
        (var quality, Form.Byte) => new(quality, entry[1]),
        (var quality, Form.Single) => new(quality, BinaryPrimitives.ReadSingleLittleEndian(entry[1..])),
        (var quality, Form.Double) => new(quality, BinaryPrimitives.ReadDoubleLittleEndian(entry[1..])),
        (var quality, Form.Text) => new(quality, Text: Encoding.UTF8.GetString(entry[(1 + sizeof(int))..LengthOf(entry)])),
        (var quality, _) => new(quality),
    };

    private static int LengthOf(ReadOnlySpan<byte> entry) => 1 + (Form)(entry[0] >> 4) switch
    {
        Form.Byte => 1,
        Form.Single => sizeof(float),
        Form.Double => sizeof(double),
        Form.Text => sizeof(int) + BinaryPrimitives.ReadInt32LittleEndian(entry[1..]),
        _ => 0,
    };
}
