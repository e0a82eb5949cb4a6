using System.Globalization;
using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using Xunit.Abstractions;

namespace OpcSyncIndex.Recordings.Tests;

/// <summary>Seeded random files. OPCSYNCINDEX_FUZZ_FACTOR multiplies their number for a long run.</summary>
public class RandomFileTests(ITestOutputHelper output)
{
    private static readonly int Factor =
        int.Parse(Environment.GetEnvironmentVariable("OPCSYNCINDEX_FUZZ_FACTOR") ?? "1", CultureInfo.InvariantCulture);

    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(1);

    private static readonly string[] Splinters =
    [
        "", "\"", "\n", "\r", "\0", ",", ";", "\t", " ", "-", "+", ".", ":", "(", ")", "e", "#", "0", "\u001F",
        "\uFEFF",
        "99999999999999999999999999999", "1e308", "-1e28", "9223372036854775807", "-9223372036854775808", "0x", "０",
        "1900-01-01 00:00:00+14:00", "2200-12-31 24:00:00", "23:59:60", "UTC+99", "Europe/Berlin", "America/..", "kW",
        "(A)", "Time", "Tag", "Value", "Quality", "Unit", "Total", "ms", "Offset", new('x', 600),
    ];

    [Fact]
    public void A_record_in_any_mix_of_layouts_is_read_rightly_or_refused()
    {
        var files = 200 * Factor;
        var refusals = new List<string>();
        var faults = new List<string>();
        for (var seed = 0; seed < files; seed++)
        {
            var layout = new MixedLayout(seed);
            var error = Record.Exception(() => ReadWithTheOptionsThatAreAskedFor(layout, new RecordingOptions()));
            if (error is not null)
            {
                (error is RecordingException ? refusals : faults)
                    .Add($"Seed {seed}: {error.Message}\n{layout.Text[..250]}");
            }
        }

        output.WriteLine($"{files} files, {refusals.Count} refused\n{string.Join("\n\n", refusals.Take(100))}");
        Assert.True(faults.Count == 0, $"{faults.Count} misread:\n{string.Join("\n\n", faults.Take(25))}");
        Assert.InRange(refusals.Count, 0, files / 50);
    }

    [Fact]
    public async Task A_damaged_file_is_read_or_refused_and_never_crashes_the_reader()
    {
        var files = 1500 * Factor;
        var seeds = await SeedsAsync();
        var accepted = 0;
        var faults = new Dictionary<string, string>();
        for (var seed = 0; seed < files; seed++)
        {
            var random = new Random(seed);
            var bytes = seeds[random.Next(seeds.Count)];
            do
                bytes = Mutate(bytes, random);
            while (random.Next(3) > 0);

            var reading = Task.Run(() => Record.Exception(() => Read.Bytes(bytes)));
            if (await Record.ExceptionAsync(() => reading.WaitAsync(Hang)) is not null)
                Assert.Fail($"Seed {seed} hangs the reader: {Convert.ToBase64String(bytes)}");
            var error = await reading;
            accepted += error is null ? 1 : 0;
            if (error is not (null or RecordingException))
                faults.TryAdd(error.StackTrace!, $"Seed {seed}: {error}");
        }

        output.WriteLine($"{files} files, {accepted} accepted");
        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));
        Assert.InRange(accepted, files / 10, files);
    }

    private static void ReadWithTheOptionsThatAreAskedFor(MixedLayout layout, RecordingOptions options)
    {
        try
        {
            using var recording = Outcome.Open(layout.Text, options);
            Outcome.IsClean(recording, layout.HasGaps);
        }
        catch (RecordingException refusal) when (options.DateOrder is null
            && refusal.Message.Contains("--date-order ymd"))
        {
            ReadWithTheOptionsThatAreAskedFor(layout, options with { DateOrder = DateOrder.Ymd });
        }
        catch (RecordingException refusal) when (options.DecimalMark is null
            && refusal.Message.Contains("Give --decimal"))
        {
            ReadWithTheOptionsThatAreAskedFor(layout, options with { DecimalMark = layout.Mark });
        }
    }

    private static async Task<List<byte[]>> SeedsAsync()
    {
        var texts = Enumerable.Range(0, 80)
            .Select(seed => string.Join('\n', new MixedLayout(seed).Text.Split('\n')[..(4 + seed)]));
        var samples = Directory.GetFiles(Repository.PathOf("tests/OpcSyncIndex.Recordings.Tests/Exports"), "*.csv")
            .Order();
        List<byte[]> seeds = [.. texts.Select(Encoding.UTF8.GetBytes),
            .. samples.Select(path => File.ReadAllBytes(path)[..2000])];

        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
            gzip.Write(seeds[20]);
        using var workbook = new MemoryStream();
        using (var book = new XLWorkbook())
        {
            object[][] rows = [["Time", "A", "B"], [Plant.Start, 1.5, 2], [Plant.Start.AddSeconds(1), 3, 4]];
            book.AddWorksheet("Load").Cell(1, 1).InsertData(rows);
            book.SaveAs(workbook);
        }
        var parquet = await ParquetTests.WriteAsync(scans: 10);
        seeds.AddRange(Enumerable.Repeat(File.ReadAllBytes(ParquetTests.OfPyarrow("durations")), 3));
        return [.. seeds, packed.ToArray(), workbook.ToArray(), workbook.ToArray(), parquet, parquet, parquet, parquet];
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        // The headers decide the most, so they are hit the most.
        var at = random.Next(random.Next(3) == 0 ? Math.Min(150, bytes.Length) : bytes.Length);
        var end = Math.Min(bytes.Length, at + random.Next(12));
        var splinter = Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]);
        var cellStart = bytes.AsSpan(0, at).LastIndexOfAny(",;\t\n"u8) + 1;
        var cellEnd = bytes.AsSpan(at).IndexOfAny(",;\t\n"u8) is >= 0 and var length ? at + length : bytes.Length;
        return random.Next(12) switch
        {
            0 => bytes[..at],
            1 or 2 or 3 => [.. bytes[..at], (byte)random.Next(256), .. bytes.Skip(at + 1)],
            4 => [.. bytes[..end], .. bytes[random.Next(end)..]],
            5 or 6 => [.. bytes[..at], .. splinter, .. bytes[end..]],
            7 => Encoding.Latin1.GetBytes(ReplaceAll(Encoding.Latin1.GetString(bytes), cellStart..cellEnd, splinter)),
            _ => [.. bytes[..cellStart], .. splinter, .. bytes[cellEnd..]],
        };
    }

    private static string ReplaceAll(string text, Range cell, byte[] splinter) =>
        text[cell] == "" || text.Length > 50_000 ? text : text.Replace(text[cell], Encoding.Latin1.GetString(splinter));
}
