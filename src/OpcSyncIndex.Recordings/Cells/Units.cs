namespace OpcSyncIndex.Recordings.Cells;

internal static class Units
{
    private static readonly Dictionary<string, PowerUnit>.AlternateLookup<ReadOnlySpan<char>> Powers = Table(
        (PowerUnit.W, "w watt watts vatios вт"),
        (PowerUnit.KW, "kw kwe kwatt kwatts kilowatt kilowatts kilovatios квт 千瓦"),
        (PowerUnit.MW, "mw mwe mwatt mwatts megawatt megawatts mégawatts megavatios мвт 兆瓦"),
        (PowerUnit.GW, "gw gigawatt gigawatts гвт"));

    private static readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> Others = Table(
        ("reactive power", "var vars kvar kvars mvar mvars gvar mvr kilovar kilovars megavar megavars вар квар мвар"),
        ("apparent power", "va kva mva ва ква мва"),
        ("energy", "wh kwh mwh gwh kwhr mwhr varh kvarh mvarh kvah mvah"),
        ("voltage", "v kv volt volts kilovolt kilovolts кв"),
        ("current", "a ka amp amps ampere amperes"),
        ("frequency", "hz mhz hertz гц"),
        ("temperature", "°c °f ℃ degc degf celsius fahrenheit"),
        ("an angle", "° deg degrees rad"),
        ("a ratio", "% pct percent pu p.u."),
        ("another quantity", "rpm psi kpa hpa mbar ppm m/s m/s2 m/s² mm/s km/h mph m3/h m³/h l/s w/m2 w/m² dbm n·m "
            + "kib mib gib tib bytes kbps mbps gbps mb/s gb/s"));

    /// <summary>"mW" is none: some write it for megawatts.</summary>
    public static PowerUnit? Power(ReadOnlySpan<char> unit) =>
        unit is not "mW" && Powers.TryGetValue(unit, out var power) ? power : null;

    /// <summary>What the unit measures, if that is not active power.</summary>
    public static string? OtherQuantity(ReadOnlySpan<char> unit) =>
        Others.TryGetValue(unit, out var quantity) ? quantity : null;

    public static bool IsOther(ReadOnlySpan<char> unit) => Others.ContainsKey(unit);

    public static string Symbol(PowerUnit unit) => unit == PowerUnit.KW ? "kW" : unit.ToString();

    public static bool IsKnown(ReadOnlySpan<char> unit) => Power(unit) is not null || IsOther(unit);

    public static double ToMegawatts(double value, PowerUnit unit) => unit switch
    {
        PowerUnit.W => value / 1e6,
        PowerUnit.KW => value / 1e3,
        PowerUnit.GW => value * 1e3,
        _ => value,
    };

    private static Dictionary<string, T>.AlternateLookup<ReadOnlySpan<char>> Table<T>(
        params (T Meaning, string Spellings)[] rows)
    {
        var table = new Dictionary<string, T>(StringComparer.OrdinalIgnoreCase);
        foreach (var (meaning, spellings) in rows)
        {
            foreach (var spelling in spellings.Split(' '))
                table[spelling] = meaning;
        }
        return table.GetAlternateLookup<ReadOnlySpan<char>>();
    }
}
