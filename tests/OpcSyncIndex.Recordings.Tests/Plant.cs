using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Recordings.Tests;

/// <summary>One record of three substations, written in any layout from a template of its rows.</summary>
/// <remarks>
/// A template's rows are parted by " / ". Those with a field are written for each scan, and those with {tag}, {id} or
/// {v} for each substation too. A field is {name*factor+offset:format}. The factor and the offset may be left out; an
/// offset of the time is in seconds. &lt;good|bad&gt; takes its second text in ten samples of Birch.
/// </remarks>
internal static partial class Plant
{
    public const int Scans = 300;

    public static readonly string[] Names = ["Alder", "Birch", "Cedar"];
    public static readonly DateTime Start = new(2026, 1, 15, 8, 58, 0, DateTimeKind.Utc);

    private static readonly double[][] Loads = [Load(60, seed: 1), Load(45, seed: 2), Load(30, seed: 3)];

    public static string Write(string template, CultureInfo? culture = null)
    {
        var rows = template.Split(" / ");
        var header = rows.TakeWhile(row => !row.Contains('{')).ToList();
        var body = Enumerable.Range(0, Scans).SelectMany(scan => rows.Skip(header.Count).SelectMany(row =>
            Substations(row).Select(substation => Fill(row, scan, substation, culture))));
        return string.Join('\n', header.Concat(body));
    }

    /// <summary>The MW of each scan.</summary>
    public static double[][] Powers(bool hasGaps) =>
    [
        .. Enumerable.Range(0, Scans).Select(scan =>
            Loads.Select((load, substation) => hasGaps && IsGap(scan, substation) ? double.NaN : load[scan]).ToArray()),
    ];

    private static bool IsGap(int scan, int substation) => substation == 1 && scan is >= 100 and < 110;

    private static double[] Load(double mean, int seed) =>
    [
        .. Enumerable.Range(0, Scans).Select(scan =>
            Math.Round(mean + Noise(scan, seed) + (scan is > 200 and < 250 && scan % 10 < 5 ? mean / 10 : 0), 2)),
    ];

    /// <summary>Between -1 and 1.</summary>
    private static double Noise(int scan, int seed) => Math.Sin(scan * scan * 12.9898 + seed * scan * 78.233);

    private static int[] Substations(string row) => OfOneSubstation().IsMatch(row) ? [0, 1, 2] : [1];

    private static string Fill(string row, int scan, int substation, CultureInfo? culture)
    {
        row = Choice().Replace(row, choice => choice.Groups[IsGap(scan, substation) ? "bad" : "good"].Value);
        return Field().Replace(row, field =>
        {
            var name = field.Groups["name"].Value;
            var format = field.Groups["format"].Value;
            var offset = Number(field.Groups["offset"], absent: 0);
            if (name == "tag")
                return Names[substation];
            if (name is "t" or "late")
            {
                var time = Start.AddSeconds(scan + offset + (name == "late" ? Delay(scan, substation) : 0));
                return time.ToString(format == "" ? "yyyy-MM-dd HH:mm:ss" : format, CultureInfo.InvariantCulture);
            }
            var value = Value(name, scan, substation) * Number(field.Groups["factor"], absent: 1) + offset;
            return value.ToString(format == "" ? "0.######" : format, culture ?? CultureInfo.InvariantCulture);
        });
    }

    private static double Delay(int scan, int substation) => 4 + 3 * Noise(scan, 20 + substation);

    private static double Number(Group text, double absent) =>
        text.Success ? double.Parse(text.ValueSpan, CultureInfo.InvariantCulture) : absent;

    private static double Value(string name, int scan, int substation) => name switch
    {
        "a" or "b" or "c" => Loads[name[0] - 'a'][scan],
        "qa" or "qb" or "qc" => Value("q", scan, name[1] - 'a'),
        "v" => Loads[substation][scan],
        "q" => Math.Round(0.3 * Loads[substation][scan] + 0.1 * Noise(scan, 5 + substation), 2),
        "id" => substation + 1,
        "i" => scan,
        "wrap" => scan % 100,
        "flag" => scan / 70 % 2,
        "epoch" => (Start - DateTime.UnixEpoch).TotalSeconds + scan,
        "sum" => Loads.Sum(load => load[scan]),
        "ab" => Loads[0][scan] + Loads[1][scan],
        "energy" => Math.Round(5000 + Loads[substation].Take(scan).Sum() / 3.6, 1),
        "kv" => Math.Round(138 + 0.4 * Noise(scan, 9 + substation), 2),
        "hz" => Math.Round(60 + 0.02 * Noise(scan, 12), 3),
        "pf" => Math.Round(0.95 + 0.02 * Noise(scan, 13 + substation), 3),
        "temp" => Math.Round(21 + Math.Sin(scan / 40.0), 1),
        _ => throw new ArgumentException($"There is no field '{name}'."),
    };

    [GeneratedRegex(@"\{(?<name>[a-z]+)(\*(?<factor>-?[0-9.]+))?(?<offset>[-+][0-9.]+)?(:(?<format>[^}]+))?\}")]
    private static partial Regex Field();

    [GeneratedRegex("<(?<good>[^|<>]*)[|](?<bad>[^<>]*)>")]
    private static partial Regex Choice();

    [GeneratedRegex(@"\{(tag|id|v)\b")]
    private static partial Regex OfOneSubstation();
}
