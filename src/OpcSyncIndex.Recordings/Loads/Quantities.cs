using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>The words by which names tell what they measure.</summary>
internal static class Quantities
{
    public const string Reactive = "reactive power";
    public const string Voltage = "voltage";
    public const string Frequency = "frequency";
    public const string Temperature = "temperature";
    public const string PowerFactor = "a power factor";
    public const string Counter = "a counter or a meter reading";

    public static readonly HashSet<string> Active = Words.Set(
        "p power pwr active real load demand leistung wirkleistung puissance potencia activa activepower realpower");

    public static readonly HashSet<string> Total = Words.Set(
        "total tot sum summe gesamt somme suma aggregate combined");

    public static readonly HashSet<string> Average = Words.Set("avg ave average mean mittel mittelwert moy moyenne");

    public static readonly HashSet<string> Maximum = Words.Set("max maximum peak high highest");

    /// <summary>Figures that accompany a load, and are not one more.</summary>
    public static readonly HashSet<string> Companions = Words.Set(
        "min minimum low lowest std stdev stddev sd deviation variance median range count setpoint sp forecast limit");

    /// <summary>Words that often stand over a temperature. Its values have to agree.</summary>
    public static readonly HashSet<string> Thermal = Words.Set(
        "t temp tmp ambient amb oil winding air outside outdoor indoor inlet outlet supply return coolant water "
        + "weather hotspot");

    /// <summary>Words that say nothing of whose load it is.</summary>
    public static readonly HashSet<string> Filler = Words.Set("value val valuey wert in of");

    /// <summary>Nominal voltages in kV or V.</summary>
    public static readonly double[] VoltageLevels =
    [
        10, 11, 12.47, 13.2, 13.8, 20, 22, 33, 34.5, 35, 66, 69, 110, 115, 120, 132, 138, 150, 161, 208, 220, 225, 230,
        240, 275, 277, 330, 345, 380, 400, 415, 480, 500, 765,
    ];

    /// <summary>Roots that no substation is named after. They are found inside longer words too.</summary>
    private static readonly (string Quantity, string[] Roots)[] Roots =
    [
        (Reactive,
        [
            "reactiv", "réactiv", "reaktiv", "reaktif", "reattiv", "reativ", "blindleist", "blindvermogen", "loisteho",
            "mocbierna", "jalov", "meddő", "реактив", "无功", "無効電力", "무효",
        ]),
        ("apparent power", ["apparent", "aparente", "scheinleist", "视在"]),
        (PowerFactor, ["powerfactor", "cosphi", "cosφ", "cosfi", "leistungsfaktor", "facteurde", "factorde", "功率因"]),
        (Voltage, ["voltage", "voltaje", "spannung", "напряж", "电压"]),
        (Frequency, ["frequen", "fréquen", "frecuen", "частот", "频率"]),
        (Temperature, ["temperat", "températ", "температ", "温度"]),
        ("another quantity", ["humidity", "irradia", "pressure", "intensity", "windspeed", "电流"]),
    ];

    private static readonly (string Quantity, HashSet<string> Words)[] Certain =
    [
        (PowerFactor, Words.Set("pf")),
        (Frequency, Words.Set("freq rocof")),
        (Voltage, Words.Set("vrms urms tension tensión tensione")),
        ("current", Words.Set("irms")),
        (Temperature, Words.Set("temp ambient amb tamb oat drybulb wetbulb")),
        ("another quantity", Words.Set("thd")),
    ];

    /// <summary>Words that also occur in names, as in "Hall A", "Ashburn VA" and "Duke Energy".</summary>
    private static readonly (string Quantity, HashSet<string> Words)[] Doubtful =
    [
        (Reactive, Words.Set("q var mx mv mr rp imag blind bierna react")),
        ("apparent power", Words.Set("s va")),
        (Voltage, Words.Set("v u kv vab vbc vca van vbn vcn uab ubc uca ul vm vll vln vbus ubus vavg volt")),
        ("current", Words.Set("a i ka ia ib ic il amp current strom courant corriente")),
        (Frequency, Words.Set("f hertz")),
        (Temperature, Words.Set("t temp ambient amb celsius")),
        ("energy", Words.Set("e energy energie energia energía")),
        ("an angle", Words.Set("angle ang phi rad")),
        ("another quantity", Words.Set("tap psi")),
    ];

    /// <summary>Words that name a quantity at the end of a name, and a place before it, as in "Volt Park".</summary>
    private static readonly HashSet<string> AlsoPlaces = Words.Set("volt amp hertz celsius psi temp ambient amb");

    public static string? CertainIn(string[] words)
    {
        var joined = string.Concat(words);
        var telling = words.Where((_, place) => !NamesAPlace(words, place));
        return Array.Find(Roots, entry => entry.Roots.Any(joined.Contains)).Quantity
            ?? Array.Find(Certain, entry => entry.Words.Overlaps(telling)).Quantity;
    }

    public static bool NamesAPlace(string[] words, int place) =>
        AlsoPlaces.Contains(words[place]) && NameGoesOn(words, place);

    /// <summary>Whether a further word follows that is no statistic, phase or number.</summary>
    public static bool NameGoesOn(string[] words, int place) => words.Skip(place + 1).Any(word =>
        word.Length > 2 && char.IsLetter(word[0]) && !IsStatistic(word) && !Filler.Contains(word)
        && word is not ("rms" or "phase"));

    public static bool IsStatistic(string word) =>
        Average.Contains(word) || Maximum.Contains(word) || Companions.Contains(word);

    /// <summary>Other single letters mostly number halls and feeders.</summary>
    public static bool IsTelling(string hint) => hint is "q" or "v" or "u" || hint.Length > 1;

    public static string? HintOf(string word) => Array.Find(Doubtful, entry => entry.Words.Contains(word)).Quantity;
}
