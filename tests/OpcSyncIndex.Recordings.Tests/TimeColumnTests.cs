namespace OpcSyncIndex.Recordings.Tests;

/// <summary>Which columns hold the time, and what their headers say about it.</summary>
public class TimeColumnTests
{
    private const string Loads = "Alder,Birch,Cedar";
    private const string Values = "{a},{b},{c}";

    [Theory]
    [InlineData("Timestamp (UTC-05:00)", "{t-18000}")]
    [InlineData("Time GMT+1", "{t+3600}")]
    [InlineData("\"Date Time, GMT-0500\"", "{t-18000}")]
    [InlineData("Time [UTC+5:30]", "{t+19800}")]
    [InlineData("Time (UTC+5.5)", "{t+19800}")]
    [InlineData("time_est", "{t-18000}")]
    [InlineData("Zeit (MEZ)", "{t+3600}")]
    [InlineData("Time (America/Chicago)", "{t-21600}")]
    [InlineData("Time (Eastern Standard Time)", "{t-18000}")]
    [InlineData("Time (Central Time)", "{t-21600}")]
    [InlineData("Time (Pacific)", "{t-28800}")]
    [InlineData("Time (Central European Time)", "{t+3600}")]
    [InlineData("UTC Offset (minutes),Local Time", "-300,{t-18000}")]
    [InlineData("Time,Offset", "{t+3600},+01:00")]
    [InlineData("Time,tz", "{t-18000},-5")]
    [InlineData("Time,gmtoff", "{t-18000},-18000")]
    [InlineData("Time,Zone", "{t-18000},EST")]
    [InlineData("Time,Zone", "{t-18000},-5")]
    [InlineData("Time,UTC diff", "{t+7200},2")]
    [InlineData("Time,x", "{t+3600},Europe/Berlin")]
    [InlineData("Time,Bias", "{t-18000},300")]
    [InlineData("Year,Month,Day,Hour,Minute,Second", "{t:yyyy,M,d,H,m,s}")]
    [InlineData("YYYY,MM,DD,hh,mm,ss", "{t:yyyy,MM,dd,HH,mm,ss}")]
    [InlineData("Jahr,Monat,Tag,Stunde,Minute,Sekunde", "{t:yyyy,M,d,H,m,s}")]
    [InlineData("Date,Hour,Min,Sec", "{t:yyyy-MM-dd,H,m,s}")]
    [InlineData("Date,Seconds of day", "2026-01-15,{i+32280}")]
    [InlineData("Date,Time", "{t:yyyyMMdd,HHmmss}")]
    [InlineData("Date (yy/mm/dd)", "{t:yy/MM/dd HH:mm:ss}")]
    [InlineData("Time (ms)", "{epoch*1000}")]
    [InlineData("Received,Sampled", "{late},{t}")]
    [InlineData("ServerTimestamp,SourceTimestamp", "{late},{t}")]
    [InlineData("Time A,Time B", "{late},{t}")]
    [InlineData("LoggedAt,Time", "{late:yyyy-MM-dd HH:mm:ss.fff},{t}")]
    [InlineData("Exported,Time", "2026-02-01 10:00:00,{t}")]
    [InlineData("Local,Epoch", "{t-18000},{epoch}")]
    [InlineData("Elapsed,Time", "{i},{t}")]
    [InlineData("timestamp_utc_minus_5", "{t-18000}")]
    [InlineData("Time UTC-5", "{t-18000}")]
    [InlineData("Time (+01:00)", "{t+3600}")]
    [InlineData("Date,Time (CET)", "{t+3600:yyyy-MM-dd,HH:mm:ss}")]
    [InlineData("Time,UTCOffsetHours", "{t+19800},5.5")]
    [InlineData("Time,tz_min", "{t+3600},60")]
    [InlineData("Time,Offset", "{t-18000},-0500")]
    [InlineData("Start,End", "{t},{t+1}")]
    [InlineData("Time,DST", "{t},0")]
    public void The_time_is_read_as_its_columns_say(string header, string cells) =>
        Outcome.IsClean($"{header},{Loads} / {cells},{Values}");

    [Theory]
    [InlineData("Time (min)", "{i*0.0166666667}", 0)]
    [InlineData("Elapsed [h]", "{i*0.00027777778:F8}", 0)]
    [InlineData("t/ms", "{i*1000}", 0)]
    [InlineData("time_us", "{i*1000000}", 0)]
    [InlineData("Minutes", "{i*0.0166666667:F4}", 0)]
    [InlineData("Time (m)", "{i*0.0166666667}", 0)]
    [InlineData("Zeit in Tagen", "{i*0.000011574074:F9}", 0)]
    [InlineData("Time (s)", "{i+32280}", 32280)]
    [InlineData("Time", "{i+32280}", 32280)]
    [InlineData("SecOfDay", "{i+32280}", 32280)]
    [InlineData("ms since midnight", "{i*1000+32280000}", 32280)]
    [InlineData("Time", "{t:HH:mm:ss}", 32280)]
    [InlineData("Uhrzeit", "{t+54000:HH:mm:ss}", 86280)]
    [InlineData("Clock", "{t:h:mm:ss tt}", 32280)]
    [InlineData("t [min]", "{i*0.0166666667:F5}", 0)]
    [InlineData("Hours", "{i*0.00027777778+2:F7}", 7200)]
    [InlineData("Elapsed", "{t-32280:H:mm:ss}", 0)]
    [InlineData("Runtime_s", "{i}", 0)]
    [InlineData("sod", "{i+50000}", 50000)]
    [InlineData("Seconds since midnight", "{i+32280}", 32280)]
    [InlineData("time_minutes", "{i*0.0166666667+538}", 32280)]
    public void Times_without_a_date_count_from_1970(string header, string cell, int firstSecond) =>
        Outcome.IsClean($"{header},{Loads} / {cell},{Values}", DateTime.UnixEpoch.AddSeconds(firstSecond));

    [Theory]
    [InlineData("Time zone: UTC-05:00 / time,Alder,Birch,Cedar")]
    [InlineData("Exported from the historian (all times EST) / time,Alder,Birch,Cedar")]
    [InlineData("UTC offset,-05:00 / time,Alder,Birch,Cedar")]
    [InlineData("time,Alder,Birch,Cedar / UTC-5,MW,MW,MW")]
    public void A_zone_may_stand_in_another_row(string header) => Outcome.IsClean($"{header} / {{t-18000}},{Values}");

    [Theory]
    [InlineData($"Time,{Loads} / {{t:yy/MM/dd HH:mm:ss}},{Values}", "line 2", "--date-order")]
    [InlineData($"Time,{Loads} / {{t:yy.MM.dd HH:mm:ss}},{Values}", "line 2", "--date-order")]
    [InlineData($"Time,{Loads} / {{t:yy-MM-dd HH:mm:ss}},{Values}", "line 2", "--date-order")]
    [InlineData($"Time (CST),{Loads} / {{t}},{Values}", "CST", "--time-zone")]
    [InlineData($"One,Two,{Loads} / {{t}},{{t+3600}},{Values}", "line 1", "--time-column")]
    [InlineData($"Time,{Loads} / {{t:mm:ss.f}},{Values}", "line 2", "cut off the date")]
    [InlineData($"Time,{Loads} / {{t:yyyy-MM-dd HH:mm}},{Values}", "line 3", "no seconds")]
    [InlineData($"Time,{Loads} / {{t:yyyy-MM-dd}},{Values}", "line 3", "no time of day")]
    [InlineData($"Time,{Loads} / week {{i}},{Values}", "line 2", "not a time")]
    [InlineData($"{Loads} / {Values}", "line 1", "no column holds times")]
    [InlineData($"Time,A (kWh),B (kWh),C (kWh) / {{t}},{Values}", "kWh", "not active power")]
    [InlineData($"Time,A Mvar,B Mvar,C Mvar / {{t}},{Values}", "Mvar", "reactive")]
    [InlineData("Time,A,B / {t},on,off", "line", "no number")]
    [InlineData("Zeit;A [kW];B [kW] / {t:dd.MM.yyyy HH:mm:ss};{a:F3};{b:F3}", "line 2", "--decimal")]
    [InlineData("Time,Tag,Value / {t},{tag},{v} / {t},{tag},{q}", "line 5", "second value")]
    [InlineData("Station,Recorder,1999 / 3,3A,0D / 1,P,,,MW,{a},0,0", "COMTRADE", "not read")]
    [InlineData("<?xml version=\"1.0\"?> / {a}", "XML", "not read")]
    public void A_refusal_names_the_cause(string template, string place, string cause)
    {
        var message = Outcome.Refusal(template);
        Assert.Contains(place, message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("time,Alder / {t},{a}", "time,Birch / {t},{b}")]
    [InlineData("Alder / time,Value / {t},{a}", "Birch / time,Value / {t},{b}")]
    [InlineData("time,Alder,Birch / {t},{a},{b}", " / time,Cedar,Elm / {t},{c},{qa}")]
    [InlineData("Hall 1 / time,A,B / {t},{a},{b}", " / Hall 2 / time,A,B / {t},{c},{qa}")]
    public void Stacked_tables_are_refused_as_such(string first, string second) =>
        Assert.Matches("line 30[2-5]: a second table", Read.Refusal($"{Plant.Write(first)}\n{Plant.Write(second)}"));
}
