namespace OpcSyncIndex.Recordings.Tests;

/// <summary>Which columns of a wide file are loads, and in what unit.</summary>
public class LoadTests
{
    private const string Header = "time,Alder,Birch,Cedar";
    private const string Row = "{t},{a},{b},{c}";
    private const string Kilowatts = "{t},{a*1000},{b*1000},{c*1000}";

    [Theory]
    [InlineData("#_P", "#_Q")]
    [InlineData("#", "#_Q")]
    [InlineData("P_#", "Q_#")]
    [InlineData("#P", "#Q")]
    [InlineData("#.MW", "#.MVAR")]
    [InlineData("#.MW", "#.MX")]
    [InlineData("#:MW", "#:MV")]
    [InlineData("# MW", "# MR")]
    [InlineData("#", "# Mvar")]
    [InlineData("#", "# VArs")]
    [InlineData("#", "#_RP")]
    [InlineData("# Active Power", "# Reactive Power")]
    [InlineData("# Real", "# Imag")]
    [InlineData("# Wirkleistung", "# Blindleistung")]
    [InlineData("# pätöteho", "# loisteho")]
    [InlineData("# moc czynna", "# moc bierna")]
    [InlineData("#/MMXU1.TotW [MW]", "#/MMXU1.TotVAr")]
    [InlineData("# Psum", "# Qsum")]
    [InlineData("#_PTOT", "#_QTOT")]
    [InlineData("#_P3ph", "#_Q3ph")]
    [InlineData("# P [MW]", "# Q [MW]")]
    [InlineData("# MW", "# MW-h")]
    [InlineData("# P", "# S")]
    [InlineData("# (MW)", "# (MVA)")]
    [InlineData("# P", "# I")]
    [InlineData("# MW", "# Amps")]
    [InlineData("# Avg", "# Min")]
    [InlineData("#_mean", "#_stddev")]
    [InlineData("#", "# max")]
    public void A_second_quantity_of_each_substation_stays_out(string load, string other)
    {
        var headers = Plant.Names.Select(name => $"{other},{load}".Replace("#", name));
        var account = Outcome.IsClean(
            $"time,{string.Join(',', headers)} / {{t}},{{qa}},{{a}},{{qb}},{{b}},{{qc}},{{c}}");
        Assert.Contains("Left out as", account);
    }

    [Theory]
    [InlineData("time,P1,Q1,P2,Q2,P3,Q3")]
    [InlineData("time,ALDERP,ALDERQ,BIRCHP,BIRCHQ,CEDARP,CEDARQ")]
    [InlineData("time,ALDERMW,ALDERMVAR,BIRCHMW,BIRCHMVAR,CEDARMW,CEDARMVAR")]
    [InlineData("time,pbus1,qbus1,pbus2,qbus2,pbus3,qbus3")]
    [InlineData(",Alder,,Birch,,Cedar, / time,P,Q,P,Q,P,Q")]
    [InlineData(",Alder,Alder,Birch,Birch,Cedar,Cedar / ,P,Q,P,Q,P,Q / time,MW,MVAr,MW,MVAr,MW,MVAr")]
    [InlineData("time,Alder,,Birch,,Cedar, / ,MW,MVAr,MW,MVAr,MW,MVAr")]
    [InlineData("time,Alder,Alder,Birch,Birch,Cedar,Cedar / ,Active power,Reactive power,Active power,Reactive power,Active power,Reactive power")]
    [InlineData("site,Alder,Alder,Birch,Birch,Cedar,Cedar / stat,mean,min,mean,min,mean,min / time,,,,,,")]
    [InlineData("time,AI1,AI2,AI3,AI4,AI5,AI6 / ,MW,Mvar,MW,Mvar,MW,Mvar")]
    [InlineData("time,AI1,AI2,AI3,AI4,AI5,AI6 / ,Alder P,Alder Q,Birch P,Birch Q,Cedar P,Cedar Q")]
    [InlineData("time,101,101,102,102,103,103 / ,P,Q,P,Q,P,Q")]
    [InlineData("Bus,101,101,102,102,103,103 / Unit,MW,Mvar,MW,Mvar,MW,Mvar")]
    [InlineData("Tag,A1,A2,B1,B2,C1,C2 / Description,Load,Reactive,Load,Reactive,Load,Reactive / Samples,300,300,300,300,300,300")]
    [InlineData("time,Alder MW,Alder VAR,Birch MW,Birch VAR,Cedar MW,Cedar VAR")]
    [InlineData("time,Alder (P),Alder (Q),Birch (P),Birch (Q),Cedar (P),Cedar (Q)")]
    [InlineData("time,Alder.P.val,Alder.Q.val,Birch.P.val,Birch.Q.val,Cedar.P.val,Cedar.Q.val")]
    [InlineData("time,Alder有功,Alder无功,Birch有功,Birch无功,Cedar有功,Cedar无功")]
    public void Headers_tell_the_quantities_apart(string header) =>
        Outcome.IsClean(header + " / {t},{a},{qa},{b},{qb},{c},{qc}");

    [Theory]
    [InlineData("Frequency", "{hz}")]
    [InlineData("Grid", "{hz}")]
    [InlineData("f", "{hz-10}")]
    [InlineData("Bus Voltage", "{kv}")]
    [InlineData("Bus kV", "{kv}")]
    [InlineData("U12", "{kv}")]
    [InlineData("Vbus", "{kv}")]
    [InlineData("V_LL", "{kv*100}")]
    [InlineData("Busbar", "{kv}")]
    [InlineData("Vpu", "{kv*0.00725}")]
    [InlineData("cos φ", "{pf}")]
    [InlineData("DPF", "{pf}")]
    [InlineData("Lambda", "{pf*-1}")]
    [InlineData("Oil Temp", "{temp}")]
    [InlineData("Ambient", "{temp}")]
    [InlineData("T_amb", "{temp}")]
    [InlineData("OAT (°F)", "{temp}")]
    [InlineData("Outside [C]", "{temp}")]
    [InlineData("RH %", "{temp}")]
    [InlineData("Register", "{energy}")]
    [InlineData("Import MWh", "{energy}")]
    [InlineData("Sample #", "{i+1}")]
    [InlineData("n", "{i}")]
    [InlineData("", "{i}")]
    [InlineData("Watchdog", "{i*5+1000}")]
    [InlineData("Unix", "{epoch}")]
    [InlineData("Uptime (s)", "{i+86000}")]
    [InlineData("Gateway", "10.20.100.200")]
    [InlineData("Source", "10.0.0.1:502")]
    [InlineData("Build", "2.10.300")]
    [InlineData("FW", "2.1")]
    [InlineData("Version", "1.204")]
    [InlineData("Modbus Address", "17")]
    [InlineData("Esclave", "17")]
    [InlineData("Serial No.", "20481234")]
    [InlineData("Operator", "Smith")]
    [InlineData("Breaker", "CLOSED")]
    [InlineData("Total", "{sum}")]
    [InlineData("Campus", "{sum}")]
    [InlineData("Σ", "{sum:F1}")]
    [InlineData("Feed", "{sum*-1}")]
    [InlineData("North", "{ab}")]
    [InlineData("Site Total MW", "{sum*1.02}")]
    [InlineData("Incomer", "{sum*1.015}")]
    [InlineData("All [kW]", "{sum*1000}")]
    [InlineData("Average", "{sum*0.33333333}")]
    [InlineData("Heartbeat", "{i*7+3}")]
    [InlineData("Site sum", "{sum*1000}")]
    [InlineData("Gesamt", "{sum:F0}")]
    [InlineData("Record", "{i+5000}")]
    [InlineData("Sample rate", "1")]
    [InlineData("MAC", "00:1B:44:11:3A:B7")]
    [InlineData("Tap", "7")]
    [InlineData("Vbus", "{kv*0.1}")]
    [InlineData("Sum", "{sum*0.6}")]
    [InlineData("Closed", "{flag}")]
    [InlineData("Life sign", "{wrap}")]
    [InlineData("Day fraction", "{i*0.00001157+0.37}")]
    public void What_is_no_load_stays_out_and_is_named(string header, string cell)
    {
        Assert.Contains("Left out as", Outcome.IsClean($"{Header},{header} / {Row},{cell}"));
        Outcome.IsClean($"time,{header},Alder,Birch,Cedar / {{t}},{cell},{{a}},{{b}},{{c}}");
    }

    [Theory]
    [InlineData("Latimer,Mortimer,Update")]
    [InlineData("Times Square,Dateland,Stamford")]
    [InlineData("Hall (A),Hall (B),Hall (C)")]
    [InlineData("Room [A],Room [C],Yard")]
    [InlineData("Hall (U),Hall (V),Hall (X)")]
    [InlineData("Hall (E),Hall (W),Annex")]
    [InlineData("DC-A,DC-B,DC-W")]
    [InlineData("Plant N,Plant S,Plant W")]
    [InlineData("Ashburn VA,Reston VA,Dallas TX")]
    [InlineData("Alder 230 kV,Birch 138kV,Cedar 34.5 kV")]
    [InlineData("Temple,Tempe,Voltaire")]
    [InlineData("Duke Energy,Current River,Unity")]
    [InlineData("Quality Foods,State Street,Flagstaff")]
    [InlineData("Total Wine,Summit,Maxwell")]
    [InlineData("Hall P,Hall Q,Hall R")]
    [InlineData("East,West,Central")]
    [InlineData("Bus 4,Bus 12,Bus 15")]
    [InlineData("Feeder,Station,Site")]
    [InlineData("101,102,103")]
    [InlineData("4,12,15")]
    [InlineData("Milwaukee,Kwinana,Gwinnett")]
    [InlineData("Canvas,Bolivar,Geneva")]
    [InlineData("Runtime Hall,Overtime,Datum Park")]
    [InlineData("Alder,Birch,Uptime Campus")]
    [InlineData("Alder,Birch,Status Park")]
    [InlineData("Alder,Birch,Offset Press")]
    [InlineData("Zone 1,Zone 2,Zone 3")]
    [InlineData("Unit 1,Unit 2,Unit 3")]
    [InlineData("Meter 1,Meter 2,Meter 3")]
    [InlineData("A,B,C")]
    [InlineData("P,Q,R")]
    [InlineData("1.1,1.2,1.3")]
    [InlineData("Alder,Birch,Index")]
    [InlineData("North Line (A),North Line (B),South")]
    [InlineData("Elm 44kV Feeder 1,Fir230kV Feeder 1,Gum 27.6kV P")]
    [InlineData("Elm 44kV,Fir 46 kV Bank 2,Gum 4.16 kV")]
    [InlineData("Ashburn (VA),Quincy (WA),Pittsburgh (PA)")]
    [InlineData("Alder,Birch,Plant W")]
    [InlineData("Plant N,Yard E,Mill W")]
    [InlineData("Hall (A),Annex (B),Yard")]
    [InlineData("W1,W2,Hall 2W")]
    [InlineData("Alder 50MVA,Birch,Cedar")]
    [InlineData("Volt Park,Hertz Center,Temp Hall")]
    public void A_name_that_only_looks_like_something_else_is_a_load(string names) =>
        Outcome.IsClean($"time,{names} / {Row}");

    [Fact]
    public void A_state_in_brackets_stays_in_the_name() =>
        Assert.Equal("Ashburn (VA)", Read.Text(Plant.Write($"time,Ashburn (VA),Birch,Cedar / {Row}")).Names[0]);

    [Theory]
    [InlineData("Alder Main,Alder Annex,Birch Main,Birch Annex")]
    [InlineData("Alder,Alder Annex,Birch,Birch Annex")]
    [InlineData("Alder MW,Alder Annex,Birch MW,Birch Annex")]
    public void A_load_that_moves_with_another_is_read_and_named_as_a_doubt(string names)
    {
        using var recording = Outcome.Open(Plant.Write($"time,{names} / {{t}},{{a}},{{qa}},{{b}},{{qb}}"));
        Assert.Equal(names.Split(','), recording.Names);
        Assert.Contains(recording.Doubts, doubt => doubt.Contains("'Alder Annex', 'Birch Annex'"));
    }

    [Theory]
    [InlineData("kW", "{a*10},{b*10},{temp}")]
    [InlineData("MW", "{a},{b},{c*10000}")]
    public void A_column_without_a_unit_that_dwarfs_those_with_one_stays_out(string unit, string cells)
    {
        var read = Read.Text(Plant.Write($"time,Alder [{unit}],Birch [{unit}],X / {{t}},{cells}"));
        Assert.Equal(["Alder", "Birch"], read.Names);
        Assert.Contains("Left out as far larger", read.Account);
    }

    [Theory]
    [InlineData("Ch0_rms_g,Ch2_rms_A,Ch4_mean_Nm / {t},{a},{b},{c}")]
    [InlineData("used [MiB],free [GB],Load (VA) / {t},{a},{b},{c}")]
    [InlineData("Bus 1 kV,Bus2_kV,Bus3 kV AB / {t},{a},{b},{c}")]
    [InlineData("North,South / {t},{hz},{hz-10}")]
    public void A_file_without_active_power_is_refused(string template) =>
        Assert.Contains("no column or tag of active power", Outcome.Refusal($"time,{template}"));

    [Theory]
    [InlineData("time,Alder kW,Birch kW,Latimer kW")]
    [InlineData("time,Alder_KW_Total,Birch Power (kW) Mean,kW Cedar")]
    [InlineData("time,AlderkW,BIRCHKW,cedar_kw")]
    [InlineData("time,Alder in kilowatts,Birch/kW,Cedar (Kilo Watt)")]
    [InlineData("time,kWAlder,KW.BIRCH.AVG,Cedar 'kW'")]
    [InlineData("time,Alder kW3ph,Birch_kWtot,Cedar KWDEL")]
    [InlineData("time,Alder 138kV kW,Birch kW 138kV,\"Cedar, kW\"")]
    [InlineData("time,Alder кВт,Birch 千瓦,Cedar（kW）")]
    [InlineData($"{Header} / ,Kilowatts,kilowatt,KW")]
    [InlineData($"{Header} / Unit,[kW],(kW),in kW")]
    [InlineData($"{Header} / TS,kW,kW,kW / ,Avg,Avg,Avg")]
    [InlineData($"Units:,kW,kW,kW / {Header}")]
    [InlineData($"Load report (kW) / {Header}")]
    [InlineData($"# All values are in kilowatts / {Header}")]
    [InlineData($"Unit,kW / {Header}")]
    [InlineData($"{Header} / ,Feeder load kW,Feeder load kW,Feeder load kW")]
    [InlineData("time,Alder [kW_el],Birch [kW el],Cedar (kW avg)")]
    [InlineData("time,Alder-KiloWatts,Birch_kilo_watt,Cedar.kw.value")]
    [InlineData($"{Header} / ,Power (kW),Power (kW),Power (kW)")]
    [InlineData($"{Header} / Engineering units,kilo watts,k W,kW.")]
    public void A_unit_is_found_wherever_it_stands(string header) =>
        Assert.Contains("kW from", Outcome.IsClean($"{header} / {Kilowatts}"));

    [Theory]
    [InlineData($"{Header},Unit / {Kilowatts},kW")]
    [InlineData($"{Header},EngU / {Kilowatts},kilowatts")]
    [InlineData("time,Alder,Unit,Birch,Unit,Cedar,Unit / {t},{a*1000},kW,{b},MW,{c*1000000},W")]
    [InlineData("time,Alder,,Birch,,Cedar, / {t},{a*1000},kW,{b},MW,{c*1000000},W")]
    [InlineData("time,Alder,u1,Birch,u2,Cedar,u3,X,u4 / {t},{a*1000},kW,{b},MW,{c},MW,{qa},Mvar")]
    [InlineData("time,Alder_W,Birch Watts,Cedar GW / {t},{a*1000000},{b*1000000},{c*0.001}")]
    [InlineData($"{Header} / {{t}},{{a*1000}} kW,{{b}}MW,{{c*1000000}} watts")]
    public void Units_may_have_columns_of_their_own_and_may_differ(string template) => Outcome.IsClean(template);

    [Theory]
    [InlineData("-32768")]
    [InlineData("32767")]
    [InlineData("65535")]
    [InlineData("-3276.8")]
    [InlineData("-327.68")]
    [InlineData("-2147483648")]
    [InlineData("-9223372036854775808")]
    [InlineData("-3.4028235E+38")]
    [InlineData("1.7976931348623157E+308")]
    [InlineData("9.96921e+36")]
    [InlineData("-999")]
    [InlineData("-999.9")]
    [InlineData("9999")]
    [InlineData("99999.99")]
    [InlineData("-9999.0")]
    [InlineData("-8388608")]
    [InlineData("1e10")]
    [InlineData("-1.#IND")]
    public void A_placeholder_is_a_bad_sample(string cell) =>
        Outcome.IsClean($"{Header} / {{t}},{{a}},<{{b}}|{cell}>,{{c}}");

    [Theory]
    [InlineData("Birch Quality", "192", "0")]
    [InlineData("Birch_Q", "192", "24")]
    [InlineData("Birch.q", "GOOD", "INVALID")]
    [InlineData("Birch QF", "0", "1")]
    [InlineData("Birch_valid", "1", "0")]
    [InlineData("Birch OK", "true", "false")]
    [InlineData("Birch Kennung", "Good", "Bad")]
    [InlineData("Birch sc", "0", "2147483648")]
    [InlineData("Birch flag", "", "E")]
    [InlineData("Birch x", "", "BAD")]
    public void A_quality_beside_a_load_counts_or_is_refused(string header, string good, string bad)
    {
        var template = $"time,Alder,Birch,{header},Cedar / {{t}},{{a}},<{{b}}|0>,<{good}|{bad}>,{{c}}";
        if (Record.Exception(() => Outcome.Open(Plant.Write(template)).Dispose()) is RecordingException refusal)
            Assert.Contains("--good-quality", refusal.Message);
        else
            Outcome.IsClean(template);
    }

    [Theory]
    [InlineData("Hall_B8350F", "{temp}")]
    [InlineData("Unit 4", "{kv*0.25}")]
    [InlineData("Idle", "0")]
    public void A_quiet_load_is_read(string header, string cell) =>
        Assert.Contains(header, Read.Text(Plant.Write($"{Header},{header} / {Row},{cell}")).Names);

    [Fact]
    public void Loads_that_swing_in_step_are_no_sum_of_each_other() =>
        Assert.Equal(3, Read.Text(Plant.Write(Header + " / {t},{a},{a*2},{a*3}")).Names.Length);

    [Fact]
    public void The_columns_option_overrides_every_judgement()
    {
        var text = Plant.Write($"{Header},Total,Alder_Q / {Row},{{sum}},{{qa}}");
        using var recording = Outcome.Open(text, new() { Columns = ["Alder", "Total", "Alder_Q"] });
        Assert.Equal(["Alder", "Total", "Alder_Q"], recording.Names);
    }

    [Fact]
    public void The_summary_names_each_role_and_where_each_unit_came_from() => Assert.Contains(
        "Columns: time 'time'; load 'Alder kW' (kW from the header); load 'Birch', 'Cedar' (MW assumed, see --unit); "
        + "other 'PF' (a power factor).",
        Outcome.IsClean("time,Alder kW,Birch,Cedar,PF / {t},{a*1000},{b},{c},{pf}"));
}
