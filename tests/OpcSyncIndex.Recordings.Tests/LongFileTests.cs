namespace OpcSyncIndex.Recordings.Tests;

/// <summary>Files with a row for each sample of each tag.</summary>
public class LongFileTests
{
    [Theory]
    [InlineData("time,Anlage,Leistung / {t},{tag},{v}")]
    [InlineData("a,b,c / {t},{tag},{v}")]
    [InlineData("time,Feeder,MW,MVAr / {t},{tag},{v},{q}")]
    [InlineData("time,Asset,kV,kW,kvar,Hz / {t},{tag},{kv},{v*1000},{q*1000},{hz}")]
    [InlineData("time,Breaker,P,Q,U / {t},{tag},{v},{q},{kv}")]
    [InlineData("time,Where,min,avg,max / {t},{tag},{v-1},{v},{v+1}")]
    [InlineData("time,Tag,MinValue,AvgValue,MaxValue,Count / {t},{tag},{v-1},{v},{v+1},10")]
    [InlineData("name,tags,time,value / power,site={tag},{epoch},{v}")]
    [InlineData("time,Tag,Location,value / {t},load,{tag},{v}")]
    [InlineData("time,Name,Host,value / {t},{tag},10.0.0.{id},{v}")]
    [InlineData("TIMESTAMP,ELEMENTNUMBER,VARIABLENUMBER,VALUE,VALUEQUALITY / {t},{id*7+173},2,{v},0")]
    [InlineData("time,IOA,value / {t},{id+4000},{v}")]
    [InlineData("time,rtu,pnt,val / {t},7,{id},{v}")]
    [InlineData("id,time,obj,reading / {i*3}{id},{t},{id},{v}")]
    [InlineData("time,Unit,Value / {t},{tag},{v}")]
    [InlineData("time,Unit,MW / {t},{id},{v}")]
    [InlineData("time,Tag,Description,Value / {t},T{id},{tag} feeder load,{v}")]
    [InlineData("time,Tag,Description,Value / {t},T{id},Active power,{v} / {t},U{id},Reactive power,{q}")]
    [InlineData("time,Station,Measurement,Value / {t},{tag},MW,{v} / {t},{tag},kV,{kv}")]
    [InlineData("time,Station,Kind,Value / {t},{tag},Q,{q} / {t},{tag},P,{v}")]
    [InlineData("time,Station,What,Value / {t},{tag},ActivePower,{v} / {t+0.5:yyyy-MM-dd HH:mm:ss.f},{tag},Voltage,{kv}")]
    [InlineData("time,Signal,Site,Value / {t},active_power_kw,{tag},{v*1000} / {t},frequency,{tag},{hz}")]
    [InlineData("time,Station,Stat,Value / {t},{tag},min,{v-1} / {t},{tag},avg,{v} / {t},{tag},max,{v+1}")]
    [InlineData("time,Station,Unit,Value / {t},{tag},MW,{v} / {t},{tag},kV,66")]
    [InlineData("time,Tag,Value / {t},{tag}.P,{v} / {t},{tag}.Q,{q} / {t},{tag}.V,{kv}")]
    [InlineData("time,Tag,Value / {t},{tag},{v} / {t},Everything,{sum}")]
    [InlineData("time,Tag,Value,Unit of Measure / {t},{tag},{v*1000},kW")]
    [InlineData("time,Tag,Value,Dim / {t},{tag},{v*1000},Kilowatt")]
    [InlineData("time,Tag,Value, / {t},{tag},{v*1000000},W")]
    [InlineData("time,Tag,Value (kW) / {t},{tag},{v*1000}")]
    [InlineData("time,Tag,Value / ,,kW / {t},{tag},{v*1000}")]
    [InlineData("time,Tag,Value / {t},{tag}_kW,{v*1000}")]
    [InlineData("#datatype,string,long,dateTime:RFC3339,double,string,string / ,result,table,_time,_value,_field,site / ,,,,kW,, / ,,{id},{t:s}Z,{v*1000},load,{tag}")]
    [InlineData("time,Device,Register,Value / {t},{tag},40001,{v}")]
    [InlineData("time,Device,P [MW],PF / {t},{tag},{v},{pf}")]
    [InlineData("time,Meter,Power,Power Unit,Reactive,Reactive Unit / {t},{tag},{v*1000},kW,{q},Mvar")]
    [InlineData("time,Station,Unit,Value / {t},{id},MW,{v} / {t},{id},A,{kv}")]
    [InlineData("time,Station,Type,Value / {t},{tag},Wirkleistung,{v} / {t},{tag},Strom,{kv}")]
    [InlineData("time,Station,Type,Value / {t},{tag},Load,{v} / {t},{tag},Tap position,7")]
    [InlineData("time,Tag,Value,Sequence / {t},{tag},{v},{i}")]
    [InlineData("time,Tag,Value,Offset / {t-18000},{tag},{v},-05:00")]
    [InlineData("Inserted,Time,Tag,Value / {late},{t},{tag},{v}")]
    [InlineData("Tag,Time,Value,Arrival / {tag},{epoch},{v},{late}")]
    [InlineData("time,Tag,Value,Version / {t},{tag},{v:F3},1.2.3")]
    [InlineData("time;Tag;Value;IP / {t};{tag};{v:F3};172.116.100.20{id}")]
    [InlineData("time,Tag,Active Power,Units / {t},{tag},{v*1000000},Watts")]
    [InlineData("time,Bus,Pd,Qd / {t},{id},{v},{q}")]
    [InlineData("time,Tag,Value / {t},{tag}/MW,{v} / {t},{tag}/Temperature,{temp}")]
    [InlineData("time,Tag,Value,Quality / {t},{tag},<{v}|-32768>,192")]
    public void The_tags_and_their_quantities_are_found_from_the_data(string template) => Outcome.IsClean(template);

    [Theory]
    [InlineData("Quality Flag", "192", "0")]
    [InlineData("QC", "192", "8")]
    [InlineData("Zustand", "192", "24")]
    [InlineData("Code", "Good", "Bad")]
    [InlineData("Cond", "OK", "COMM")]
    [InlineData("Cond", "Normal", "Telemetry Failed")]
    [InlineData("sc", "0", "2150694912")]
    [InlineData("sc", "0x00000000", "0x80310000")]
    [InlineData("IsValid", "1", "0")]
    [InlineData("IV", "0", "1")]
    [InlineData("Suspect", "N", "Y")]
    [InlineData("Mark", "", "BAD")]
    [InlineData("Mark", "", "?")]
    [InlineData("Q", "G", "B")]
    [InlineData("Kwaliteit", "goed", "slecht")]
    [InlineData("PercentGood", "100", "0")]
    [InlineData("Good,Questionable", "True,False", "True,True")]
    [InlineData("Quality,Substituted", "192,0", "192,1")]
    [InlineData("Status,Quality", "Good,192", "Good,0")]
    [InlineData("Quality,QualityDetail,OPCQuality", "0,192,192", "1,24,24")]
    public void Every_quality_column_counts_or_is_refused(string header, string good, string bad)
    {
        var template = $"time,Tag,Value,{header} / {{t}},{{tag}},<{{v}}|0>,<{good}|{bad}>";
        if (Record.Exception(() => Outcome.Open(Plant.Write(template)).Dispose()) is RecordingException refusal)
        {
            Assert.Contains("--good-quality", refusal.Message);
            Outcome.IsClean(template, options: new() { GoodQualities = [good] });
        }
        else
        {
            Outcome.IsClean(template);
        }
    }

    [Fact]
    public void Tags_that_never_share_a_time_beside_several_numbers_need_their_column_named()
    {
        var text = Plant.Write("time,Device,P [MW],PF / {t}.{id},{tag},{v},{pf}");
        Assert.Contains("--tag-column 'Device'", Read.Refusal(text));
        Assert.Equal(Plant.Names, Read.Text(text, new() { TagColumn = "Device" }).Names);
    }

    [Fact]
    public void Files_with_the_same_headers_and_times_are_different_meters()
    {
        using var folder = new TempFolder();
        var paths = Plant.Names.Select(name =>
            folder.Write($"{name}.csv",
                Plant.Write("time,Feeder kW,PF / {t},{#*1000},{pf}".Replace('#', char.ToLowerInvariant(name[0])))));
        using var recording = Recording.Open([.. paths]);
        Outcome.IsClean(recording);
        Assert.Equal(Plant.Names, recording.Names);
    }

    [Fact]
    public void Files_that_follow_each_other_are_one_record_though_they_overlap()
    {
        using var folder = new TempFolder();
        var lines = Plant.Write("time,Alder,Birch,Cedar / {t},{a},{b},{c}").Split('\n');
        using var recording = Recording.Open([
            folder.Write("late.csv", string.Join('\n', [lines[0], .. lines[100..]])),
            folder.Write("early.csv", string.Join('\n', lines[..200]))]);
        Outcome.IsClean(recording);
    }
}
