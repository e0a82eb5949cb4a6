using System.Text;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Recordings.Tests;

public class ResultTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("'@home", "''@home")]
    [InlineData("-Bus", "'-Bus")]
    [InlineData("North, \"old\"; 2", "\"North, \"\"old\"\"; 2\"")]
    [InlineData("<img src=x onerror=alert(1)>", "<img src=x onerror=alert(1)>")]
    public void A_name_stays_text_and_reads_back(string name, string cell)
    {
        using var bytes = new MemoryStream();
        using (var csv = new CsvWriter(bytes))
        {
            csv.Text("timestamp").Text(name).Text("B").EndRow();
            csv.Time(new DateTime(2026, 1, 15)).Number(0.1 + 0.2).Number(double.NaN).EndRow();
            csv.Time(new DateTime(2026, 1, 15).AddSeconds(0.5)).Number(-1e-7).Number(2).EndRow();
        }

        Assert.Equal(
            $"timestamp,{cell},B\n2026-01-15T00:00:00Z,0.30000000000000004,\n2026-01-15T00:00:00.5Z,-1E-07,2\n", Encoding.UTF8.GetString(bytes.ToArray()));
        var read = Read.Bytes(bytes.ToArray());
        Assert.Equal([name, "B"], read.Names);
        Assert.Equal(["2026-01-15 00:00:00 0.30000000000000004 NaN", "2026-01-15 00:00:00.5 -1E-07 2"], read.Scans);
    }

    [Theory]
    [InlineData(false, "old")]
    [InlineData(true, "new")]
    public void Earlier_results_stay_until_the_commit(bool commit, string expected)
    {
        using var folder = new TempFolder();
        var path = folder.Write("scans.csv", "old");
        using (var results = new ResultFolder(folder.Path))
        {
            results.Create("scans.csv").Write("new"u8);
            if (commit)
                results.Commit();
        }
        Assert.Equal([path], Directory.GetFiles(folder.Path));
        Assert.Equal(expected, File.ReadAllText(path));
    }
}
