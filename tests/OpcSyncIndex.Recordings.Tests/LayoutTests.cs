using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;

namespace OpcSyncIndex.Recordings.Tests;

public class LayoutTests
{
    private const string T0 = "2026-01-15 08:58:00", T1 = "2026-01-15 08:58:01";
    private const string Plain = $"time,A,B\n{T0},1.5,2\n{T1},3,4\n";
    private static readonly string[] Expected = [$"{T0} 1.5 2", $"{T1} 3 4"];

    [Theory]
    [InlineData("whole", "whole-epoch-with-units")]
    [InlineData("whole", "whole-influx-long")]
    [InlineData("whole", "whole-trend-utf16")]
    [InlineData("gaps", "gaps-archive-unsorted")]
    [InlineData("gaps", "gaps-blocks-with-error-text")]
    [InlineData("gaps", "gaps-wincc-long")]
    public void An_export_reads_as_its_plain_form(string plain, string export)
    {
        static Read Sample(string name) => Read.Files(Repository.PathOf($"tests/OpcSyncIndex.Recordings.Tests/Exports/{name}.csv"));
        var read = Sample(export);
        Assert.Equal(["Sub01", "Sub02", "Sub03"], read.Names);
        Assert.Equal(270, read.Scans.Length);
        Assert.Equal(Sample(plain).Scans, read.Scans);
    }

    [Theory]
    [InlineData($"sep=; / Zeit;A;B / {T0};1,5;2 / {T1};3;4")]
    [InlineData($"time\tA\tB / {T0}\t1.5\t2 / {T1}\t3\t4")]
    [InlineData($"time|A|B| / {T0}|1.5|2| / {T1}|3|4|")]
    [InlineData($"time, \"A\", \"B\" / {T0}, \"1,5\", 2 / {T1}, 3, 4")]
    [InlineData($"Load report / Start,{T0},2 /  / TIME,A,B / ,, / {T0},1.5,2 /  / {T1},3,4 / Total,4.5,6")]
    [InlineData($"Time,A,B / ,kW,MW / {T0},1500,2 / {T1},3000,4")]
    [InlineData($"Time,A [kW],B (MW),B (MVAr) / {T0},1500,2,9 / {T1},3000,4,9")]
    [InlineData($"Time,A,B / {T0},\"1,500.0 kW\",2 MW / {T1},3e6 W,0.004 GW")]
    [InlineData($"Row,Time,A,B,Comment / 1,{T0},1.5,2,start / 2,{T1},3,4,")]
    [InlineData($"A,Time,B,Time / 1.5,{T0},4,{T1} / 3,{T1},2,{T0}")]
    [InlineData($",Time,Site,X / 0,{T0},A,1.5 / 1,{T0},B,2 / 2,{T1},A,3 / 3,{T1},B,4")]
    [InlineData($"A,B,Time / 1.5,2,{T0} / 3,4,{T1}")]
    [InlineData($"Time,A,B / {T1},3,4 / {T0},1.5,2 / {T0},1.5,2")]
    [InlineData($"Time,A,B / {T0},1.5,2 / Time,A,B / {T1},3,4")]
    [InlineData("Date,Time,Millitm,A,B / 15/01/2026,08:58:00,0,1.5,2 / 15/01/2026,08:58:01,0,3,4")]
    [InlineData("date,time,A,B / 20260115,08:58:00,1.5,2 / 20260115,08:58:01,3,4")]
    [InlineData($"tag,time,value / A\0\0,{T0},1.5 / B,{T0},2 / A,{T1},3 / B,{T1},4")]
    [InlineData($"Start,Time,Value,Field / {T0},{T0},1.5,A / {T0},{T1},3,A / {T0},{T0},2,B / {T0},{T1},4,B")]
    [InlineData($"_START,_TIME,_VALUE,_FIELD,SITE / {T0},{T0},1.5,mw,A / {T0},{T1},3,mw,A / {T0},{T0},2,mw,B / {T0},{T1},4,mw,B")]
    [InlineData($"Local time,Time (UTC),A,B / 2026-01-15 09:58:00,{T0},1.5,2 / 2026-01-15 09:58:01,{T1},3,4")]
    [InlineData($"A,,B, / Timestamp,Value,Timestamp,Value / {T0},1.5,{T0},2 / {T1},3,{T1},4")]
    [InlineData($"A,,B, / {T0},1.5,{T0},2 / {T1},3,{T1},4")]
    [InlineData($"B,{T0},2 / A,{T0},1.5 / A,{T1},3 / B,{T1},4")]
    [InlineData($"t_stamp,tagpath,intvalue,floatvalue,dataintegrity / {T0},A,,1.5,192 / {T0},B,,2,192 / {T1},A,,3,192 / {T1},B,,4,192")]
    [InlineData($"time,substation,MW,MVAr / {T0},A,1.5,7 / {T0},B,2,7 / {T1},A,3,7 / {T1},B,4,7")]
    [InlineData($"time,tag,value,unit / {T0},A,1500,kW / {T0},B,2,MW / {T1},A,3000,kW / {T1},B,4,MW")]
    [InlineData($"#group,false,false,true,true / ,_time,_value,_field,site / ,{T0},1.5,mw,A / ,{T1},3,mw,A /  / ,_time,_value,_field,site / ,{T0},2,mw,B / ,{T1},4,mw,B")]
    public void Each_form_gives_the_same_scans(string rows)
    {
        var read = Read.Text(rows);
        Assert.Equal(["A", "B"], read.Names);
        Assert.Equal(Expected, read.Scans);
    }

    [Theory]
    [InlineData("Quality", "192", "24")]
    [InlineData("Quality", "Good", "Uncertain")]
    [InlineData("StatusCode", "0", "0x80050000")]
    [InlineData("Status", "0", "-248")]
    [InlineData("Validity", "1", "0")]
    [InlineData("Questionable", "False", "True")]
    public void A_bad_quality_is_a_bad_sample_and_never_zero(string header, string good, string bad)
    {
        string[] expected = [$"{T0} 1 2", $"{T1} NaN 4"];
        Assert.Equal(expected, Read.Text($"Tag,Time,Value,{header} / A,{T0},1,{good} / B,{T0},2,{good} / A,{T1},0,{bad} / B,{T1},4,{good}").Scans);
        if (header != "Questionable")
            Assert.Equal(expected, Read.Text($"Time,A,A {header},B,B {header} / {T0},1,{good},2,{good} / {T1},0,{bad},4,{good}").Scans);
    }

    [Theory]
    [InlineData("")]
    [InlineData("I/O Timeout")]
    [InlineData("#N/A")]
    [InlineData("NaN")]
    [InlineData("-9999")]
    [InlineData("1e999")]
    public void Error_text_is_a_bad_sample(string cell) => Assert.Equal($"{T1} NaN 4", Read.Text($"time,A,B / {T0},1,2 / {T1},{cell},4").Scans[1]);

    [Theory]
    [InlineData("time,A,B / 03/04/2026 08:58:00,1,2 / 03/04/2026 08:58:01,3,4", "line 2", "--date-order")]
    [InlineData("time,A,B / 13/04/2026 08:58:00,1,2 / 04/14/2026 08:58:01,3,4", "line 3", "--date-order")]
    [InlineData($"time\tA\tB / {T0}\t1,234\t987 / {T1}\t1,235\t986", "line 2", "--decimal")]
    [InlineData($"time;A;B / {T0};1,5;2 / {T1};3.5;4", "line 3", "--decimal")]
    [InlineData($"time,A,B / {T0},1,5,2,5 / {T1},3,5,4,5", "line 2", "decimal commas")]
    [InlineData($"tag,time,value,quality / A,{T0},1,0 / B,{T0},2,1 / A,{T1},3,0", "line 2", "--good-quality")]
    [InlineData($"tag,time,left,right / A,{T0},1,2 / B,{T0},2,3 / A,{T1},3,4", "line 1", "--value-column")]
    [InlineData($"time,A,A / {T0},1,2 / {T1},3,4", "columns 2 and 3", "Rename")]
    [InlineData($"time,A,B / {T0},1,2 / {T0},1,2 / 2026-13-45 08:58:01,3,4 / {T1},3,4 / {T1},3,4", "line 4", "not a date")]
    [InlineData($"time,A,B / {T0},1,2 / {T1},3,4 / time,B,A / {T1},3,4", "line 4", "second table")]
    [InlineData("time,A,B / 2026-01-15 08:58,1,2 / 2026-01-15 08:58,3,4 / 2026-01-15 08:59,5,6 / 2026-01-15 08:59,7,8", "08:58:00", "--keep-last")]
    [InlineData("time,A,B / 2026-01-15 08:00,1,2 / 2026-01-15 08:15,3,4", "900 s", "limit")]
    [InlineData($"time,A / {T0},1 / {T1},3", "only", "two substations")]
    [InlineData("A,B / x,y", "standard input", "--time-column")]
    [InlineData("", "standard input", "empty")]
    public void What_is_ambiguous_or_broken_is_refused_with_place_and_remedy(string rows, string place, string remedy)
    {
        var message = Read.Refusal(rows);
        Assert.Contains(place, message);
        Assert.Contains(remedy, message);
    }

    [Theory]
    [InlineData("time,rack,energy / {t},{tag},{energy}", "'energy' is energy, not active power")]
    [InlineData("Date Time A B / R{i} {t:yyyy-MM-dd} {t} {a} {b}", "more cells in a row (6) than in the header (4)")]
    [InlineData("time,power [W],memory [MiB] / {t}.00{id},{v} W,{id*100} MiB", "no column names them")]
    [InlineData("time,power [W],memory [MiB] / {t},{v} W,{id*100} MiB", "no column names them")]
    public void A_refusal_names_the_true_cause(string template, string cause) =>
        Assert.Contains(cause, Outcome.Refusal(template));

    [Theory]
    [InlineData("{i}")]
    [InlineData("{i+0.25}")]
    public void Elapsed_time_that_starts_again_is_refused(string second) => Assert.Contains(
        "line 302: a second table or run: the time starts again",
        Read.Refusal($"{Plant.Write("Time,A,B / {i},{a},{b}")}\n{Plant.Write(second + ",{b},{c}")}"));

    [Fact]
    public void The_padding_that_a_power_cut_leaves_is_passed_over() =>
        Assert.Equal(Expected, Read.Text(Plain.Replace(T1, new string('\0', 100) + T1)).Scans);

    [Fact]
    public void Too_many_substations_are_refused_unless_some_are_chosen()
    {
        var numbers = string.Join(',', Enumerable.Range(0, 1001));
        var rows = $"time,{string.Join(',', Enumerable.Range(0, 1001).Select(i => $"S{i}"))} / {T0},{numbers} / {T1},{numbers}";
        Assert.Contains("limit is 1000", Read.Refusal(rows));
        Assert.Equal($"{T0} 7 100 1000", Read.Text(rows, new() { Columns = ["S7", "s100*"] }).Scans[0]);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("iso-8859-1", false)]
    public void Names_survive_the_encoding(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Plain.Replace("A", "Süd"))];
        Assert.Equal(["Süd", "B"], Read.Bytes(bytes).Names);
    }

    [Fact]
    public void A_gzip_file_is_unpacked()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
            gzip.Write(Encoding.UTF8.GetBytes(Plain));
        Assert.Equal(Expected, Read.Bytes(packed.ToArray()).Scans);
    }

    [Fact]
    public void Files_with_a_tag_each_are_named_after_the_file()
    {
        using var folder = new TempFolder();
        var read = Read.Files(folder.Write("A.csv", $"Time,Value\n{T0},1.5\n{T1},3"), folder.Write("B.csv", $"Time;Value\n{T0};2\n{T1};4"));
        Assert.Equal(["A", "B"], read.Names);
        Assert.Equal(Expected, read.Scans);
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_a_recording()
    {
        using var folder = new TempFolder();
        using var book = new XLWorkbook();
        book.AddWorksheet("Notes").Cell(1, 1).Value = "Exported for the reserve study";
        var sheet = book.AddWorksheet("Load");
        var start = new DateTime(2026, 1, 15, 8, 58, 0);
        sheet.Cell(3, 2).InsertData(new object[][] { ["Time", "A", "B"], [start, 1.5, 2], [start.AddSeconds(1), 3, 4] });
        book.SaveAs(folder["one.xlsx"]);
        sheet.CopyTo("More");
        book.SaveAs(folder["two.xlsx"]);

        Assert.Equal(Expected, Read.Files(folder["one.xlsx"]).Scans);
        Assert.Contains("--sheet", Assert.Throws<RecordingException>(() => Read.Files(folder["two.xlsx"])).Message);
        Assert.Equal(Expected, Read.Bytes(File.ReadAllBytes(folder["two.xlsx"]), new() { Sheet = "more" }).Scans);
    }
}
