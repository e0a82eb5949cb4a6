using System.Globalization;

namespace OpcSyncIndex.Recordings.Tests;

public class TimeTests
{
    private static readonly TimeZoneInfo Berlin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");

    [Theory]
    [InlineData("2026-01-15T20:58:0#Z")]
    [InlineData("2026-01-15T15:58:0#.0000000-05:00")]
    [InlineData("2026-01-15 21:58:0#+01")]
    [InlineData("2026/01/15 20:58:0#,000")]
    [InlineData("20260115T20580#Z")]
    [InlineData("2026011520580#")]
    [InlineData("1/15/2026 8:58:0# PM")]
    [InlineData("15/01/26 8:58:0# p.m.")]
    [InlineData("15.01.2026 20:58:0#")]
    [InlineData("15-JAN-26 20:58:0#")]
    [InlineData("Jan 15, 2026 3:58:0# PM EST")]
    [InlineData("Thu Jan 15 21:58:0# CET 2026")]
    [InlineData("Thu Jan 15 2026 21:58:0# GMT+0100 (Central European Standard Time)")]
    [InlineData("15. Januar 2026 20:58:0#")]
    [InlineData("176851068#")]
    [InlineData("176851068#000")]
    [InlineData("176851068#000000000")]
    public void A_time_is_read_in_any_usual_spelling(string time) => Assert.Equal(
        ["2026-01-15 20:58:00 1 2", "2026-01-15 20:58:01 3 4"],
        Read.Text($"time;A;B / {time.Replace('#', '0')};1;2 / {time.Replace('#', '1')};3;4").Scans);

    [Fact]
    public void Rounded_serials_fall_on_their_seconds() => Assert.Equal(
        ["2026-01-15 08:58:00 1 2", "2026-01-15 08:58:01 3 4"], Read.Text("time,A,B / 46037.373611,1,2 / 46037.373623,3,4").Scans);

    [Fact]
    public void Midnight_settles_the_date_order() =>
        Assert.Equal("2026-03-05 00:00:00 3 4", Read.Text("time,A,B / 03/04/2026 23:59:59,1,2 / 03/05/2026 00:00:00,3,4").Scans[1]);

    [Fact]
    public void The_option_settles_the_date_order() => Assert.StartsWith(
        "2026-04-03", Read.Text("time,A,B / 03/04/2026 08:00:00,1,2 / 03/04/2026 08:00:01,3,4", new() { DateOrder = DateOrder.Dmy }).Scans[0]);

    [Theory]
    [InlineData(3, 29, false, false)]
    [InlineData(10, 25, false, false)]
    [InlineData(10, 25, true, false)]
    [InlineData(10, 25, false, true)]
    public void Local_times_run_evenly_through_a_clock_change(int month, int day, bool newestFirst, bool isLong)
    {
        var times = Minutes(month, day);
        var rows = times.Select((time, i) => isLong ? $"{Local(time)},A,{i} / {Local(time)},B,1" : $"{Local(time)},{i},1");
        var text = string.Join(" / ", [isLong ? "time,tag,value" : "time,A,B", .. newestFirst ? rows.Reverse() : rows]);
        Assert.Equal(times.Select((time, i) => $"{Spell(time)} {i} 1"), Read.Text(text, new() { TimeZone = Berlin }).Scans);
    }

    [Fact]
    public void A_repeated_hour_is_refused_without_a_zone_or_once_sorted()
    {
        var rows = Minutes(10, 25).Select((time, i) => $"{Local(time)},{i},1").ToList();
        Assert.Contains("--time-zone", Read.Refusal(string.Join(" / ", ["time,A,B", .. rows])));
        Assert.Contains("comes twice", Read.Refusal(string.Join(" / ", ["time,A,B", .. rows.Order(StringComparer.Ordinal)]), new() { TimeZone = Berlin }));
    }

    [Fact]
    public void A_time_that_the_zone_skips_is_refused() => Assert.Contains(
        "line 3", Read.Refusal("time,A,B / 2026-03-29 01:59:59,1,2 / 2026-03-29 02:00:00,3,4", new() { TimeZone = Berlin }));

    [Fact]
    public void A_regular_file_keeps_its_own_stamps()
    {
        var read = Read.Text("time,A,B / 2026-01-15 08:00:01.3,1,2 / 2026-01-15 08:00:03.31,3,4 / 2026-01-15 08:00:05.3,5,6");
        Assert.Equal(TimeSpan.FromSeconds(2), read.Period);
        Assert.Equal("2026-01-15 08:00:03.31 3 4", read.Scans[1]);
    }

    [Fact]
    public void Samples_reported_by_exception_are_held_on_whole_periods()
    {
        var read = Read.Text("tag,seconds,value / A,0.2,1 / B,0.7,10 / A,1.2,2 / B,1.7,20 / A,2.2,3 / B,4.7,Bad / A,6,4 / B,6,30");
        Assert.Equal(["1 10", "2 20", "3 20", "3 20", "3 NaN", "4 30"], read.Scans.Select(scan => scan[20..]));
        Assert.StartsWith("1970-01-01 00:00:01 ", read.Scans[0]);
    }

    [Fact]
    public void No_value_is_held_across_an_outage()
    {
        var read = Read.Text("tag,seconds,value / A,0,1 / B,0,10 / A,1,2 / B,1,20 / A,9000,3 / A,9001,4 / B,9001,30");
        Assert.Equal(["1 10", "2 20", "3 NaN", "4 30"], read.Scans.Select(scan => scan[20..]));
    }

    [Fact]
    public void A_slower_column_holds_between_its_values_unless_told_otherwise()
    {
        var rows = string.Join(" / ", ["seconds,A,B", .. Enumerable.Range(0, 40).Select(i => i % 2 == 0 ? $"{i},{i},{i}" : $"{i},{i},")]);
        Assert.EndsWith(" 3 2", Read.Text(rows).Scans[3]);
        Assert.EndsWith(" 3 NaN", Read.Text(rows, new() { EmptyCells = EmptyCells.Bad }).Scans[3]);
    }

    [Fact]
    public void Offset_scale_and_scan_period_apply()
    {
        var read = Read.Text(string.Join(" / ", ["seconds,A,B", .. Enumerable.Range(0, 9).Select(i => $"{i},{i},{i}")]), new()
        {
            TimeOffsets = new Dictionary<string, TimeSpan> { ["B"] = TimeSpan.FromSeconds(1) },
            Scales = new Dictionary<string, double> { ["A"] = 10 },
            ScanPeriod = TimeSpan.FromSeconds(4),
        });
        Assert.Equal(["0 NaN", "40 3", "80 7"], read.Scans.Select(scan => scan[20..]));
    }

    private static List<DateTime> Minutes(int month, int day) =>
        [.. Enumerable.Range(-60, 240).Select(minute => new DateTime(2026, month, day, 0, 0, 0, DateTimeKind.Utc).AddMinutes(minute))];

    private static string Local(DateTime utc) => Spell(TimeZoneInfo.ConvertTimeFromUtc(utc, Berlin));

    private static string Spell(DateTime time) => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
}
