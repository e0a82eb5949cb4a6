using System.Globalization;
using System.Text;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Recordings.Tests;

public sealed class ScanTests
{
    private static readonly DateTime Start = new(2026, 1, 15, 8, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void A_time_offset_brings_a_lagging_tag_into_step()
    {
        var samples = Enumerable.Range(0, 20).SelectMany(second => new[] { ((double)second, "A", second), (second, "B", second - 4) });

        var read = Read.Text(Long([.. samples]), new() { TimeOffsets = new Dictionary<string, TimeSpan> { ["B"] = TimeSpan.FromSeconds(-4) } });

        Assert.Equal(Enumerable.Range(0, 16).Select(second => $"08:00:{second:00} {second} {second}"), read.Scans[4..20].Select(scan => scan[11..]));
    }

    [Fact]
    public void What_the_writer_writes_is_read_back_even_after_a_reading_was_abandoned()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 30_000).Select(row => new[] { random.NextDouble() * 300, row % 1000 == 7 ? double.NaN : -random.NextDouble() }).ToList();
        var bytes = new MemoryStream();
        using (var csv = new CsvWriter(bytes))
        {
            csv.Row(["timestamp", "=1+1", "North;\"7\", east"]);
            foreach (var (second, row) in rows.Index())
                csv.Time(Start.AddSeconds(second)).Number(row[0]).Number(row[1]).EndRow();
        }

        using var recording = Recording.Open(["-"], standardInput: () => new MemoryStream(bytes.ToArray()));

        Assert.Equal(["=1+1", "North;\"7\", east"], recording.Names);
        Assert.Equal(Start, recording.ReadScans().First().Time);
        Assert.Equal(rows, recording.ReadScans().Select(scan => scan.Powers.ToArray()));
    }

    [Fact]
    public void Numbers_are_written_as_short_as_the_runtime_writes_them_and_read_back_exactly()
    {
        var random = new Random(1);
        var drawn = Enumerable.Range(0, 100_000).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-6, 18))).ToList();
        var edges = Enumerable.Range(-20, 75).SelectMany(power => new[] { Math.Pow(2, power), Math.Pow(10, power) })
            .SelectMany(edge => new[] { edge, Math.BitIncrement(edge), Math.BitDecrement(edge) });
        var room = new byte[24];
        foreach (var value in drawn.Concat(drawn.Select(value => Math.Round(value, 3) + 0.0)).Concat(edges))
        {
            var text = Encoding.ASCII.GetString(room, 0, ShortestDecimal.Write(value, room));

            Assert.Equal(value, double.Parse(text, CultureInfo.InvariantCulture));
            Assert.Equal(value.ToString(CultureInfo.InvariantCulture).Length, text.Length);
            Assert.True(!NumberText.TryParsePlain(text, DecimalMark.Point, out var plain) || plain == value, text);
        }
    }

    private static string Long(params (double Second, string Tag, int Value)[] samples) =>
        "tag,time,value\n" + string.Concat(samples.Select(sample => FormattableString.Invariant($"{sample.Tag},{Start.AddSeconds(sample.Second):O},{sample.Value}\n")));
}
