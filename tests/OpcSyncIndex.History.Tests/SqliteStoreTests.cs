using Microsoft.Data.Sqlite;

namespace OpcSyncIndex.History.Tests;

public sealed class SqliteStoreTests : StoreTests
{
    protected override HistoryOptions Options => new(Folder.Path);

    [Theory]
    [InlineData(1, 17)]
    [InlineData(20, 63)]
    [InlineData(3, 273)]
    [InlineData(1, 2013)]
    public async Task A_value_takes_16_bytes_or_less_on_disk(int groups, int tagCount)
    {
        var (random, scans) = (new Random(1), 300_000 / groups / tagCount);
        string[] tags = [.. Enumerable.Range(0, tagCount).Select(index => $"t{index}")];
        using (var archive = Open(Options))
        {
            var logs = Enumerable.Range(0, groups).Select(group => archive.OpenLog($"g{group}", tags)).ToList();
            for (var scan = 0; scan < scans; scan++)
                logs.ForEach(log => log.Append(T0.AddSeconds(scan), Array.ConvertAll(tags, _ => Good(random.NextDouble()))));
            await archive.FlushAsync();
        }

        Assert.InRange(Directory.GetFiles(Folder.Path).Sum(file => new FileInfo(file).Length) / (double)(scans * groups * tagCount), 8, 16);
    }

    [Theory]
    [InlineData("newer", "format 99")]
    [InlineData("foreign", "another program")]
    [InlineData("garbage", "damaged")]
    [InlineData("torn", "damaged")]
    [InlineData("truncated", "damaged")]
    public async Task A_newer_or_damaged_file_is_refused_and_left_untouched(string harm, string expected)
    {
        using (var archive = Open(Options))
        {
            var log = archive.OpenLog("North", ["a"]);
            for (var second = 0; second < 5000; second++)
                log.Append(T0.AddSeconds(second), [Good(second)]);
            await archive.FlushAsync();
        }

        if (harm is "newer" or "foreign")
        {
            using var connection = Connect();
            connection.Execute(harm == "newer" ? "PRAGMA user_version = 99" : "PRAGMA application_id = 1");
        }

        var bytes = File.ReadAllBytes(Options.HistoryFile);
        bytes.AsSpan(harm switch { "garbage" => 0..1000, "torn" => ^9000..^3000, _ => 0..0 }).Fill(0xAB);
        bytes = harm == "truncated" ? bytes[..(bytes.Length / 2)] : bytes;
        File.WriteAllBytes(Options.HistoryFile, bytes);

        Assert.Contains(expected, Assert.Throws<HistoryRefusedException>(() => Open(Options)).Message);
        Assert.Equal(bytes, File.ReadAllBytes(Options.HistoryFile));
    }

    [Fact]
    public async Task A_failing_disk_is_reported_buffered_within_a_bound_and_caught_up()
    {
        using var archive = Open(Options with { MaxBufferedBytes = 10_000 });
        var log = archive.OpenLog("North", ["a"], TimeSpan.FromSeconds(1));
        using var connection = Connect();
        connection.Execute("CREATE TRIGGER full BEFORE INSERT ON scans BEGIN SELECT RAISE(FAIL, 'disk is full'); END");
        for (var second = 0; second < 1000; second++)
            log.Append(T0.AddSeconds(second), [Good(second)]);
        Assert.False(await archive.FlushAsync());
        Assert.Contains("disk is full", archive.Failure);
        Assert.InRange(archive.BufferedBytes, 10_000, 10_200);

        connection.Execute("DROP TRIGGER full");
        await Wait.Until(archive.FlushAsync);
        log.Append(T0.AddSeconds(1000), [Good(1000)]);
        await archive.FlushAsync();

        Assert.Null(archive.Failure);
        var stored = Read(archive.Reader, "a");
        Assert.Equal(Enumerable.Range(0, 152).Select(second => Good(second)).Append(new(TagQuality.Down)).Append(Good(1000)), stored.Select(entry => entry.Value));
    }

    private SqliteConnection Connect()
    {
        var connection = new SqliteConnection($"Data Source={Options.HistoryFile};Pooling=false");
        connection.Open();
        return connection;
    }
}
