using Parquet;
using Parquet.Serialization;

namespace OpcSyncIndex.Recordings.Tests;

public class ParquetTests
{
    [Fact]
    public async Task Row_groups_are_read_in_turn_and_a_null_is_a_bad_sample()
    {
        var bytes = await WriteAsync(Plant.Scans);
        using var recording = Recording.Open(["-"], standardInput: () => new MemoryStream(bytes));
        Outcome.IsClean(recording, hasGaps: true);
        Assert.Equal(Plant.Names, recording.Names);
    }

    [Fact]
    public async Task A_file_that_was_cut_short_is_refused()
    {
        var bytes = await WriteAsync(Plant.Scans);
        Assert.Contains(
            "cannot be read as Parquet", Assert.Throws<RecordingException>(() => Read.Bytes(bytes[..^100])).Message);
    }

    /// <summary>These were written by pyarrow, with times in nanoseconds, a zone, and a dictionary of tags.</summary>
    [Theory]
    [InlineData("wide")]
    [InlineData("long")]
    public void A_file_of_another_writer_reads_as_its_plain_form(string layout)
    {
        var folder = Repository.PathOf("tests/OpcSyncIndex.Recordings.Tests/Exports");
        var read = Read.Files(Path.Combine(folder, $"gaps-{layout}.parquet"));
        Assert.Equal(Read.Files(Path.Combine(folder, "gaps.csv")).Scans, read.Scans);
    }

    /// <summary>Exports/pyarrow/write.py wrote these.</summary>
    [Theory]
    [InlineData("v2-none")]
    [InlineData("v2-snappy")]
    [InlineData("v2-gzip")]
    [InlineData("v2-brotli")]
    [InlineData("v2-zstd")]
    [InlineData("v2-lz4")]
    [InlineData("v1-run-lengths")]
    [InlineData("v1-plain")]
    [InlineData("binary")]
    [InlineData("durations")]
    public void Flags_and_values_are_read_in_each_encoding(string name)
    {
        var expected = Enumerable.Range(0, 60).Select(scan =>
            $"1970-01-01 00:00:{scan:00} " + (scan is (>= 20 and < 40) or 45 ? "NaN NaN" : $"{60 + scan % 7} {45 + scan % 5}"));
        Assert.Equal(expected, Read.Files(OfPyarrow(name)).Scans);
    }

    [Fact]
    public void A_page_that_does_not_match_its_checksum_is_refused()
    {
        var bytes = File.ReadAllBytes(OfPyarrow("v2-none"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(63.0)) + 5] ^= 1;
        Assert.Contains("checksum", Assert.Throws<RecordingException>(() => Read.Bytes(bytes)).Message);
    }

    [Fact]
    public void A_type_that_is_not_read_is_named() =>
        Assert.Contains("Float16", Assert.Throws<RecordingException>(() => Read.Files(OfPyarrow("float16"))).Message);

    internal static string OfPyarrow(string name) =>
        Repository.PathOf($"tests/OpcSyncIndex.Recordings.Tests/Exports/pyarrow/{name}.parquet");

    internal static async Task<byte[]> WriteAsync(int scans)
    {
        var rows = Plant.Powers(hasGaps: true).Take(scans).Select((powers, scan) => new Row
        {
            Time = Plant.Start.AddSeconds(scan),
            Alder = powers[0],
            Birch = double.IsNaN(powers[1]) ? null : powers[1],
            Cedar = (float)powers[2],
        });
        using var bytes = new MemoryStream();
        await ParquetSerializer.SerializeAsync(rows, bytes, new ParquetOptions { RowGroupSize = 70 });
        return bytes.ToArray();
    }

    private sealed class Row
    {
        public DateTime Time { get; set; }

        public double Alder { get; set; }

        public double? Birch { get; set; }

        public float Cedar { get; set; }
    }
}
