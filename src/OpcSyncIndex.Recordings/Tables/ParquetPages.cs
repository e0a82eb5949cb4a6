using System.IO.Hashing;
using Parquet.Meta;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>A page as it is stored. <paramref name="Levels"/> is null unless it is of version 2.</summary>
/// <param name="Levels">The bytes of definition levels, which stand unpacked before the values.</param>
/// <param name="Size">Its bytes when unpacked.</param>
internal sealed record DataPage(int Rows, Encoding Encoding, byte[] Bytes, int Size, int? Levels, bool IsPacked);

/// <summary>
/// Walks a Parquet file before the library does. The library verifies no checksum, and believes every count and depth,
/// so one damaged byte can keep it busy for hours.
/// </summary>
internal static class ParquetPages
{
    /// <summary>The footer's length, and "PAR1".</summary>
    private const int TailBytes = 8;

    // The numbers of fields in parquet.thrift.
    private enum Header { Size = 2, StoredSize = 3, Checksum = 4, Version1 = 5, Version2 = 8 }

    private enum Version1 { Rows = 1, Encoding = 2 }

    private enum Version2 { Rows = 1, Encoding = 4, Levels = 5, IsPacked = 7 }

    public static void CheckFooter(Stream file)
    {
        using var bytes = new BinaryReader(file, System.Text.Encoding.ASCII, leaveOpen: true);
        file.Position = file.Length - TailBytes;
        var length = bytes.ReadUInt32();
        if (length > file.Length - TailBytes || !bytes.ReadBytes(4).AsSpan().SequenceEqual("PAR1"u8))
            throw new InvalidDataException("it is cut short");
        file.Position = file.Length - TailBytes - length;
        Thrift.ReadStructure(file);
        if (file.Position > file.Length - TailBytes)
            throw new InvalidDataException("its footer is damaged");
        file.Position = 0;
    }

    /// <summary>The data pages of one column in one row group. Every page that has a checksum is verified.</summary>
    public static IEnumerable<DataPage> Of(Stream file, ColumnMetaData column)
    {
        var next = column.DictionaryPageOffset is > 0 and var dictionary && dictionary < column.DataPageOffset
            ? dictionary
            : column.DataPageOffset;
        for (var rows = 0L; rows < column.NumValues;)
        {
            file.Position = next;
            var header = Thrift.ReadStructure(file);
            var bytes = ReadStored(file, header);
            next = file.Position;
            if (ToDataPage(header, bytes) is { } page)
            {
                rows += page.Rows;
                yield return page;
            }
        }
    }

    private static byte[] ReadStored(Stream file, Dictionary<int, object?> header)
    {
        var length = Count(header, (int)Header.StoredSize);
        if (length > file.Length - file.Position)
            throw new InvalidDataException("a page is cut short");
        var bytes = new byte[length];
        file.ReadExactly(bytes);
        if (header.GetValueOrDefault((int)Header.Checksum) is long sum && (uint)sum != Crc32.HashToUInt32(bytes))
            throw new InvalidDataException("a page does not match its checksum");
        return bytes;
    }

    private static DataPage? ToDataPage(Dictionary<int, object?> header, byte[] bytes)
    {
        var size = Count(header, (int)Header.Size);
        if (header.GetValueOrDefault((int)Header.Version1) is Dictionary<int, object?> first)
        {
            var encoding = (Encoding)Count(first, (int)Version1.Encoding);
            return new DataPage(Count(first, (int)Version1.Rows), encoding, bytes, size, Levels: null, IsPacked: true);
        }
        if (header.GetValueOrDefault((int)Header.Version2) is not Dictionary<int, object?> second)
            return null;
        return new DataPage(
            Count(second, (int)Version2.Rows), (Encoding)Count(second, (int)Version2.Encoding), bytes, size,
            Count(second, (int)Version2.Levels), second.GetValueOrDefault((int)Version2.IsPacked) is not false);
    }

    private static int Count(Dictionary<int, object?> fields, int number) =>
        fields.GetValueOrDefault(number) is long count and >= 0 and <= int.MaxValue
            ? (int)count
            : throw new InvalidDataException("a page header is damaged");
}
