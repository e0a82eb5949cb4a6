using System.IO.Compression;
using System.Numerics;
using K4os.Compression.LZ4;
using Parquet.Meta;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>Reads a column of Booleans. The library takes every run-length encoded one for false.</summary>
internal static class ParquetFlags
{
    /// <summary>Run-length encoded data starts with its length, but for the levels of a version 2 page.</summary>
    private const int LengthBytes = 4;

    /// <param name="definedLevel">The definition level of a row that is not null.</param>
    public static List<bool?> Read(IEnumerable<DataPage> pages, CompressionCodec codec, int definedLevel, int rows)
    {
        var flags = new List<bool?>();
        foreach (var page in pages)
        {
            if (page.Rows > rows - flags.Count)
                throw new InvalidDataException("a page has more rows than its group");
            using var bytes = new BinaryReader(new MemoryStream(Unpack(page, codec)));
            var levels = ReadLevels(bytes, page, definedLevel);
            var count = levels.Count(level => level == definedLevel);
            var values = new Queue<int>(ReadValues(bytes, page.Encoding).Take(count));
            flags.AddRange(levels.Select(level => level == definedLevel ? values.Dequeue() == 1 : (bool?)null));
        }
        return flags.Count == rows ? flags : throw new InvalidDataException("a column is short");
    }

    private static int[] ReadLevels(BinaryReader bytes, DataPage page, int definedLevel)
    {
        if (definedLevel == 0)
            return new int[page.Rows];
        var length = page.Levels ?? bytes.ReadInt32();
        var end = bytes.BaseStream.Position + length;
        int[] levels = [.. Runs(bytes, width: BitOperations.Log2((uint)definedLevel) + 1).Take(page.Rows)];
        bytes.BaseStream.Position = end;
        return levels;
    }

    private static IEnumerable<int> ReadValues(BinaryReader bytes, Encoding encoding)
    {
        if (encoding == Encoding.PLAIN)
            return Packed(bytes, width: 1, count: long.MaxValue);
        if (encoding != Encoding.RLE)
            throw new NotSupportedException($"Booleans in {encoding} encoding");
        bytes.ReadBytes(LengthBytes);
        return Runs(bytes, width: 1);
    }

    /// <summary>
    /// Parquet's Encodings, "RLE/Bit-Packing Hybrid": the low bit of a run's header tells groups of eight packed values
    /// from one repeated value. It never ends, so take what is needed.
    /// </summary>
    private static IEnumerable<int> Runs(BinaryReader bytes, int width)
    {
        while (true)
        {
            var header = bytes.Read7BitEncodedInt();
            var run = (header & 1) == 1
                ? Packed(bytes, width, count: 8L * (header >>> 1))
                : Enumerable.Repeat((int)bytes.ReadByte(), header >>> 1);
            foreach (var value in run)
                yield return value;
        }
    }

    /// <summary>The first value is in the lowest bits.</summary>
    private static IEnumerable<int> Packed(BinaryReader bytes, int width, long count)
    {
        var waiting = 0;
        var waitingBits = 0;
        for (var done = 0L; done < count; done++)
        {
            if (waitingBits < width)
            {
                waiting |= bytes.ReadByte() << waitingBits;
                waitingBits += 8;
            }
            yield return waiting & ((1 << width) - 1);
            waiting >>= width;
            waitingBits -= width;
        }
    }

    private static byte[] Unpack(DataPage page, CompressionCodec codec)
    {
        var levels = page.Levels ?? 0;
        if (!page.IsPacked || codec == CompressionCodec.UNCOMPRESSED || levels == page.Size)
            return page.Bytes;
        if (page.Size > Limits.ParquetGroupValues)
            throw new InvalidDataException("a page header is damaged");

        var whole = new byte[page.Size];
        page.Bytes.AsSpan(0, levels).CopyTo(whole);
        var packed = page.Bytes[levels..];
        var values = whole.AsSpan(levels);
        var length = codec switch
        {
            CompressionCodec.SNAPPY => Snappier.Snappy.Decompress(packed, values),
            CompressionCodec.LZ4_RAW => LZ4Codec.Decode(packed, values),
            CompressionCodec.GZIP => Fill(values, new GZipStream(new MemoryStream(packed), CompressionMode.Decompress)),
            CompressionCodec.BROTLI =>
                Fill(values, new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress)),
            CompressionCodec.ZSTD => Fill(values, new ZstdSharp.DecompressionStream(new MemoryStream(packed))),
            _ => throw new NotSupportedException($"Booleans in {codec} compression"),
        };
        return length == values.Length ? whole : throw new InvalidDataException("a page is damaged");
    }

    private static int Fill(Span<byte> values, Stream unpacked)
    {
        using (unpacked)
            return unpacked.ReadAtLeast(values, values.Length, throwOnEndOfStream: false);
    }
}
