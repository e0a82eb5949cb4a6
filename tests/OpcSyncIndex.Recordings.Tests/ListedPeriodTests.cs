using System.Text;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Recordings.Tests;

public class ListedPeriodTests
{
    [Theory]
    [InlineData("start,end / 2026-01-15T09:01:20Z,2026-01-15T09:02:10Z")]
    [InlineData("start,end / 01/15/2026 09:01:20,01/15/2026 09:02:10")]
    [InlineData("sep=; / Beginn;Ende / 15.01.26 09:01:20;15.01.26 09:02:10")]
    [InlineData("Known episodes /  / No\tStart Time\tEnd Time / 1\t1/15/26 9:01:20 AM\t1/15/26 9:02:10 AM / \t\t")]
    [InlineData("start,end / 1768467680,1768467730")]
    [InlineData("start,end / 46037.375926,46037.376505")]
    [InlineData("start,end / 09:01:20,09:02:10")]
    [InlineData("Start (UTC+1),End (UTC+1) / 2026-01-15 10:01:20,2026-01-15 10:02:10")]
    [InlineData("Start date,Start time,End date,End time / 2026-01-15,09:01:20,2026-01-15,09:02:10")]
    public void A_list_may_have_any_form_that_a_recording_may(string rows)
    {
        var period = Assert.Single(List(rows, "time,A,B / {t},{a},{b}"));
        Assert.Equal(Plant.Start.AddSeconds(200), period.Start);
        Assert.Equal(Plant.Start.AddSeconds(250), period.End);
    }

    [Fact]
    public void Times_without_a_zone_are_in_that_of_the_recording() => Assert.Equal(
        Plant.Start.AddSeconds(200),
            List("start,end / 2026-01-15 04:01:20,", "time (EST),A,B / {t-18000},{a},{b}")[0].Start);

    [Theory]
    [InlineData("+A", "=B")]
    [InlineData("Hall 1; North", "-B")]
    [InlineData("Start Bay", "North End")]
    public void The_episodes_that_we_write_are_read_back(params string[] names)
    {
        using var written = new MemoryStream();
        using (var table = new EpisodeTable(written))
            table.Add(new Episode(Plant.Start, null, 1, [.. names.Select(name => new SubstationShare(name, 0.5))], 1, 1, 1));
        var rows = Encoding.UTF8.GetString(written.ToArray());

        Assert.Equal(1, rows.Count(';'.Equals));
        Assert.Equal(names, List(rows, $"time\t{string.Join('\t', names)} / {{t}}\t{{a}}\t{{b}}")[0].Substations);
    }

    private static IReadOnlyList<ListedPeriod> List(string rows, string template)
    {
        using var folder = new TempFolder();
        using var recording = Outcome.Open(Plant.Write(template));
        return ListedPeriods.Read(folder.Write("episodes.csv", rows.Replace(" / ", "\n")), recording);
    }
}
